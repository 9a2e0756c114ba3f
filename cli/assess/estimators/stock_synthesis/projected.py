"""The population that Tier 3 projects, under either of Alaska's two practices."""

import math
from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, listed, suggest
from assess.core.notices import Notice, about
from assess.estimators.stock_synthesis.reproduced import (
    LARGEST_MISFIT,
    misfit_of,
    own_population,
    reproduced,
)
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.population.annual_cycle import AnnualCycle
from assess.population.population import Population, weights_as_in_spm
from assess.results.fit import Check, Fit
from assess.stock.intake import Intake

REGIME_SHIFT = 1977  # the first year class that Alaska's projections use
RECENT_YEARS = 5
NOTICEABLE = 0.01  # as a share


def add_population(fit: Fit, run: Run, settings: StockSynthesis, intake: Intake) -> None:
    """In the run's own unit of numbers."""
    at_age, year = run.ages(), run.last_year
    mortalities = [at_age.last_years("m"), *at_age.mortality(year, "Natural_Mortality_endyr")]
    population, misfit = reproduced(run, year, mortalities)
    if settings.basis == "forecast":
        population, misfit_ahead = _of_forecast(fit, run, settings, intake)
        misfit = max(misfit, misfit_ahead)
    else:
        population = _of_last_year(fit, population, run, settings, intake)
    recent_f = _recent_f(run, settings, intake)
    fit.population = replace(population, recent_f=recent_f, last_year=_year_before(run))
    found = (
        "The run's numbers at age reproduce its catch and spawning biomass within "
        f"{max(misfit, 1e-6):.4%}."
    )
    fit.checks.append(Check("Population", "passed", found))


def _of_last_year(
    fit: Fit, own: Population, run: Run, settings: StockSynthesis, intake: Intake
) -> Population:
    """As authors prepare spm's files: Y's fish and fishery, and a history of recruitment."""
    age = fit.ages.first_age
    assert age is not None
    default = max(REGIME_SHIFT + age, run.series.years[0]), run.last_year
    years = _within_run("recruitment_years", settings.recruitment_years or default, run, intake)
    fit.ages.year_classes = [years[0] - age, years[-1] - age]
    recruits = np.array([run.ages().numbers(year)[:, age].sum() for year in years])
    if not recruits.all():
        raise intake.error(
            "estimator.recruitment_years",
            "one of these years has no recruits. Choose a range without it.",
        )
    population = replace(
        own,
        recruitments=recruits,
        gear_shares=_shares(own.gear_shares, f"in {run.last_year}", run, settings, intake),
        spawning_month=settings.spawning_month or own.spawning_month,
    )
    changes = []
    if population.spawning_month != own.spawning_month:
        changes.append(f"in month {population.spawning_month:g}")
    if settings.maturity == "length":
        population = _mature_by_length(population, run, intake)
        changes.append("as weight times maturity by length alone")
    if settings.total_biomass == "spm":
        weights = weights_as_in_spm(own.population_weight[0], own.fishery_weight)
        population = replace(population, population_weight=weights)
    if changes:
        fit.given.spawning_note = (
            "Past spawning biomass is Stock Synthesis's own. Reference points, projections and "
            f"status calculate it {' and '.join(changes)}."
        )
    _warn_of_changing_mortality(fit, own, run)
    _warn_of_other_weights(fit, own, run)
    return _from_age(fit, population, age)


def _within_run(key: str, span: tuple[int, int], run: Run, intake: Intake) -> range:
    first, last = run.series.years[0], run.last_year
    if not first <= span[0] <= span[1] <= last:
        raise intake.error(
            f"estimator.{key}", f"give years within the run's range, {first} to {last}."
        )
    return range(span[0], span[1] + 1)


def _mature_by_length(population: Population, run: Run, intake: Intake) -> Population:
    maturity, first = run.ages().maturity("len_mat"), population.ages[0]
    if maturity is None or np.ptp(maturity) == 0:
        raise intake.error("estimator.maturity", "this model has no maturity by length. Remove it.")
    if run.spawns_eggs():
        raise intake.error("estimator.maturity", "this model's spawning output is not a weight.")
    weight = run.ages().last_years("wt_beg")[0]
    return replace(population, maturity=maturity[first:], spawning_weight=weight[first:])


