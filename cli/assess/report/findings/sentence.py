"""A finding, and the wording that several of them share."""

import math
from collections.abc import Callable

from assess.core.units import UNKNOWN
from assess.report import nodes
from assess.report.numbers import Style, change
from assess.results.estimates import Estimate
from assess.results.quantities import quantity_of

Finding = list[nodes.Node]  # a sentence less its period, so that a reference can end it
Show = Callable[[float], str]  # a value with its unit


def as_sentences(findings: list[Finding], aside: list[nodes.Node]) -> list[nodes.Node]:
    """The aside, such as a reference to a figure, ends the first."""
    words: list[nodes.Node] = []
    for finding in findings:
        words += nodes.phrase(" {}.", finding) if words else nodes.phrase("{}{}.", finding, aside)
    return words


def with_unit(style: Style, quantity: str) -> Show:
    """A unit that is unknown, or that needs a clause, is left to the tables."""
    kind = quantity_of(quantity).kind
    unit = (style.spawning_unit if kind == "spawners" else "") or style.unit(kind)
    is_plain = "," not in unit and not unit.startswith(UNKNOWN)
    return lambda value: f"{style.number(quantity, value)}{f' {unit}' if is_plain else ''}"


def bounds_of(row: Estimate) -> tuple[float, float] | None:
    """None unless it has an interval of some width."""
    if row.lower is None or row.upper is None or not row.lower < row.upper:
        return None
    return row.lower, row.upper


def with_interval(row: Estimate, show: Show) -> str:
    bounds = bounds_of(row)
    within = f", with a 95% interval of {span(*bounds, show)}" if bounds else ""
    return show(row.estimate) + within


def span(low: float, high: float, show: Show) -> str:
    """The unit is given once, unless the two ends differ in it."""
    (start, _, unit), end = show(low).partition(" "), show(high)
    return f"{start if end.partition(' ')[2] == unit else show(low)} to {end}"


def against(value: float, other: float) -> str:
    """Words that can precede the other value, such as '7% above'."""
    size = str(change(value, other)).lstrip("+-")
    if size == "0%":
        return "about equal to"
    return f"{size} {'above' if value > other else 'below'}"


def is_shown(value: float | None) -> bool:
    """A confidential figure is NaN."""
    return value is not None and math.isfinite(value)
