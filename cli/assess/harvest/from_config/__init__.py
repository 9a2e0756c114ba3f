"""A member whose limits are those of another stock's config."""
