"""Why a limit is lower than the biomass and the rates alone would make it."""

from typing import Any

from assess.core.names import WHOLE, spelling
from assess.core.results import SUBTIERS, Results
from assess.report.numbers import Style


def rules_of(results: Results) -> dict[str, dict[str, Any]]:
    """The settings of the members' own rules by species, and of the stock's under WHOLE."""
    blocks = results.facts.get("rules") or results.config
    return {WHOLE: blocks["harvest"] or {}} | dict(blocks["members"])


def of_species(by_species: dict[str, Any], species: str, default: Any) -> Any:
    """A saved config may spell a species otherwise than the rows do."""
    spelt = {spelling(name): value for name, value in by_species.items()}
    return spelt.get(spelling(species), default)


def authors_reasons(results: Results, species: str = WHOLE) -> list[str]:
    notes = []
    for name, rule in rules_of(results).items():
        choice = rule.get("recommended_abc")
        if choice and (WHOLE in (name, species) or spelling(name) == spelling(species)):
            notes.append(f"The ABC{_of(name)} is below the maximum. Reason: {choice['reason']}")
    return notes


def rules_reasons(results: Results) -> list[str]:
    return [*_closures(results), *_forty_ten(results)]


def _of(species: str) -> str:
    return f" of {species}" if species else ""


def _closures(results: Results) -> list[str]:
    style, find = Style.of(results), results.estimates.find
    notes = []
    for year in results.advice_years:
        subtier, closed = find("subtier", year=year), find("sea_lion_closure", year=year)
        if subtier and SUBTIERS[int(subtier) - 1] == "c":
            notes.append(
                f"There is no fishing in {year}, as spawning biomass is at most 5% of B40%."
            )
        elif closed:
            extent = "" if closed == 1 else f" in {closed:.1%} of the simulations"
            notes.append(
                f"The Steller sea lion rule sets the {year} ABC to zero{extent}: at the maximum F, "
                f"spawning biomass would be below B20%, {style.weight(find('b20'))} {style.unit()}."
            )
    return notes


def _forty_ten(results: Results) -> list[str]:
    years_by_reason: dict[tuple[str, str, float], list[str]] = {}
    for row in results.estimates.select("depletion", source="", scenario=""):
        abc, acl = (
            results.estimates.value(limit, species=row.species, year=row.year)
            for limit in ("abc", "acl")
        )
        if acl < abc:
            effect = "below the ABC" if acl else "to zero"
            years_by_reason.setdefault((row.species, effect, row.estimate), []).append(
                str(row.year)
            )
    return [
        f"The 40-10 rule sets the ACL{_of(species)} {effect} in {' and '.join(years)}, as spawning "
        f"biomass is {100 * depletion:.3g}% of unfished."
        for (species, effect, depletion), years in years_by_reason.items()
    ]
