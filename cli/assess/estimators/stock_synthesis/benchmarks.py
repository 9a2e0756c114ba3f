"""The biology and the fishery of the run's own reference points, checked against those."""

from dataclasses import replace

import numpy as np

from assess.annual_cycle import AnnualCycle
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.fit import Population
from assess.estimators.stock_synthesis.reproduced import LARGEST_MISFIT, misfit_of, own_population
from assess.estimators.stock_synthesis.run import Run


def _benchmark_year(run: Run) -> int:
    """SS keeps its benchmarks' averages in the rows of the third year before its first."""
    return run.series.years[0] - 3


def mortality_of_benchmarks(run: Run, otherwise: Floats) -> Floats:
    found = run.ages().mortality(_benchmark_year(run), "Natural_Mortality_Bmark")
    return found[0] if found else otherwise


def benchmark_of(run: Run, shares: Floats, warnings: list[str], is_authors: bool) -> Population:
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
            warnings.append(
                f"The benchmarks' biology and fishery give {name} of {ours:,.6g}, where the run "
                f"has {theirs:,.6g}. So these reference points are not the run's own."
            )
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
        pairs["an unfished spawning biomass"] = b100, given["ssb_unfished"] * run.to_females()
    spr, spawners, catch = (given.get(f"{name}_btgt", 0) for name in ("spr", "ssb", "dead_catch"))
    f = cycle.f_for_spr(spr) if 0 < spr < 1 and spawners and not is_authors else None
    if f is not None:
        per_recruit = float(cycle.catch(cycle.numbers_per_recruit(f), np.array([f]))[0])
        recruits = spawners * run.to_females() / cycle.spawners_per_recruit(f)
        pairs["a yield at the biomass target"] = per_recruit * recruits, catch
    return pairs
