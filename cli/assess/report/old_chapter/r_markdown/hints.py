"""The placeholder that might replace some R code, going by the names in it. The author decides."""

import re

from assess.report.old_chapter.known_tables import suggested_by
from assess.report.old_chapter.last_columns import YEARLESS

_QUANTITIES = {
    r"max f ?abc|maxfabc": "max_f_abc",
    r"f ?abc|f ?40": "f_abc",
    r"f ?ofl|f ?35": "f_ofl",
    r"max ?abc": "max_abc",
    "abc": "abc",
    "ofl": "ofl",
    r"s?b ?(100|0)": "b100",
    r"s?b ?40": "b40",
    r"s?b ?35": "b35",
    r"ssb|sp ?bio\w*|spawn\w*": "spawning_biomass",
    r"(tot ?)?bio\w*": "biomass",
    r"catch\w*|landings": "catch",
    "tier": "tier",
    r"m|nat ?mort\w*": "natural_mortality",
}
_TABLES = {
    r"main table|exec\w* (summ\w*|table)|summary table": "tbl-summary",
    r"plan ?team": "tbl-plan-team",
    r"apport\w*": "tbl-apportionment",
    r"risk|level [1-4]": "tbl-risk",
    r"catch|landings": "tbl-catch",
    r"likelihoods?": "tbl-fit-statistics",
}
_FIGURES = {
    r"phase": "fig-phase-plane",
    r"selectivit\w*": "fig-selectivity",
    r"recruit\w*": "fig-recruitment",
    r"fishing mortality": "fig-fishing-mortality",
    r"spawning|ssb": "fig-spawning-biomass",
    r"survey": "fig-survey-fit",
    r"biomass": "fig-biomass",
    r"catch|landings": "fig-catch",
}


def for_value(code: str) -> str:
    quantity = _first(_QUANTITIES, code)
    if quantity is None:
        return ""
    if quantity in YEARLESS:
        return f"{{{{{quantity}}}}}"
    stated = re.search(r"\byear *([+-]) *(\d+)", code)
    year = "Y-1" if quantity == "catch" else "Y+2" if re.search(r"[a-z_\[]2\b", code) else "Y+1"
    return f"{{{{{quantity} year={f'Y{stated[1]}{stated[2]}' if stated else year}}}}}"


def for_chunk(kind: str, caption: str, code: str) -> str:
    """`kind` is tbl or fig. A caption tells more than the code does."""
    names = _FIGURES if kind == "fig" else _TABLES
    by_caption = suggested_by(caption) if kind == "tbl" else None
    name = by_caption or _first(names, caption or code)
    return f"{{{{place {name}}}}}" if name else ""


def _first(choices: dict[str, str], code: str) -> str | None:
    words = " ".join(re.findall(r"[a-z]+|\d+", code.lower()))
    return next(
        (name for form, name in choices.items() if re.search(rf"\b({form})\b", words)), None
    )
