"""Evaluations of runs that Stock Synthesis has finished, which are read and not refitted."""
