# Tier 3 projections from a population that another model estimated. Paths are relative to this file.
name: NAME
assessment_year: 2024             # the numbers are for its start; advice is for the next two years
labels: [Made-up example data]    # printed with every result; remove it once the data are yours
units: {biomass: t, numbers: millions}   # weights at age are in grams

catch: INPUTS/catch.csv   # the full-year catch of the assessment year

estimator:
  method: numbers_at_age
  population: INPUTS/population.csv     # age, [sex], numbers, natural_mortality, maturity, weight
  fishery: INPUTS/fishery.csv           # age, [sex], [gear], selectivity, weight
  recruitment: INPUTS/recruitment.csv   # both sexes together
  spawning_month: 3
  recent_f: 0.15

harvest:
  rule: tier3
  expected_catch: {2025: 9000}   # for the second year's limits
