# A Tier 5 stock. Paths are relative to this file; tables may be CSV or Excel files.
name: NAME
assessment_year: 2024             # the last year of data; advice is for the next two
labels: [Made-up example data]    # printed with every result; remove it once the data are yours

catch: INPUTS/catch.csv                     # year, catch, [area], [species]
specifications: INPUTS/specifications.csv   # year, ofl, abc, tac, [biomass]
# catch_as_of: 2024-10-01                   # if the last year's catch is not yet complete
# last_assessment: last_summary.csv         # quantity, year, value: the summary's first two columns
# also_called: {Western Aleutians: 299}     # a name to print for a code in the tables

estimator:
  method: random_effects
  survey: INPUTS/survey.csv   # year, biomass, cv | se | variance, [stratum], [species]
  # Several files may be listed in [ ]. For other headings, or rows to leave out:
  # survey: {file: export.xlsx, sheet: Sheet1, columns: {stratum: AREA_ID}, where: {AREA_TYPE: DEPTH}}
  process_error: by_area      # or shared, or by_stratum
  zeros: drop                 # or small_constant, or tweedie
  # indices:
  #   longline: {data: longline.csv, catchability: by_area, weight: 0.5}

harvest:
  rule: tier5
  natural_mortality: 0.05
  # recommended_abc: {fraction: 0.9, reason: Why the ABC should be below the maximum.}

alternatives:                 # changes to the above, chosen with --model
  shared_process_error:
    estimator: {process_error: shared}
