"""Numbers at age through time. A list has an entry for each sex, and matrices are [year, age]."""

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.core.frozen import frozen
from assess.estimators.age_structured import (
    fishing,
    initial_ages,
    maturity,
    mortality,
    process_error,
    recruitment,
)
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.symbols import Symbols
from assess.numerics.autodiff import sparse
from assess.population.equations import in_month, mean_numbers

BySex = list[Symbolic]


@frozen
class Dynamics:
    selectivity: dict[str, BySex]  # by fleet
    f: dict[str, Symbolic]  # by fishery, [year]: the multiplier of its selectivity
    natural_mortality: BySex  # with one row if it does not vary by year
    total_mortality: BySex
    numbers: BySex  # at the start of the year
    mean_numbers: BySex
    process_errors: BySex  # from the second year and the second age; or an empty list
    maturity: Symbolic
    recruits: Symbolic  # [year], as are those below
    catch: dict[str, Symbolic]
    biomass: Symbolic
    spawners: Symbolic  # their biomass at spawning
    spawning_biomass: Symbolic  # as it is reported
    run_in_spawners: Symbolic  # [year of the run-in]


def dynamics(data: AgeData, symbols: Symbols, selectivity: dict[str, BySex]) -> Dynamics:
    settings, sexes = data.settings, data.sexes
    f = {name: fishing.by_year(data, symbols, name) for name in data.fisheries}
    natural, recruits = mortality.by_sex(data, symbols), recruitment.recruits(data, symbols)
    earlier_f, first = initial_ages.earlier_f(data, symbols), data.run_in
    total, numbers, mean, spawning_in_run_in, errors = [], [], [], [], []
    for sex in sexes:
        total.append(natural[sex] + sum(f[name] * selectivity[name][sex] for name in f))
        survival = casadi.exp(-total[sex])
        m = mortality.at_every_age(data, natural[sex][0, :])
        z = m + sum(earlier_f[name] * selectivity[name][sex][0, :] for name in earlier_f)
        run_in = casadi.repmat(z, first, 1)
        born, initial = recruits / len(sexes), initial_ages.numbers(data, symbols, sex, m, z)
        surviving = casadi.vertcat(casadi.exp(-run_in), survival)
        if settings.numbers:  # only the first year's then follow from the years before
            logs = process_error.log_numbers(data, symbols, sex)
            every_year = casadi.vertcat(
                numbers_at_age(born[: first + 1], initial, surviving[: first + 1, :]),
                casadi.horzcat(born[first + 1 :], casadi.exp(logs)),
            )
            errors.append(process_error.errors(logs, every_year[first:, :], survival))
        else:
            every_year = numbers_at_age(born, initial, surviving)
        numbers.append(every_year[first:, :])
        mean.append(mean_numbers(numbers[sex], total[sex], survival))
        spawning_in_run_in.append(in_month(every_year[:first, :], run_in, settings.spawning_month))

    catch = {
        name: f[name] * weighed([mean[s] * selectivity[name][s] for s in sexes], each.weight)
        for name, each in data.fisheries.items()
    }
    mature = maturity.at_age(data, symbols)
    per_fish = mature * data.spawning_weight * (len(sexes) / 2)  # of one sex, half are female
    spawners = casadi.sum2(in_month(numbers[0], total[0], settings.spawning_month) * per_fish)
    is_at_spawning = settings.reported_spawning_biomass == "at_spawning"
    return Dynamics(
        selectivity=selectivity,
        f=f,
        natural_mortality=[mortality.at_every_age(data, each) for each in natural],
        total_mortality=total,
        numbers=numbers,
        mean_numbers=mean,
        process_errors=errors,
        maturity=mature,
        recruits=recruits[first:],
        catch=catch,
        biomass=weighed(numbers, data.population_weight),
        spawners=spawners,
        spawning_biomass=spawners if is_at_spawning else casadi.sum2(numbers[0] * per_fish),
        run_in_spawners=spawning_in_run_in[0] @ per_fish[0, :].T,
    )


def weighed(numbers: BySex, weight: Floats) -> Symbolic:
    """[year]: Σ N w over sexes and ages."""
    return sum(casadi.sum2(own * weight[sex]) for sex, own in enumerate(numbers))


def numbers_at_age(recruits: Symbolic, initial: Symbolic, survival: Symbolic) -> Symbolic:
    """N[t+1, a+1] = N[t, a] S[t, a], and the plus group also keeps its own survivors.

    Ages are built one after another, each for all years at once, which keeps the graph small.
    """
    if recruits.numel() == 1:
        return casadi.horzcat(recruits, initial.T)
    survivals, first = casadi.horzsplit(survival[:-1, :]), casadi.vertsplit(initial)
    columns = [recruits]
    for age in range(len(first)):
        columns.append(casadi.vertcat(first[age], columns[-1][:-1] * survivals[age]))
    # With P[t] the plus group's survival from year 0, N[t] = P[t] Σ arrivals[s] / P[s], s ≤ t.
    up_to = sparse(np.tri(recruits.numel()))
    log_kept = casadi.mtimes(up_to, casadi.vertcat(0, casadi.log(survivals[-1])))
    kept = casadi.exp(log_kept - log_kept[-1] / 2)  # centered, so that it cannot underflow
    columns[-1] = kept * casadi.mtimes(up_to, columns[-1] / kept)
    return casadi.horzcat(*columns)
