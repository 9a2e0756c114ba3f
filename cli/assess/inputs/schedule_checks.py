"""The checks of any column at age: weights, maturity, selectivity, mortality and numbers."""

from itertools import pairwise

import numpy as np

from assess.core.arrays import Flags, Floats, Ints
from assess.core.errors import listed
from assess.core.notices import About, Notice
from assess.core.units import rough
from assess.inputs import neighbors
from assess.inputs.reader import Reader
from assess.inputs.schedules import Schedule, tell

OTHER_UNIT = 100  # times the weight at the next age
SMALL = 0.1  # of the heaviest weight. Below it, spawning output rises as maturity does.
WEIGHT_FALL = 3  # from one age to the next
YEAR_STEP = (1.9, 30)  # of a year's weights: odd, as pounds for kilograms are; and impossible
BESIDE_POPULATION = (2, 5)  # likewise, of the catch's weights over the population's
BETWEEN_SEXES = 10
YEAR_CLASS = 70  # times the usual one
MORTALITY_STEP = 8
PLAUSIBLE_MORTALITY = (0.005, 2.5)
PLAUSIBLE_PEAK = (0.02, 10)  # of selectivity, which some models scale to a mean of 1
VALLEY = 4  # times less than the selectivity on both sides
LEAST_MATURITY = (0.45, 0.05)  # at its highest: odd, and impossible


def check_weights(weights: Schedule, counts: Flags | bool = True, of_catch: bool = False) -> None:
    """`counts` marks the cells that bear on a result. The others may hold any placeholder."""
    is_confirmed = of_catch or weights.table.source.units is not None  # a catch may lack an age
    is_old = np.arange(len(weights.ages)) >= len(weights.ages) / 2  # only the young may go without
    weights.report(
        (neighbors.zeros_after_values(weights.values) | (is_old & (weights.values == 0))) & counts,
        "{} is zero, so those fish would weigh nothing.",
        "Fill it in.",
        is_sure=not is_confirmed,
    )
    values, ages = np.where(counts, weights.values, 0), np.maximum(weights.ages, 1)
    if "year" in weights.axes and "year" in weights.table:
        for sex in np.ndindex(values.shape[:-2]):
            _check_years(weights, values, sex)
    most_rise = 4 * (ages / np.maximum(ages - 1, 0.25)) ** 3  # weight is at most as age cubed
    if weights.ages[0] == 0:
        most_rise[1] = 1e6  # the youngest may be larvae
    steps = []
    for index, _ in weights.series():
        is_small = (values[index] < SMALL * values[index].max()) | (np.arange(len(ages)) == 1)
        own = np.where(is_small, np.maximum(most_rise, OTHER_UNIT), most_rise)
        steps += [(index, step) for step in neighbors.steep_steps(values[index], own, WEIGHT_FALL)]
    is_sure = any(
        step.fold > OTHER_UNIT and (step.ratio < 1 or step.before > len(ages) / 2)
        for _, step in steps
    )
    _report_steps(weights, steps, is_sure)


def _check_years(weights: Schedule, values: Floats, sex: tuple[int, ...]) -> None:
    """A year's level follows from the last by the median of the ages' ratios."""
    changes = np.log([neighbors.median_ratio(new, old) for old, new in pairwise(values[sex])])
    jumps = np.where(np.abs(changes) > np.log(YEAR_STEP[0]), changes, 0)
    levels = neighbors.over_median(np.exp(np.cumsum([0, *jumps])))
    folds = np.maximum(levels, 1 / levels)
    is_odd = weights.no_cells()
    is_odd[sex] = (folds > YEAR_STEP[0])[:, None]
    weights.report(
        is_odd,
        f"{{}} is about {rough(levels[folds.argmax()])} times that of the neighboring years.",
        "Give every year's weights in one unit.",
        is_sure=folds.max() > YEAR_STEP[1],
    )


def _report_steps(
    schedule: Schedule, steps: list[tuple[tuple[int, ...], neighbors.Step]], is_sure: bool
) -> None:
    if not steps:
        return
    bad, ages = schedule.no_cells(), schedule.ages
    for index, step in steps:
        distance = np.abs(np.log(neighbors.over_neighbors(schedule.values[index])))
        bad[(*index, max(step.after, step.before, key=distance.__getitem__))] = True
    step = max((step for _, step in steps), key=lambda step: step.fold)
    found = (
        f"{{}} changes abruptly: age {ages[step.after]} has {rough(step.ratio)} times the value "
        f"of age {ages[step.before]}."
    )
    schedule.report(bad, found, "Check those values, and that all are in one unit.", is_sure)


