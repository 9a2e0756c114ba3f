"""Each format that the report is written in."""
