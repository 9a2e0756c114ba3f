# Spies, Spencer, Ianelli and Rooper (2014). inputs/bsai_shortraker/README.md gives the sources.
name: BSAI shortraker rockfish
assessment_year: 2014

catch: ../inputs/bsai_shortraker/catch.csv
catch_as_of: 2014-11-03
specifications: ../inputs/bsai_shortraker/specifications.csv
last_assessment: ../inputs/bsai_shortraker/2013_summary.csv
earlier_assessments: ../inputs/bsai_shortraker/earlier_assessments.csv
other_removals: ../inputs/bsai_shortraker/other_removals.csv

estimator:
  method: random_effects
  survey: ../inputs/bsai_shortraker/survey.csv

harvest: {rule: tier5, natural_mortality: 0.03}

subareas:
  survey: ../inputs/bsai_shortraker/subarea_survey.csv
  catch: ../inputs/bsai_shortraker/subarea_catch.csv

report:
  chapter: ../inputs/bsai_shortraker/chapter.md
  bibliography: ../inputs/bsai_shortraker/references.bib
  number: "15"
  title: Assessment of the shortraker rockfish stock in the Bering Sea and Aleutian Islands
  date: November 2014

alternatives:
  integrated_intervals:   # wider, because so few surveys estimate process error poorly
    estimator: {intervals: integrated}
  surplus_production:   # Appendix 2, which uses the Aleutian Islands survey alone
    estimator:
      method: surplus_production
      survey: {file: ../inputs/bsai_shortraker/survey.csv, where: {stratum: AI}}
      growth_rate: {prior: {mean: 0.03, cv: 1}}
    subareas: null
