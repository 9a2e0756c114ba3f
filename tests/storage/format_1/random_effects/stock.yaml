# A Tier 5 stock. Paths are relative to this file; tables may be CSV or Excel files.
name: Example
assessment_year: 2024             # the last year of data; advice is for the next two
labels: [Made-up example data]    # printed with every result; remove it once the data are yours

catch: catch.csv                     # year, catch, [area], [species]
specifications: specifications.csv   # year, ofl, abc, tac, [biomass]

estimator:
  method: random_effects
  survey: survey.csv   # year, biomass, cv | se | variance, [stratum], [species]
  # An export with other headings, or with rows to leave out:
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
