# Spencer and Ianelli (2014). inputs/northern_rockfish/README.md gives the sources.
#
# The chapter prints no age or length compositions, so its fit cannot be repeated from its tables.
# This config is conditioned on the chapter's own estimates (Table 12), which recovers the
# population that the projections start from. To fit the same stock to real compositions from
# public files, see docs/examples/northern_rockfish_2014.yaml and docs/rockfish.md in the project's
# repository. The bundled age_structured_example is a fit to simulated compositions.
name: BSAI northern rockfish
assessment_year: 2014
labels: ["Conditioned on published estimates, not fitted to the original data"]

catch: ../inputs/northern_rockfish/catch.csv
catch_as_of: 2014-10-11
full_year_catch: 2468
specifications: ../inputs/northern_rockfish/specifications.csv
last_assessment: ../inputs/northern_rockfish/2013_summary.csv
earlier_assessments: ../inputs/northern_rockfish/earlier_assessments.csv
other_removals: ../inputs/northern_rockfish/other_removals.csv

estimator:
  method: age_structured
  ages: [3, 40]
  spawning_month: 4
  natural_mortality: {prior: {mean: 0.06, cv: 0.15}}
  weight_at_age: ../inputs/northern_rockfish/life_history.csv
  maturity: ../inputs/northern_rockfish/life_history.csv
  fishery:
    selectivity: {a50: 9.6, slope: 0.8}   # the slope is not printed; this is near the 2019 estimate
  surveys:
    published_biomass:
      measures: total_biomass
      data: {file: ../inputs/northern_rockfish/table_12.csv, columns: {biomass: total_biomass}}
    published_spawners:
      measures: spawning_biomass
      data: {file: ../inputs/northern_rockfish/table_12.csv, columns: {biomass: spawning_biomass}}
    published_recruits:
      measures: recruitment
      data: ../inputs/northern_rockfish/table_12_recruitment.csv
      catchability: 1000                  # the table is in thousands, and the model in millions

harvest:
  rule: tier3
  numbering: safe_2014
  expected_catch: {2015: 2468}            # the chapter does not give this catch

report:
  chapter: ../inputs/northern_rockfish/chapter.md
  bibliography: ../inputs/northern_rockfish/references.bib
  number: "13"
  title: Assessment of the northern rockfish stock in the Bering Sea and Aleutian Islands
  date: November 2014
  indices:
    published_recruits: {title: the published series of recruits, unit: thousands of fish}

alternatives:
  apportioned:                            # the chapter itself does not apportion the ABC
    apportionment:
      method: random_effects
      estimator: {survey: ../inputs/northern_rockfish/survey_by_area.csv, process_error: shared}
