"""What a fit and a run produce, and how a run is saved."""
