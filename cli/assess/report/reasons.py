"""Why a limit is lower than the biomass and the rates alone would make it."""

from assess.core.names import WHOLE, spelling
from assess.harvest.pacific.settings import PacificRule
from assess.report.numbers import Style
from assess.results.estimates import SUBTIERS
from assess.results.results import Results


def authors_reasons(results: Results, species: str = WHOLE) -> list[str]:
    notes = []
    for name, rule in results.settings.rules.items():
        choice = rule.recommended_abc
        if choice and (WHOLE in (name, species) or spelling(name) == spelling(species)):
            notes.append(f"The ABC{_of(name)} is {choice.words}. Reason: {choice.reason}")
    for name, origin in results.facts.get("origins", {}).items():
        if species in (name, WHOLE):
            notes += [
                f"The ABC{_of(name)} is below the maximum. Reason: {r}" for r in origin["reasons"]
            ]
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
            target = "B40%" if find("tier", year=year) == 3 else "B_MSY"
            notes.append(
                f"The harvest control rule allows no fishing in {year}, because spawning biomass "
                f"is at most 5% of {target}."
            )
        elif closed:
            extent = "" if closed == 1 else f" in {closed:.1%} of the simulations"
            notes.append(
                f"The Steller sea lion rule sets the {year} ABC to zero{extent}: at the maximum F, "
                f"spawning biomass would be below B20% ({style.spawners(find('b20'))})."
            )
    return notes


def _control_rule(results: Results, species: str) -> str:
    rule = results.settings.rule_of(species)
    return rule.control_rule if isinstance(rule, PacificRule) else "Council's"


def _forty_ten(results: Results) -> list[str]:
    years_by_reason: dict[tuple[str, str, float], list[str]] = {}
    for row in results.estimates.select("depletion", source="", scenario=""):
        abc, acl = (
            results.estimates.find(limit, species=row.species, year=row.year)
            for limit in ("abc", "acl")
        )
        if abc is not None and acl is not None and acl < abc:
            effect = "below the ABC" if acl else "to zero"
            reason = (row.species, effect, row.estimate)
            years_by_reason.setdefault(reason, []).append(str(row.year))
    return [
        f"The {_control_rule(results, species)} rule sets the ACL{_of(species)} {effect} in "
        f"{' and '.join(years)}, because spawning biomass is {100 * depletion:.3g}% of its "
        "unfished level."
        for (species, effect, depletion), years in years_by_reason.items()
    ]
