"""An area's figures, whichever of its names or parts each table knows it by."""

from collections.abc import Iterable

from assess.core.names import WHOLE
from assess.report.printed import as_published
from assess.results.results import Results


def west_to_east(results: Results, names: Iterable[str]) -> list[str]:
    return results.settings.known_codes.west_to_east(names)


def catch_in(results: Results, area: str) -> dict[int, float]:
    """By year."""
    estimates, sums = results.estimates, dict[int, float]()
    recorded = estimates.names("catch", "area", species=WHOLE, source="", scenario="")
    for name in results.settings.areas_within(area, recorded) if area else [WHOLE]:
        for year, row in estimates.series("catch", area=name).items():
            sums[year] = sums.get(year, 0.0) + row.estimate
    return sums


def limit_in(results: Results, quantity: str, year: int, area: str) -> float | None:
    """As it was published. Parts are not summed, since one of them may have had no limit."""
    named = results.estimates.names(quantity, "area", species=WHOLE, year=year, scenario="")
    names = [area, *results.settings.known_codes.same(area, named)]
    found = (as_published(results, quantity, year, area=name) for name in names)
    return next((limit for limit in found if limit is not None), None)
