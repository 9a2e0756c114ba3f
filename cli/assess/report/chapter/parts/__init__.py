"""The standard passages of a chapter, written from the results."""
