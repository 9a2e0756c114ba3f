"""Sentences that say how the limits and the shares were found, where that is not the default."""

from typing import Any

from assess.core.errors import listed
from assess.core.names import WHOLE
from assess.report.reasons import of_species, rules_of
from assess.report.words import index_title
from assess.results.results import Results

_STATISTICS = {"mean": "mean", "maximum": "maximum", "geometric_mean": "geometric mean"}
_SPAWNERS_AT_YEAR_START = (
    "Past spawning biomass is at the start of the year. Reference points, projections and status "
    "take it at spawning, after some mortality."
)
_TAKEN_OF = {
    "species": "",
    "total": ", summed over species in each year",
    "species_and_area": ", taken in each area and then summed",
}


def limit_notes(results: Results, species: str = WHOLE) -> list[str]:
    """Of one member, or else of them all."""
    rules = rules_of(results)
    members_by_note: dict[str, list[str]] = {}
    for member in [species] if species else results.facts["members"]:
        rule = of_species(rules, member, default=rules[WHOLE])
        notes = [_catchability(rule, member), _weighted_mortality(rule), _tier6(rule, member)]
        for note in filter(None, [*notes, _basis_of_rule(rule), _origin(results, member)]):
            members_by_note.setdefault(note, []).append(member)
    is_of_all = [
        members == results.facts["members"] or species for members in members_by_note.values()
    ]
    return [
        note if of_all else f"{listed(members)}: {note}"
        for of_all, (note, members) in zip(is_of_all, members_by_note.items(), strict=True)
    ]


def _basis_of_rule(rule: dict[str, Any]) -> str | None:
    if rule.get("rule") in ("tier1", "tier2"):
        return "Each F is an exploitation rate, which multiplies the fishable biomass."
    if rule.get("rule") == "forecast":
        return "The OFLs are those of the run's own forecast."
    if rule.get("rule") != "tier3":
        return None
    if rule.get("summary_from") == "scenario_2":
        return "Spawning biomass is that of scenario 2, under the expected catch."
    return "Spawning biomass is that under the maximum ABC."


def _origin(results: Results, species: str) -> str | None:
    origin = results.facts.get("origins", {}).get(species)
    if origin is None:
        return None
    model = f", alternative '{origin['model']}'" if origin["model"] else ""
    return f"The limits are from the assessment of {origin['stock']}{model}."


def _own(setting: Any, species: str) -> Any:
    return of_species(setting, species, default=None) if isinstance(setting, dict) else setting


def _catchability(rule: dict[str, Any], species: str) -> str | None:
    catchability = _own(rule.get("survey_catchability"), species)
    return (
        catchability
        and f"The limits use the biomass over the survey's catchability, {catchability:g}."
    )


def _weighted_mortality(rule: dict[str, Any]) -> str | None:
    if not (settings := rule.get("weighted_mortality")):
        return None
    rounding = f", rounded to {settings['decimals']} decimals" if settings["decimals"] else ""
    return (
        f"M is a mean over {len(settings['groups'])} groups, weighted by their biomass{rounding}."
    )


def _tier6(rule: dict[str, Any], species: str) -> str | None:
    if rule.get("rule") != "tier6":
        return None
    statistic, (first, last) = _own(rule["statistic"], species), _own(rule["years"], species)
    subject = "a series other than the catch" if rule.get("series") else "the catch"
    taken_of = _TAKEN_OF[rule.get("by", "species")]
    return f"The OFL is the {_STATISTICS[statistic]} of {subject} from {first} to {last}{taken_of}."


def spawning_note(results: Results) -> str:
    """How past spawning biomass differs from that of the projections, if it does."""
    if results.facts.get("spawners_at_year_start"):
        return _SPAWNERS_AT_YEAR_START
    return results.facts.get("spawning_note", "") if results.facts.get("scenarios") else ""


def fit_notes(results: Results) -> list[str]:
    estimator, notes = results.estimator, []
    if estimator.get("extra_cv_form") == "quadrature":
        notes.append("Any extra CV is added in quadrature.")
    if note := spawning_note(results):
        notes.append(note)
    if estimator.get("basis") == "forecast" and results.facts.get("scenarios"):
        notes.append(
            "Reference points have the biology of the run's benchmarks. Projections have that of "
            "its forecast, and its unfished recruitment in every year."
        )
    priors = {"The process error": estimator.get("process_error_prior")}
    for name, index in estimator.get("indices", {}).items():
        priors[f"The catchability of {index_title(results, name)}"] = index.get(
            "catchability_prior"
        )
    return notes + [
        f"{subject} has a prior, with a median of {prior['median']:g} and a log-scale SD of "
        f"{prior['log_sd']:g}."
        for subject, prior in priors.items()
        if prior
    ]


def basis_of_shares(results: Results, settings: dict[str, Any]) -> str:
    if not results.facts.get("areas") and settings["method"] == "model":
        return "each member's own limits"
    if settings["method"] == "recent_surveys":
        weights = _weights(settings)
        return (
            f"survey biomass, the latest weighted {weights}" if ":" in weights else "survey biomass"
        )
    fit = (
        "the model's biomass"
        if settings["method"] == "model"
        else "a random-effects fit to survey biomass"
    )
    index = settings.get("average_with")
    return f"the mean of the shares of {fit} and of {index_title(results, index)}" if index else fit


def share_notes(results: Results, settings: dict[str, Any]) -> list[str]:
    notes = [
        f"{area} is split by its parts' fractions in the latest surveys, weighted "
        f"{_weights(split)}."
        for area, split in settings.get("split", {}).items()
    ]
    rules = rules_of(results)
    if given := [name or "the stock" for name, rule in rules.items() if rule.get("area_abc")]:
        notes.append(f"The area ABCs of {listed(given)} are carried over.")
    if any(rule.get("by") == "species_and_area" for rule in rules.values()):
        notes.append("Where Tier 6 is taken in each area, an area's ABC comes from its own catch.")
    if settings["whole_percents"]:
        notes.append("The ABCs use the shares rounded to whole percents.")
    return notes


def _weights(settings: dict[str, Any]) -> str:
    return ":".join(f"{weight:g}" for weight in settings["weights"])