def weight_ratio(weights: Floats, others: Floats) -> float:
    """The median over the older half of the ages that have both. Gear selects large young fish."""
    both = np.flatnonzero((weights > 0) & (others > 0))
    older = both[len(both) // 2 :]
    return neighbors.median_ratio(weights[older], others[older])


def check_beside_population(
    ratio: float, subject: About, reader: Reader, may_be_eggs: bool = False
) -> None:
    """Of the weights of the catch, or at spawning, which are `ratio` times the population's."""
    odd, impossible = BESIDE_POPULATION
    if (fold := max(ratio, 1 / ratio)) > odd:
        found = f"these weights are {rough(ratio)} times the population's."
        notice = Notice("weight-scale", subject, found, "Check the unit of each.")
        tell(notice, fold > impossible and not may_be_eggs, reader)


def check_sexes(schedule: Schedule) -> None:
    """Of an array whose first axis is sex."""
    totals = schedule.values.reshape(len(schedule.values), -1).sum(axis=1)
    if len(totals) == 2 and totals.all():
        ratio = totals[1] / totals[0]
        found = f"{{}} of males is {rough(ratio)} times that of females."
        bad = schedule.no_cells() | (max(ratio, 1 / ratio) > BETWEEN_SEXES)
        schedule.report(bad, found, "Check that both are in one unit.")


def check_rise(ages: Ints, mature: Floats, subject: About, remedy: str, reader: Reader) -> None:
    """Of maturity, whether it is a curve, a table or the shares of some samples."""
    highest, span = float(mature.max()), f"from age {ages[0]} to {ages[-1]}"
    if highest < LEAST_MATURITY[0]:
        found = f"{span}, no age is more than {100 * max(highest, 1e-4):.2g}% mature."
    elif highest < 0.9 and mature[0] > 0.8 * highest:
        found = f"maturity hardly rises {span}, and starts at {mature[0]:.0%}."
    else:
        return
    tell(Notice("low-maturity", subject, found, remedy), highest < LEAST_MATURITY[1], reader)


def check_maturity(maturity: Schedule) -> None:
    values, remedy = maturity.values, "Write the proportion of females that are mature."
    lowest = min((curve for _, curve in maturity.series()), key=np.max)
    check_rise(maturity.ages, lowest, maturity.table.about(), remedy, maturity.reader)
    highest = np.maximum.accumulate(values, axis=-1)
    is_fall = values < np.minimum(highest / 2, highest - 0.1)  # the shares of samples are noisy
    is_fall |= (values > 0) & (values < highest / OTHER_UNIT)
    found = "{} is under half that of a younger age."
    maturity.report(is_fall, found, "Check those values and the value at the younger age.")


def check_selectivity(selectivity: Schedule) -> None:
    is_scaled, is_valley = selectivity.no_cells(), selectivity.no_cells()
    for index, curve in selectivity.series():
        peak, rims = curve.max(), neighbors.rims(curve)
        is_scaled[index] = peak > PLAUSIBLE_PEAK[1] or 0 < peak < PLAUSIBLE_PEAK[0]
        is_valley[index] = (curve < rims / VALLEY) & (rims > peak / 100)
        is_valley[index][-1] |= 0 < curve[-1] < curve[-2] / OTHER_UNIT and curve[-2] > peak / 10
    is_scaled |= not selectivity.values.any()  # one gear may miss one sex, but not all of them
    peaks = listed(map(rough, np.unique(selectivity.values.max(axis=-1)[is_scaled[..., 0]])), 3)
    remedy = "It is used as given, so write it as a proportion."
    selectivity.report(is_scaled, f"{{}} peaks at {peaks}, far from 1.", remedy)
    found = "{} is far below that of the neighboring ages."
    selectivity.report(is_valley, found, "Check those values, and their neighbors.")


def check_mortality(mortality: Schedule) -> None:
    steps = [
        (index, step)
        for index, values in mortality.series()
        for step in neighbors.steep_steps(values, MORTALITY_STEP, 2 * MORTALITY_STEP)
    ]
    _report_steps(mortality, steps, is_sure=False)
    typical = np.median(mortality.values, axis=-1, keepdims=True)
    is_odd = (typical < PLAUSIBLE_MORTALITY[0]) | (typical > PLAUSIBLE_MORTALITY[1])
    found = f"{{}} is typically {listed(map(rough, np.unique(typical[is_odd])))} a year."
    mortality.report(mortality.no_cells() | is_odd, found, "Write it as a rate, such as 0.2.")


def check_numbers(numbers: Schedule, mortality: Floats) -> None:
    ratios, is_empty = np.ones(numbers.values.shape), numbers.no_cells()
    for index, values in numbers.series():
        # The plus group holds at most 1 / (1 − exp(−M)) year classes.
        one_class = np.append(values[:-1], values[-1] * -np.expm1(-mortality[index][-1]))
        ratios[index] = neighbors.over_neighbors(one_class)
        ratios[index][-1] = max(ratios[index][-1], neighbors.over_neighbors(values)[-1].clip(0, 1))
        is_empty[index] = (values == 0) & (neighbors.rims(values) > values.max() / 100)
    folds = np.maximum(ratios, 1 / ratios)
    found = f"{{}} are {rough(ratios.flat[folds.argmax()])} times those of the neighboring ages."
    numbers.report(folds > YEAR_CLASS, found, "Check that all are in one unit.")
    numbers.report(is_empty, "{} are zero, between ages that have fish.", "Check those values.")
