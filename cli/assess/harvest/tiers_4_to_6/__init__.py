"""Tiers 4, 5 and 6, whose limits are a rate times biomass or a summary of past catch."""
