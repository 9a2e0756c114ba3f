"""From typed findings to the rows and facts of a saved run. It computes nothing."""
