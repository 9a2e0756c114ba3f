name: Example stock with two sexes
assessment_year: 2024
labels: [Simulated data]

catch: catch.csv

estimator:
  method: age_structured
  ages: [1, 15]
  sexes: 2
  spawning_month: 3
  natural_mortality: {female: 0.2, male: {estimate: true}}
  weight_at_age: weights.csv
  maturity: {a50: 5, slope: 1.3}
  recruitment:
    curve: {form: beverton_holt, steepness: {prior: {mean: 0.75, cv: 0.2}}}
    sigma: 0.4
    last_year_class: {at_age: 4}
  fisheries:
    trawl:
      gears: [NPT, PTR]
      selectivity:
        female: {a50: {deviations: 0.1}}
        male: {a50: {deviations: 0.1}, slope: {same_as: female}}
      ages: {data: trawl_ages.csv, sexes: joint}
    longline:
      gears: [HAL]
      selectivity: {form: logistic, male_multiplier: {estimate: true}}
      ages: {data: longline_ages.csv, sexes: joint}
  surveys:
    survey:
      data: survey.csv
      month: 7
      catchability:
        prior: {mean: 1, cv: 0.2}
        covariates: {data: temperature.csv, names: temperature}
      ages: {data: survey_ages.csv, sexes: joint}
  msy: {fishable_from_age: 4}

harvest:
  rule: tier1
  expected_catch: {2025: 30000}
