"""Each fleet's selectivity by sex and year: one curve, one for each time block, or another's."""

from collections.abc import Iterator
from typing import NamedTuple

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import curve_walk, mortality, varying
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.scaling import at_every_age, scaled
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
    found = []
    for block in curves_of(data, fleet):
        own = _of_curve(data, block)
        found += own + curve_walk.parameters(block, own, curve_walk.changes(block, data.years[-1]))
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
    # A high M at young ages makes those fish abundant, even if few of them are selected.
    shares = shares / np.interp(most.bins, data.ages, mortality.young_survivors(data))
    return float(max(np.interp(0.2, shares.cumsum() / shares.sum(), most.bins), 1))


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
            logs[start], own = _scaled_logs(data, symbols, block)
            penalties += own
    rows, row_of_year = _through_time(blocks, logs)

    if full := settings.full_selection:
        at_full = casadi.exp(rows[row_of_year, int(min(full.age, ages[-1]) - ages[0])])
        penalties.append(casadi.sumsqr(at_full - 1) / len(data.years) / (2 * full.sd**2))
    if rows.shape[0] == 1 and _has_no_scale(data, fleet):
        # The curve's scale is confounded with F, so fixing it helps the search and changes no fit.
        rows = rows - rows[len(ages) // 2]
    column_of_age = np.minimum(np.arange(len(data.ages)), len(ages) - 1).tolist()

    def in_every_year(start: int | None) -> Symbolic:
        first = min(blocks[start].fitted_years, default=0)
        own = (data.years - first).clip(0, logs[start].shape[0] - 1)
        return casadi.exp(logs[start])[own.tolist(), column_of_age]

    by_block = {start: in_every_year(start) for start in logs if start}
    return Curves(casadi.exp(rows)[row_of_year, column_of_age], by_block, penalties)


def _scaled_logs(
    data: AgeData, symbols: Symbols, block: TimeBlock
) -> tuple[Symbolic, list[Symbolic]]:
    """[fitted year, age], or one row for them all; and the curve's penalties."""
    curve, changes = block.curve, curve_walk.changes(block, data.years[-1])
    logs, penalties = _logs(data, symbols, block, len(changes))
    penalties += curve.penalties(logs, max(len(block.fitted_years), 1))
    penalties += curve.penalties_over_all_ages(at_every_age(logs, data.ages), data.ages)
    if (scaled_to := data.settings.selectivities[block.of.fleet].scaled_to) is not None:
        logs = scaled(logs, scaled_to, data.ages)
    elif curve.scaling(in_blocks=block.of.block is not None) == "peak":
        logs = scaled(logs, "peak", data.ages)
    if curve.random_walk and len(changes):
        if not curve.random_walk.integrate:
            penalties.append(curve_walk.penalty(at_every_age(logs, data.ages), curve, changes))
        logs = logs[np.searchsorted(changes, block.fitted_years, "right").tolist(), :]
    return logs, penalties


def _logs(
    data: AgeData, symbols: Symbols, block: TimeBlock, changes: int
) -> tuple[Symbolic, list[Symbolic]]:
    """A row for each period of a walk, for each fitted year, or else one for them all.

    With them comes the density of any moves of the whole curve.
    """
    curve, densities = block.curve, []
    years = (block.fitted_years - data.years[0]).tolist()
    names = {Named(p.quantity, p.source): p for p in _of_curve(data, block)}
    values = [varying.value(data, symbols, name) for name in names]
    ages = selected_ages(data, block.of.fleet)[None]
    if changes:
        pairs = list(zip(values, names.values(), strict=True))
        moves = [curve_walk.moves(curve, *pair, symbols) for pair in pairs]
        values = [
            curve_walk.by_period(curve, *pair, own, ages[0])
            for pair, own in zip(pairs, moves, strict=True)
        ]
        densities = curve_walk.density(block, moves, symbols)
        ages = ages.repeat(changes + bool(curve.random_walk), axis=0)
    elif any(varying.varies(data, name) for name in names):
        values = [varying.in_years(each, years) for each in values]
        ages = ages.repeat(len(years), axis=0)
    return curve.logs(values, ages, len(years)), densities


def _has_no_scale(data: AgeData, fleet: str) -> bool:
    """Whether a curve enters the model only as a product with its own fishery's F."""
    settings = data.settings
    own, fishery = settings.selectivities[fleet], settings.every_fishery.get(fleet)
    if not fishery or fishery.f_level or fishery.initial_f:
        return False
    if own.female or own.scaled_to is not None:
        return False
    is_lent = fleet in lenders(settings.selectivities, {})
    return own.curve.scaling(in_blocks=bool(own.blocks)) == "middle" and not is_lent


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
        if (way := block.curve.process) and not way.integrate:
            sds = way.sd_by_period
            kind = "walk" if block.curve.random_walk else "deviations"
            own |= {f"{kind} {year or ''}".rstrip(): sd**-2 for year, sd in sds.items()}
        yield from ((f"{block.of.source} {block.curve.form} {name}", own[name]) for name in own)
