# A complex, with two members in Tier 5 and two in Tier 6. Paths are relative to this file.
name: NAME
assessment_year: 2024             # the last year of data; advice is for the next two
labels: [Made-up example data]    # printed with every result; remove it once the data are yours

catch: INPUTS/catch.csv                     # year, species, area, catch
specifications: INPUTS/specifications.csv   # year, ofl, abc, tac

estimator:
  method: random_effects
  survey: INPUTS/survey.csv   # year, species, stratum, biomass, cv | se | variance
  process_error: shared       # one process error for all strata of a species

harvest:                      # the rule for the species in the survey
  rule: tier5
  natural_mortality: {Dusky: 0.09, Harlequin: 0.07}

members:                      # rules for other species, and for any exceptions
  Yelloweye: &by_catch
    rule: tier6
    statistic: maximum        # or mean, or geometric_mean
    years: [2019, 2023]
    by: species_and_area      # so that each area's ABC comes from its own catch
  Tiger: *by_catch
  # Aurora: {rule: carried_over, ofl: 12, area_abc: {West: 6, East: 3}, source: The 2022 chapter.}
