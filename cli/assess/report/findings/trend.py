"""The course of the biomass: its rises and falls, its peak and its last estimate.

A rise or a fall is claimed only between two years whose 95% intervals do not overlap, and whose
estimates differ by a tenth or more.
"""

from collections.abc import Sequence
from itertools import pairwise

from assess.core.words import joined
from assess.report import nodes
from assess.report.elements import Markup
from assess.report.findings.sentence import (
    Finding,
    Show,
    against,
    bounds_of,
    span,
    with_interval,
    with_unit,
)
from assess.report.numbers import Style
from assess.report.tables.series import fitted_series, surveyed_since
from assess.results.estimates import Estimate
from assess.results.results import Results

MOST_MOVES = 3  # only the latest are described
SMALLEST_MOVE = 1.1  # the ratio of the higher estimate to the lower


def biomass_findings(results: Results) -> list[Finding]:
    """Spawning biomass leads where there is any, and total biomass then gets one sentence."""
    spawners, total = (course(results, name) for name in ("spawning_biomass", "biomass"))
    return spawners + total[-1:] if spawners else total


def course(results: Results, quantity: str) -> list[Finding]:
    """The last sentence has the last estimate and the highest, and can stand alone."""
    rows, show = _fitted(results, quantity), with_unit(Style.of(results), quantity)
    subject = _subject(results, quantity)
    if len({row.estimate for row in rows}) < 2:  # as a mean of surveys is
        start = f"{subject} in {rows[0].year}" if len(rows) == 1 else subject
        return [nodes.text(f"{start} is estimated at {with_interval(r, show)}") for r in rows[:1]]
    is_cut = rows[0].year != min(fitted_series(results, quantity))
    since = f" since {rows[0].year}" if is_cut else ""
    said = [_moves(rows, subject, show), _last_and_highest(rows, subject, show, since)]
    return [nodes.text(each) for each in said if each]


def _fitted(results: Results, quantity: str) -> list[Estimate]:
    """A total says little before every stratum has been surveyed."""
    series = fitted_series(results, quantity)
    first = min(surveyed_since(results), max(series, default=0))
    return [row for year, row in series.items() if first <= year <= results.year]


def _subject(results: Results, quantity: str) -> str:
    if quantity == "spawning_biomass":
        return Style.of(results).name(quantity)
    if (age := results.fit.ages.first_age) is not None:
        return f"Total biomass (age {age}+)"
    fitted = results.fit.species
    is_part = bool(set(results.facts.get("members", ())) - {"", *fitted}) and all(fitted)
    return f"The biomass of {joined(fitted)}" if is_part else "Biomass"


def is_clearly_above(one: Estimate, other: Estimate) -> bool:
    ours, theirs = bounds_of(one), bounds_of(other)
    return ours is not None and theirs is not None and ours[0] > theirs[1]


def turning_points(rows: Sequence[Estimate]) -> list[Estimate]:
    """Highs and lows by turns, each apart from the one before. Empty if nothing moves."""
    turns: list[Estimate] = []
    for position, row in enumerate(rows):
        if not turns:
            earlier = [each for each in rows[:position] if _are_apart(each, row)]
            if earlier:
                turns = [max(earlier, key=lambda each: abs(each.estimate - row.estimate)), row]
            continue
        start, end = turns[-2:]
        goes_further = (row.estimate - end.estimate) * (end.estimate - start.estimate) > 0
        if goes_further and _are_apart(start, row):
            turns[-1] = row
        elif not goes_further and _are_apart(end, row):
            turns.append(row)
    return turns


def _are_apart(one: Estimate, other: Estimate) -> bool:
    low, high = sorted((one, other), key=lambda row: row.estimate)
    return is_clearly_above(high, low) and high.estimate >= SMALLEST_MOVE * low.estimate


def _moves(rows: list[Estimate], subject: str, show: Show) -> str:
    if not (turns := turning_points(rows)[-MOST_MOVES - 1 :]):
        return _without_moves(rows, subject, show)
    moves: list[str] = []
    for start, end in pairwise(turns):
        whence = "" if moves else f" from {show(start.estimate)} in {start.year}"
        verb = "rose" if end.estimate > start.estimate else "fell"
        moves.append(f"{verb}{whence} to {show(end.estimate)} in {end.year}")
    *first, last = moves
    return f"{subject} " + (f"{', '.join(first)}, and then {last}" if first else last)


def _without_moves(rows: list[Estimate], subject: str, show: Show) -> str:
    """Intervals that overlap do not show that a stock is stable, so that is not said."""
    values, years = [row.estimate for row in rows], f"from {rows[0].year} to {rows[-1].year}"
    intervals = [bounds for row in rows if (bounds := bounds_of(row))]
    if len(intervals) < len(rows):
        return ""
    if max(lower for lower, _ in intervals) <= min(upper for _, upper in intervals):
        return (
            f"{subject} shows no clear trend {years}: the 95% intervals of those years all overlap"
        )
    within = span(min(values), max(values), show)
    return f"{subject} shows no clear trend {years}: its estimates range from {within}"


def _last_and_highest(rows: list[Estimate], subject: str, show: Show, since: str) -> str:
    last, highest = rows[-1], max(reversed(rows), key=lambda row: row.estimate)
    said = f"{subject} in {last.year} is estimated at {with_interval(last, show)}"
    if last is highest:
        return f"{said}, and is the highest estimate{since or ' of the series'}"
    peak = f"{show(highest.estimate)} in {highest.year}"
    if is_clearly_above(highest, last):
        whose = f"its peak{since}, which is" if since else "its peak of"
        return f"{said}, and is {against(last.estimate, highest.estimate)} {whose} {peak}"
    return f"{said}; the highest estimate{since} is {peak}"


def standing(results: Results) -> list[Finding]:
    """Next year's spawners against the level below which the control rule lowers F."""
    find, year, style = results.estimates.find, results.year + 1, Style.of(results)
    level = {1.0: "b_msy", 2.0: "b_msy", 3.0: "b40"}.get(find("tier", year=year) or 0)
    spawners = find("spawning_biomass", year=year)
    if not (level and (target := find(level)) and spawners is not None):
        return []
    said = nodes.phrase(
        "{} in {} is projected at {}, which is {} the {} of {}",
        style.name("spawning_biomass"),
        year,
        style.spawners(spawners),
        against(spawners, target),
        nodes.inlines(Markup(style.name(level))),
        style.spawners(target),
    )
    return [said]
