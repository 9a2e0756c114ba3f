# An OFL distribution from recent surveys. Paths are relative to this file.
name: NAME
assessment_year: 2024             # the last year of data; advice is for the next two
labels: [Made-up example data]    # printed with every result; remove it once the data are yours

estimator:
  method: survey_average
  survey: INPUTS/survey.csv     # year, biomass, cv | se | variance, [stratum], [species]
  weighting: inverse_variance   # or equal, or last; or give weights: [4, 6, 9]
  recent_surveys: 3

harvest:                        # or {rule: tier5, natural_mortality: 0.16}
  rule: ofl_distribution
  natural_mortality: {maximum_age: 26, cv: 0.417}   # or 0.16, {mean, cv} or {minimum, maximum}
  f_msy_ratio: {mean: 0.41, cv: 0.55}               # F_MSY / M
  p_star: 0.45                                      # the accepted probability of overfishing
  category: 3                                       # sets sigma, the uncertainty of the OFL
