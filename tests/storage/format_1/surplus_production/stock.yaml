# A Tier 5 stock on the surplus production model. Paths are relative to this file.
name: Example
assessment_year: 2024             # the last year of data; advice is for the next two
labels: [Made-up example data]    # printed with every result; remove it once the data are yours

catch: catch.csv   # year, catch, [species], [area]; every year, with 0 for none

estimator:
  method: surplus_production
  survey: survey.csv                   # year, biomass, cv | se | variance, [species]
  growth_rate: {prior: {mean: 0.08, cv: 1}}   # a = F_MSY, so M is a usual mean
  process_sd: 0.05                            # for each half year

harvest:
  rule: tier5
  natural_mortality: 0.08
