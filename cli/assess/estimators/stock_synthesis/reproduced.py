"""The run's own fish in a year as one of our populations, checked against the run's own totals."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, listed
from assess.estimators.stock_synthesis.run import Run
from assess.population.annual_cycle import AnnualCycle
from assess.population.population import Population

LARGEST_MISFIT = 0.001
LEAST_SPARED = 1e-5  # of the fish caught; the report has six digits


def reproduced(run: Run, year: int, mortalities: list[Floats]) -> tuple[Population, float]:
    """The population under the first M that gives SS's dead catch and spawning biomass.

    With it comes the larger of the two misfits, as a share.
    """
    if run.series.uses_popes_rates:
        raise InputError(
            f"{run.report.shown}: this model takes its catch by Pope's approximation, which our "
            "catch equation does not reproduce, so Tier 3 cannot project it. Run it with the "
            "hybrid F method."
        )
    totals, problems = run.series.totals[year], []
    for mortality in mortalities:
        population = own_population(run, year, mortality)
        cycle, f = AnnualCycle(population), np.array([totals.f.sum()])
        numbers, females = population.numbers[None], totals.spawners * run.to_females
        spawners = [cycle.spawning_biomass(numbers, f)[0]]
        if year > run.last_year:  # SS repeats its forecast, and then finds the recruits there
            printed = run.ages().printed_fecundity(year)[population.ages]
            with_recruits = AnnualCycle(replace(population, spawning_weight=printed))
            spawners.append(with_recruits.spawning_biomass(numbers, f)[0])
        pairs = {
            "dead catch": (cycle.catch(numbers, f)[0], totals.dead_catch.sum()),
            "spawning biomass": (min(spawners, key=lambda each: abs(each - females)), females),
        }
        misfits = {name: misfit_of(*pair) for name, pair in pairs.items()}
        worst = max(misfits, key=misfits.__getitem__)
        if misfits[worst] <= LARGEST_MISFIT:
            return population, misfits[worst]
        ours, theirs = pairs[worst]
        problems.append(f"a {worst} of {ours:,.6g} in {year}, where the run has {theirs:,.6g}")
    raise InputError(
        f"{run.report.shown}: its numbers and schedules at age give {problems[0]}. They must agree "
        f"within {LARGEST_MISFIT:.1%} for Tier 3 to project them. {_what_to_try(run, year)}"
    )


def _what_to_try(run: Run, year: int) -> str:
    instead = "Give its arrays to `numbers_at_age` instead."
    if run.predators:
        return (
            f"The model has predators, {listed(run.predators)}, which our projections do not "
            f"include. {instead}"
        )
    if year > run.last_year:
        return "The rows of its forecast are not those that it used. Try `basis: last_year`."
    return f"The report does not show why they differ. {instead}"


def misfit_of(ours: float, theirs: float) -> float:
    return float(abs(ours - theirs) / max(ours, theirs)) if ours != theirs else 0.0


def own_population(run: Run, year: int, mortality: Floats, numbers_of: int = 0) -> Population:
    """With the schedules of `year`. The benchmarks' year has no fish, so it takes `numbers_of`."""
    at_age, first = run.ages(), run.first_settled_age()
    numbers_of = numbers_of or year
    if not mortality[:, first:].min() > 0:
        raise InputError(f"{run.report.shown}: M is zero at some age in {year}. Check the model.")
    fisheries = [_fishery(run, i, year) for i in range(len(run.series.fisheries))]
    selectivity, weight = (np.array(each)[:, :, first:] for each in zip(*fisheries, strict=True))
    f = run.series.totals[numbers_of].f
    return Population(
        year=year,
        ages=np.arange(first, at_age.age_count),
        numbers=at_age.numbers(numbers_of)[:, first:],
        natural_mortality=mortality[:, first:],
        maturity=np.ones(at_age.age_count - first),  # which the fecundity includes
        spawning_weight=at_age.fecundity(year)[first:],
        population_weight=weights_at_year_start(run, numbers_of)[:, first:],
        fishery_weight=weight,
        selectivity=selectivity,
        gear_shares=f / f.sum() if f.any() else f,
        spawning_month=run.spawning_month,
        recruitments=np.zeros(0),
        female_share=_female_share(run),
    )


def weights_at_year_start(run: Run, year: int) -> Floats:
    """[sex, age]: a year's own where the report has them, and otherwise those of Y."""
    at_age = run.ages()
    weights, biomass = at_age.last_years("wt_beg").copy(), at_age.biomass(year)
    if biomass is not None and misfit_of(biomass.sum(), run.series.totals[year].biomass) < 1e-4:
        numbers = at_age.numbers(year)
        np.divide(biomass, numbers, out=weights, where=numbers > 0)
    return weights


def _female_share(run: Run) -> float:
    if run.series.sexes == 1:
        return run.counted_share() * run.to_females
    recruits = run.virgin_recruits()
    return run.stated_female_share() or float(recruits[0] / recruits.sum())


def _fishery(run: Run, position: int, year: int) -> tuple[Floats, Floats]:
    """The selectivity and the weight of the fish that a fleet kills. Neither is rescaled."""
    at_age, fleet = run.ages(), run.series.fisheries[position]
    selectivity = at_age.factor("Asel2", fleet, year)
    totals = run.series.totals.get(year) or run.series.totals[run.last_year + 1]
    if totals.f[position] and totals.spared[position] <= 0:
        return selectivity, at_age.factor("bodywt", fleet, year)
    # Where discards survive, the share that dies is printed for one year only.
    caught, dead = at_age.only_year("sel_nums", fleet), at_age.only_year("dead_nums", fleet)
    if np.allclose(dead, caught, rtol=LEAST_SPARED, atol=0):
        return selectivity, at_age.factor("bodywt", fleet, year)
    dead_weight = at_age.only_year("dead*wt", fleet)
    return selectivity * _ratio(dead, caught), _ratio(dead_weight, dead)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.asarray(np.divide(above, below, out=np.zeros_like(above), where=below > 0))
