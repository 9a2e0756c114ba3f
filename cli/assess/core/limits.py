"""Sizes past which input is refused. Each is far above real use; docs/inputs.md lists them."""

TABLE_BYTES = 500_000_000
WORKBOOK_BYTES = 100_000_000
SEARCHED_BYTES = 5_000_000  # in a larger table, unknown columns are not searched for totals
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 2_000
SS_REPORT_BYTES = 200_000_000  # of each file, and of its text if it is gzipped
COMPOSITION_ROWS = 1_000_000  # of a CompReport.sso
LEGACY_FILE_BYTES = 20_000_000
CONFIG_BYTES = 1_000_000
CONFIG_DEPTH = 20
CONFIG_VALUES = 50_000  # counted after aliases are expanded
NAME_LETTERS = 200
FIRST_YEAR = 1500
LAST_YEAR = 2500
MODEL_YEARS = 500
STRATA = 1_000
LINKED_STRATA = 100
AGES = 250
LENGTH_BINS = 500
DRAWS = 20_000_000
SIMULATIONS = 100_000
PROJECTION_YEARS = 200
REFITS = 100_000
FINISHED_RUNS = 2_000
LARGEST_NUMBER = 1e30
