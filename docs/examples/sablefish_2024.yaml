# Alaska sablefish, as in the accepted 2024 assessment (model 23.5), before whale depredation is
# deducted. The tables are not bundled. Their data are in tem_2024_na_wh.dat, at commit d080576 of
# github.com/dgoethel-noaa/2024-Sablefish-SAFE. docs/large-models.md lists their columns.
name: Alaska sablefish
assessment_year: 2024
catch: {file: catch.csv, columns: {gear: fleet}}  # the 2024 catch is already a full-year value

estimator:
  method: age_structured
  ages: [2, 31]
  sexes: 2
  natural_mortality:
    female: {prior: {median: 0.1, cv: 0.1}}
    male: {same_as: female, plus: -0.0082}
  weight_at_age: weight.csv
  maturity: maturity.csv
  ageing_error: ageing_error.csv
  age_to_length: {1960: age_to_length_1960.csv, 1995: age_to_length_1995.csv}
  multinomial_constant: 0.001  # the tables' sample sizes already include the author's data weights

  recruitment:
    sigma: 1.1023
    weight: 1.5
    penalties:
      - {about: mean, years: [1960, 1974], sigma: 0.4}  # these years have no compositions
      - {about: mean, years: [1975, Y]}
    bias_ramp: [1980, 1990, Y-5, Y-1]  # Y is the terminal year, so it moves with a peel
    fixed_years: 1
    last_year_class: {at_age: 4}
  initial_ages: {form: shared_mean, sigma: 0.4, plus_group_deviation: false}

  fisheries:
    fixed_gear:
      catch_weight: 50
      initial_f: {times_mean: 0.135}  # fishing mortality before 1960
      selectivity:
        female:
          blocks: {1960: logistic, 1995: logistic, 2016: logistic}
        male:
          blocks: {1960: {slope: {same_as: female}}, 1995: logistic, 2016: logistic}
      ages: fixed_gear_ages.csv  # both sexes combined
      lengths: {data: fixed_gear_lengths.csv, sexes: apart}  # with no information on sex ratio
    trawl:
      catch_weight: 25
      selectivity:
        female: gamma
        male: {form: gamma, width: {same_as: female}}
      lengths: {data: trawl_lengths.csv, sexes: apart}

  surveys:
    longline:
      data: longline.csv
      measures: numbers
      month: 7
      weight: 0.448
      catchability: {estimate: true}
      selectivity:  # each sex has the same slope in both time blocks
        female:
          blocks: {1960: logistic, 2016: {slope: {same_as: longline_1960}}}
        male:
          blocks: {1960: logistic, 2016: {slope: {same_as: longline_1960_male}}}
      ages: {data: longline_ages.csv, month: 1}
      lengths: {data: longline_lengths.csv, sexes: apart, month: 1}

    cooperative:  # the earlier U.S.-Japan cooperative longline survey
      data: cooperative.csv
      measures: numbers
      month: 7
      weight: 0.448
      catchability: {estimate: true}
      selectivity:
        female: {a50: 3.6662, slope: {same_as: longline_1960}}
        male: {a50: 4.3948, slope: {same_as: longline_1960_male}}
      ages: {data: cooperative_ages.csv, month: 1}
      lengths: {data: cooperative_lengths.csv, sexes: apart, month: 1}

    trawl_survey:
      data: trawl_survey.csv
      month: 7
      weight: 0.448
      catchability: {estimate: true}
      selectivity: {female: power, male: power}
      lengths: {data: trawl_survey_lengths.csv, sexes: apart, month: 1}

    # The fixed-gear fishery's catch rate is split in 2016, when its catchability changed.
    cpue_1995:
      data: cpue_1995.csv
      month: 7
      weight: 0.448
      catchability: {estimate: true}
      selectivity: {same_as: fixed_gear}
    cpue_2016:
      data: cpue_2016.csv
      month: 7
      weight: 0.448
      catchability: {estimate: true}
      selectivity: {same_as: fixed_gear}
    japanese_cpue:
      data: japanese_cpue.csv
      month: 7
      weight: 0.448
      catchability: {estimate: true}
      selectivity: {same_as: fixed_gear_1960}  # the females' first curve, for both sexes

  projection: {selectivity: 1, fishery_shares: 1}  # those of the terminal year
  recent_f: {with_last_year: true}

harvest:
  rule: tier3
  limits_from: mean_recruitment
  expected_catch: {2025: 24692}

report:
  indices:
    longline: the longline survey
    cooperative: the cooperative survey
    cpue_1995: the fishery's CPUE to 2015
    cpue_2016: the fishery's CPUE from 2016
    japanese_cpue: the Japanese fishery's CPUE
