"""A data set beside its predictions."""

import math

import numpy as np

from assess.core.arrays import Floats
from assess.core.rows import Row
from assess.results.estimates import Estimates, interval


def index_fit_row(
    source: str,
    species: str,
    area: str,
    year: int,
    predicted: float,
    predicted_log_sd: float,
    observed: float | None = None,
    cv: float | None = None,
    log_sd: float | None = None,
) -> Row:
    """A row of index_fits.csv. The observation's interval and residual follow from `log_sd`."""
    row: Row = {"source": source, "species": species, "area": area, "year": year}
    row |= {"observed": observed, "cv": cv, "observed_lower": None, "observed_upper": None}
    lower, upper = interval(predicted, predicted * predicted_log_sd, "log")
    row |= {"predicted": predicted, "lower": lower, "upper": upper, "residual": None}
    if observed and log_sd:
        row |= observation(observed, cv, log_sd, is_normal=False)
        row["residual"] = math.log(observed / predicted) / log_sd
    return row


def observation(value: float, cv: float | None, sd: float, is_normal: bool) -> Row:
    """Its columns of index_fits.csv. `sd` is of the value if it is normal, and else of its log."""
    low, high = interval(value, sd, "identity") if is_normal else interval(value, value * sd, "log")
    return {"observed": value, "cv": cv, "observed_lower": low, "observed_upper": high}


def add_residual_statistics(
    estimates: Estimates, source: str, errors: Floats, residuals: Floats, species: str = ""
) -> None:
    """The RMSE of a data set's errors, and the SD of its normalized residuals."""
    if len(errors):
        estimates.add("rmse", math.sqrt(np.mean(errors**2)), source=source, species=species)
    if len(residuals) > 1:
        estimates.add("sdnr", float(np.std(residuals, ddof=1)), source=source, species=species)


def add_osa_sdnr(estimates: Estimates, source: str, residuals: list[float]) -> None:
    if len(residuals) > 1:
        estimates.add("osa_sdnr", float(np.std(residuals, ddof=1)), source=source)


def add_composition_statistics(
    estimates: Estimates, source: str, rows: list[Row], sizes: Floats, effective: Floats
) -> None:
    """From one data set's rows of compositions.csv, and the sizes of its samples."""
    errors = np.array([row["observed"] - row["predicted"] for row in rows])
    residuals = np.array([row["residual"] for row in rows if row["residual"] is not None])
    add_residual_statistics(estimates, source, errors, residuals)
    estimates.add("input_sample_size", sizes.mean(), source=source)
    if len(effective):
        estimates.add("effective_sample_size", effective.mean(), source=source)
    ahead = [row["osa_residual"] for row in rows if row["osa_residual"] is not None]
    add_osa_sdnr(estimates, source, ahead)
