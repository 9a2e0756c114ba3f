"""The config of Tiers 4, 5 and 6."""

from typing import Literal

from assess.core.settings import BySpecies, Rate, YearRange
from assess.harvest.settings import HarvestSettings


class Tier4(HarvestSettings):
    """OFL = F35% × biomass, and maximum ABC = F40% × biomass."""

    title = "Tier 4"
    sets_ofl = "f35"
    rule: Literal["tier4"] = "tier4"
    f35: BySpecies[Rate]
    """The F that leaves 35% of unfished spawning biomass per recruit."""
    f40: BySpecies[Rate]
    """The F that leaves 40%."""
    natural_mortality: BySpecies[Rate] | None = None
    """M, which is only reported."""


class Tier5(HarvestSettings):
    """OFL = M × biomass, and maximum ABC = 0.75 M × biomass."""

    title = "Tier 5"
    sets_ofl = "natural_mortality"
    rule: Literal["tier5"] = "tier5"
    natural_mortality: BySpecies[Rate]
    """M, per year."""


class Tier6(HarvestSettings):
    """OFL = the mean or maximum catch of some years, and maximum ABC = 0.75 OFL."""

    title = "Tier 6"
    needs_estimator = False
    covers = "caught"
    rule: Literal["tier6"] = "tier6"
    statistic: BySpecies[Literal["mean", "maximum"]] = "mean"
    """How the years' catches make the OFL."""
    years: BySpecies[YearRange] = (1978, 1995)
    """The first and last year."""
