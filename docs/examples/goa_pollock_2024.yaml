# Gulf of Alaska pollock west of 140° W, as in the accepted 2024 assessment (model 23d).
# The tables are not bundled. Their data are in data/2024/pk24_12.txt, in
# github.com/afsc-assessments/GOApollock at commit b0bd4a0. docs/large-models.md lists their columns.
name: Gulf of Alaska pollock
assessment_year: 2024
catch: catch.csv  # the 2024 catch is already a full-year value

estimator:
  method: age_structured
  ages: [1, 10]
  spawning_month: 3.52
  natural_mortality: natural_mortality.csv  # fixed values, by age
  weight_at_age: bottom_trawl_weight.csv
  spawning_weight_at_age: shelikof_weight.csv
  maturity: maturity.csv
  ageing_error: ageing_error.csv

  recruitment:
    sigma: 1.3
    fixed_years: 0
    bias_correction: false
    last_year_class: {at_age: 2}  # mean recruitment omits the terminal year
  initial_ages: equilibrium

  fishery:
    f_penalty: 0
    weight_at_age: fishery_weight.csv
    selectivity:
      form: double_logistic
      # The ascending limb follows random walks: a50 in years, and the slope on the log scale.
      a50: {random_walk: {sd: 0.2, scale: natural}}
      slope: {random_walk: 0.05}
      descending_a50: {prior: {median: 10, cv: 0.3}}
      descending_slope: {prior: {median: 0.3679, cv: 1.5}}
      scaled_to: peak
    ages:
      data: fishery_ages.csv
      matrix: fishery_ageing_error.csv  # this also pools age 1 into age 2
      likelihood: dirichlet_multinomial  # each data set estimates its own θ

  # With `bias_correction`, the model predicts a survey's mean, and not its median.
  surveys:
    shelikof:  # the winter acoustic survey of spawners
      data: shelikof.csv
      month: 3.508
      bias_correction: true
      weight_at_age: shelikof_weight.csv
      catchability: {covariates: shelikof_covariate.csv}  # a measure of spawning timing
      selectivity:
        form: double_logistic
        a50: 2.5  # knife-edged, so that the descending limb starts at age 3
        slope: 20
        descending_a50: {prior: {median: 10, cv: 0.3}}
        descending_slope: {prior: {median: 0.3679, cv: 1.5}}
        scaled_to: peak
      ages:
        data: shelikof_ages.csv
        matrix: shelikof_ageing_error.csv  # this also pools ages 1 and 2 into age 3
        likelihood: dirichlet_multinomial

    bottom_trawl:
      data: bottom_trawl.csv
      month: 8.008
      bias_correction: true
      catchability: {prior: {median: 0.85, cv: 0.1}}  # this sets the scale of the stock
      selectivity: {slope: {prior: {median: 0.3679, cv: 1.5}}, scaled_to: peak}
      ages: {data: bottom_trawl_ages.csv, likelihood: dirichlet_multinomial}

    adfg:  # the State of Alaska's nearshore trawl survey
      data: adfg.csv
      month: 8.319
      bias_correction: true
      catchability: {random_walk: 0.05}
      selectivity: {slope: {prior: {median: 0.3679, cv: 1.5}}, scaled_to: peak}
      ages: {data: adfg_ages.csv, likelihood: dirichlet_multinomial}

    summer_acoustic:
      data: summer_acoustic.csv
      month: 7.228
      bias_correction: true
      weight_at_age: summer_acoustic_weight.csv
      catchability: {estimate: true}
      selectivity:
        form: double_logistic
        a50: 0.5  # so that the curve has only a descending limb
        slope: 20
        descending_a50: {prior: {median: 10, cv: 0.3}}
        descending_slope: {prior: {median: 0.3679, cv: 1.5}}
        scaled_to: peak
      ages: {data: summer_acoustic_ages.csv, likelihood: dirichlet_multinomial}

  # Weights-at-age have risen quickly, so projected catch uses those of the terminal year.
  # The other projected schedules are five-year means.
  projection: {fishery_weight: 1}
  recent_f: {with_last_year: true}

harvest:
  rule: tier3
  sea_lion_prey: true
  limits_from: mean_recruitment

report:
  indices:
    shelikof: the Shelikof Strait survey
    bottom_trawl: the bottom trawl survey
    adfg: the ADF&G survey
    summer_acoustic: the summer acoustic survey

accept:
  - code: unfitted-composition
    subject: shelikof_age, 2003
    reason: These are the ages that the accepted assessment fits.
