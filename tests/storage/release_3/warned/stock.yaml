name: Example
assessment_year: 2023
labels: [Made-up example data]
catch: ../../format_1/random_effects/catch.csv
specifications: ../../format_1/random_effects/specifications.csv
estimator:
  method: random_effects
  survey: ../../format_1/random_effects/survey.csv
  indices:
    catch_rate: {data: catch_rate.csv}
harvest: {rule: tier5, natural_mortality: 0.05}
accept:
  - {code: late-rows, subject: "catch, 2024", reason: It is a trial run.}
