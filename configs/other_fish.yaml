# Cope, Dick and MacCall. inputs/other_fish/README.md gives the sources.
name: West Coast Other Fish complex
assessment_year: 2012

estimator:
  method: survey_average
  survey: ../inputs/other_fish/survey.csv

harvest:                # Table 2
  rule: ofl_distribution
  natural_mortality:
    Pacific grenadier: {mean: 0.053, cv: 0.417}   # or {maximum_age: 73, cv: 0.417}
    Big skate: {mean: 0.162, cv: 0.417}           # or {maximum_age: 26, cv: 0.417}
    California skate: {mean: 0.162, cv: 0.417}
    Spotted ratfish: {minimum: 0.17, maximum: 0.26}
  f_msy_ratio:
    Pacific grenadier: {mean: 0.87, cv: 0.55}
    Big skate: {mean: 0.41, cv: 0.55}
    California skate: {mean: 0.41, cv: 0.55}
    Spotted ratfish: {mean: 0.41, cv: 0.55}

members:
  Cabezon (WA):
    rule: carried_over
    ofl: [3.92, 2.82]
    source: &refit the paper's Stock Synthesis runs with Washington catch added.
  Kelp greenling (OR & WA): {rule: carried_over, ofl: [28.1, 27.3], source: *refit}
  Kelp greenling (CA): {rule: carried_over, ofl: 118.9, source: &table the paper's Table 1.}
  Leopard shark: {rule: carried_over, ofl: 167.1, source: *table}
  Soupfin shark: {rule: carried_over, ofl: 61.6, source: *table}
  Spiny dogfish: {rule: carried_over, ofl: [2980, 2950], source: *table}
  Finescale codling: {rule: carried_over, ofl: 0, source: set to zero because there are no data.}

alternatives:
  p_star:
    labels: ["The paper gives no P*: this one and the categories are illustrations"]
    harvest: &buffer {p_star: 0.4, category: 3}
    members:
      Cabezon (WA): *buffer
      Kelp greenling (OR & WA): *buffer
      Kelp greenling (CA): *buffer
      Leopard shark: *buffer
      Soupfin shark: *buffer
      Spiny dogfish: {p_star: 0.4, category: 2, assessed_in: 2011}