def _from_age(fit: Fit, whole: Population, first_age: int) -> Population:
    kept = whole.ages >= first_age
    part = replace(
        whole,
        ages=whole.ages[kept],
        numbers=whole.numbers[:, kept],
        natural_mortality=whole.natural_mortality[:, kept],
        maturity=whole.maturity[kept],
        spawning_weight=whole.spawning_weight[kept],
        population_weight=whole.population_weight[:, kept],
        fishery_weight=whole.fishery_weight[:, :, kept],
        selectivity=whole.selectivity[:, :, kept],
    )
    f = np.array([whole.natural_mortality.mean()])  # any moderate F will do
    for name, total in (("catch", AnnualCycle.catch), ("spawners", AnnualCycle.spawning_biomass)):
        of_part, of_whole = (total(AnnualCycle(p), p.numbers[None], f)[0] for p in (part, whole))
        if of_part < (1 - NOTICEABLE) * of_whole:
            found = (
                f"Projections leave out the fish younger than age {first_age}, which are "
                f"{1 - of_part / of_whole:.0%} of the "
                f"{'spawning biomass' if name == 'spawners' else name}."
            )
            notice = Notice("young-fish-left-out", about(name), found, "See `first_age`.")
            fit.given.population_doubts.append(notice)
    return part


def _warn_of_other_weights(fit: Fit, own: Population, run: Run) -> None:
    ours = float((own.numbers * own.population_weight).sum())
    theirs = run.series.totals[own.year].biomass
    if misfit_of(ours, theirs) > LARGEST_MISFIT:
        found = (
            f"The run's weights at age give a biomass of {ours:,.6g} in {own.year}, but the run "
            f"reports {theirs:,.6g}. The projected total biomass is off by the same proportion. "
            "The OFL and ABC are not affected."
        )
        notice = Notice("not-reproduced", about("biomass", own.year), found)
        fit.given.population_doubts.append(notice)


def _warn_of_changing_mortality(fit: Fit, own: Population, run: Run) -> None:
    ours = own.natural_mortality[0, -1]
    theirs = mortality_of_benchmarks(run, otherwise=own.natural_mortality)[0, -1]
    if not math.isclose(ours, theirs, rel_tol=NOTICEABLE):
        found = (
            f"Reference points and projections use the natural mortality of {run.last_year}, "
            f"{ours:.3g}, but the run's own benchmarks use {theirs:.3g}."
        )
        remedy = "To follow the run, set `basis: forecast`."
        notice = Notice("other-mortality", about(run.last_year), found, remedy)
        fit.given.population_doubts.append(notice)


def _of_forecast(
    fit: Fit, run: Run, settings: StockSynthesis, intake: Intake
) -> tuple[Population, float]:
    """As SS itself goes on: from its numbers in Y+1, with two sets of biology."""
    at_age, year = run.ages(), run.last_year + 1
    if year not in run.series.totals or not run.derived.get("recr_unfished", (0,))[0]:
        problem = "this run has no benchmarks and forecast. Run it with both, or use `last_year`."
        raise intake.error("estimator.basis", problem)
    mortalities = at_age.mortality(year, "Natural_Mortality", "Natural_Mortality_endyr")
    own, misfit = reproduced(run, year, [*mortalities, at_age.last_years("m")])
    f = run.series.totals[max(run.series.totals)].f
    shares = _shares(f / (f.sum() or 1), "at the forecast's end", run, settings, intake)
    benchmark = benchmark_of(
        run, shares, fit.given.population_doubts, is_authors=bool(settings.gear_shares)
    )
    assert fit.ages.first_age is not None
    population = replace(
        own,
        gear_shares=shares,
        population_weight=own.population_weight * (own.ages >= fit.ages.first_age),
        recruitments=benchmark.recruitments,
        female_share=benchmark.female_share,
        benchmark=benchmark,
    )
    _warn_of_other_weights(fit, own, run)
    return population, misfit


def _shares(own: Floats, when: str, run: Run, settings: StockSynthesis, intake: Intake) -> Floats:
    names, stated = [run.name_of(fleet) for fleet in run.series.fisheries], settings.gear_shares
    if isinstance(stated, dict):
        if unknown := [name for name in stated if name not in names]:
            problem = (
                f"'{unknown[0]}' is not one of the run's fisheries. {suggest(unknown[0], names)}"
            )
            raise intake.error("estimator.gear_shares", problem)
        stated = [stated[name] for name in names if name in stated]
    if stated is not None and len(stated) != len(names):
        raise intake.error("estimator.gear_shares", f"give a share for each of {listed(names)}.")
    if stated is not None:
        return np.asarray(np.array(stated) / sum(stated))
    if len(names) > 1 and not own.any():
        problem = f"no fleet has catch {when}, so add `gear_shares`, for {listed(names)}."
        raise intake.error("estimator", problem)
    return own if own.any() else np.ones(1)


