"""The chapter: an outline in Markdown, filled from the results."""
