"""The Word file, and what it takes from an author's template."""
