"""Saved runs: their files, and replacing those files safely."""
