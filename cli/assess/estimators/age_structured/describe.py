"""From the model's outputs to estimates, tidy tables and a population to project."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats
from assess.core.fit import Fit, Population
from assess.core.names import WHOLE
from assess.core.results import Row
from assess.estimators.age_structured import compositions
from assess.estimators.age_structured.data import AgeData
from assess.estimators.likelihood_model import add_residual_statistics, index_fit_row

SERIES = ["biomass", "spawning_biomass", "recruitment", "fishing_mortality"]
Outputs = dict[str, Floats]


def add_series(fit: Fit, data: AgeData, outputs: Outputs, errors: Outputs) -> None:
    for quantity in SERIES:
        ses = errors[quantity][:, 0].tolist() if errors else [None] * len(data.years)
        for year, value, se in zip(
            data.years.tolist(), outputs[quantity][:, 0].tolist(), ses, strict=True
        ):
            fit.estimates.add(quantity, value, se, year=year)


def add_fits(fit: Fit, data: AgeData, outputs: Outputs, errors: Outputs) -> None:
    """Each data set beside its predictions, with the paper's statistics."""
    estimates, years = fit.estimates, data.years.tolist()
    fit.details["index_fits"] = []
    for name, index in data.indices.items():
        predicted, se = outputs[f"index {name}"][:, 0], errors[f"index {name}"][:, 0]
        log_errors = np.log(index.values / predicted[index.years])
        add_residual_statistics(estimates, name, log_errors, log_errors / index.cv)
        seen = {
            t: (v, cv, cv) for t, v, cv in zip(index.years, index.values, index.cv, strict=True)
        }
        fit.details["index_fits"] += [
            index_fit_row(
                name, WHOLE, WHOLE, year, predicted[t], se[t] / predicted[t], *seen.get(t, ())
            )
            for t, year in enumerate(years)
        ]
    log_recruits = np.log(outputs["recruitment"][: data.recruited_years, 0])
    estimates.add("rmse", float(log_recruits.std()), source="recruitment_deviations")
    for year, catch in zip(years, outputs["fitted_catch"][:, 0], strict=True):
        estimates.add("fitted_catch", catch, year=year)

    rows: list[Row] = []
    for source, observed in data.compositions.items():
        predicted = outputs[f"composition {source}"]
        residuals = compositions.normalised_residuals(observed, predicted)
        effective = compositions.effective_sample_sizes(observed, predicted)
        sizes = observed.weight * observed.sample_sizes
        add_residual_statistics(
            estimates, source, (observed.proportions - predicted).ravel(), residuals.ravel()
        )
        estimates.add("input_sample_size", sizes.mean(), source=source)
        estimates.add("effective_sample_size", effective.mean(), source=source)
        rows += [
            {
                "source": source,
                "kind": observed.kind,
                "year": years[observed.years[t]],
                "bin": observed.bins[b],
                "observed": observed.proportions[t, b],
                "predicted": predicted[t, b],
                "residual": residuals[t, b],
                "sample_size": sizes[t],
                "effective_sample_size": effective[t],
            }
            for t, b in np.ndindex(predicted.shape)
        ]
    fit.details |= {"compositions": rows} if rows else {}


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
    fit.details["selectivity"] = [
        {
            "source": name.removeprefix("selectivity "),
            "year": years[t],
            "age": ages[a],
            "selectivity": value,
        }
        for name, curve in outputs.items()
        if name.startswith("selectivity ")
        for (t, a), value in np.ndenumerate(curve / curve.max(axis=1, keepdims=True))
    ]


def add_population(fit: Fit, data: AgeData, outputs: Outputs, natural_mortality: float) -> None:
    """The last year's numbers up to the observed plus group, with recent mean schedules."""
    count, recent = len(data.observed_ages), data.settings.recent_years
    curve = outputs["selectivity fishery"] / outputs["selectivity fishery"].max(
        axis=1, keepdims=True
    )

    def with_plus_group(by_age: Floats) -> Floats:
        return np.append(by_age[: count - 1], by_age[count - 1 :].mean())

    def in_year(t: int, span: slice) -> Population:
        numbers = outputs["numbers"][t]
        weight = with_plus_group(data.population_weight[span].mean(axis=0))
        selectivity = with_plus_group(curve[span].mean(axis=0))
        return Population(
            year=int(data.years[t]),
            ages=data.observed_ages,
            numbers=np.append(numbers[: count - 1], numbers[count - 1 :].sum())[None],
            natural_mortality=np.full((1, count), natural_mortality),
            maturity=with_plus_group(outputs["maturity"][:, 0]),
            spawning_weight=weight,
            population_weight=weight[None],
            fishery_weight=with_plus_group(data.fishery_weight[span].mean(axis=0))[None, None],
            selectivity=(selectivity / selectivity.max())[None, None],
            gear_shares=np.ones(1),
            spawning_month=data.settings.spawning_month,
            recruitments=outputs["recruitment"][: data.recruited_years, 0][is_used],
        )

    year_classes = data.years[: data.recruited_years] - data.ages[0]
    is_used = year_classes >= data.settings.recruitment.first_year_class
    fit.population = replace(
        in_year(-1, slice(-recent, None)),
        recent_f=float(outputs["fishing_mortality"][-recent - 1 : -1].mean()),
        last_year=in_year(-2, slice(-2, -1)),
    )
    fit.year_classes = year_classes[is_used][[0, -1]].tolist() if is_used.any() else None
    fit.recruited_until = int(data.years[data.recruited_years - 1])
    fit.first_age = int(data.ages[0])
