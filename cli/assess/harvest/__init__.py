"""From a fit to catch limits and status. Nothing here knows how the fit was made."""
