"""Which evaluations join a run's report, and how much of each still holds after an edit."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from assess.config.load import BASE
from assess.core.errors import InputError
from assess.core.rows import Row
from assess.report.redaction import redacted
from assess.results.estimates import Estimate, Estimates
from assess.results.quantities import TIME_SERIES, quantity_of
from assess.results.results import Results, Stage
from assess.results.storage.folder import JOURNAL, OutputFolder, settle
from assess.results.storage.saved import RUN_FILE, read_record, read_results
from assess.results.traits import Has

_OF_RULES = Has.RULE | Has.TIERS | Has.PROJECTION | Has.FORECAST | Has.OFL_DISTRIBUTION
_AFTER_THE_CATCH = ("spawning_biomass", "fishing_mortality", "assumed_catch", "depletion")
# What the chapter shows of each kind, beyond its fits.
_FIRST_LIMITS: set[Stage] = {"limits", "abc"}
_SHOWN: dict[str, set[Stage]] = {
    "retro": set(),
    "profile": _FIRST_LIMITS,
    "jitter": _FIRST_LIMITS,
    "simulate": _FIRST_LIMITS,
    "mcmc": _FIRST_LIMITS | {"projection"},
    "compare": _FIRST_LIMITS | {"projection", "shares"},
}
_WORDS: dict[Stage, str] = {
    "limits": "catch limits",
    "abc": "ABCs",
    "projection": "projected years",
    "shares": "apportionment",
}


class Joined(NamedTuple):
    evaluation: Results
    withheld: str = ""  # in words, what the report would otherwise show of it


def evaluations_of(run: Results, folder: OutputFolder) -> list[Results]:
    """The evaluations of this fit in a run's subfolders. The folder's notes name any others."""
    if run.kind != "run":
        return []
    for journal in list(folder.path.glob(f"*/{JOURNAL}")):
        settle(journal.parents[1])
    found = []
    for path in sorted(file.parent for file in folder.path.glob(f"*/{RUN_FILE}")):
        part = None
        with suppress(InputError):
            if read_record(path).get("kind") in ("run", "growth"):
                continue
            part = joined(read_results(path), run)
        if part is None:
            folder.notes.append(
                f"{path} was made from a different config or inputs, so the report leaves it out."
            )
            continue
        found.append(redacted(part.evaluation))
        if part.withheld:
            folder.notes.append(
                f"{path} was made with the same fit but different settings for the advice, so the "
                f"report has it without its {part.withheld}. Run that evaluation again to show all "
                "of it."
            )
    return found


def joined(evaluation: Results, run: Results) -> Joined | None:
    """An evaluation without the numbers that the run's settings would change, if any remain."""
    # Earlier releases recorded no stages, and any edit is a step that a bridge lacks.
    has_stages = "stages" in evaluation.facts and "stages" in run.facts
    if not (has_stages and evaluation.kind in _SHOWN):
        return Joined(evaluation) if evaluation.evaluates(run) else None
    changed = _changed_stages(evaluation, run)
    if "fit" in changed or _is_all_of_the_abc(evaluation, changed):
        return None
    if not changed and evaluation.evaluates(run):
        return Joined(evaluation)
    lost = changed & _SHOWN[evaluation.kind]
    if "limits" in lost:
        lost &= {"limits", "shares"}
    words = " and ".join(words for stage, words in _WORDS.items() if stage in lost)
    return Joined(_without(evaluation, run, changed, words), words)


def _changed_stages(evaluation: Results, run: Results) -> set[Stage]:
    then, now = evaluation.facts["stages"], run.facts["stages"]
    pairs = [(then[evaluation.model or BASE], now[run.model or BASE])]
    if evaluation.kind == "compare":
        compared = then.keys() & evaluation.facts["options"]["models"]
        pairs += [(then[name], now.get(name, {})) for name in compared]
    return {stage for old, new in pairs for stage in old | new if old.get(stage) != new.get(stage)}


def _is_all_of_the_abc(evaluation: Results, changed: set[Stage]) -> bool:
    """Whether nothing remains of a bridge. One across years uses the second year's ABC too."""
    if evaluation.kind != "compare" or not evaluation.facts["options"]["bridge"]:
        return False
    has_several_years = len({row["year"] for row in evaluation.details["refits"]}) > 1
    return bool(changed & _FIRST_LIMITS) or ("projection" in changed and has_several_years)


def _without(evaluation: Results, run: Results, changed: set[Stage], words: str) -> Results:
    is_comparison = evaluation.kind == "compare"
    models = {row["scenario"]: row for row in evaluation.details["refits"]} if is_comparison else {}

    def stands(quantity: str, year: int | None, area: str = "", scenario: str = "") -> bool:
        last_years, assessed = run.facts["fit"]["last_years"], run.year
        if model := models.get(scenario):  # which need not have the run's estimator or year
            fitted = model.get("last_fitted") or 0
            last_years = dict.fromkeys((*TIME_SERIES, "area_share"), fitted)
            assessed = model["year"]
        is_fitted = (year or 0) <= last_years.get(quantity, -1)
        if is_fitted or not quantity_of(quantity).needs & _OF_RULES:
            return True
        return not changed & _moved_by(quantity, (year or assessed) - assessed, area)

    def row_stands(row: Estimate) -> bool:
        return stands(row.quantity, row.year, row.area, row.scenario)

    def detail_stands(row: Row) -> bool:
        return "quantity" not in row or stands(row["quantity"], row.get("year"))

    facts = evaluation.facts.copy()
    facts["hidden"] = run.facts.get("hidden", {})
    if changed & _FIRST_LIMITS:
        facts["verdict"] = facts.get("verdict_of_fits", facts["verdict"])
    if words and changed & _FIRST_LIMITS:
        facts["verdict"] += f" It is shown without its {words}, whose settings have since changed."
    passing = facts.get("warnings_of_settings", [])
    return replace(
        evaluation,
        estimates=Estimates(filter(row_stands, evaluation.estimates)),
        details={k: list(filter(detail_stands, rows)) for k, rows in evaluation.details.items()},
        notices=[each for each in evaluation.notices if each.code not in passing],
        facts=facts,
    )


def _moved_by(quantity: str, years_ahead: int, area: str) -> set[Stage]:
    """The stages that a harvest rule's figure depends on."""
    stages: set[Stage] = {"limits", "shares"} if area else {"limits"}
    if quantity in ("abc", "f_abc", "acl"):
        stages.add("abc")
    is_after_catch = years_ahead > 1 or (years_ahead == 1 and quantity in _AFTER_THE_CATCH)
    return stages | {"abc", "projection"} if is_after_catch else stages
