"""Limits as they are printed: rounded so that members and areas sum to their totals."""

import math

from assess.core.names import WHOLE
from assess.core.rounding import round_table, round_to_total
from assess.report.elements import Cell, Number
from assess.report.numbers import Style
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS, SUBTIERS, Estimates
from assess.results.quantities import quantity_of
from assess.results.results import Results


def printed(
    results: Results, quantity: str, year: int | None, species: str = WHOLE, area: str = WHOLE
) -> Cell:
    """One of this run's own figures. Every table and sentence takes its limits from here."""
    style, find = Style.of(results, species), results.estimates.find
    value = find(quantity, species=species, area=area, year=year)
    if value is None or results.kind != "run" or year not in results.advice_years:
        return style.number(quantity, value)
    abc = find("abc", species=species, area=area, year=year)
    if quantity in ("max_abc", "acl") and value == abc:
        quantity = "abc"  # what is equal must not print as two numbers
    if quantity in ("ofl", "abc") and area:
        return _by_area(results, quantity, year).get((species, area)) or style.weight(value)
    if quantity_of(quantity).sums and species and not area:
        return _by_member(results, quantity, year).get(species) or style.weight(value)
    return style.number(quantity, value)


def _by_member(results: Results, quantity: str, year: int) -> dict[str, Number]:
    """Nothing, unless the members' figures make up the complex's."""
    find = results.estimates.find
    found = {name: find(quantity, species=name, year=year) for name in results.facts["members"]}
    parts = {name: value for name, value in found.items() if value is not None}
    total = Style.of(results).weight(find(quantity, year=year))
    if total is None or not math.isclose(math.fsum(parts.values()), total.value):
        return {}
    rounded = round_to_total(list(parts.values()), total.value, total.decimals)
    return {name: Number(value, total.decimals) for name, value in zip(parts, rounded, strict=True)}


def _by_area(results: Results, quantity: str, year: int) -> dict[tuple[str, str], Number]:
    """A limit by species and area. The complex's own rows are the sums of its members'."""
    estimates, members = results.estimates, results.facts["members"]
    areas = estimates.names(quantity, "area", source="", scenario="", year=year)
    totals = _by_member(results, quantity, year)
    if not totals:
        weights = {
            name: Style.of(results).weight(estimates.find(quantity, species=name, year=year))
            for name in members
        }
        totals = {name: weight for name, weight in weights.items() if weight}
    cells: dict[tuple[str, str], Number] = {}
    for decimals in {total.decimals for total in totals.values()}:
        parts = {
            name: [estimates.find(quantity, species=name, area=a, year=year) or 0 for a in areas]
            for name, total in totals.items()
            if total.decimals == decimals
        }
        names = [name for name in parts if any(parts[name])]
        rows = round_table([parts[n] for n in names], [totals[n].value for n in names], decimals)
        for i, area in enumerate(areas):
            cells |= {
                (name, area): Number(row[i], decimals)
                for name, row in zip(names, rows, strict=True)
            }
            cells[WHOLE, area] = Number(sum(row[i] for row in rows), decimals)
    return cells


def as_published(results: Results, quantity: str, year: int, **key: str) -> float | None:
    """A past figure: as the Council specified it, or else as last year's summary gave it."""
    for source in (SPECIFICATIONS, LAST_ASSESSMENT):
        value = results.estimates.find(quantity, source=source, year=year, **key)
        if value is not None:
            return value
    return None


def tier_text(results: Results, **key: object) -> str | None:
    return tier_in(results.estimates, **key)


def tier_in(estimates: Estimates, **key: object) -> str | None:
    tier, subtier = (estimates.find(name, **key) for name in ("tier", "subtier"))
    return None if tier is None else f"{tier:.0f}{SUBTIERS[int(subtier) - 1] if subtier else ''}"


def has_tiers(results: Results) -> bool:
    """The Pacific Council's rules have none."""
    return bool(results.estimates.select("tier"))


def members_with_tiers(results: Results) -> list[str]:
    members = results.facts["members"] if len(results.facts["members"]) > 1 else []
    return [name for name in members if results.estimates.select("tier", species=name)]
