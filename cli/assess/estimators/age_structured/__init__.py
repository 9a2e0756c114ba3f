"""A statistical catch-at-age model for one or two sexes and any number of fleets."""
