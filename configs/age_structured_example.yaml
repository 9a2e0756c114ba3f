# The full age-structured model, fitted to data from inputs/age_structured_example/simulate.py.
# The simulated fishery has dome-shaped selectivity, so `assess compare` should favor that form.
name: Example stock with compositions
assessment_year: 2024
labels: [Simulated data]

catch: ../inputs/age_structured_example/catch.csv
earlier_assessments: ../inputs/age_structured_example/truth.csv

estimator:
  method: age_structured
  ages: [2, 20]
  spawning_month: 3
  natural_mortality: {prior: {mean: 0.15, cv: 0.15}}
  growth: {l_infinity: 60, k: 0.2, t0: -0.5, length_cv: [0.12, 0.08], length_weight: [1e-5, 3]}
  maturity: {a50: 6, slope: 1}
  ageing_error: {sd: [0.3, 1.2]}
  recruitment: {sigma: 0.6, fixed_years: 2}
  fishery:
    selectivity: logistic
    ages: ../inputs/age_structured_example/fishery_ages.csv
    lengths: ../inputs/age_structured_example/fishery_lengths.csv
  surveys:
    survey:
      data: ../inputs/age_structured_example/survey.csv
      catchability: {prior: {mean: 1, cv: 0.1}}
      ages: ../inputs/age_structured_example/survey_ages.csv
  reweighting: {method: sdnr, model: base}   # the alternatives use the base model's data weights

harvest: {rule: tier3}

alternatives:
  double_logistic:
    estimator: {fishery: {selectivity: double_logistic}}
  cubic_spline:
    estimator:
      fishery:
        selectivity: {form: cubic_spline, age_nodes: 7, decline_penalty: 1, age_curvature_penalty: 1}
  bicubic_spline:
    estimator:
      fishery:
        selectivity: {form: bicubic_spline, age_nodes: 7, decline_penalty: 1, age_curvature_penalty: 1}
  added_region:         # the method that the Other Fish paper uses for cabezon and kelp greenling
    estimator: {surveys: {survey: {catchability: {prior: null, estimate: true}}}}
    added_region:
      name: Northern region
      catch: ../inputs/age_structured_example/northern_catch.csv
      fill_from: [1994, 1998]
      combined_modes: {shore: [pier, beach]}
  integrated:           # recruitment as random effects, with an estimated standard deviation
    estimator:
      recruitment: {integrate: true, sigma: null, fixed_years: null}
