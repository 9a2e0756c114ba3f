"""Settings that change through time, given as each period's first year and then its value."""

from collections.abc import Mapping
from typing import TypeVar

from assess.core.arrays import Ints
from assess.stock.data import StockData

T = TypeVar("T")


def years_by_period(by_first_year: Mapping[int, object], years: Ints) -> dict[int, Ints]:
    """Each period's share of some years, in order. A period may have none."""
    starts = sorted(by_first_year)
    ends = [*starts[1:], years[-1] + 1]
    return {
        start: years[(years >= start) & (years < end)]
        for start, end in zip(starts, ends, strict=True)
    }


def as_periods(setting: T | dict[int, T], years: Ints, key: str, stock: StockData) -> dict[int, T]:
    """One value is a period of all the years. Several must leave no year without one."""
    if not isinstance(setting, dict):
        return {int(years[0]): setting}
    check_start(setting, years, key, stock)
    return setting


def check_start(
    by_first_year: Mapping[int, object], years: Ints, key: str, stock: StockData
) -> None:
    if min(by_first_year) > years[0]:
        raise stock.error(
            key,
            f"the first period starts in {min(by_first_year)}, which leaves no value for "
            f"{years[0]}. Each year listed here is the first year of a period, so start with "
            f"{years[0]}.",
        )
