"""An area's figures, whichever of its names or parts each table knows it by."""

from collections.abc import Iterable

from assess.core.names import WHOLE
from assess.report.printed import as_published
from assess.results.results import Results


def west_to_east(results: Results, names: Iterable[str]) -> list[str]:
    return results.settings.known_codes.west_to_east(names)


def added_by_year(series: Iterable[dict[int, float]]) -> dict[int, float]:
    sums: dict[int, float] = {}
    for year, amount in (cell for each in series for cell in each.items()):
        sums[year] = sums.get(year, 0) + amount
    return sums


def catch_in(results: Results, area: str) -> dict[int, float]:
    """By year."""
    estimates = results.estimates
    recorded = estimates.names("catch", "area", species=WHOLE, source="", scenario="")
    names = results.settings.areas_within(area, recorded) if area else [WHOLE]
    parts = (estimates.series("catch", area=name) for name in names)
    return added_by_year({year: row.estimate for year, row in part.items()} for part in parts)


def limit_in(results: Results, quantity: str, year: int, area: str) -> float | None:
    """As it was published. Parts are not summed, since one of them may have had no limit."""
    named = results.estimates.names(quantity, "area", species=WHOLE, year=year, scenario="")
    names = [area, *results.settings.known_codes.same(area, named)]
    found = (as_published(results, quantity, year, area=name) for name in names)
    return next((limit for limit in found if limit is not None), None)
