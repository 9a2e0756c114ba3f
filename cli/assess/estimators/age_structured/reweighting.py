"""Refitting until each composition's weight is the one that its fit calls for."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Protocol

from assess.core.arrays import Floats
from assess.core.notices import About, Notice
from assess.core.rows import Row
from assess.core.words import capitalized
from assess.estimators.age_structured.compositions import next_weight
from assess.estimators.age_structured.data import AgeData
from assess.estimators.fitting.likelihood_model import ByName
from assess.results.fit import Check, Fit, Likelihood

WEIGHT_TOLERANCE = 1e-3
MOST_REWEIGHTINGS = 50


class Model(Protocol):
    def fit(self, start: ByName, held: ByName, errors: bool) -> Fit: ...

    def predicted_compositions(self, optimum: Mapping[str, float]) -> dict[str, list[Floats]]: ...

    def look_for_rival(self, fit: Fit) -> None: ...

    def better_within_bounds(self, fit: Fit) -> ByName: ...


def fit_reweighted(
    model_of: Callable[[AgeData], Model], data: AgeData, start: ByName, held: ByName, errors: bool
) -> Fit:
    assert data.settings.reweighting is not None
    if why := data.settings.why_not_reweighted():
        failure = Check("Weights", "failed", f"{capitalized(why)}.")
        return Fit(int(data.years[-1]), checks=[failure])
    method, constant = data.settings.reweighting.method, data.settings.multinomial_constant
    data = replace(data, settings=data.settings.model_copy(update={"reweighting": None}))
    history: list[Row] = []
    untuned = {s for s, (*_, each) in data.settings.compositions().items() if each.is_self_weighted}
    is_cold = may_start_over = not (start or held)
    for iteration in range(MOST_REWEIGHTINGS):
        model, sets = model_of(data), data.compositions
        fit = model.fit(start, held, errors=False)
        if fit.failures:
            return fit
        start = fit.likelihood.optimum
        predicted = model.predicted_compositions(start)
        tuned = (source for source in sets if source not in untuned)
        found = {s: next_weight(method, sets[s], predicted[s], constant) for s in tuned}
        weights = fit.likelihood.composition_weights
        history += [{"iteration": iteration, "source": s, "weight": weights[s]} for s in sets]
        changes = {s: abs(math.log(w / weights[s])) for s, w in found.items() if w}
        if max(changes.values(), default=0) < WEIGHT_TOLERANCE:
            if may_start_over and (better := model.better_within_bounds(fit)):
                start, may_start_over = better, False  # once, or two optima could alternate
                continue
            fit = model.fit(start, held, errors)
            if is_cold:  # the optima move with the weights, so the first fit's rival is out of date
                model.look_for_rival(fit)
            fit.details["weight_history"] = history
            fit.checks.append(Check("Weights", "passed", f"Settled in {iteration + 1} fits."))
            for source in sorted(found.keys() - changes.keys()):
                finding = (
                    "there is only one year, which is too few for the Francis method, so the "
                    "weight is unchanged."
                )
                subject = About(source, source, f"the {source.replace('_', ' ')} data")
                fit.warnings.append(Notice("not-reweighted", subject, finding))
            return fit
        weights = weights | {s: weight for s, weight in found.items() if weight}
        sets = {s: [replace(each, weight=weights[s]) for each in sets[s]] for s in sets}
        data = replace(data, compositions=sets)
    worst = max(changes, key=changes.__getitem__)
    detail = f"The weight of {worst} had not settled after {MOST_REWEIGHTINGS} fits."
    remedy = "Try another reweighting method, or fix the weights."
    failure = Check("Weights", "failed", detail)
    return Fit(int(data.years[-1]), checks=[failure], likelihood=Likelihood(remedy=remedy))
