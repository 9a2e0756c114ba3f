"""Keeping a table's rows to the model's years."""

from assess.core.arrays import Ints
from assess.inputs.ledger import EARLY
from assess.inputs.table import InputTable
from assess.stock.data import StockData


def in_model_years(table: InputTable, years: Ints, stock: StockData) -> InputTable:
    early = table["year"] < years[0]
    if early.any():
        spans = table.years_of(early)
        stock.warn(
            "early-rows", table.about(spans), f"we left out {spans}, before the model starts."
        )
    return stock.intake.until_year(table.leave_out(early, EARLY))
