"""Each fleet's selectivity by sex and year: one curve, one for each time block, or another's."""

from collections.abc import Iterator
from typing import NamedTuple

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import varying
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.settings.agreement import curve_lenders, lenders
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.time_blocks import (
    TimeBlock,
    curves_of,
    selected_ages,
    time_blocks,
)
from assess.estimators.fitting.parameters import Parameter, estimable

# The highest of whole ages has a kink where two tie, and no fit could end on it. This rounds it.
PEAK_SMOOTHING = 1e-4
MULTIPLIER = "selectivity_male_multiplier"


class Curves(NamedTuple):
    """Those of one fleet and sex. Each is [year, age]."""

    at_age: Symbolic
    by_block: dict[int, Symbolic]  # as if each held in every year
    penalties: list[Symbolic]


class Selected(NamedTuple):
    at_age: list[Symbolic]  # [sex][year, age]
    male_multiplier: Symbolic
    penalties: list[Symbolic]


def parameters(data: AgeData, fleet: str) -> list[Parameter]:
    found = [p for block in curves_of(data, fleet) for p in _of_curve(data, block)]
    if multiplier := data.settings.selectivities[fleet].male_multiplier:
        found.append(estimable(MULTIPLIER, multiplier, 1, (1e-3, 1e3), source=fleet))
    return found


def _of_curve(data: AgeData, block: TimeBlock) -> list[Parameter]:
    fleet = block.of.fleet
    ages, a50 = selected_ages(data, fleet), _guess_a50(data, fleet)
    return block.curve.parameters(block.of.source, ages, a50)


def _guess_a50(data: AgeData, fleet: str) -> float:
    """The age below which a fifth of the fleet's fish lie, or else a quarter of the way up."""
    youngest, oldest = data.ages[0], data.observed_ages[-1]
    if (samples := data.compositions.get(f"{fleet}_age")) is None:
        return float(youngest + (oldest - youngest) / 4)
    most = max(samples, key=lambda each: len(each.years))
    shares = most.proportions.mean(axis=0).reshape(len(most.sexes), -1).sum(axis=0)
    return float(max(np.interp(0.2, shares.cumsum(), most.bins), 1))


def selected(data: AgeData, symbols: Symbols) -> dict[str, Selected]:
    """By fleet."""
    settings, known = data.settings.selectivities, curve_lenders(data.settings.selectivities)
    own = {
        (fleet, sex): _curves(data, symbols, fleet, sex)
        for fleet, each in settings.items()
        for sex, of_sex in each.by_sex.items()
        if not of_sex.same_as
    }
    multipliers = {
        fleet: symbols.natural(MULTIPLIER, fleet) if each.male_multiplier else casadi.DM(1)
        for fleet, each in settings.items()
    }

    def at_age(fleet: str, sex: int, block: int | None = None) -> Symbolic:
        name = list(settings[fleet].by_sex)[-1 if sex else 0]
        if same_as := settings[fleet].by_sex[name].same_as:
            lender = known[same_as]
            curves = at_age(lender.fleet, sex if lender.sex is None else lender.sex, lender.block)
        else:
            curves = own[fleet, name].by_block[block] if block else own[fleet, name].at_age
        return curves * multipliers[fleet] if sex else curves

    return {
        fleet: Selected(
            [at_age(fleet, sex) for sex in data.sexes],
            multipliers[fleet],
            [term for (of, _), each in own.items() if of == fleet for term in each.penalties],
        )
        for fleet in settings
    }


def _curves(data: AgeData, symbols: Symbols, fleet: str, sex: str) -> Curves:
    settings, ages = data.settings.selectivities[fleet], selected_ages(data, fleet)
    blocks, logs, penalties = time_blocks(data, fleet, sex), {}, []
    for start, block in blocks.items():
        if not block.mean_of:
            logs[start] = _logs(data, symbols, block)
            penalties += block.curve.penalties(logs[start], max(len(block.fitted_years), 1))
            if block.curve.scaling(in_blocks=start is not None) == "peak":
                logs[start] = _peaking_at_one(logs[start])
    rows, row_of_year = _through_time(blocks, logs)

    if full := settings.full_selection:
        at_full = casadi.exp(rows[row_of_year, int(min(full.age, ages[-1]) - ages[0])])
        penalties.append(casadi.sumsqr(at_full - 1) / len(data.years) / (2 * full.sd**2))
    if rows.shape[0] == 1 and _has_no_scale(data, fleet):
        # F takes up the curve's scale, so fixing that scale only straightens the search.
        rows = rows - rows[len(ages) // 2]
    column_of_age = np.minimum(np.arange(len(data.ages)), len(ages) - 1).tolist()

    def in_every_year(start: int | None) -> Symbolic:
        first = min(blocks[start].fitted_years, default=0)
        own = (data.years - first).clip(0, logs[start].shape[0] - 1)
        return casadi.exp(logs[start])[own.tolist(), column_of_age]

    by_block = {start: in_every_year(start) for start in logs if start}
    return Curves(casadi.exp(rows)[row_of_year, column_of_age], by_block, penalties)


def _logs(data: AgeData, symbols: Symbols, block: TimeBlock) -> Symbolic:
    """[fitted year, age], or one row for them all."""
    years = (block.fitted_years - data.years[0]).tolist()
    names = dict.fromkeys(Named(p.quantity, p.source) for p in _of_curve(data, block))
    values = [varying.value(data, symbols, name) for name in names]
    ages = selected_ages(data, block.of.fleet)[None]
    if any(varying.varies(data, name) for name in names):
        values = [varying.in_years(each, years) for each in values]
        ages = ages.repeat(len(years), axis=0)
    return block.curve.logs(values, ages, len(years))


def _has_no_scale(data: AgeData, fleet: str) -> bool:
    """Whether a curve is seen only times its own fishery's F."""
    settings = data.settings
    own = settings.selectivities[fleet]
    if fleet not in data.fisheries or own.female or settings.every_fishery[fleet].f_level:
        return False
    is_lent = fleet in lenders(settings.selectivities, {})
    return own.curve.scaling(in_blocks=bool(own.blocks)) == "middle" and not is_lent


def _peaking_at_one(logs: Symbolic) -> Symbolic:
    rows = []
    for row in casadi.vertsplit(logs):
        below = row - casadi.mmax(row)
        ties = casadi.sum2(casadi.exp(below / PEAK_SMOOTHING))
        rows.append(below - PEAK_SMOOTHING * casadi.log(ties))
    return casadi.vertcat(*rows)


def _through_time(
    blocks: dict[int | None, TimeBlock], logs: dict[int | None, Symbolic]
) -> tuple[Symbolic, list[int]]:
    """The distinct log curves as [row, age], and each year's row."""
    rows, row_of_year = casadi.MX(0, 0), []
    for start, block in blocks.items():
        if block.mean_of:
            total = sum(casadi.exp(logs[other]) for other in block.mean_of)
            own = casadi.log(total / len(block.mean_of))
        else:
            own = logs[start]
        # A block's rows are those of its last years. Earlier years copy the first.
        unfitted = len(block.years) - own.shape[0]
        row_of_year += [rows.shape[0] + max(t - unfitted, 0) for t in range(len(block.years))]
        rows = casadi.vertcat(rows, own)
    return rows, row_of_year


def penalty_weights(data: AgeData, fleet: str) -> Iterator[tuple[str, float]]:
    full = data.settings.selectivities[fleet].full_selection
    for block in curves_of(data, fleet):
        own = block.curve.penalty_weights() | {"full selection": full.sd**-2 if full else 0}
        yield from ((f"{block.of.source} {block.curve.form} {name}", own[name]) for name in own)
