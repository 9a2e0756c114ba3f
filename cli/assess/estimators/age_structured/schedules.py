"""A schedule's mean over a window of years, for NumPy's arrays or CasADi's symbols."""

import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured.settings.windows import Window
from assess.population.equations import exp, log


def mean_over(schedule: Symbolic, window: Window) -> Symbolic:
    """[1, age], from [year, age]. A schedule with one row has it in every year."""
    if schedule.shape[0] == 1:
        return schedule
    rows = schedule[list(range(schedule.shape[0]))[window.span], :]
    shares = np.full((1, rows.shape[0]), 1 / rows.shape[0])
    if window.mean == "geometric":
        with np.errstate(divide="ignore"):
            return exp(shares @ log(rows))
    return shares @ rows
