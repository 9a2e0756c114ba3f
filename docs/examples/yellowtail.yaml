# Southern New England and Mid-Atlantic yellowtail flounder, as in the examples of WHAM.
# The tables are not bundled. Their data are in inst/extdata/ex1_SNEMAYT.dat, in
# github.com/timjmiller/wham at commit be3e6af. docs/state-space.md lists their columns.
name: Southern New England yellowtail flounder
assessment_year: 2016
units: {numbers: thousands}
catch: catch.csv

estimator:
  method: age_structured
  ages: [1, 6]
  spawning_month: 6
  natural_mortality: natural_mortality.csv
  weight_at_age: stock_weights.csv
  maturity: maturity.csv

  recruitment: {integrate: true}  # random effects, with an estimated standard deviation
  initial_ages: free

  fishery:
    catch_cv: {data: catch.csv, bias_correction: true}
    f_penalty: 0
    weight_at_age: catch_weights.csv
    selectivity: {form: by_age, full_at: [4, 5]}
    ages: {data: fishery_ages.csv}

  surveys:
    spring:
      data: spring.csv
      measures: numbers
      month: 4
      errors: exact_lognormal
      bias_correction: true
      catchability: {estimate: true}
      selectivity: {form: by_age, full_at: [4]}
      ages: {data: spring_ages.csv}
    fall:
      data: fall.csv
      measures: numbers
      month: 10
      errors: exact_lognormal
      bias_correction: true
      catchability: {estimate: true}
      selectivity: {form: by_age, full_at: [2, 3, 4]}
      ages: {data: fall_ages.csv}

report:
  indices:
    spring: the spring survey
    fall: the fall survey

alternatives:
  recruits: {}  # the model above

  recruits_logistic:
    estimator:
      fishery: {ages: &logistic {likelihood: logistic_normal}}
      surveys: {spring: {ages: *logistic}, fall: {ages: *logistic}}

  numbers:  # with process error in numbers at the older ages too
    estimator:
      numbers: {integrate: true}

  numbers_logistic:
    estimator:
      numbers: {integrate: true}
      fishery: {ages: *logistic}
      surveys: {spring: {ages: *logistic}, fall: {ages: *logistic}}

  selectivity:  # logistic selectivity, which is time-varying for the fishery
    estimator:
      numbers: {integrate: true}
      fishery:
        ages: *logistic
        selectivity:
          <<: &curve {form: logistic, full_at: null, scaled_to: 6}
          deviations:
            integrate: true
            scale: logit
            year_correlation: {estimate: true}
            parameter_correlation: {estimate: true}
      surveys:
        spring: {ages: *logistic, selectivity: *curve}
        fall: {ages: *logistic, selectivity: *curve}

  correlated:  # correlated process errors, and no bias corrections
    estimator:
      recruitment: {correlation: {estimate: true}, bias_correction: false}
      numbers:
        integrate: true
        year_correlation: {estimate: true}
        age_correlation: {estimate: true}
        bias_correction: false
      fishery:
        catch_cv: {bias_correction: false}
        selectivity: {full_at: [4, 5, 6]}
        ages: *logistic
      surveys:
        spring: {bias_correction: false, ages: *logistic}
        fall: {bias_correction: false, ages: *logistic, selectivity: {full_at: [3, 4, 5, 6]}}
