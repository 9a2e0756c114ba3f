"""Keeping a table's rows to the model's years."""

from assess.core.arrays import Ints
from assess.inputs.ledger import EARLY, LATE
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


def within_years(schedule: InputTable, years: Ints) -> InputTable:
    """A schedule's other years are not observations, so they are dropped with no warning."""
    if "year" not in schedule:
        return schedule
    schedule = schedule.leave_out(schedule["year"] < years[0], EARLY)
    return schedule.leave_out(schedule["year"] > years[-1], LATE)
