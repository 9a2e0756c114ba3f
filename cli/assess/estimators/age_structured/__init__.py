"""A statistical catch-at-age model for one sex and one fishery."""
