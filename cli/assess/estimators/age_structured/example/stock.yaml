# A Tier 3 stock on the age-structured model. Paths are relative to this file.
name: NAME
assessment_year: 2024               # the last year of data; advice is for the next two
labels: [Simulated example data]    # printed with every result; remove it once the data are yours

catch: INPUTS/catch.csv   # year, catch; every year, with 0 for none
# full_year_catch: 9000   # if the last year's catch is incomplete

estimator:
  method: age_structured
  ages: [2, 20]           # the age at recruitment, and the plus group
  spawning_month: 3
  natural_mortality: {prior: {mean: 0.15, cv: 0.15}}   # or 0.15, or {estimate: true}
  # Growth gives the weights, unless there is a `weight_at_age` table. The weight here is in kg.
  growth: {l_infinity: 60, k: 0.2, t0: -0.5, length_weight: [1e-5, 3]}
  maturity: {a50: 6, slope: 1}     # or a table, or {samples: FILE}
  ageing_error: {sd: [0.3, 1.2]}   # or a table
  recruitment: {sigma: 0.6, fixed_years: 2}
  fishery:
    selectivity: logistic          # or double_logistic, cubic_spline or bicubic_spline
    ages: INPUTS/fishery_ages.csv  # year, sample_size, then a column for each age
  surveys:
    survey:
      data: INPUTS/survey.csv      # year, biomass, cv | se | variance
      catchability: 1              # or {prior: {mean: 1, cv: 0.1}}, or {estimate: true}
      ages: INPUTS/survey_ages.csv
  # reweighting: francis           # data weighting; or sdnr, or mcallister_ianelli

harvest:
  rule: tier3
  # expected_catch: {2025: 9000}   # the catch assumed for the second year's limits
