"""Importing the files of the projection program spm, and of its forerunner proj."""
