"""The models that estimate biomass. Each has one folder, and one line in the registry."""
