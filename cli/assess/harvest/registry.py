"""The harvest rules that `harvest.rule` can name."""

from assess.harvest.pacific.settings import CarriedOver, OflDistribution
from assess.harvest.protocol import HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers import Tier4, Tier5, Tier6

RULES: tuple[type[HarvestSettings], ...] = (
    Tier3,
    Tier4,
    Tier5,
    Tier6,
    OflDistribution,
    CarriedOver,
)
