"""Each table of the report, defined once for every format."""
