name: Example
assessment_year: 2024
labels: [Simulated example data]
catch: ../../format_1/age_structured/catch.csv
estimator:
  method: age_structured
  ages: [2, 20]
  spawning_month: 3
  natural_mortality: 0.15
  growth: {l_infinity: 60, k: 0.2, t0: -0.5, length_weight: [1e-5, 3]}
  maturity: {a50: 6, slope: 1}
  recruitment: {integrate: true}
  fishery:
    ages: ../../format_1/age_structured/fishery_ages.csv
  surveys:
    survey:
      data: ../../format_1/age_structured/survey.csv
      catchability: 1
      ages: ../../format_1/age_structured/survey_ages.csv
harvest: {rule: tier3}
