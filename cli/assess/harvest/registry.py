"""The harvest rules that `harvest.rule` can name."""

from assess.harvest.protocol import HarvestSettings
from assess.harvest.tiers import Tier4, Tier5, Tier6

RULES: tuple[type[HarvestSettings], ...] = (
    Tier4,
    Tier5,
    Tier6,
)
