"""Errors of units in an apportionment's table, which would not show in the total ABC."""

import numpy as np

from assess.inputs.table import InputTable
from assess.stock.data import StockData

NEARLY_ALL, MOST = 0.99, 0.9  # of a table's biomass, in one stratum
MOST_BIOMASS = 3.0  # times the stock's


def check_strata(survey: InputTable, biomass: float | None, stock: StockData) -> None:
    """One column of a wide table may be in another unit. `biomass` is the stock's, at most."""
    typical = {
        stratum: float(np.median(list(rows.sums_by_year("value").values())))
        for (stratum,), rows in survey.groups("stratum").items()
    }
    total, largest = sum(typical.values()), max(typical, key=typical.__getitem__)
    if sum(map(bool, typical.values())) < 2:
        return
    share, is_too_large = typical[largest] / total, biomass and total > MOST_BIOMASS * biomass
    if share > NEARLY_ALL or (share > MOST and is_too_large):
        found = f"{largest} typically holds {share:.1%} of the biomass"
        found += ", which is far more than the biomass of the whole stock." if is_too_large else "."
        remedy = "Check that its values are in the same unit as those of the other strata."
        stock.warn("odd-share", survey.about(largest), found, remedy)
