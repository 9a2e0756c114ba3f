"""Bias and interval coverage, from refits to data simulated from the fit."""

from dataclasses import replace
from functools import partial
from statistics import fmean, median

from assess.config.load import Config
from assess.core.errors import ConvergenceError
from assess.core.rows import Row, grouped
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule
from assess.results.estimates import Estimate, Estimates, Key
from assess.results.fit import Fit
from assess.results.quantities import MSY_RATE
from assess.results.results import Results

KEY = ("quantity", "species", "source", "area", "year")
_LAST_YEAR = ("biomass", "spawning_biomass", "fishing_mortality")
_OF_MSY = ("msy", "f_msy", "b_msy", MSY_RATE)
_LIMITS = ("ofl", "max_abc", "abc")


def _refit_simulated(base: Base, task: int) -> Outcome:
    model, truth = base.model.simulate(base.model.values_from(base.optimum), base.rng(task))
    outcome = refit(model, base.optimum, errors=True, advise=partial(_judged, base))
    return replace(outcome, truth=_judged(base, truth))


def _judged(base: Base, fit: Fit) -> list[Estimate]:
    """The estimated scalars, the last year's state of the stock, and next year's limits."""
    year = base.assessment.stock.year
    wanted = {p.key for p in base.model.parameters if not p.fixed}
    for species in ("", *base.fit.species):
        wanted |= {Key(quantity, species, "", "", "", year) for quantity in _LAST_YEAR}
        wanted |= {Key(quantity, species, "", "", "", year + 1) for quantity in _LIMITS}
    if base.fit.estimates.get(MSY_RATE):
        wanted |= {Key(quantity, "", "", "", "", None) for quantity in _OF_MSY}
    # The simulated stock ends in the assessment year, so next year's intervals have no truth.
    return [
        row._replace(lower=None, upper=None) if row.quantity in _LIMITS else row
        for row in base.advise(fit)
        if row.key in wanted
    ]


def simulate(config: Config, schedule: Schedule, replicates: int) -> Results:
    base = Base.of(config, "simulate")
    results = base.results(config, "simulate", replicates=replicates)
    results.labels.append("Refits to simulated data")
    outcomes = schedule.run(partial(_refit_simulated, base), replicates, results, base.seconds / 2)
    rows: list[Row] = []
    for number, outcome in enumerate(outcomes, 1):
        truth = {row.key: row.estimate for row in Outcome(outcome.truth).estimates}
        rows += [
            {"replicate": number}
            | {name: getattr(row, name) for name in (*KEY, "estimate", "lower", "upper")}
            | {"truth": truth[row.key]}
            for row in outcome.estimates
            if row.key in truth
        ]
    if not rows:
        raise ConvergenceError("No refit to simulated data converged.", outcomes[0].failure)
    results.details = {
        "refits": [outcome.record(f"replicate_{i}") for i, outcome in enumerate(outcomes, 1)],
        "replicates": rows,
        "performance": _performance(rows, results.estimates),
    }
    (biomass,) = grouped(results.details["performance"], "quantity", "species")["biomass", ""]
    results.facts["verdict"] = (
        f"{biomass['replicates']} of {replicates} refits converged. The {results.year} "
        f"biomass has a median bias of {biomass['median_bias']:+.1%}, and its 95% interval "
        f"contains the true value in {biomass['coverage']:.1%} of them."
    )
    return results


def _performance(replicates: list[Row], estimates: Estimates) -> list[Row]:
    """An estimate on a bound has no interval, and so misses unless it is exactly right."""
    table: list[Row] = []
    for key, rows in grouped(replicates, *KEY).items():
        errors = [
            (row["estimate"] - row["truth"]) / abs(row["truth"]) for row in rows if row["truth"]
        ]
        hits = [
            row["estimate"] == row["truth"]
            if row["lower"] is None
            else row["lower"] <= row["truth"] <= row["upper"]
            for row in rows
        ]
        has_intervals = any(row["lower"] is not None for row in rows)
        measures = {
            "median_bias": median(errors) if errors else None,
            "mean_bias": fmean(errors) if errors else None,
            "coverage": fmean(hits) if has_intervals else None,
        }
        table.append(dict(zip(KEY, key, strict=True)) | measures | {"replicates": len(rows)})
        quantity, species, source, area, year = key
        judged = f"{quantity}[{source}]" if source else quantity
        for name, value in measures.items():
            if value is not None:
                estimates.add(name, value, source=judged, species=species, area=area, year=year)
    return table
