"""Log biomass as a random walk in each stratum, fitted to a survey and other indices."""
