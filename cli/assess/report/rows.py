"""A run's rows, gathered as tables and figures show them."""

from collections.abc import Iterable, Mapping
from typing import Any

from assess.core.names import WHOLE, titled
from assess.core.rows import Row, grouped
from assess.report.areas import west_to_east
from assess.results.estimates import Estimate
from assess.results.results import Results

_SEX_TITLES = {"": "", "female": "Females", "male": "Males", "both": "Sexes combined"}


def by_value(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    return {value: own for (value,), own in grouped(rows, column).items()}


def by_source(results: Results, detail: str) -> dict[str, list[Row]]:
    """The rows of a detail, such as `index_fits`, for each index, fleet or composition."""
    return by_value(results.details.get(detail, []), "source")


def when(row: Row) -> float:
    """Its year, with a fraction where a data set has several values a year."""
    return float(row.get("time") or row["year"])


def by_sample(rows: Iterable[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    """The rows of compositions.csv. Another program's fit may have several samples a year."""
    return grouped(rows, "year", "season", "sample", *columns)


def titled_samples(rows: list[Row]) -> dict[str, list[Row]]:
    samples = by_sample(rows)
    repeated = {(year, season) for year, season, number in samples if number and number > 1}
    return {
        f"{year}{f', season {season}' if season else ''}"
        + (f", sample {number}" if (year, season) in repeated else ""): own
        for (year, season, number), own in sorted(samples.items())
    }


def by_sex(rows: list[Row]) -> dict[str, list[Row]]:
    """Under a title for each sex. A model with one has an empty title."""
    return {_SEX_TITLES[sex]: own for sex, own in by_value(rows, "sex").items()}


def sexes_that_differ(rows: list[Row], column: str) -> dict[str, list[Row]]:
    """As `by_sex`, but with one untitled group if the sexes agree in a column."""
    first, *others = (groups := by_sex(rows)).values()
    is_same = all(columns_of(own, column) == columns_of(first, column) for own in others)
    return {"": first} if is_same else groups


def of_sex(name: str, title: str) -> str:
    return f"{name}, {title.lower()}" if title else name


def by_part(results: Results, rows: list[Row], area: str = "area") -> dict[str, list[Row]]:
    """Rows under the name of their species and area. A stock's only species goes unnamed."""
    areas = west_to_east(results, by_value(rows, area))
    species = list(by_value(rows, "species"))
    rows = sorted(
        rows, key=lambda r: (species.index(r.get("species", "")), areas.index(r.get(area, "")))
    )
    parts = grouped(rows, "species", area)
    named = {*results.fit.species, *results.facts.get("members", [])}
    if len(named.union(species for species, _ in parts) - {WHOLE}) > 1:
        return {titled(*names): each for names, each in parts.items()}
    return by_value(rows, area)


def columns_of(rows: list[Row], *names: str) -> list[list[Any]]:
    return [[row[name] for row in rows] for name in names]


def points_of(series: Mapping[int, Estimate]) -> dict[int, float]:
    return {year: row.estimate for year, row in series.items()}
