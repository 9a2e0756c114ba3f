"""From the model's outputs to estimates and tidy tables."""

import math

import numpy as np

from assess.core.arrays import Floats
from assess.core.names import WHOLE
from assess.estimators.age_structured import compositions
from assess.estimators.age_structured.data import AgeData, Outputs
from assess.estimators.fitting.residuals import add_residual_statistics, index_fit_row, observation
from assess.results.fit import Fit
from assess.results.quantities import TIME_SERIES


def add_series(fit: Fit, data: AgeData, outputs: Outputs, errors: Outputs) -> None:
    for quantity in TIME_SERIES:
        for t, year in enumerate(data.years.tolist()):
            se = errors[quantity][t, 0] if errors else None
            fit.estimates.add(quantity, outputs[quantity][t, 0], se, year=year)


def add_fits(fit: Fit, data: AgeData, outputs: Outputs, errors: Outputs) -> None:
    """Each data set beside its predictions, with the paper's statistics."""
    fit.details["index_fits"] = []
    for name in data.indices:
        _add_index(fit, data, name, outputs, errors)
    log_recruits = np.log(outputs["recruitment"][: data.recruited_years, 0])
    fit.estimates.add("rmse", float(log_recruits.std()), source="recruitment_deviations")
    for year, catch in zip(data.years.tolist(), outputs["fitted_catch"][:, 0], strict=True):
        fit.estimates.add("fitted_catch", catch, year=year)
    for source in data.compositions:
        _add_composition(fit, data, source, outputs[f"composition {source}"])


def _add_index(fit: Fit, data: AgeData, name: str, outputs: Outputs, errors: Outputs) -> None:
    index, residuals = data.indices[name], outputs[f"residuals {name}"][:, 0]
    predicted, se = outputs[f"index {name}"][:, 0], errors[f"index {name}"][:, 0]
    ratios = index.values / predicted[index.years]
    add_residual_statistics(fit.estimates, name, np.log(ratios[ratios > 0]), residuals)
    rows = [
        index_fit_row(name, WHOLE, WHOLE, year, predicted[t], se[t] / predicted[t])
        for t, year in enumerate(data.years.tolist())
    ]
    is_normal = data.settings.surveys[name].errors == "normal"
    for i, t in enumerate(index.years):
        rows[t] |= observation(index.values[i], index.cv[i], index.sd[i], is_normal)
        rows[t]["residual"] = residuals[i]
    fit.details["index_fits"] += rows


def _add_composition(fit: Fit, data: AgeData, source: str, predicted: Floats) -> None:
    observed, estimates = data.compositions[source], fit.estimates
    residuals = compositions.normalised_residuals(observed, predicted)
    effective = compositions.effective_sample_sizes(observed, predicted)
    sizes = observed.weight * observed.sample_sizes
    errors, is_observed = observed.proportions - predicted, observed.is_observed
    add_residual_statistics(estimates, source, errors[is_observed], residuals[is_observed])
    estimates.add("input_sample_size", sizes.mean(), source=source)
    estimates.add("effective_sample_size", effective.mean(), source=source)

    # Each data set has its own draws, so that leaving one out changes no other's.
    rng = np.random.default_rng([data.seed, *source.encode(errors="replace")])
    constant = data.settings.multinomial_constant
    one_step = compositions.one_step_residuals(observed, predicted, constant, rng)
    cells = () if one_step is None else np.ndenumerate(one_step)
    one_step_of = {cell: value for cell, value in cells if not math.isnan(value)}
    if len(one_step_of) > 1:
        estimates.add("osa_sdnr", float(np.std([*one_step_of.values()], ddof=1)), source=source)
    fit.details.setdefault("compositions", []).extend(
        {
            "source": source,
            "kind": observed.kind,
            "year": int(data.years[observed.years[t]]),
            "bin": observed.bins[b],
            "observed": observed.proportions[t, b],
            "predicted": predicted[t, b],
            "residual": residuals[t, b],
            "sample_size": sizes[t],
            "effective_sample_size": effective[t],
            "osa_residual": one_step_of.get((t, b)),
        }
        for t, b in np.argwhere(is_observed).tolist()
    )


def add_tables_at_age(fit: Fit, data: AgeData, outputs: Outputs) -> None:
    years, ages = data.years.tolist(), data.ages.tolist()
    fit.details["numbers_at_age"] = [
        {"year": years[t], "age": ages[a], "numbers": value}
        for (t, a), value in np.ndenumerate(outputs["numbers"])
    ]
    grams = data.population_weight[-1] / data.biomass_per_gram
    fit.details["life_history"] = [
        {"age": age, "weight": weight, "maturity": maturity}
        for age, weight, maturity in zip(ages, grams, outputs["maturity"][:, 0], strict=True)
    ]
    rows = fit.details["selectivity"] = []
    for fleet in data.settings.selectivities:
        curve = outputs[f"selectivity {fleet}"]
        for (t, a), value in np.ndenumerate(curve / curve.max(axis=1, keepdims=True)):
            rows.append({"source": fleet, "year": years[t], "age": ages[a], "selectivity": value})