def _recent_f(run: Run, settings: StockSynthesis, intake: Intake) -> float:
    default = run.series.years[-RECENT_YEARS:]
    span = settings.recent_f_years or (default[0], default[-1])
    years = _within_run("recent_f_years", span, run, intake)
    return float(np.mean([run.series.totals[year].f.sum() for year in years]))


def _year_before(run: Run) -> Population | None:
    """Older reports lack that year's M, so it is kept only if it gives the run's own totals."""
    year, at_age = run.last_year - 1, run.ages()
    try:
        population, _ = reproduced(run, year, [*at_age.mortality(year), at_age.last_years("m")])
    except InputError:
        return None
    return population if population.gear_shares.any() else None


def _benchmark_year(run: Run) -> int:
    """SS keeps its benchmarks' averages in the rows of the third year before its first."""
    return run.series.years[0] - 3


def mortality_of_benchmarks(run: Run, otherwise: Floats) -> Floats:
    found = run.ages().mortality(_benchmark_year(run), "Natural_Mortality_Bmark")
    return found[0] if found else otherwise


def benchmark_of(run: Run, shares: Floats, warnings: list[Notice], is_authors: bool) -> Population:
    """`shares` are the author's, or else they serve where the report lacks the benchmarks' own."""
    year = _benchmark_year(run)
    mortality = mortality_of_benchmarks(run, otherwise=run.ages().last_years("m"))
    own = own_population(run, year, mortality, numbers_of=run.last_year + 1)
    if not (own.spawning_weight.any() and own.selectivity.any()):
        raise InputError(
            f"{run.report.shown}, block AGE_SELEX: the benchmarks' rows, of {year}, are empty. Run "
            "the model with benchmarks, or use `basis: last_year`."
        )
    # Fish that settle after January are counted back to the year's start, each sex by its own M.
    virgin, unfished = run.virgin_recruits(), run.derived["recr_unfished"].value
    per_recruit = virgin.sum() / (run.derived.get("recr_virgin", (0,))[0] or unfished)
    benchmark = replace(
        own,
        recruitments=np.array([unfished * per_recruit]),
        female_share=float(virgin[0] / virgin.sum()) if len(virgin) == 2 else own.female_share,
        gear_shares=shares if is_authors else _own_shares(run, year, shares),
    )
    for name, (ours, theirs) in _comparisons(benchmark, run, is_authors).items():
        if misfit_of(ours, theirs) > LARGEST_MISFIT:
            found = (
                f"The benchmarks' biology and fishery give {name} of {ours:,.6g}, where the run "
                f"has {theirs:,.6g}. These reference points therefore differ from the run's own."
            )
            warnings.append(Notice("not-reproduced", about(name, run.last_year), found))
    return benchmark


def _own_shares(run: Run, year: int, otherwise: Floats) -> Floats:
    """Each fleet's row of F is its apical F times its selectivity. Older reports have none."""
    at_age, apical = run.ages(), []
    for fleet in run.series.fisheries:
        if year not in at_age.years_of("F", fleet):
            return otherwise
        selectivity = at_age.factor("Asel2", fleet, year).sum()
        apical.append(at_age.factor("F", fleet, year).sum() / selectivity if selectivity else 0.0)
    return np.array(apical) / sum(apical) if any(apical) else otherwise


def _comparisons(
    benchmark: Population, run: Run, is_authors: bool
) -> dict[str, tuple[float, float]]:
    """Our figures beside SS's. Yield over spawners does not depend on recruitment."""
    cycle, pairs = AnnualCycle(benchmark), {}
    given = {label: each.value for label, each in run.derived.items()}
    if given.get("ssb_unfished"):
        b100 = cycle.spawners_per_recruit(0) * float(benchmark.recruitments[0])
        pairs["an unfished spawning biomass"] = b100, given["ssb_unfished"] * run.to_females
    spr, spawners, catch = (given.get(f"{name}_btgt", 0) for name in ("spr", "ssb", "dead_catch"))
    f = cycle.f_for_spr(spr) if 0 < spr < 1 and spawners and not is_authors else None
    if f is not None:
        one = np.array([f])
        per_recruit = float(cycle.catch(cycle.numbers_per_recruit(one), one)[0])
        recruits = spawners * run.to_females / cycle.spawners_per_recruit(f)
        pairs["a yield at the biomass target"] = per_recruit * recruits, catch
    return pairs
