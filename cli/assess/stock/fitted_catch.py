"""The catch that another program's fit took: as the stock's own, or held against the records."""

import math

from assess.core.errors import InputError, listed, year_spans
from assess.inputs.table import InputTable
from assess.stock.catch_record import CatchRecord, Shortfall
from assess.stock.catch_table import by_year
from assess.stock.intake import Intake
from assess.stock.scale import FAR

DIFFERENT = 0.01  # as a share of a year's catch
ROUNDING = 1e-4  # of the largest catch; a smaller difference is not one


def with_fitted_catch(
    recorded: CatchRecord | None, fitted: InputTable, intake: Intake
) -> CatchRecord:
    if recorded:
        _compare(recorded, by_year(fitted), fitted.file, intake)
        return recorded
    last_year = int(fitted["year"].max())
    gaps = {last_year: Shortfall(f"its catch is that of {fitted.source.file}, which may be a part")}
    table = intake.reader.keep("catch", fitted)
    # In the run's own year, no status rests on that catch.
    return CatchRecord(
        table, table, None, gaps=gaps if last_year < intake.year else {}, is_from_fit=True
    )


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
