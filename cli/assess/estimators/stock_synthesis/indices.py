"""The run's fit to its indices."""

import math

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.errors import listed
from assess.core.names import WHOLE
from assess.core.rows import Row
from assess.estimators.fitting.residuals import add_residual_statistics, observation
from assess.estimators.stock_synthesis.blocks import NOISE, Block
from assess.estimators.stock_synthesis.run import Run
from assess.inputs.reader import Reader
from assess.results.fit import Fit

_FIGURES = ("obs", "exp", "se", "dev")


def add_index_fits(fit: Fit, run: Run, reader: Reader) -> None:
    blocks, unweighted = rows_by_fleet(run), run.unweighted("Surv")
    for fleet, block in blocks.items():
        if fleet not in unweighted:
            _add_index(fit, run, fleet, block)
    if unfitted := [run.name_of(fleet) for fleet in blocks if fleet in unweighted]:
        reader.note(f"{run.report.shown}: left out the indices with no weight, {listed(unfitted)}.")


def rows_by_fleet(run: Run) -> dict[int, Block]:
    if "INDEX_2" not in run.report:
        return {}
    block, fleets = run.report.block("INDEX_2", "fleet", "yr", "obs", "exp").of_fleets()
    return {own: block.keep([each == own for each in fleets]) for own in dict.fromkeys(fleets)}


def are_fitted(block: Block) -> Flags:
    """Of the rows of INDEX_2. An unused one holds a stand-in, so that SS prints its prediction."""
    observed, expected, se, deviation = map(block.numbers_or_nan, _FIGURES)
    is_used = block.numbers_or_nan("use") > 0 if "use" in block else True
    return np.asarray(np.isfinite(observed + expected + deviation) & (se > NOISE) & is_used)


def _add_index(fit: Fit, run: Run, fleet: int, block: Block) -> None:
    observed, expected, se, deviation = map(block.numbers_or_nan, _FIGURES)
    is_used = are_fitted(block)
    # An index with normal errors has plain differences for its deviations.
    is_normal = np.allclose((expected + deviation)[is_used], observed[is_used], rtol=1e-4)
    rows, name = fit.details.setdefault("index_fits", []), run.name_of(fleet)
    years = block.integers("yr").tolist()
    times = _times(block, run.series.seasons).tolist() if len(set(years)) < len(years) else None
    for i, year in enumerate(years):
        if not math.isfinite(expected[i]):
            continue
        row: Row = {"source": name, "species": WHOLE, "area": WHOLE, "year": year}
        row |= dict.fromkeys(("observed", "cv", "observed_lower", "observed_upper"))
        row |= {"predicted": float(expected[i]), "lower": None, "upper": None, "residual": None}
        if is_used[i]:
            row |= _observation(float(observed[i]), float(se[i]), is_normal)
            row["residual"] = float(deviation[i] / se[i])
        rows.append(row | ({"time": times[i]} if times else {}))
    errors = deviation[is_used]
    add_residual_statistics(fit.estimates, name, errors, errors / se[is_used])


def _times(block: Block, seasons: int) -> Floats:
    """As years with a fraction. Where the report gives none, each is the middle of its season."""
    years = block.numbers_or_nan("yr")
    stated = block.numbers_or_nan("time") if "time" in block else years + math.nan
    season = block.numbers_or_nan("seas") if "seas" in block else np.ones(len(block))
    middles = years + np.nan_to_num((season - 0.5) / seasons, nan=0.5).clip(0, 1)
    return np.where((years <= stated) & (stated <= years + 1), stated, middles)


def _observation(value: float, se: float, is_normal: bool) -> Row:
    if is_normal:
        return observation(value, se / value if value > 0 else None, se, is_normal)
    return observation(value, math.sqrt(math.expm1(min(se, 20) ** 2)), se, is_normal)
