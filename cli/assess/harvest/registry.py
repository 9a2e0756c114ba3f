"""The harvest rules that `harvest.rule` can name, and the function that applies each."""

from importlib import import_module
from typing import TYPE_CHECKING

from assess.core.settings import complete
from assess.harvest.from_config.settings import FromConfig
from assess.harvest.pacific.settings import CarriedOver, FromForecast, OflDistribution
from assess.harvest.settings import HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2.settings import Tier1, Tier2
from assess.harvest.tiers_4_to_6.settings import Tier4, Tier5, Tier6

if TYPE_CHECKING:
    from assess.harvest.advice import MemberAdvice
    from assess.harvest.basis import Basis

# A rule's module is imported only when a stock uses it.
RULES: dict[type[HarvestSettings], str] = {
    Tier1: "tiers_1_and_2.advice:tier1",
    Tier2: "tiers_1_and_2.advice:tier2",
    Tier3: "tier3.advice:tier3",
    Tier4: "tiers_4_to_6.advice:tier4",
    Tier5: "tiers_4_to_6.advice:tier5",
    Tier6: "tiers_4_to_6.advice:tier6",
    OflDistribution: "pacific.distribution:ofl_distribution",
    FromForecast: "pacific.given:from_forecast",
    CarriedOver: "pacific.given:carried_over",
    FromConfig: "from_config.advice:from_config",
}
RULE_CLASSES = {kind.model_fields["rule"].default: complete(kind) for kind in RULES}


def apply_rule(rule: HarvestSettings, basis: "Basis") -> "MemberAdvice":
    module, function = RULES[type(rule)].split(":")
    advice: MemberAdvice = getattr(import_module(f"assess.harvest.{module}"), function)(rule, basis)
    return advice
