"""The run's fits to its indices."""

import math

import numpy as np

from assess.core.errors import listed
from assess.core.fit import Fit
from assess.core.names import WHOLE
from assess.core.results import Row, Scale, interval
from assess.estimators.residuals import add_residual_statistics
from assess.estimators.stock_synthesis.blocks import NOISE, Block, number
from assess.estimators.stock_synthesis.run import Run
from assess.inputs.reader import Reader


def add_index_fits(fit: Fit, run: Run, reader: Reader) -> None:
    if "INDEX_2" not in run.report:
        return
    block = run.report.block("INDEX_2", "fleet", "yr", "obs", "exp")
    block = block.keep([row[0][:1].isdecimal() for row in block.rows])  # notes may follow the rows
    fleets = [text.partition("_")[0][:4] for text in block.texts("fleet")]  # 3.23 has 3_SURVEY
    weights = [number(text) for text in run.report.after("Surv_lambda:")[1:]]
    unweighted = {str(fleet) for fleet, weight in enumerate(weights, 1) if weight == 0}
    names = {fleet: run.name_of(int(fleet)) for fleet in fleets if fleet.isdecimal()}
    for fleet, name in names.items():
        if fleet not in unweighted:
            _add_index(fit, name, block.keep([each == fleet for each in fleets]))
    if unfitted := [name for fleet, name in names.items() if fleet in unweighted]:
        reader.note(f"{block.file}: left out the indices with no weight, {listed(unfitted)}.")


def _add_index(fit: Fit, name: str, block: Block) -> None:
    observed, expected, se, deviation = map(block.numbers_or_nan, ("obs", "exp", "se", "dev"))
    is_used = np.isfinite(observed + expected + deviation) & (se > NOISE)
    if "use" in block:  # an unused row holds a stand-in, so that SS prints its prediction
        is_used &= block.numbers_or_nan("use") > 0
    # An index with normal errors has plain differences for its deviations.
    is_normal = np.allclose((expected + deviation)[is_used], observed[is_used], rtol=1e-4)
    scale: Scale = "identity" if is_normal else "log"
    rows = fit.details.setdefault("index_fits", [])
    for i, year in enumerate(block.integers("yr").tolist()):
        if not math.isfinite(expected[i]):
            continue
        row: Row = {"source": name, "species": WHOLE, "area": WHOLE, "year": year}
        row |= dict.fromkeys(("observed", "cv", "observed_lower", "observed_upper"))
        row |= {"predicted": float(expected[i]), "lower": None, "upper": None, "residual": None}
        if is_used[i]:
            row |= _observation(float(observed[i]), float(se[i]), scale)
            row["residual"] = float(deviation[i] / se[i])
        rows.append(row)
    errors = deviation[is_used]
    add_residual_statistics(fit.estimates, name, errors, errors / se[is_used])


def _observation(value: float, se: float, scale: Scale) -> Row:
    if scale == "log":
        cv: float | None = math.sqrt(math.expm1(min(se, 20) ** 2))
        lower, upper = interval(value, value * se, scale)
    else:
        cv = se / value if value > 0 else None
        lower, upper = interval(value, se, scale)
    return {"observed": value, "cv": cv, "observed_lower": lower, "observed_upper": upper}
