"""The records and small tools that every layer shares."""
