"""The catch that another program's fit took: as the stock's own, or held against the records."""

import datetime
import math

from assess.core.errors import InputError, listed, year_spans
from assess.inputs.table import InputTable
from assess.stock.catch_record import CatchRecord, Shortfall, years_after
from assess.stock.catch_table import by_year
from assess.stock.intake import Intake
from assess.stock.scale import FAR

DIFFERENT = 0.01  # as a share of a year's catch
ROUNDING = 1e-4  # of the largest catch; a smaller difference is not one


def with_fitted_catch(
    recorded: CatchRecord | None, fitted: InputTable, as_of: datetime.date | None, intake: Intake
) -> CatchRecord:
    if recorded:
        _compare(recorded, by_year(fitted), fitted.file, intake)
        return recorded
    table, last_year = intake.reader.keep("catch", fitted), int(fitted["year"].max())
    part_years = years_after(as_of, fitted, intake) if as_of else {}
    gaps = {}
    if last_year < intake.year and as_of is None:
        gaps[last_year] = Shortfall("its catch is the run's last, which may be a part year's")
    return CatchRecord(table, table, as_of, part_years, gaps, is_from_fit=True)


def _compare(recorded: CatchRecord, fitted: dict[int, float], file: str, intake: Intake) -> None:
    ours = recorded.by_year()
    shared = [year for year in fitted if year in ours]
    our_sum, their_sum = (sum(each[year] for year in shared) for each in (ours, fitted))
    if our_sum and their_sum and not 1 / FAR < our_sum / their_sum < FAR:
        raise InputError(
            f"{recorded.file}: this catch is {our_sum / their_sum:,.3g} times that of {file}. Give "
            "the stock the run's own `units`, and state this table's, as in {file: ..., units: kg}."
        )
    slack = ROUNDING * max(fitted.values())
    differing = [
        year
        for year in shared
        if not math.isclose(ours[year], fitted[year], rel_tol=DIFFERENT, abs_tol=slack)
    ]
    if differing:
        worst = sorted(differing, key=lambda year: -abs(ours[year] - fitted[year]))[:3]
        examples = (f"{year} has {ours[year]:,.6g} against {fitted[year]:,.6g}" for year in worst)
        intake.reader.warn(
            f"{recorded.file}: the catch of {year_spans(differing)} differs from the dead catch of "
            f"{file}: {listed(examples, separator='; ')}. The run's estimates rest on its own."
        )
