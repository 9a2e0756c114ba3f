"""From single fish to saved results, and to the blocks of a config."""

from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError, InputError, listed
from assess.core.frozen import frozen
from assess.core.rows import Row
from assess.core.table_file import TableFile
from assess.core.version import versions
from assess.growth import curves, summaries
from assess.growth.curves import Curve
from assess.growth.fits import GrowthFit, age_shift, ageing_sds
from assess.growth.samples import Fish
from assess.inputs.cells import heading_parts
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable, Layout
from assess.results.attachments import CONFIG_BLOCKS
from assess.results.estimates import Estimates
from assess.results.results import Facts, Results


@frozen
class Request:
    """What the command was given."""

    specimens: Path
    lengths: Path | None = None
    readings: Path | None = None
    ages: tuple[int, int] | None = None  # the model's youngest and oldest
    where: tuple[tuple[str, str], ...] = ()  # a heading, and a value to keep
    length_unit: str | None = None
    weight_unit: str | None = None

    def source(self, path: Path, units: str | None = None) -> TableFile:
        where: dict[str, list[str]] = {}
        for heading, value in self.where:
            where.setdefault(heading, []).append(value)
        return TableFile.default(file=str(path), where=where, units=units)


def fit_growth(request: Request) -> Results:
    reader = Reader(Path())
    try:
        return _fitted(request, reader)
    except ConvergenceError as error:
        for warning in reader.warnings:  # which may name the cause
            error.add_note(f"Warning: {warning}")
        raise


def _read(reader: Reader, key: str, source: TableFile, layout: Layout) -> InputTable:
    try:
        if key == "readings" and source.where:
            source = _with_own_filters(source, layout, reader)
        return reader.read(key, source, layout)
    except InputError as error:
        if "config" in str(error):
            error.add_note("This command has no config: change the file, or see its --help.")
        raise


def _with_own_filters(source: TableFile, layout: Layout, reader: Reader) -> TableFile:
    """The readings may lack a column, such as the sex, by which the specimens are chosen."""
    apart = Reader(Path())
    table = apart.read("readings", source.model_copy(update={"where": {}}), layout)
    account = apart.records["readings"].account
    unused = chain(*account["columns_left_out"].values()) if account else ()
    known = {
        heading_parts(name)[0] for name in (*table.headings, *table.headings.values(), *unused)
    }
    where = {name: kept for name, kept in source.where.items() if heading_parts(name)[0] in known}
    if others := [f"'{name}'" for name in source.where if name not in where]:
        reader.note(
            f"{table.file}: there is no column {listed(others)}, so the readings are not filtered "
            "by it."
        )
    return source.model_copy(update={"where": where})


def _fitted(request: Request, reader: Reader) -> Results:
    fish = Fish(reader, partial(_read, reader), request.length_unit)
    specimens = request.source(request.specimens, request.weight_unit)
    measured = request.source(request.lengths) if request.lengths else None
    readings = fish.readings(request.source(request.readings)) if request.readings else None
    fit = GrowthFit.of(fish, specimens, measured, request.ages)
    lengths, growth, length_sd = fit.lengths, fit.growth, fit.length_sd
    gulf_sd, at = curves.length_sd_in_log_age(lengths, age_shift(fit.ages, lengths)), lengths.at
    fitted = {"fitted": growth(at), "fitted_sd": length_sd(at), "fitted_sd_in_log_age": gulf_sd(at)}
    details = {"length_at_age": _summary_rows("age", lengths, **fitted)}

    weight = ageing_sd = None
    if weights := fit.weights():
        weight = curves.length_weight(weights)
        details["weight_at_length"] = _summary_rows("length", weights, fitted=weight(weights.at))
    if readings is not None:
        agreement = summaries.agreement(readings)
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
        curve.record(estimates)
    blocks = _config_blocks(fit, weight, ageing_sd, request, reader)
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


def _config_blocks(
    fit: GrowthFit, weight: Curve | None, ageing_sd: Curve | None, request: Request, reader: Reader
) -> str:
    """The CVs and SDs are those at the model's youngest and oldest ages."""

    def pair(values: Floats | list[float], digits: int = 4) -> str:
        return f"[{values[0]:.{digits}g}, {values[1]:.{digits}g}]"

    ages, (l_infinity, k, t0) = fit.ages, fit.growth.estimates.values()
    if ages[0] <= t0:
        raise InputError(f"--ages: fish have no length until age {t0:.3g}. Start at a later age.")
    remark = "" if request.ages else ("  # the range of the data; give --ages to use the model's")
    lines = [
        "estimator:",
        f"  ages: {pair(ages)}{remark}",
        "  growth:",
        f"    l_infinity: {l_infinity:.6g}  # cm",
        f"    k: {k:.6g}",
        f"    t0: {t0:.6g}",
        f"    length_cv: {pair(fit.length_cv)}  # at those ages",
    ]
    if weight:
        a_and_b = pair(list(weight.estimates.values()), 6)
        lines.append(f"    length_weight: {a_and_b}  # kg from cm")
    if ageing_sd:
        sds = ageing_sds(ageing_sd, ages, reader)
        lines += ["  ageing_error:", f"    sd: {pair(sds)}  # at those ages"]
    return "\n".join(lines) + "\n"
