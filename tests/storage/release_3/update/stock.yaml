name: Example
assessment_year: 2025
catch: catch.csv
update_of: ../age_structured/run
harvest: {rule: tier3}
