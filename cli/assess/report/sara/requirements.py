"""Whether a stock has a SARA form, and what its config must give. Both are known before any fit."""

from collections.abc import Callable

from assess.config.settings import RunSettings
from assess.core.errors import InputError
from assess.core.units import UNKNOWN
from assess.core.words import joined
from assess.harvest.from_config.settings import FromConfig
from assess.results.traits import Has

KEY = "report.sara"
REQUIRED = (
    "stock",
    "stock_name",
    "region",
    "asmt_type",
    "asmt_month",
    "asmt_model_category",
    "asmt_model",
    "model_version",
    "lead_lab",
    "poc_email",
    "review_result",
    "catch_input_data",
    "abundance_input_data",
    "biological_input_data",
    "sizeage_comp_input_data",
    "ecosystem_linkage",
)
DO_WITHOUT = "Remove `sara` from --also and from `report.also`."


def check_form(settings: RunSettings, place: Callable[[str], str], then: str = "") -> None:
    """`place` says where a key is, and `then` what to do once the config is corrected."""
    if reason := _why_no_form(settings):
        raise InputError(
            f"{place('harvest')}: there is no SARA form, because {reason}. {DO_WITHOUT}"
        )
    problems, fixed = [], settings.report.sara
    if missing := [key for key in _required(settings) if getattr(fixed, key) is None]:
        keys, them = joined(f"`{key}`" for key in missing), "them" if missing[1:] else "it"
        problems.append(f"{place(KEY)}: sara.dat needs {keys}. Add {them} under `{KEY}`.")
    if settings.units.biomass == UNKNOWN:
        problems.append(f"{place('units')}: sara.dat is in metric tons. State the unit of biomass.")
    if (fixed.last_data_year or 0) > settings.assessment_year:
        problems.append(
            f"{place(f'{KEY}.last_data_year')}: this is after the assessment year. Lower it."
        )
    if problems:
        raise InputError(*problems, *filter(None, [then]))


def _why_no_form(settings: RunSettings) -> str:
    rules = settings.rules.values()
    if not rules:
        return "this config has no harvest rule, and so no tier"
    if not any(Has.TIERS in rule.gives for rule in rules):
        return "this stock is in none of the North Pacific Council's tiers"
    if settings.update_of and not any(Has.PROJECTION in rule.gives for rule in rules):
        return "stocks in Tiers 4 to 6 file one only in the year of a full assessment"
    return ""


def _required(settings: RunSettings) -> list[str]:
    kinds = {type(rule) for rule in settings.rules.values()}
    also = {
        "surveydesc": settings.estimator or settings.update_of,
        "tier": len(kinds) > 1 or FromConfig in kinds,
    }
    return [*REQUIRED, *filter(also.get, also)]
