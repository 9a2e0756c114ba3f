# A Tier 6 stock, whose limits come from its catch alone. Paths are relative to this file.
name: NAME
assessment_year: 2024             # the last year of data; advice is for the next two
labels: [Made-up example data]    # printed with every result; remove it once the data are yours

catch: INPUTS/catch.csv   # year, catch, [species]

harvest:
  rule: tier6
  statistic: mean         # or maximum
  years: [2015, 2020]     # the first and last year; the default is 1978 to 1995
