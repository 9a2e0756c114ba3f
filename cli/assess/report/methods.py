"""Sentences that say how the limits and the shares were found, where that is not the default."""

from functools import partial

from assess.config.settings import Split
from assess.core.errors import listed
from assess.core.names import WHOLE
from assess.core.words import capitalized, joined, ratio
from assess.estimators.settings import Circumstances
from assess.harvest.pacific.settings import CarriedOver
from assess.harvest.tier3.status import YEARS_TO_REBUILD
from assess.harvest.tiers_4_to_6.settings import Tier6
from assess.report.recorded import status_verdicts
from assess.report.words import index_title
from assess.results.results import Results

_SPAWNERS_AT_YEAR_START = (
    "Past spawning biomass is at the start of the year. Reference points, projections and status "
    "use spawning biomass at the time of spawning, after part of the year's mortality."
)


def circumstances(results: Results) -> Circumstances:
    has_zeros = any(row["value"] == 0 for row in results.data.get("survey", []))
    is_projected = "scenarios" in results.facts
    title, error = partial(index_title, results), results.estimates.find("recent_process_error")
    return Circumstances(title, has_zeros, is_projected, results.fit.year, error)


def limit_notes(results: Results, species: str = WHOLE) -> list[str]:
    """Of one member, or else of them all."""
    members_by_note: dict[str, list[str]] = {}
    for member in [species] if species else results.facts["members"]:
        rule = results.settings.rule_of(member)
        notes = list(rule.notes(member)) if rule else []
        if origin := results.facts.get("origins", {}).get(member):
            model = f", alternative '{origin['model']}'" if origin["model"] else ""
            notes.append(f"The limits are from the assessment of {origin['stock']}{model}.")
        for note in notes:
            members_by_note.setdefault(note, []).append(member)
    return [
        note if species or members == results.facts["members"] else f"{listed(members)}: {note}"
        for note, members in members_by_note.items()
    ]


def spawning_note(results: Results) -> str:
    """How past spawning biomass differs from that of the projections, if it does."""
    if results.fit.ages.spawners_at_year_start:
        return _SPAWNERS_AT_YEAR_START
    return results.fit.given.spawning_note if results.facts.get("scenarios") else ""


def fit_notes(results: Results) -> list[str]:
    estimator = results.settings.estimator
    notes = estimator.notes(circumstances(results)) if estimator else ()
    return list(filter(None, [spawning_note(results), *notes]))


def status_notes(results: Results) -> list[str]:
    """Chapters differ in the years for which they ask if a stock is approaching overfished."""
    return [
        "Whether the stock is approaching an overfished condition is judged under scenario "
        f"{verdict.scenario}, from its spawning biomass in {verdict.year} and "
        f"{verdict.year + YEARS_TO_REBUILD}."
        for verdict in status_verdicts(results)[1:]
    ]


def basis_of_shares(results: Results) -> str:
    settings = results.settings.apportionment
    if settings.method == "recent_surveys":
        weights = f", with the latest surveys weighted {ratio(settings.weights)}"
        return "survey biomass" + (weights if len(settings.weights) > 1 else "")
    if settings.method == "model" and not results.fit.areas:
        return "each member's own limits"
    fit = "a random-effects fit to survey biomass" if settings.estimator else "the model's biomass"
    if settings.mean_of_years > 1:
        return f"the mean shares of {fit} in its last {settings.mean_of_years} years"
    index = settings.average_with
    return f"the mean of the shares of {fit} and of {index_title(results, index)}" if index else fit


def share_notes(results: Results) -> list[str]:
    settings, rules = results.settings.apportionment, results.settings.rules
    notes = [_split_note(area, split) for area, split in settings.split.items()]
    carried = {name: rule for name, rule in rules.items() if isinstance(rule, CarriedOver)}
    if given := [name or "the stock" for name, rule in carried.items() if rule.area_abc]:
        notes.append(f"The area ABCs of {listed(given)} are carried over.")
    if any(isinstance(rule, Tier6) and rule.by == "species_and_area" for rule in rules.values()):
        notes.append("Where Tier 6 is applied by area, each area's ABC comes from its own catch.")
    if settings.whole_percents:
        notes.append("The ABCs use the shares rounded to whole percentages.")
    if groups := settings.ofl_areas:
        names = [n if [n] == own else f"{n} ({listed(own, len(own))})" for n, own in groups.items()]
        notes.append(f"The OFL is apportioned among {joined(names)} in the same way as the ABC.")
    return notes


def _split_note(area: str, split: Split) -> str:
    if split.survey:
        return (
            f"{area} is split by each subarea's share of biomass in the latest surveys, weighted "
            f"{ratio(split.weights)}."
        )
    parts = joined(f"{fraction:g} to {part}" for part, fraction in split.fractions.items())
    reason = " ".join((split.reason or "").split())
    reason += "" if reason.endswith((".", "?", "!")) else "."
    return f"{area} is split by stated fractions, {parts}. {capitalized(reason)}"
