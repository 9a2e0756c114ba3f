"""Finding a chapter's faults before any fit."""

import re
from collections.abc import Mapping
from typing import Any

from assess.core.errors import InputError, suggest
from assess.core.results import InputRecord
from assess.report.chapter import outline
from assess.report.chapter.compose import NAMES_HINT, named_exhibits, take_own_exhibits
from assess.report.chapter.csv_tables import author_tables
from assess.report.chapter.manuscript import image_names, read_manuscript
from assess.report.chapter.placeholders import checked, fill
from assess.report.chapter.source import Source

# The names that some run can offer. One may go on with that of a species, an area or a number.
TABLES = """
added-region apportionment assumed-catches author beside-tier3 biomass bridge catch change
comparison convergence data-sources discards earlier-assessments exploitation-rates fit-statistics
forecast inputs jitter life-history members mixing mortality-groups numbers-by-age ofl-distribution
ofl-factors other-removals parameters plan-team population posterior priors profile projected
reference-points retrospective reweighting risk sample-sizes sampling scenarios settings simulation
species-limits status subarea-catch summary survey-biomass survey-by time-series
"""
FIGURES = """
apportionment biomass catch compare earlier exploitation-rate exploitation-rates fishing-mortality
jitter length-frequencies ofl-distribution other-removals phase-plane pooled-compositions posterior
priors profile projected recruitment retrospective selectivity simulation spawners-and-recruits
spawning-biomass species-limits subarea-catch subarea-survey surplus-production traces
"""
_KNOWN = [f"tbl-{name}" for name in TABLES.split()] + [f"fig-{name}" for name in FIGURES.split()]
_OF_A_DATA_SET = re.compile(r"-(fit|total|observed|residuals|length-frequencies)(-|$)")


def could_be_offered(name: str) -> bool:
    is_known = any(name == known or name.startswith(f"{known}-") for known in _KNOWN)
    return is_known or bool(_OF_A_DATA_SET.search(name))


def check_chapter(
    config: dict[str, Any], attachments: Mapping[str, bytes], records: Mapping[str, InputRecord]
) -> None:
    report = config["report"]
    list(author_tables(report, attachments, checked))
    for key, concern in (report["risk"] or {}).items():
        fill(concern["reasons"], checked, f"report.risk.{key}")
    if not (report["chapter"] or report["text"] or report["bibliography"]):
        return
    source = Source(report, attachments)
    manuscript = read_manuscript(source, outline.built_in(config), image_names(records), checked)
    own = take_own_exhibits(manuscript)
    if unknown := [
        f"{where}: no run has a '{name}'. {suggest(name, [*own, *_KNOWN])} {NAMES_HINT}"
        for name, where in named_exhibits(manuscript, own).items()
        if name not in own and not could_be_offered(name)
    ]:
        raise InputError(*unknown)
