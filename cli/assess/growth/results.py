"""From single fish to saved results, and to the blocks of a config."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError, InputError
from assess.core.notices import about
from assess.core.rows import Row
from assess.core.version import versions
from assess.growth import curves, summaries
from assess.growth.curves import Curve
from assess.growth.samples import Request, read_samples
from assess.inputs.reader import Reader
from assess.results.attachments import CONFIG_BLOCKS
from assess.results.estimates import Estimates
from assess.results.results import Facts, Results

LEAST_AGEING_SD = 0.01  # years, at which every reading is exact


class _Fits(NamedTuple):
    growth: Curve
    length_sd: Curve
    weight: Curve | None
    ageing_sd: Curve | None


def fit_growth(request: Request) -> Results:
    reader = Reader(Path())
    try:
        return _fitted(request, reader)
    except ConvergenceError as error:
        for warning in reader.warnings:  # which may name the cause
            error.add_note(f"Warning: {warning}")
        raise


def _fitted(request: Request, reader: Reader) -> Results:
    samples = read_samples(request, reader)
    lengths = summaries.length_at_age(samples, reader)
    growth = curves.von_bertalanffy(lengths)
    ages = np.array(request.ages or lengths.at[[0, -1]])
    age_shift = int(min(ages[0], lengths.at[0]) == 0)
    length_sd = curves.length_sd_as_power(lengths, age_shift)
    gulf_sd = curves.length_sd_in_log_age(lengths, age_shift)
    at = lengths.at
    fitted = {"fitted": growth(at), "fitted_sd": length_sd(at), "fitted_sd_in_log_age": gulf_sd(at)}
    details = {"length_at_age": _summary_rows("age", lengths, **fitted)}

    weight = ageing_sd = None
    if not np.isnan(samples.weight).all():
        weights = summaries.weight_at_length(samples)
        weight = curves.length_weight(weights)
        details["weight_at_length"] = _summary_rows("length", weights, fitted=weight(weights.at))
    if samples.readings is not None:
        agreement = summaries.agreement(samples.readings)
        ageing_sd = curves.ageing_sd(agreement)
        details["agreement"] = _rows(
            test_age=agreement.test_age,
            pairs=agreement.pairs,
            agreement=agreement.share,
            fitted=curves.agreement_at(ageing_sd(agreement.test_age)),
            fitted_sd=ageing_sd(agreement.test_age),
        )

    estimates = Estimates()
    for curve in filter(None, (growth, length_sd, gulf_sd, weight, ageing_sd)):
        for quantity, value in curve.estimates.items():
            estimates.add(quantity, value, curve.se[quantity], scale="identity")
    blocks = _config_blocks(_Fits(growth, length_sd, weight, ageing_sd), ages, request, reader)
    verdict = (
        f"The curves are fitted to {lengths.fish.sum():,.0f} aged fish, of ages "
        f"{lengths.at[0]:g} to {lengths.at[-1]:g}."
    )
    report = {"svg": False, "template": None}
    return Results(
        kind="growth",
        stock=request.specimens.stem,
        model=None,
        config={"name": request.specimens.name, "seed": None, "report": report},
        estimates=estimates,
        details=details,
        data=reader.data(),
        inputs=dict(reader.records),
        attachments={CONFIG_BLOCKS: blocks.encode()},
        notices=reader.warnings,
        notes=reader.notes,
        facts=Facts(verdict=verdict, signature=""),  # which is that of no run
        versions=versions(),
    )


def _rows(**columns: Floats) -> list[Row]:
    rows = np.column_stack(list(columns.values())).tolist()
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _summary_rows(name: str, summary: summaries.Summary, **fitted: Floats) -> list[Row]:
    observed = {name: summary.at, "fish": summary.fish, "mean": summary.mean, "sd": summary.sd}
    return _rows(**observed, **fitted)


def _config_blocks(fits: _Fits, ages: Floats, request: Request, reader: Reader) -> str:
    """The CVs and SDs are those at the model's youngest and oldest ages."""

    def pair(values: Floats | list[float], digits: int = 4) -> str:
        return f"[{values[0]:.{digits}g}, {values[1]:.{digits}g}]"

    l_infinity, k, t0 = fits.growth.estimates.values()
    if ages[0] <= t0:
        raise InputError(f"--ages: fish have no length until age {t0:.3g}. Start at a later age.")
    remark = "" if request.ages else "  # the data's; for the model's own, give --ages"
    lines = [
        "estimator:",
        f"  ages: {pair(ages)}{remark}",
        "  growth:",
        f"    l_infinity: {l_infinity:.6g}  # cm",
        f"    k: {k:.6g}",
        f"    t0: {t0:.6g}",
        f"    length_cv: {pair(fits.length_sd(ages) / fits.growth(ages))}  # at those ages",
    ]
    if fits.weight:
        a_and_b = pair(list(fits.weight.estimates.values()), 6)
        lines.append(f"    length_weight: {a_and_b}  # kg from cm")
    if fits.ageing_sd:
        sds = fits.ageing_sd(ages)
        if sds.min() < LEAST_AGEING_SD:
            found = (
                f"The line of aging error falls to {sds.min():.2g} at age {ages[sds.argmin()]:g}. "
                f"The config has {LEAST_AGEING_SD} there, which changes the line."
            )
            reader.warn("aging-error-floor", about("readings"), found)
        lines += ["  ageing_error:", f"    sd: {pair(sds.clip(LEAST_AGEING_SD))}  # at those ages"]
    return "\n".join(lines) + "\n"
