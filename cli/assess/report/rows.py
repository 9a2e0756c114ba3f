"""A run's rows, gathered as tables and figures show them."""

from collections.abc import Iterable, Mapping
from typing import Any

from assess.core.names import WHOLE, titled
from assess.core.rows import Row, grouped
from assess.results.estimates import Estimate
from assess.results.results import Results


def by_value(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    return {value: own for (value,), own in grouped(rows, column).items()}


def by_source(results: Results, detail: str) -> dict[str, list[Row]]:
    """The rows of a detail, such as `index_fits`, for each index, fleet or composition."""
    return by_value(results.details.get(detail, []), "source")


def by_part(results: Results, rows: list[Row], area: str = "area") -> dict[str, list[Row]]:
    """Rows under the name of their species and area. A stock's only species goes unnamed."""
    parts = grouped(rows, "species", area)
    named = {*results.fit.species, *results.facts.get("members", [])}
    if len(named.union(species for species, _ in parts) - {WHOLE}) > 1:
        return {titled(*names): each for names, each in parts.items()}
    return by_value(rows, area)


def columns_of(rows: list[Row], *names: str) -> list[list[Any]]:
    return [[row[name] for row in rows] for name in names]


def points_of(series: Mapping[int, Estimate]) -> dict[int, float]:
    return {year: row.estimate for year, row in series.items()}
