# Spencer and Reuter (2004). inputs/bsai_shortraker_rougheye/README.md gives the sources.
name: BSAI shortraker and rougheye rockfish
assessment_year: 2004

catch: ../inputs/bsai_shortraker_rougheye/catch.csv
catch_as_of: 2004-09-27
specifications: ../inputs/bsai_shortraker_rougheye/specifications.csv
earlier_assessments: ../inputs/bsai_shortraker_rougheye/earlier_assessments.csv
species_limits: ../inputs/bsai_shortraker_rougheye/species_limits.csv

estimator:
  method: surplus_production
  survey: ../inputs/bsai_shortraker_rougheye/survey.csv
  growth_rate: {prior: {mean: 0.025, cv: 1}}   # the chapter uses rougheye's M for both species

harvest:
  rule: tier5
  natural_mortality: {rougheye: 0.025, shortraker: 0.03}

apportionment:
  method: recent_surveys
  survey: ../inputs/bsai_shortraker_rougheye/mean_area_biomass.csv
  weights: [1]          # the table already contains the chapter's means
  whole_percents: true

alternatives:
  as_published:         # reproduces the published shortraker biomass, by using rougheye's CVs
    labels: ["Shortraker's survey has rougheye's CVs, to reproduce the chapter"]
    estimator:
      survey: {columns: {cv: rougheye_cv}}
