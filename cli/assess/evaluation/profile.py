"""Profiles of the likelihood and the advice over one parameter, or over the CV of its prior."""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from assess.config.load import Config
from assess.core.errors import ConvergenceError, InputError, listed, suggest
from assess.core.estimable import between
from assess.estimators.fitting.parameters import Parameter
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule
from assess.results.results import Results

CUTOFF = 1.920729  # half the 95% point of chi-squared with one degree of freedom
STANDARD_ERRORS = 3  # to each side, by default
_SHORT_NAMES = {"m": "natural_mortality", "q": "catchability", "process_error": "process_error_sd"}


def _refit_at_value(
    base: Base, held: dict[str, float], p: Parameter, values: list[float], task: int
) -> Outcome:
    """`values` are on the natural scale."""
    held = held | {p.name: p.working(values[task])}
    return refit(base.model, base.optimum, held=held, advise=base.advise)


def _refit_at_prior_cv(
    base: Base, held: dict[str, float], p: Parameter, cvs: list[float], task: int
) -> Outcome:
    model = base.model.with_prior_cv(p.name, cvs[task])
    return refit(model, base.optimum, held=held, advise=base.advise)


def find_parameter(base: Base, name: str) -> Parameter:
    """By its full name, or by its quantity where only one parameter has that."""
    wanted, parameters = _SHORT_NAMES.get(name.casefold(), name), base.model.parameters
    matches = [p for p in parameters if p.name.casefold() == wanted.casefold()]
    matches = matches or [p for p in parameters if p.quantity == wanted]
    if matches and all(p.is_effect for p in matches):
        raise InputError(
            f"'{name}' is integrated out, so it cannot be fixed at a value. Profile a parameter of "
            "its distribution, such as `recruitment_sigma`, or run `assess mcmc`."
        )
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(
            f"'{name}' names several parameters. {suggest('', (p.name for p in matches))}"
        )
    if wanted == "natural_mortality":
        raise InputError(
            "M is not in this model's likelihood, so there is nothing to profile. "
            "To see its effect on the advice, write alternatives that change it, and run "
            "`assess compare`."
        )
    scalars = [p.name for p in parameters if not p.element]
    raise InputError(f"There is no parameter '{name}'. {suggest(name, scalars)}")


def profile(
    config: Config,
    schedule: Schedule,
    name: str,
    values: list[float],
    points: int,
    prior_cvs: list[float],
    hold: list[str],
) -> Results:
    base = Base.of(config, "profile")
    parameter = find_parameter(base, name)
    held_names = [find_parameter(base, each).name for each in hold]
    held = {each: base.optimum[each] for each in held_names}
    if prior_cvs and (values or not parameter.prior or min(prior_cvs) <= 0):
        raise InputError(
            "--prior-cv needs CVs above zero and a parameter that has a prior. It cannot be "
            "combined with --values."
        )
    if parameter.log and any(v < 0 or (v == 0 and parameter.on_lower != "zero") for v in values):
        raise InputError(f"--values: {parameter.name} must be above zero.")
    values = sorted(set(values or _default_values(base, parameter, points)))
    prior_cvs = sorted(set(prior_cvs))
    results = base.results(
        config,
        "profile",
        parameter=parameter.name,
        values=values,
        prior_cvs=prior_cvs,
        hold=list(held),
    )
    refit_at, grid = (_refit_at_prior_cv, prior_cvs) if prior_cvs else (_refit_at_value, values)
    job = partial(refit_at, base, held, parameter, grid)
    outcomes = schedule.run(job, len(grid), results, base.seconds / 2)
    if all(outcome.failure for outcome in outcomes):
        raise ConvergenceError("No point of the profile converged.", outcomes[0].failure)
    results.details["refits"] = []
    for i, outcome in enumerate(outcomes):
        results.estimates.extend(outcome.under(f"point_{i + 1}"))
        fitted = None if outcome.failure else parameter.natural(outcome.optimum[parameter.name])
        facts = {"prior_cv": prior_cvs[i], "value": fitted} if prior_cvs else {"value": values[i]}
        results.details["refits"].append(outcome.record(f"point_{i + 1}", **facts))
    if prior_cvs:
        found = [row for row in results.details["refits"] if not row["failure"]]
        results.facts["verdict"] = (
            f"As its prior's CV goes from {found[0]['prior_cv']:g} to {found[-1]['prior_cv']:g}, "
            f"{parameter.name} goes from {found[0]['value']:.4g} to {found[-1]['value']:.4g}."
        )
    else:
        changes = {
            v: o.objective - base.nll
            for v, o in zip(values, outcomes, strict=True)
            if o.objective is not None and not o.failure
        }
        results.facts["verdict"] = _verdict(parameter, base, changes)
        results.facts["base_value"] = parameter.natural(base.optimum[parameter.name])
    return results


