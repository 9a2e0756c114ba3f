"""Each quantity of estimates.csv, declared once."""

TIME_SERIES = ("biomass", "spawning_biomass", "recruitment", "fishing_mortality")
OF_SPAWNERS = {"spawning_biomass", "b100", "b40", "b35", "b20", "b_msy", "b0"}  # may be in eggs
SERIES = ("biomass", "spawning_biomass", "recruitment")
