"""The days of catch records, which are held as ordinal numbers."""

import datetime

import numpy as np
from numpy.typing import NDArray

from assess.core import limits
from assess.core.arrays import Flags, Floats, Ints, Texts
from assess.inputs.table import InputTable

WEEK = 7  # days by which a week's ending date may lie outside its catch's year
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NUMBERS = {
    text: n for n, name in enumerate(_MONTHS, 1) for text in (name, str(n), f"{n:02}")
}


def with_dates_checked(records: InputTable) -> InputTable:
    if "date" not in records:
        return records
    if np.isnan(records["date"]).all():
        return records.without("date")
    new_year = new_years_day(np.arange(limits.LAST_YEAR + 2))  # by year
    first, last = new_year[records["year"]], new_year[records["year"] + 1] - 1
    outside = (records["date"] < first - WEEK) | (records["date"] > last + WEEK)
    if outside.any():
        row = int(outside.argmax())
        records.refuse(
            outside,
            f"the date {day_of(records['date'][row])} is not in this row's year, "
            f"{records['year'][row]}. Correct one of them, or leave the dates out with "
            "{file: ..., columns: {date: null}}.",
        )
    return records.with_columns(date=np.clip(records["date"], first, last))


def with_month_ends(records: InputTable) -> InputTable:
    """Records that give a month and no date, as if each were of its month's last day."""
    if "date" in records or "month" not in records:
        return records
    months = np.array([_MONTH_NUMBERS.get(text[:3].casefold(), 0) for text in records["month"]])
    following = ((records["year"] - 1970) * 12 + months).astype("datetime64[M]")
    return records.with_columns(date=np.where(months > 0, _ordinals(following) - 1, np.nan))


def _ordinals(starts: NDArray[np.datetime64]) -> Ints:
    return starts.astype("datetime64[D]").astype(np.intp) + datetime.date(1970, 1, 1).toordinal()


def day_of(ordinal: float) -> datetime.date:
    return datetime.date.fromordinal(int(ordinal))


def new_years_day(years: Ints) -> Ints:
    """The ordinal number of each year's first day."""
    return _ordinals((years - 1970).astype("datetime64[Y]"))


def is_by_day(records: InputTable, day: datetime.date) -> Flags:
    """The records that fall on or before the same month and day in their own year."""
    is_leap_day = (day.month, day.day) == (2, 29)
    cutoffs = np.zeros(limits.LAST_YEAR + 1)  # by year
    for year in np.flatnonzero(np.bincount(records["year"])).tolist():
        if is_leap_day:
            cutoffs[year] = datetime.date(year, 3, 1).toordinal() - 1
        else:
            cutoffs[year] = day.replace(year=year).toordinal()
    return np.asarray(records["date"] <= cutoffs[records["year"]])


def month_names(dates: Floats) -> Texts:
    """Each date's month as a name, which is empty where there is no date."""
    days, position = np.unique(np.nan_to_num(dates), return_inverse=True)
    months = [f"{day_of(day):%B}" if day else "" for day in days]
    return np.array(months, dtype=object)[position]
