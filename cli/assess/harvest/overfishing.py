"""Overfishing occurred in a year whose catch was above its OFL."""

import numpy as np

from assess.core.errors import listed
from assess.core.frozen import frozen
from assess.stock.catch_record import CatchRecord
from assess.stock.catch_table import by_year
from assess.stock.data import StockData


@frozen
class Overfishing:
    occurred: dict[int, bool]  # in each year before the assessment's that can be judged
    unknown: dict[int, str]  # why each other year with a catch and an OFL cannot be


def judge_overfishing(stock: StockData) -> Overfishing:
    result, record = Overfishing({}, {}), stock.catch
    if record is None:
        return result
    for year, catch in by_year(record.recorded).items():
        ofl = stock.published.limit("ofl", year)
        if ofl is None or year >= stock.year:
            continue
        shortfall = record.shortfall(year)
        if catch > ofl >= catch - _catch_of_strangers(record, year):
            result.unknown[year] = (
                f"it depends on whether the catch of {listed(record.strangers)} belongs to this "
                "stock"
            )
        elif shortfall and catch <= ofl < catch + shortfall.amount:
            result.unknown[year] = shortfall.reason
        else:
            result.occurred[year] = catch > ofl
    return result


def _catch_of_strangers(record: CatchRecord, year: int) -> float:
    table = record.recorded
    rows = (table["year"] == year) & np.isin(table.text("species"), record.strangers)
    return float(table["catch"][rows].sum())
