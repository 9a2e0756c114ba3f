"""A fleet's selectivity through time: one curve, or a curve for each time block."""

from dataclasses import dataclass
from typing import NamedTuple

import casadi
import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.core.notices import about
from assess.estimators.age_structured.curves.curve import Curve
from assess.estimators.age_structured.data import AgeData, Columns
from assess.estimators.age_structured.periods import check_start, years_by_period
from assess.estimators.age_structured.settings.fleets import FISHERY, fleet_key
from assess.estimators.fitting.parameters import Parameter
from assess.stock.data import StockData

# The highest of whole ages has a kink where two tie, and no fit could end on it. This rounds it.
PEAK_SMOOTHING = 1e-4


@dataclass(frozen=True)
class TimeBlock:
    source: str  # in its parameters' names
    curve: Curve
    mean_of: list[int]  # the first years of other blocks, whose curves it takes for want of its own
    years: Ints  # none, if it starts after the model ends and another block needs its curve

    @property
    def fitted_years(self) -> int:
        return int((self.years >= (self.curve.first_year or 0)).sum())


class Selected(NamedTuple):
    at_age: Symbolic  # [year, age]
    penalties: list[Symbolic]


def time_blocks(data: AgeData, fleet: str) -> dict[int, TimeBlock]:
    """By first year, in order: those that the model's years need."""
    settings = data.settings.selectivities[fleet]
    if not settings.blocks:
        return {int(data.years[0]): TimeBlock(fleet, settings.curve, [], data.years)}
    blocks = {}
    for start, years in years_by_period(settings.blocks, data.years).items():
        own = settings.blocks[start]
        blocks[start] = TimeBlock(f"{fleet}_{start}", own.curve, own.mean_of or [], years)
    averaged = {start for each in blocks.values() if len(each.years) for start in each.mean_of}
    return {start: each for start, each in blocks.items() if len(each.years) or start in averaged}


def own_curves(data: AgeData, fleet: str) -> dict[int, TimeBlock]:
    return {start: each for start, each in time_blocks(data, fleet).items() if not each.mean_of}


def selected_ages(data: AgeData, fleet: str) -> Ints:
    oldest = data.settings.selectivities[fleet].constant_from_age or data.observed_ages[-1]
    return data.ages[data.ages <= oldest]


def check(data: AgeData, fleet: str, stock: StockData) -> None:
    """The faults of a fleet's settings that only the model's years and ages show."""
    key = f"estimator.{fleet_key(fleet)}.selectivity"
    if blocks := data.settings.selectivities[fleet].blocks:
        check_start(blocks, data.years, f"{key}.blocks", stock)
        for start in sorted(blocks.keys() - time_blocks(data, fleet).keys()):
            found = f"The selectivity block of {fleet} from {start} is outside the model."
            stock.warn("unused-setting", about(fleet, "blocks", start), found)
    for start, block in own_curves(data, fleet).items():
        curve, own_key = block.curve, f"{key}.blocks.{start}" if blocks else key
        least = curve.least_years if curve.least_years > 1 else min(len(block.years), 1)
        if block.fitted_years < least:
            raise stock.error(
                f"{own_key}.first_year" if curve.first_year else own_key,
                f"this leaves {block.fitted_years} years to fit, and the {curve.form} needs "
                f"{least}. Start it earlier.",
            )
        if fault := curve.fault(int(data.ages[0])):
            raise stock.error(f"{own_key}.{fault[0]}", fault[1])


def parameters(data: AgeData, fleet: str) -> dict[str, list[Parameter]]:
    ages, a50 = selected_ages(data, fleet), _guess_a50(data, fleet)
    return {
        f"selectivity {block.source}": block.curve.parameters(block.source, ages, a50)
        for block in own_curves(data, fleet).values()
    }


def _guess_a50(data: AgeData, fleet: str) -> float:
    """The age below which a fifth of the fleet's fish lie, or else a quarter of the way up."""
    youngest, oldest = data.ages[0], data.observed_ages[-1]
    composition = data.compositions.get(f"{fleet}_age")
    if composition is None:
        return float(youngest + (oldest - youngest) / 4)
    cumulative = composition.proportions.mean(axis=0).cumsum()
    return float(max(np.interp(0.2, cumulative, composition.bins), 1))


def selected(data: AgeData, fleet: str, natural: Columns) -> Selected:
    """`natural` has the parameters on their natural scales."""
    settings, ages = data.settings.selectivities[fleet], selected_ages(data, fleet)
    logs, penalties = {}, []
    for start, block in own_curves(data, fleet).items():
        curve, values = block.curve, natural[f"selectivity {block.source}"]
        logs[start] = curve.logs(values, ages, block.fitted_years)
        penalties += curve.penalties(logs[start], max(block.fitted_years, 1))
        if curve.scaling(in_blocks=bool(settings.blocks)) == "peak":
            logs[start] = _peaking_at_one(logs[start])
    rows, row_of_year = _through_time(time_blocks(data, fleet), logs)

    if full := settings.full_selection:
        at_full = casadi.exp(rows[row_of_year, int(min(full.age, ages[-1]) - ages[0])])
        penalties.append(casadi.sumsqr(at_full - 1) / len(data.years) / (2 * full.sd**2))
    if fleet == FISHERY and settings.curve.scaling(in_blocks=bool(settings.blocks)) == "middle":
        # F takes up the curve's scale, so fixing that scale only straightens the search.
        rows = rows - rows[len(ages) // 2]
    column_of_age = np.minimum(np.arange(len(data.ages)), len(ages) - 1).tolist()
    return Selected(casadi.exp(rows)[row_of_year, column_of_age], penalties)


def _peaking_at_one(logs: Symbolic) -> Symbolic:
    rows = []
    for row in casadi.vertsplit(logs):
        below = row - casadi.mmax(row)
        ties = casadi.sum2(casadi.exp(below / PEAK_SMOOTHING))
        rows.append(below - PEAK_SMOOTHING * casadi.log(ties))
    return casadi.vertcat(*rows)


def _through_time(
    blocks: dict[int, TimeBlock], logs: dict[int, Symbolic]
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


def penalty_weights(data: AgeData, fleet: str) -> dict[str, float]:
    full = data.settings.selectivities[fleet].full_selection
    weights: dict[str, float] = {}
    for block in own_curves(data, fleet).values():
        own = block.curve.penalty_weights() | {"full selection": full.sd**-2 if full else 0}
        weights |= {f"{block.source} {block.curve.form} {name}": own[name] for name in own}
    return weights
