"""From the model's outputs to estimates and tidy tables."""

import math
from typing import Any

import numpy as np

from assess.core.arrays import Floats
from assess.core.names import WHOLE
from assess.core.rows import Row
from assess.estimators.age_structured import compositions, recruitment
from assess.estimators.age_structured.composition_likelihoods import LogisticNormal
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.outputs import Outputs, Series
from assess.estimators.age_structured.sources import source_of
from assess.estimators.fitting.residuals import (
    add_composition_statistics,
    add_osa_sdnr,
    add_residual_statistics,
    index_fit_row,
    observation,
)
from assess.inputs.sexes import SEXES
from assess.results.fit import Fit
from assess.results.quantities import TIME_SERIES


def add_series(fit: Fit, data: AgeData, series: Series, errors: Series | None) -> None:
    def add(quantity: str, source: str, values: Floats, se: Floats | None, at: list[int]) -> None:
        for t in at:
            year = int(data.years[t]) if len(values) > 1 else None
            own = None if se is None else se[t, 0]
            fit.estimates.add(quantity, values[t, 0], own, source=source, year=year)

    every_year = list(range(len(data.years)))
    for name in TIME_SERIES:
        add(name, "", getattr(series, name), getattr(errors, name, None), every_year)
    for name, f in series.by_fishery.items():
        if data.of_fishery(name):
            add(
                "fishing_mortality",
                name,
                f,
                errors.by_fishery[name] if errors else None,
                every_year,
            )
    for own, values in series.derived.items():
        se = errors.derived[own] if errors and errors.derived[own].any() else None
        add(*own, values, se, data.varying[own].years.tolist() if len(values) > 1 else [0])


def add_given_values(fit: Fit, data: AgeData, outputs: Outputs) -> None:
    """What the config implies, and no parameter says."""
    for sex, m in enumerate(outputs.natural_mortality):
        is_table = data.mortality_table is not None
        if (
            is_table
            and np.ptp(m) == 0
            and not (sex and m[0, 0] == outputs.natural_mortality[0][0, 0])
        ):
            fit.estimates.add("natural_mortality", m[0, 0], source=source_of(sex=SEXES[sex]))
    for name, use in data.varying.items():
        if prior := use.stated.setting.yearly_prior:
            sd = prior.cv / math.sqrt(len(use.years))
            fit.estimates.add(f"{name.quantity}_prior_sd", sd, source=name.source)


def add_fits(
    fit: Fit, data: AgeData, outputs: Outputs, errors: Series, ahead: dict[str, Floats]
) -> None:
    """Each data set beside its predictions, with the paper's statistics.

    `ahead` has the one-step-ahead residuals that allow for random effects, by source.
    """
    fit.details["index_fits"] = []
    for name in data.indices:
        _add_index(fit, data, name, outputs, errors)
    log_recruits = np.log(outputs.recruits[data.run_in :, 0])
    fit.estimates.add("rmse", float(log_recruits.std()), source="recruitment_deviations")
    catches = {"": np.sum(list(outputs.catch.values()), axis=0)}
    catches |= {name: each for name, each in outputs.catch.items() if data.of_fishery(name)}
    for source, by_year in catches.items():
        for year, catch in zip(data.years.tolist(), by_year[:, 0], strict=True):
            fit.estimates.add("fitted_catch", catch, source=source, year=year)
    for source in data.compositions:
        _add_composition(fit, data, source, outputs, ahead.get(source))
    if ahead:
        _add_totals_ahead(fit, data, ahead)
    _add_recruits(fit, data, outputs, errors)


def _add_index(fit: Fit, data: AgeData, name: str, outputs: Outputs, errors: Series) -> None:
    index, residuals = data.indices[name], outputs.residuals[name][:, 0]
    predicted, se = outputs.series.indices[name][:, 0], errors.indices[name][:, 0]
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


def _add_totals_ahead(fit: Fit, data: AgeData, ahead: dict[str, Floats]) -> None:
    unused = {name: iter(ahead[name].tolist()) for name in data.indices}
    for row in fit.details["index_fits"]:
        row["one_step_residual"] = None if row["observed"] is None else next(unused[row["source"]])
    catches = {data.component(name, "catch"): own.catch for name, own in data.fisheries.items()}
    fit.details["catch_residuals"] = [
        {"source": source, "year": year, "one_step_residual": residual}
        for source, catch in catches.items()
        for year, residual in zip(
            data.years[catch > 0].tolist(), ahead.get(source, ()), strict=True
        )
    ]
    for source in (*data.indices, *catches):
        add_osa_sdnr(fit.estimates, source, list(ahead.get(source, ())))


def _of_sex(data: AgeData, sex: str) -> Row:
    """A two-sex model's tables have a last column more."""
    return {"sex": sex} if len(data.sexes) > 1 else {}


