"""Turning the input files of older tools into a config and tidy tables."""