def _default_values(base: Base, p: Parameter, points: int) -> list[float]:
    assert base.fit.likelihood.covariance is not None
    position, center = base.model.parameters.index(p), base.optimum[p.name]
    if p.on_lower == "zero" and center <= p.lower:
        return [float(value) for value in np.linspace(0, 2 * math.exp(p.start), points)]
    se = math.sqrt(base.fit.likelihood.covariance[position, position])
    without_se = 0.5 if p.log else abs(center) / 4 or 1
    reach = min(STANDARD_ERRORS * se, 2 if p.log else math.inf) or without_se
    grid = np.linspace(center - reach, center + reach, points)
    return [p.natural(value) for value in grid.clip(p.lower, p.upper).tolist()]


def _verdict(p: Parameter, base: Base, changes: dict[float, float]) -> str:
    """Values that were asked for beyond the config's bounds are shown, but judge nothing."""
    estimate, rounding = p.natural(base.optimum[p.name]), 1e-9
    allowed = {
        value: change
        for value, change in changes.items()
        if not p.has_stated_bounds or p.lower - rounding <= p.working(value) <= p.upper + rounding
    }
    verdict = interval(p, estimate, allowed or {estimate: 0.0})
    if not p.has_stated_bounds:
        return verdict
    verdict += f" The config bounds it {between((p.natural(p.lower), p.natural(p.upper)))}."
    if outside := [f"{value:.4g}" for value in changes if value not in allowed]:
        verdict += (
            f" The fits outside those bounds, at {listed(outside)}, are not used for the interval."
        )
    return verdict


def interval(
    p: Parameter, estimate: float, changes: dict[float, float], least: float = 1e-3, lead: str = ""
) -> str:
    """`least` is the smallest change that counts. A `lead` takes the place of the estimate."""
    best = min(changes, key=changes.__getitem__)
    if changes[best] < -least and not p.fixed:
        return (
            f"A better fit lies at {p.name} = {best:.4g}, by {-changes[best]:.3g} in negative "
            "log-likelihood. Either the run is not at the optimum, or it is on a bound."
        )
    curve = sorted((changes | {estimate: 0.0}).items())
    floor = min(change for _, change in curve)
    # The root of the change is nearly linear in the parameter, so it interpolates well.
    roots = [(value, math.sqrt(change - floor) - math.sqrt(CUTOFF)) for value, change in curve]
    is_at_zero = curve[0][0] == 0 and (p.log or p.lower == 0)
    ends = ["0" if is_at_zero else f"below {curve[0][0]:.4g}", f"above {curve[-1][0]:.4g}"]
    for side, (value, bound) in enumerate(((curve[0][0], p.lower), (curve[-1][0], p.upper))):
        if p.has_stated_bounds and math.isclose(value, p.natural(bound)):
            ends[side] = f"its bound of {value:.4g}"
    for (left, at_left), (right, at_right) in pairwise(roots):
        if (at_left > 0) != (at_right > 0):
            crossing = left + (right - left) * at_left / (at_left - at_right)
            ends[int(at_right > 0)] = f"{crossing:.4g}"
    lead = lead or f"{p.name} is {'fixed at' if p.fixed else 'estimated as'} {estimate:.4g}."
    prior = ", with its prior," if p.prior else ""
    return f"{lead} Its 95% profile interval{prior} runs from {ends[0]} to {ends[1]}."
