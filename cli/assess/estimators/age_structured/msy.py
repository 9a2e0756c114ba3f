"""A fit's MSY and the uncertainty of its population, by the delta method over all parameters.

The fit is moved a small step along each independent direction of its covariance, and the
population's own equations are solved again there.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from assess.core.arrays import Floats
from assess.core.notices import Notice, about
from assess.estimators.age_structured import projected
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.outputs import Outputs
from assess.numerics.trees import filled, leaves
from assess.population.annual_cycle import LARGEST_F, AnnualCycle
from assess.population.msy import SEARCHED, equilibrium, f_msy, peak_near
from assess.population.population import ESTIMATED, Population, Uncertainty, standard_error
from assess.results.fit import Fit
from assess.results.quantities import MSY_RATE

DRAWN_POINTS = 101


def add_msy(fit: Fit, data: AgeData, outputs: Outputs, moved: list[Outputs] | None) -> None:
    """`moved` are the outputs after a step in each direction, if errors are wanted."""
    assert fit.population is not None
    cycle, rate_se = AnnualCycle(projected.for_msy(data, outputs)), None
    f = f_msy(cycle)
    figures, shifted = _figures(data, cycle, f), {}
    if moved:
        each = AnnualCycle(_stacked([projected.for_msy(data, own) for own in moved]))
        shifted = _figures(data, each, f if f is None else peak_near(each, f.repeat(len(moved))))
    for quantity, (value,) in figures.items():
        se = standard_error(value, shifted[quantity]) if moved else None
        fit.estimates.add(quantity, value, se or None)
        rate_se = se / value if quantity == MSY_RATE and se is not None else rate_se
    if f is None:
        found = (
            f"The equilibrium yield has no peak below an F of {LARGEST_F:g}, so there is no MSY."
        )
        remedy = "Check the steepness, and the selectivity against the maturity."
        fit.warnings.append(Notice("no-msy", about("msy"), found, remedy))

    population = fit.population
    if data.settings.as_published.expected_f_from_msy_selectivity:
        theirs = projected.as_published_for_catch(
            data, outputs, projected.to_project(data, outputs)
        )
        population = replace(population, for_expected_catch=theirs)
    if moved is not None:
        others = _stacked([projected.to_project(data, own) for own in moved or [outputs]])
        factors = {name: _ratio(vars(others)[name], vars(population)[name]) for name in ESTIMATED}
        population = replace(population, uncertainty=Uncertainty(rate_se, factors))
        _add_yield_curve(fit, cycle, f)
        _add_recruit_curve(fit, population, max(outputs.spawners.max(), outputs.parents.max()))
    fit.population = population


def _figures(data: AgeData, cycle: AnnualCycle, f: Floats | None) -> dict[str, Floats]:
    """[simulation], by quantity."""
    assert cycle.population.curve is not None
    figures = {"b0": np.atleast_1d(cycle.population.curve.unfished_spawners)}
    if f is None:
        return figures
    at_msy = equilibrium(cycle, f)
    has_plus_group = not data.settings.as_published.msy_rate_without_plus_group
    fishable = at_msy.recruits * cycle.fishable_biomass(
        cycle.numbers_per_recruit(f, has_plus_group)
    )
    return figures | {
        "b_msy": at_msy.spawning_biomass,
        "f_msy": f,
        "msy": at_msy.catch,
        MSY_RATE: at_msy.catch / fishable,
    }


def _stacked(populations: list[Population]) -> Population:
    """As one, with a simulation for each."""
    fields: dict[str, Any] = {
        name: np.array([vars(each)[name] for each in populations]) for name in ESTIMATED
    }
    curves = np.array([leaves(each.curve) for each in populations])
    return replace(populations[0], curve=filled(populations[0].curve, curves.T), **fields)


def _ratio(moved: Floats, own: Floats) -> Floats:
    return np.asarray(np.divide(moved, own, out=np.ones(moved.shape), where=own > 0))


def _add_yield_curve(fit: Fit, cycle: AnnualCycle, f: Floats | None) -> None:
    """Up to the F that leaves no fish, or a few times F_MSY."""
    lasting = SEARCHED[equilibrium(cycle, SEARCHED).recruits > 0]
    highest = min(1.1 * max(lasting, default=1), LARGEST_F if f is None else 4 * f[0])
    curve = equilibrium(cycle, np.linspace(0, highest, DRAWN_POINTS))
    columns = ("fishing_mortality", "yield", "spawning_biomass", "recruitment")
    fit.details["yield_curve"] = [
        dict(zip(columns, row, strict=True)) for row in np.column_stack(curve).tolist()
    ]


def _add_recruit_curve(fit: Fit, population: Population, most_spawners: float) -> None:
    """Up to the unfished spawning biomass, or the largest that was fitted."""
    assert population.curve is not None
    highest = 1.05 * max(most_spawners, population.curve.unfished_spawners)
    fit.details["stock_recruit"] = [
        {"spawning_biomass": spawners, "recruitment": float(population.curve.recruits(spawners))}
        for spawners in np.linspace(1e-9 * highest, highest, DRAWN_POINTS).tolist()
    ]
