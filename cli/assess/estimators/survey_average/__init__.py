"""Biomass as an average of the latest surveys."""
