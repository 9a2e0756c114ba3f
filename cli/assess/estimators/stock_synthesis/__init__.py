"""A model that Stock Synthesis (SS) fitted, read from its Report.sso. Y is its last year."""
