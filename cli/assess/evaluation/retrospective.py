"""The retrospective analysis: the same model, with the last years of every kind of data removed."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from statistics import fmean

from assess.config.load import Config
from assess.core.errors import ConvergenceError, InputError, listed, year_spans
from assess.core.names import WHOLE, described
from assess.core.notices import Notice, about
from assess.core.rows import grouped
from assess.estimators.fitting.likelihood_model import LikelihoodModel
from assess.estimators.registry import build_model
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule
from assess.results.estimates import Estimate, Estimates
from assess.results.fit import Fit
from assess.results.quantities import TIME_SERIES, USUAL_RHO
from assess.results.results import Results


def _refit_peel(base: Base, task: int) -> Outcome:
    stock, estimator = base.assessment.stock, base.assessment.settings.estimator
    last_year = stock.year - task - 1
    assert estimator is not None
    for name, first in _first_years(base.fit).items():
        if first > last_year and name in estimator.scale_free_indices():
            estimator = estimator.without(name)
    model = build_model(estimator, stock.peeled(last_year))
    assert isinstance(model, LikelihoodModel)

    def past_rows(fit: Fit) -> list[Estimate]:
        return [row for row in fit.estimates if (row.year or 0) <= last_year]

    starts = [base.optimum, {}]
    if model.may_have_several_optima:  # the peel is then the run that its year would have had
        starts.reverse()
    outcome = refit(model, starts[0], advise=past_rows)
    if outcome.failure:
        outcome = refit(model, starts[1], advise=past_rows)
    lost = sorted(_parts(base.fit.estimates) - _parts(outcome.estimates))
    if lost and not outcome.failure:
        failure = f"It has no data for {listed(lost)}, so its total is not comparable."
        return Outcome(failure=failure)
    return outcome


def _first_years(fit: Fit) -> dict[str, int]:
    """Of each index."""
    observed = [row for row in fit.details.get("index_fits", []) if row["observed"]]
    return {
        name: min(r["year"] for r in own) for (name,), own in grouped(observed, "source").items()
    }


def _parts(estimates: Estimates) -> set[str]:
    return {described(row.species, row.area) for row in estimates.select("biomass")}


def retrospective(config: Config, schedule: Schedule, peels: int) -> Results:
    base = Base.of(config, "retro")
    first_year, year = min(base.fit.biomass()), base.assessment.stock.year
    if year - peels <= first_year:
        raise InputError(
            f"--peels: the data start in {first_year}, so use at most "
            f"{year - first_year - 1} peels."
        )
    results = base.results(config, "retro", peels=peels)
    last_years = range(year - 1, year - peels - 1, -1)
    observed = [row["year"] for row in base.fit.details.get("index_fits", []) if row["observed"]]
    observed += [row["year"] for row in base.fit.details.get("compositions", [])]
    results.notices += empty_peels(observed, last_years, year)
    outcomes = schedule.run(partial(_refit_peel, base), peels, results, base.seconds)
    named = {
        f"peel_{year - last}": (last, each) for last, each in zip(last_years, outcomes, strict=True)
    }
    results.details["refits"] = [
        each.record(name, year=last) for name, (last, each) in named.items()
    ]
    add_peels(results, named, base.fit, peels)
    return results


def add_peels(
    results: Results, peels: Mapping[str, tuple[int, Outcome]], full: Fit, tried: int
) -> None:
    """Their estimates and errors, and Mohn's rho. Each comes with the last year of its data."""
    errors: dict[tuple[str, str], list[float]] = {}
    for name, (last_year, outcome) in peels.items():
        results.estimates.extend(outcome.under(name))
        for (quantity, species), error in _errors(outcome, last_year, full).items():
            errors.setdefault((quantity, species), []).append(error)
            results.estimates.add(
                "peel_error", error, source=quantity, species=species, scenario=name
            )
    if not errors:
        failures = dict.fromkeys(outcome.failure for _, outcome in peels.values())
        raise ConvergenceError("No peel could be fitted.", *failures)
    for (quantity, species), values in errors.items():
        results.estimates.add("mohns_rho", fmean(values), source=quantity, species=species)
        results.estimates.add("peel_count", len(values), source=quantity, species=species)
    results.facts["verdict"] = _verdict(errors, tried)


def _errors(peel: Outcome, last_year: int, full: Fit) -> dict[tuple[str, str], float]:
    """A peel's last estimates relative to the full run's, by quantity and species."""
    errors, estimates = {}, peel.estimates
    for quantity in TIME_SERIES:
        # The last recruitments are set to the mean, so the last estimated one is judged.
        year = peel.recruited_until if quantity == "recruitment" else last_year
        # A filter's estimate has not seen the later data, and its smoother's has.
        smoothed = f"smoothed_{quantity}"
        series = smoothed if full.estimates.select(smoothed) else quantity
        for row in estimates.select(series, area=WHOLE, source="", year=year):
            if reference := full.estimates.find(series, species=row.species, year=year):
                errors[quantity, row.species] = row.estimate / reference - 1
    return errors


def empty_peels(observed: Iterable[int], last_years: Sequence[int], year: int) -> list[Notice]:
    """A peel that removes no observation must agree with the full run, whatever the model."""
    last = max(observed, default=year)
    empty = [each for each in last_years if each >= last]
    if not empty:
        return []
    found = (
        f"the peels that end in {year_spans(empty)} remove no observations, which pulls Mohn's "
        "rho toward zero"
    )
    remedy = ""
    if len(empty) == len(last_years):
        found = "these peels remove no observations, and Mohn's rho does not test the model"
        remedy = f"Use more than {year - last} peels."
    found = f"There is no survey after {last}, so {found}."
    return [Notice("empty-peels", about("retro"), found, remedy)]


def _verdict(errors: dict[tuple[str, str], list[float]], peels: int) -> str:
    judged = "spawning_biomass" if ("spawning_biomass", WHOLE) in errors else "biomass"
    rho, count = fmean(errors[judged, WHOLE]), len(errors[judged, WHOLE])
    low, high = USUAL_RHO
    side = "within" if low <= rho <= high else "outside"
    used = f"{count} of {peels} peels" if count < peels else f"{peels} peel{'s' * (peels > 1)}"
    return (
        f"Mohn's rho for {judged.replace('_', ' ')} is {rho:.3f}, the mean over {used}. "
        f"That is {side} the range of {low} to {high} often accepted for "
        "long-lived stocks."
    )
