"""Each figure of the report, defined once. Only documents import this package."""
