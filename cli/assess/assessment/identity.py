"""Whether a saved run is of this stock: by its data where there are any, and else by its name."""

import math
import re
from collections.abc import Iterable
from statistics import median
from typing import Literal, NamedTuple

from assess.core.names import nearly_same, spelling
from assess.core.rows import Row
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS
from assess.results.results import UNUSED, Results
from assess.stock.data import StockData
from assess.stock.intake import Intake

Series = dict[int, float]  # by year
Names = Literal["same", "alike", "other"]

# Differences between two series in a typical year, on the log scale. Databases are revised, so
# a series that is long enough need not be the same to the last figure.
SAME, REVISED, DIFFERENT = 0.001, 0.03, 0.2
LONG_ENOUGH = 3  # years
_OF_THE_YEAR = r"(?i)\b(\d{4}|update[ds]?|assessment|partial|full|harvest projection)\b"


class Identity(NamedTuple):
    names: Names
    agreeing: str  # the first kind of data in which the two agree, such as "catch"
    differing: str  # and the first in which they plainly do not


def identity_of(saved: Results, stock: StockData, to_our_unit: float | None) -> Identity:
    agreeing, differing = [], []
    for kind, theirs, ours in _pairs(saved, stock) if to_our_unit else []:
        assert to_our_unit is not None
        gaps = [
            abs(math.log(to_our_unit * theirs[year] / ours[year]))
            for year in theirs.keys() & ours.keys()
            if theirs[year] > 0 and ours[year] > 0
        ]
        is_long = len(gaps) >= LONG_ENOUGH
        if gaps and median(gaps) < (REVISED if is_long else SAME):
            agreeing.append(kind)
        elif len(gaps) > 1 and median(gaps) > DIFFERENT and kind != "OFL":
            differing.append(kind)  # the Council may set another OFL than a run advised
    return Identity(_names(saved.name, stock.intake), [*agreeing, ""][0], [*differing, ""][0])


def _pairs(saved: Results, stock: StockData) -> list[tuple[str, Series, Series]]:
    """Each kind of data, with the saved run's series and ours."""

    def of_saved(quantity: str) -> Series:
        return {year: row.estimate for year, row in saved.estimates.series(quantity).items()}

    pairs = []
    if stock.catch:
        whole_years = {y: catch for y, catch in of_saved("catch").items() if y < saved.year}
        pairs.append(("catch", whole_years, stock.catch.by_year()))
    for key in ("survey", *stock.surveys):
        table = stock.surveys.get(key) or stock.reader.kept(UNUSED + key)
        rows = saved.data.get(key) or saved.data.get(UNUSED + key, [])
        if table and "value" in table:
            pairs.append(("survey", _sums(rows), table.sums_by_year("value")))
    for source in (LAST_ASSESSMENT, SPECIFICATIONS):
        pairs.append(("OFL", of_saved("ofl"), stock.published.of_stock(source, "ofl")))
    return pairs


def _sums(rows: Iterable[Row]) -> Series:
    sums: Series = {}
    for row in rows:
        sums[row["year"]] = sums.get(row["year"], 0) + (row.get("value") or 0)
    return sums


def _names(theirs: str, intake: Intake) -> Names:
    spelt = intake.reader.spellings.of
    if spelt("stock", theirs) == spelt("stock", intake.name):
        return "same"
    theirs, ours = (re.sub(_OF_THE_YEAR, "", name) for name in (theirs, intake.name))
    if spelling(theirs) == spelling(ours):
        return "same"
    return "alike" if nearly_same(theirs, ours) else "other"
