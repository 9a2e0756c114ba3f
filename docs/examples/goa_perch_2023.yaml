# Gulf of Alaska Pacific ocean perch, as in the 2023 assessment, with the survey's age compositions
# built from a database export.
#
# The tables are not bundled. They come from github.com/afsc-assessments/goa_pop at commit 1016514.
# The export is 2023/data/raw/goa_total_bts_agecomp_data.csv, and docs/compositions.md lists its
# columns. `assess import rockfish` writes the other tables from the files in 2023/mgmt/2020.1-2023.
# docs/validation.md gives that command, and docs/rockfish.md lists the tables' columns.
name: GOA Pacific ocean perch
assessment_year: 2023
catch: catch.csv

estimator:
  method: age_structured
  ages: [2, 29]
  oldest_observed_age: 25
  spawning_month: 5
  natural_mortality: {prior: {median: 0.0614, cv: 0.1}}
  weight_at_age: weight_at_age.csv
  maturity: {samples: maturity_samples.csv, weight: 1, constant: 1.0e-05, age_zero_penalty: 1000}
  ageing_error: ageing_error.csv
  age_to_length: {1961: age_to_length_1.csv, 1991: age_to_length_2.csv}
  recruitment:
    sigma: {prior: {median: 1.7, cv: 0.2}, bounds: [0.3, 10]}
    bias_correction: false
    sum_to_zero: false
    fixed_years: 0
    first_year_class: 1977
    last_year_class: {at_age: 4}
  initial_ages: {form: shared_mean, plus_group_deviation: false}
  fishery:
    catch_weight: 50
    f_penalty: 0.1
    selectivity:
      blocks: {1961: logistic, 1977: {mean_of: [1961, 1996]}, 1996: gamma, 2007: gamma}
      constant_from_age: 29
    ages:
      data: fishery_ages.csv
      sample_sizes: {rule: sqrt_fish, data: fishery_age_samples.csv}
    lengths:
      data: fishery_lengths.csv
      sample_sizes: {rule: hauls, data: fishery_length_samples.csv, largest: 100}
  surveys:
    survey:
      data: survey.csv
      month: 1
      catchability: {prior: {median: 1.15, cv: 0.447213595}}
      selectivity: {form: logistic, constant_from_age: 29}
      ages:
        data: survey_ages.csv  # for 1990, which is missing from the export
        export: {file: goa_total_bts_agecomp_data.csv, from_year: 1993}
        sample_sizes: {rule: sqrt_fish, data: survey_age_samples.csv}
  multinomial_constant: 1.0e-05
  reported_spawning_biomass: start_of_year
  projected_ages: all
  recent_years: 1
  recent_f: {years: 5, with_last_year: true}

harvest:
  rule: tier3
  expected_catch_fraction: 0.791912462159591
  approaching_in: 2
