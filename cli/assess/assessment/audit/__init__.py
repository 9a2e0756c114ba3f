"""Holding a result against everything else that is known of the stock."""
