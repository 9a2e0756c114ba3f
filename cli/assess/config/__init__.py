"""A stock's config: finding it, parsing it and validating it."""
