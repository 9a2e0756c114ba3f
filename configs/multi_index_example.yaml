# The models of Hulson et al. (2021). Their paper prints no data, so these data are simulated, by
# inputs/multi_index_example/simulate.py.
name: Example stock with two surveys
assessment_year: 2023
labels: [Simulated data]

areas:
  West: [West 0-200 m, West 201-500 m, West 501-1000 m]
  Central: [Central 0-200 m, Central 201-500 m, Central 501-1000 m]
  East: [East 0-200 m, East 201-500 m, East 501-1000 m]

earlier_assessments: ../inputs/multi_index_example/truth.csv

estimator:              # catchability by area, with a weight of 1: Model 2019.2a
  method: random_effects
  survey: ../inputs/multi_index_example/trawl.csv
  process_error: shared
  indices:
    longline: {data: ../inputs/multi_index_example/longline.csv, catchability: by_area, weight: 1}

harvest: {rule: tier5, natural_mortality: 0.03}

alternatives:
  survey_alone:         # Model 2017.1
    estimator: {indices: null}
  one_catchability:     # Model 2019.1
    estimator: {indices: {longline: {catchability: shared}}}
  half_weight:          # Model 2019.2b
    estimator: {indices: {longline: {weight: 0.5}}}
  quarter_weight:       # Model 2019.2c
    estimator: {indices: {longline: {weight: 0.25}}}
  pooled:               # Model 2015.1a
    areas:
      West: [West 0-500 m, West 501-1000 m]
      Central: [Central 0-500 m, Central 501-1000 m]
      East: [East 0-500 m, East 501-1000 m]
    estimator:
      indices: null
      pool:
        West 0-500 m: [West 0-200 m, West 201-500 m]
        Central 0-500 m: [Central 0-200 m, Central 201-500 m]
        East 0-500 m: [East 0-200 m, East 201-500 m]
