"""An update judges "approaching overfished" as the accepted run did, unless it sets its own way."""

from assess.config.settings import RunSettings
from assess.harvest.settings import HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2.settings import MsyRule


def with_kept_convention(settings: RunSettings, kept: RunSettings) -> RunSettings:
    rule, theirs = settings.harvest, _tier3(kept.harvest)
    ours = _tier3(rule)
    if not (rule and ours and theirs) or "approaching_in" in ours.model_fields_set:
        return settings
    if ours.approaching_in == theirs.approaching_in:
        return settings
    ours = ours.model_copy(update={"approaching_in": theirs.approaching_in})
    rule = rule.model_copy(update={"tier3": ours}) if isinstance(rule, MsyRule) else ours
    return settings.model_copy(update={"harvest": rule})


def _tier3(rule: HarvestSettings | None) -> Tier3 | None:
    if isinstance(rule, MsyRule):
        return rule.tier3 or Tier3.default()
    return rule if isinstance(rule, Tier3) else None
