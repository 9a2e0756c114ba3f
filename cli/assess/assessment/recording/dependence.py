"""A digest of each model's settings and files, divided by what they can move in an evaluation.

A key that is named nowhere here counts as the fit's, so a new one can never leave a stale number.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from assess.config.load import BASE, Config, digest_of, files_of_fit
from assess.config.settings import RunSettings
from assess.core.hashes import fingerprint
from assess.core.table_file import tables_in
from assess.harvest.settings import BiomassRule, HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.inputs.record import InputRecord
from assess.results.results import Stage

_ONLY_OF_THE_RUN = (
    "report",
    "accept",
    "management_measures",
    "earlier_assessments",
    "other_removals",
    "sampling",
    "length_frequencies",
    "bycatch",
    "species_limits",
    "subareas",
    "added_region",
)
_PUBLISHED = ("specifications", "last_assessment")
CATCH_KEYS = ("catch", "species_split", "catch_as_of", "full_year_catch")  # that make the catch
# In Tier 3, the first year's limits are set before any of its catch is taken.
_AFTER_FIRST_LIMITS = (*Tier3.restated_yearly, "summary_from", "numbering", "constant_buffer")
_OF_SCENARIOS = ("approaching_in", "scenario_4_spr")
Parts = Iterator[tuple[Stage, Any]]


def stages_of(config: Config, records: Mapping[str, InputRecord]) -> dict[str, dict[Stage, str]]:
    """By model. `records` are the inputs of the model in use."""
    hashes: dict[str, str | None] = {each.file: each.fingerprint for each in records.values()}

    def hashed(files: list[str]) -> dict[str, str | None]:
        for file in set(files) - hashes.keys():
            hashes[file] = fingerprint(config.path.parent / file)
        return {file: hashes[file] for file in files}

    found: dict[str, dict[Stage, list[Any]]] = {}
    for name, settings in config.models.items():
        found[name] = defaultdict(list)
        keys = settings.model_dump(mode="json", exclude=set(_ONLY_OF_THE_RUN))
        for key, value in keys.items():
            if stage := _stage_of(key, settings):
                files = [f for _, table in tables_in(getattr(settings, key)) for f in table.files]
                is_rule = key in ("harvest", "members")
                found[name][stage].append([key, None if is_rule else value, hashed(files)])
        found[name]["fit"] += [hashed(list(files_of_fit(settings))), _shaping_the_fit(settings)]
        for species, rule in settings.rules.items():
            for stage, value in _parts_of(rule):
                found[name][stage].append([species, value])
    for name in config.models:
        if (lender := config.with_model(name).lender) in found:
            found[name]["fit"].append(digest_of(found[lender]["fit"]))
    # The configs that members take their limits from, and those configs' data.
    taken = [
        each.fingerprint
        for key, each in records.items()
        if key.startswith(("harvest.", "members."))
    ]
    found[config.model or BASE]["limits"].append(taken)
    return {
        name: {stage: digest_of(parts) for stage, parts in own.items()}
        for name, own in found.items()
    }


def _stage_of(key: str, settings: RunSettings) -> Stage | None:
    """The earliest that a top-level key can move. None if no evaluation shows its effect."""
    if key in CATCH_KEYS:
        return _stage_of_catch(settings)
    if key in _PUBLISHED:
        return _stage_of_published(settings)
    if key in ("harvest", "members"):
        return "limits"
    return "shares" if key == "apportionment" else "fit"


def _stage_of_catch(settings: RunSettings) -> Stage | None:
    if settings.update_of or (settings.estimator and settings.estimator.uses_catch):
        return "fit"
    return None if all(isinstance(r, BiomassRule) for r in settings.rules.values()) else "limits"


def _stage_of_published(settings: RunSettings) -> Stage | None:
    """Past ABCs can set this year's full catch, and the yield ratio."""
    raised, rule = settings.full_year_catch, settings.harvest
    if raised and raised.method == "share_of_abc":
        return _stage_of_catch(settings)
    if isinstance(rule, MsyRule) and rule.beside.yield_ratio_years:
        return "limits"
    return "projection" if isinstance(rule, Tier3) and rule.yield_ratio_years else None


def _shaping_the_fit(settings: RunSettings) -> list[Any]:
    """The advice's groups are set aside from the survey, and its pools join the stock's areas."""
    groups = [name for rule in settings.rules.values() for name in rule.mortality_groups]
    shares = settings.apportionment.estimator
    return [groups, shares.pools() if shares and settings.areas else {}]


def _parts_of(rule: HarvestSettings) -> Parts:
    keys = rule.model_dump(mode="json")
    if chosen := keys.pop("recommended_abc"):
        yield "abc", chosen | {"reason": None}
    if isinstance(rule, Tier3):
        yield "projection", [keys.pop(key) for key in _AFTER_FIRST_LIMITS]
        keys = {key: value for key, value in keys.items() if key not in _OF_SCENARIOS}
    yield "limits", keys
