"""Tiers 1 and 2: limits from the F_MSY of an author's own model."""
