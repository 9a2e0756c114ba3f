"""Tier 3: reference points, projections and status for a population at age."""
