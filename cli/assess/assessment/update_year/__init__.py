"""An update year, which keeps an accepted fit and takes new catch."""
