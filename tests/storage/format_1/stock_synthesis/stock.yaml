name: Made-up Stock Synthesis run
assessment_year: 2020
labels: [Made-up data]
units: {biomass: t, numbers: thousands}
estimator: {method: stock_synthesis, report: Report.sso, basis: forecast}
harvest: {rule: tier3, years: 3}
