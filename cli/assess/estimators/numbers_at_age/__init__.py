"""A population at age that another model estimated, taken as given."""
