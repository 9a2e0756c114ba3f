"""A given population's past recruitment, checked for outliers and against the numbers at age."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, year_spans
from assess.core.table_file import TableFile
from assess.core.units import rough
from assess.inputs.neighbors import over_median
from assess.inputs.schedule_checks import YEAR_CLASS
from assess.inputs.table import YEAR, Column, InputTable, Layout
from assess.population.population import Population
from assess.stock.data import StockData

_RECRUITMENT = Layout((Column("recruitment", "fish", ("recruits",)), YEAR.optional()), ("year",))
# Of the recruitment that the numbers imply, over that which is given. Real stocks are within 2.2.
ODD, IMPOSSIBLE = 5, 100
LARGEST_LOG = 30
STEADY = 0.1  # a CV that logs of recruitment have, and recruitment does not


def read_recruits(source: TableFile, stock: StockData) -> InputTable:
    table = stock.read("recruitment", source, _RECRUITMENT)
    if "year" in table:
        table = stock.intake.until_year(table)
    if not len(table):
        raise InputError(
            f"{table.file}: every row is after the assessment year {stock.year}. Give past years."
        )
    table.refuse(
        table["recruitment"] == 0,
        "recruitment must be above zero, because the projections use its harmonic mean.",
    )
    ratios = over_median(table["recruitment"])
    folds = np.maximum(ratios, 1 / ratios)
    if (is_odd := folds > YEAR_CLASS).any():
        rows = (
            table.years_of(is_odd) if "year" in table else f"line {year_spans(table.lines[is_odd])}"
        )
        found = f"the recruitment of {rows} is {rough(ratios[folds.argmax()])} times the median."
        subject = table.about(rows, row=int(is_odd.argmax()))
        stock.warn("odd-value", subject, found, "Check that every year is in one unit.")
    return table


def check_against_numbers(
    table: InputTable, population: Population, file: str, stock: StockData
) -> None:
    """`file` is that of the numbers."""
    recruits, mortality = population.recruitments, population.natural_mortality
    at_recruitment = population.numbers * np.exp(np.cumsum(mortality, axis=1) - mortality[:, :1])
    implied = at_recruitment[:, : len(population.ages) // 2].sum(axis=0)
    ratio = float(implied.mean() / recruits.mean())
    found = f"the numbers at age imply {rough(ratio)} times this recruitment."
    if _are_logs(recruits, float(implied.mean())):
        raise InputError(
            f"{table.file}: {found} These values look like logarithms. Write the numbers of fish "
            "themselves."
        )
    # A strong year class moves the means, and fishing lowers all but the youngest ages.
    typical = np.median(implied[:5]) / np.median(recruits)
    if not 1 / IMPOSSIBLE < ratio * np.exp(mortality[:, 0].mean()) < IMPOSSIBLE:
        fix = "Give both in the same unit."
        if 1 / ODD < typical < ODD:
            largest = f"the numbers of age {population.ages[implied.argmax()]}"
            fix = f"Check {largest if ratio > 1 else table.place(int(recruits.argmax()))}."
        raise InputError(
            f"{file}: these numbers imply {rough(ratio)} times the recruitment in {table.file}. "
            + fix
        )
    if min(ratio, typical) > ODD or max(ratio, typical) < 1 / ODD:
        remedy = f"Give it in the unit of {file}, at the same first age, and not as logarithms."
        stock.warn("recruitment-scale", table.about(), found, remedy)
    elif len(recruits) > 4 and recruits.max() < LARGEST_LOG and 1e-3 < _cv(recruits) < STEADY:
        found = f"recruitment varies by only {_cv(recruits):.1%}, as its logarithms would."
        stock.warn("recruitment-scale", table.about(), found, "Write numbers of fish.")


def _cv(values: Floats) -> float:
    return float(values.std() / values.mean())


def _are_logs(recruits: Floats, implied: float) -> bool:
    """Whether they are far too few, and would be about right as powers of e or of 10."""
    if recruits.max() > LARGEST_LOG or implied < ODD * recruits.mean() or _cv(recruits) > 0.3:
        return False
    return any(1 / 3 < implied / (base**recruits).mean() < 3 for base in (np.e, 10.0))
