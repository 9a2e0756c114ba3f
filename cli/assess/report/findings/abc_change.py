"""Why the ABC moved, as far as last year's figures show it. A bridge tells the rest.

A cause is named only where the arithmetic closes. Otherwise the figures are set side by side.
"""

import math
from collections.abc import Iterator

from assess.core.words import joined, uncapitalized
from assess.report import nodes
from assess.report.elements import Markup
from assess.report.findings.sentence import Finding, against
from assess.report.last_year import LastYear
from assess.report.numbers import Style, change, percent
from assess.report.printed import printed, tier_text
from assess.results.results import Results

LEVEL = 0.005  # a smaller change prints as 0%
ROUNDING = 0.01  # by which published figures may fail to multiply out


def abc_findings(results: Results) -> list[Finding]:
    last, year = LastYear.of(results), results.year
    old, new = last.figure("abc", year), results.estimates.find("abc", year=year + 1)
    if not old or new is None or abs(new / old - 1) < LEVEL:
        return []
    if len(results.facts["members"]) > 1:
        return list(_of_members(last, new - old))
    cause = _as_a_product(last) or list(_beside_last_projection(last, old, new))
    return [*_of_tier(last), *cause, *_of_buffer(last, old, new)]


def _symbol(results: Results, quantity: str) -> list[nodes.Node]:
    return nodes.inlines(Markup(Style.of(results).name(quantity)))


def _of_members(last: LastYear, shift: float) -> Iterator[Finding]:
    """The member that moved furthest the same way, if last year's members make up its ABC."""
    results, year = last.results, last.results.year
    pairs = {
        name: (old, new)
        for name in results.facts["members"]
        if (old := last.figure("abc", year, name)) is not None
        and (new := results.estimates.find("abc", species=name, year=year + 1)) is not None
    }
    explained = math.fsum(new - old for old, new in pairs.values())
    if not math.isclose(explained, shift, rel_tol=0.05):
        return
    name = max(pairs, key=lambda name: (pairs[name][1] - pairs[name][0]) * shift)
    style = Style.of(results)
    yield nodes.text(
        f"The largest part of the {'increase' if shift > 0 else 'decrease'} in the ABC comes from "
        f"{name}, whose ABC changes from {style.amount(pairs[name][0])} to "
        f"{printed(results, 'abc', year + 1, name)} {style.unit()}"
    )


def _of_tier(last: LastYear) -> Iterator[Finding]:
    year = last.results.year
    old, new = last.tier(year), tier_text(last.results, year=year + 1)
    if old and new and not (old.startswith(new) or new.startswith(old)):  # 3 may stand for 3a
        yield nodes.text(f"The stock has moved from Tier {old} to Tier {new}")


def _pair(last: LastYear, quantity: str, then: int) -> tuple[float, float] | None:
    """Last year's figure for a year, and this year's for the year of the advice."""
    old = last.recommended(quantity, then)
    new = last.results.estimates.find(quantity, year=last.results.year + 1)
    return (old, new) if old and new else None


def _as_a_product(last: LastYear) -> list[Finding]:
    """In Tiers 4 and 5 the maximum ABC is a rate times the biomass."""
    results, year = last.results, last.results.year
    biomass, rate, limit = (_pair(last, q, year) for q in ("biomass", "max_f_abc", "max_abc"))
    limit = limit or _pair(last, "abc", year)
    if not (biomass and rate and limit) or results.estimates.select("spawning_biomass"):
        return []
    if not all(math.isclose(biomass[i] * rate[i], limit[i], rel_tol=ROUNDING) for i in (0, 1)):
        return []
    style, factors = Style.of(results), {"biomass": biomass, "max_f_abc": rate}
    moved = [name for name, (old, new) in factors.items() if abs(new / old - 1) >= LEVEL]
    if not moved or abs(limit[1] / limit[0] - 1) < LEVEL:
        return []
    of_biomass = f"biomass changed from {style.amount(biomass[0])} to {style.amount(biomass[1])}"
    old, new = (style.number("max_f_abc", each) for each in rate)
    of_rate = f"changed from {old} to {new}" if "max_f_abc" in moved else f"remained at {new}"
    symbol = _symbol(results, "max_f_abc")
    if "biomass" not in moved:
        return [nodes.phrase("The maximum ABC changed because {} {}", symbol, of_rate)]
    joint = "and" if "max_f_abc" in moved else "while"
    said = "The maximum ABC changed because {}, {} {} {}"
    return [nodes.phrase(said, of_biomass, joint, symbol, of_rate)]


def _beside_last_projection(last: LastYear, old: float, new: float) -> Iterator[Finding]:
    """The change is what last year's projection foresaw, and then this year's revision of it."""
    results, year = last.results, last.results.year + 1
    if not ((foreseen := last.recommended("abc", year)) and _pair(last, "spawning_biomass", year)):
        return
    style = Style.of(results)
    yield nodes.text(
        f"Last year's projection gave a {year} ABC of {style.amount(foreseen)}, which is "
        f"{against(foreseen, old)} the {year - 1} ABC"
    )
    yield nodes.text(f"The recommended ABC is {against(new, foreseen)} that projection")
    revisions = [
        f"{name} is {_revised(*pair)}"
        for quantity, name in (
            ("spawning_biomass", uncapitalized(style.name("spawning_biomass"))),
            ("biomass", "total biomass"),
            ("max_f_abc", "the maximum permissible fishing mortality"),
        )
        if (pair := _pair(last, quantity, year))
    ]
    if abs(new / foreseen - 1) >= LEVEL:
        yield nodes.text(f"Compared with the same projection, {joined(revisions)}")


def _revised(old: float, new: float) -> str:
    """A published rate may have only two digits, so a change within its rounding is none."""
    size = str(change(new, old)).lstrip("+-")
    decimals = 1 - math.floor(math.log10(old))
    if size == "0%" or (old < 1 and round(new, decimals) == old):
        return "unchanged"
    return f"{size} {'higher' if new > old else 'lower'}"


def _of_buffer(last: LastYear, old: float, new: float) -> Iterator[Finding]:
    if limit := _pair(last, "max_abc", last.results.year):
        before, after = (str(percent(share, 0)) for share in (old / limit[0], new / limit[1]))
        if before != after:
            yield nodes.text(f"The ABC is {after} of the maximum, compared with {before} last year")