def _rows(data: AgeData, columns: dict[str, Any]) -> list[Row]:
    """From arrays of one length. Only a two-sex model's tables have the last, which is `sex`."""
    names = list(columns)[: None if len(data.sexes) > 1 else -1]
    cells = zip(*(columns[name].tolist() for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in cells]


def _by_year_and_age(data: AgeData, name: str, values: Floats, first: int = 0) -> dict[str, Any]:
    """The columns of a schedule [sex, year, age], from the year and the age at index `first`."""
    sex, t, a = np.indices(values.shape).reshape(3, -1)
    years, ages, sexes = data.years[first + t], data.ages[first + a], np.array(SEXES)[sex]
    return {"year": years, "age": ages, name: values.ravel(), "sex": sexes}


def _add_composition(
    fit: Fit, data: AgeData, source: str, outputs: Outputs, ahead: Floats | None
) -> None:
    # Each data set has its own draws, so that leaving one out changes no other's.
    rng = np.random.default_rng([data.seed, *source.encode(errors="replace")])
    constant, rows, sizes, effective = data.settings.multinomial_constant, [], [], []
    likelihood, predictions = outputs.likelihoods[source], outputs.proportions[source]
    for observed, predicted in zip(data.compositions[source], predictions, strict=True):
        if isinstance(likelihood, LogisticNormal):  # whose log ratios are independent as they are
            residuals = one_step = likelihood.residuals(observed, predicted, constant)
        else:
            residuals = compositions.normalised_residuals(observed, predicted, constant, likelihood)
            one_step = compositions.one_step_residuals(
                observed, predicted, constant, rng, likelihood
            )
        effective.append(likelihood.effective_sizes(observed, predicted))
        sizes.append(observed.weighted_sizes)
        t, cell = np.nonzero(observed.is_observed)
        columns = {
            "source": np.full(len(t), source, dtype=object),
            "kind": np.full(len(t), observed.kind),
            "year": data.years[observed.years[t]],
            "bin": observed.cell_bins[cell],
            "observed": observed.proportions[t, cell],
            "predicted": predicted[t, cell],
            "residual": _or_none(residuals[t, cell]),
            "sample_size": sizes[-1][t],
            "effective_sample_size": effective[-1][t],
            "osa_residual": _or_none(one_step[t, cell]),
            "sex": np.array(observed.sexes)[cell // len(observed.bins)],
        }
        rows += _rows(data, columns)
    fit.details.setdefault("compositions", []).extend(rows)
    if ahead is not None:
        known = [row for row in rows if row["osa_residual"] is not None]
        for row, residual in zip(known, ahead.tolist(), strict=True):
            row["osa_residual"] = residual
    add_composition_statistics(
        fit.estimates, source, rows, *map(np.concatenate, (sizes, effective))
    )


def _or_none(values: Floats) -> Any:
    return np.where(np.isnan(values), np.array(None), values)


def _add_recruits(fit: Fit, data: AgeData, outputs: Outputs, errors: Series) -> None:
    """Each estimated recruitment beside what the curve, or else the mean, expects."""
    about = "curve" if outputs.curve else "mean"
    own = [each for each in data.settings.recruitment.every_penalty if each.about == about]
    penalized = {t for each in own for t in recruitment.penalized_years(data, each).tolist()}
    recruits, deviations = outputs.recruits, outputs.series.recruitment_deviations
    fit.details["recruitment_deviations"] = [
        {
            "year": year,
            "spawning_biomass": outputs.parents[t, 0],
            "recruitment": recruits[t, 0],
            "expected": recruits[t, 0] / math.exp(deviations[t, 0]),
            "deviation": deviations[t, 0],
            "se": errors.recruitment_deviations[t, 0],
            "is_fitted": int(t in penalized),
        }
        for t, year in enumerate(data.recruit_years.tolist())
    ]


def add_process_errors(fit: Fit, data: AgeData, outputs: Outputs, errors: Series) -> None:
    if (recent := outputs.series.recent_process_error) is None:
        return
    se = errors.recent_process_error[0, 0]
    fit.estimates.add("recent_process_error", recent[0, 0], se, scale="identity")
    columns = _by_year_and_age(data, "error", np.array(outputs.process_errors), first=1)
    fit.details["process_errors"] = _rows(data, columns)


def add_tables_at_age(fit: Fit, data: AgeData, outputs: Outputs) -> None:
    ages = data.ages.tolist()
    sexes = [_of_sex(data, SEXES[sex]) for sex in data.sexes]
    numbers = _by_year_and_age(data, "numbers", np.array(outputs.numbers))
    fit.details["numbers_at_age"] = _rows(data, numbers)
    grams = data.population_weight[:, -1] / data.biomass_per_gram
    mortality = np.array([each[-1] for each in outputs.natural_mortality])
    has_one_m = len(sexes) == 1 and np.ptp(mortality) == 0
    fit.details["life_history"] = [
        {"age": ages[a], "weight": weight, "maturity": None if sex else outputs.maturity[-1, a]}
        | ({} if has_one_m else {"natural_mortality": mortality[sex, a]})
        | sexes[sex]
        for (sex, a), weight in np.ndenumerate(grams)
    ]
    rows = fit.details["selectivity"] = []
    for fleet, by_sex in outputs.selectivity.items():
        curves = np.array(by_sex) / np.max(by_sex, axis=(0, 2), keepdims=True)
        source = {"source": np.full(curves.size, fleet, dtype=object)}
        rows += _rows(data, source | _by_year_and_age(data, "selectivity", curves))
