# Bering Sea and Aleutian Islands northern rockfish: Model 1 of Spencer and Ianelli (2014), fitted
# to real age and length compositions. The paper prints no compositions, so they come from the
# public files of the 2019 assessment, cut to the years that the paper used.
#
# The tables are not bundled. These commands write them, in the folder that holds this file:
#
#   git clone https://github.com/afsc-assessments/rockfish
#   git -C rockfish checkout 60ab4fe
#   assess import rockfish rockfish/examples/BSAI_nork/nork_b.dat --control rockfish/examples/BSAI_nork/northern.ctl --weights rockfish/examples/BSAI_nork/compweights.ctl --out northern_2019
#   assess new paper --from northern_rockfish
#
# docs/rockfish.md lists the tables' columns, and compares the results with the paper's.
name: BSAI northern rockfish
assessment_year: 2014
catch: inputs/paper/catch.csv  # the paper's Table 3
catch_as_of: 2014-10-11
full_year_catch: 2468

estimator:
  method: age_structured
  ages: [3, 45]
  oldest_observed_age: 40
  spawning_month: 4
  natural_mortality: {prior: {mean: 0.06, cv: 0.15}}
  weight_at_age:  # the paper's Table 10, whose weight at age 40 is repeated for ages 41 to 45
    file: [inputs/paper/life_history.csv, inputs/paper/life_history_41_45.csv]
  maturity:
    samples: northern_2019/maturity_samples.csv
    intercept_bounds: [-6, -5]
    slope_bounds: [0.5, 0.7]
  ageing_error: northern_2019/ageing_error.csv
  age_to_length: northern_2019/age_to_length.csv
  normalise_matrices: true
  recruitment: {sigma: 0.75, fixed_years: 3}
  initial_ages: {oldest_deviation: 40, plus_group: false, bias_correction: false}
  reweighting: sdnr

  # Each `where_not` drops the years that were not yet available to the 2014 assessment.
  fishery:
    selectivity: {form: logistic}
    ages:
      data: {file: northern_2019/fishery_ages.csv, where_not: {year: [2013, 2015, 2017]}}
    lengths:
      data: {file: northern_2019/fishery_lengths.csv, where_not: {year: [2014, 2016, 2018]}}
  surveys:
    survey:
      data: {file: northern_2019/survey.csv, where_not: {year: [2016, 2018]}}
      catchability: {prior: {mean: 1, cv: 0.001}}
      selectivity: {form: logistic, full_selection: {age: 15, sd: 0.03}}
      ages:
        data: {file: northern_2019/survey_ages.csv, where_not: {year: [2014, 2016, 2018]}}

harvest:
  rule: tier3
  numbering: safe_2014
  expected_catch: {2015: 2468}
