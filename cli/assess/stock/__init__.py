"""One checked picture of a stock: its roster, its catch, its surveys and its past limits."""
