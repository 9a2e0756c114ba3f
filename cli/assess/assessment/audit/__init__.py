"""Comparing a result with everything else that is known of the stock."""
