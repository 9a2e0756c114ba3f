# Tier 1, from the estimates of the author's own model.
name: NAME
assessment_year: 2024             # advice is for the next two years
labels: [Made-up example data]    # printed with every result; remove it once the data are yours
units: t

harvest:
  rule: tier1                     # tier2 also needs f40 and f35
  log_f_msy: {estimate: -2.0, se: 0.3}   # the natural log of the exploitation rate
  b_msy: 40000
  fishable_biomass:
    2025: {estimate: 180000, se: 20000}
    2026: {estimate: 175000, se: 23000}
  spawning_biomass: {2025: 52000, 2026: 49000}
  # These are only reported in the summary:
  natural_mortality: 0.15
  b0: 105000
  biomass: {2025: 230000, 2026: 226000}
