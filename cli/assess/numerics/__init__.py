"""Optimisation and linear algebra that know nothing of fish."""
