"""What a run recorded of its projections, as typed records.

Releases 1 and 2 saved the figures alone, so for their runs the rule's own code explains them now.
"""

import json
import math
from collections import defaultdict
from dataclasses import replace

from assess.harvest.advice import AssumedCatch, Verdict
from assess.harvest.tier3.scenarios import definitions, explained_catches
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tier3.status import verdicts
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.report.rows import points_of
from assess.results.attachments import FORECAST_FILE
from assess.results.results import Results
from assess.stock.named_rows import STATUSES


def tier3_of(results: Results) -> Tier3:
    rule = results.settings.harvest
    rule = rule.beside if isinstance(rule, MsyRule) else rule
    return rule if isinstance(rule, Tier3) else Tier3()


def _series(results: Results, quantity: str, scenario: str = "") -> dict[int, float]:
    return points_of(results.estimates.series(quantity, scenario=scenario))


def _is_older(results: Results) -> bool:
    return "scenarios" in results.facts and "verdicts" not in results.facts


def virgin_spawners(results: Results) -> float | None:
    """What the depletion in another program's forecast is relative to."""
    forecast = results.attachments.get(FORECAST_FILE)
    return float(json.loads(forecast)["virgin"]) if forecast else None


def scenario_words(results: Results) -> dict[str, str]:
    if not _is_older(results):
        return results.facts.get("scenario_words", {})
    words = dict(definitions(tier3_of(results), results.year).values())
    return {name: words.get(title, title) for name, title in results.facts["scenarios"].items()}


def assumed_catches(results: Results) -> dict[int, AssumedCatch]:
    """From the assessment year on."""
    catches = [AssumedCatch(**each) for each in results.facts.get("assumed_catches", [])]
    if _is_older(results):
        taken, authors = _series(results, "assumed_catch"), _series(results, "catch", "2")
        is_raised = bool(results.estimates.select("full_year_catch"))
        catches = explained_catches(tier3_of(results), results.year, taken, authors, is_raised)
    return {each.year: each for each in catches if each.year >= results.year}


def status_verdicts(results: Results) -> list[Verdict]:
    """Overfished, and approaching that condition."""
    if not _is_older(results):
        return [Verdict(**each) for each in results.facts.get("verdicts", [])]

    def under(scenario: str) -> dict[int, float]:  # whose later years may not have been saved
        return defaultdict(lambda: math.nan, _series(results, "spawning_biomass", scenario))

    fitted = under("") if results.fit.spawners_match_rule else {}
    answers = (results.estimates.find(q, year=results.year) for q in STATUSES[1:])
    b35, years_ahead = results.estimates.value("b35"), tier3_of(results).approaching_in
    found = verdicts(under, fitted, results.year, b35, years_ahead)
    return [replace(each, answer=bool(saved)) for each, saved in zip(found, answers, strict=True)]
