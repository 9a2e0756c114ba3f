"""From the filter's outputs, which are [year, species], to estimates and tidy tables."""

import math
from itertools import pairwise

import numpy as np

from assess.core.arrays import Floats
from assess.core.names import WHOLE
from assess.estimators.fitting.residuals import add_residual_statistics, index_fit_row
from assess.estimators.surplus_production.prepare import ProductionData
from assess.results.fit import Fit

Outputs = dict[str, Floats]
STATES = ("biomass", "smoothed_biomass")
TOTALS = [f"total {state}" for state in STATES]
UNCERTAIN = [*STATES, "fishing_mortality", "survey", "reference_points", *TOTALS]


def add_estimates(fit: Fit, data: ProductionData, outputs: Outputs, errors: Outputs) -> None:
    """A state's variance is the filter's own, plus that which the parameters pass on."""

    def add(quantity: str, output: str, column: int, species: str) -> None:
        for t, value in enumerate(outputs[output][:, column].tolist()):
            own = outputs[f"variance of {output}"][t, column] if quantity in STATES else 0
            se = math.sqrt(errors[output][t, column] ** 2 + max(own, 0)) if errors else None
            fit.estimates.add(quantity, value, se, species=species, year=int(data.years[0]) + t)

    for i, species in enumerate(data.species):
        for quantity in (*STATES, "fishing_mortality"):
            add(quantity, quantity, i, species)
        for row, quantity in enumerate(("f_msy", "b_msy", "msy")):
            se = errors["reference_points"][row, i] if errors else 0
            value = outputs["reference_points"][row, i]
            fit.estimates.add(quantity, value, se or None, species=species)
        production = np.diff(outputs["smoothed_biomass"][:, i]) + data.catch[:, i]
        for year, value in zip(data.years.tolist(), production, strict=True):
            fit.estimates.add("surplus_production", value, species=species, year=year)
    if data.species != [WHOLE]:
        for quantity in STATES:
            add(quantity, f"total {quantity}", 0, WHOLE)


def add_fits(fit: Fit, data: ProductionData, outputs: Outputs, errors: Outputs) -> None:
    """Each survey beside its midyear prediction, and the production that the surveys imply."""
    predicted = outputs["survey"]
    own_variance = outputs["log variance of survey"]
    log_sd = np.sqrt((errors["survey"] / predicted) ** 2 + own_variance)
    log_errors = np.log(data.survey / predicted)
    ahead = log_errors / np.sqrt(own_variance + data.survey_cv**2)
    seen = ~np.isnan(data.survey)
    residuals = log_errors / data.survey_cv
    add_residual_statistics(fit.estimates, "survey", log_errors[seen], residuals[seen])
    fit.details["index_fits"], fit.details["survey_production"] = [], []
    for i, species in enumerate(data.species):
        for t, year in enumerate(data.years.tolist()):
            observed = (data.survey[t, i], *[data.survey_cv[t, i]] * 2) if seen[t, i] else ()
            row = index_fit_row(
                "survey", species, WHOLE, year, predicted[t, i], log_sd[t, i], *observed
            )
            row["one_step_residual"] = ahead[t, i] if observed else None
            fit.details["index_fits"].append(row)
        biomass = data.survey[:, i] / outputs["catchability"][i, 0]
        for start, end in pairwise(np.flatnonzero(seen[:, i]).tolist()):
            # Surveys are at midyear, so the two end years give half their catch.
            catch = data.catch[start : end + 1, i].sum() - data.catch[[start, end], i].sum() / 2
            fit.details["survey_production"].append(
                {
                    "species": species,
                    "from_year": int(data.years[start]),
                    "to_year": int(data.years[end]),
                    "mean_biomass": (biomass[start] + biomass[end]) / 2,
                    "production": (biomass[end] - biomass[start] + catch) / (end - start),
                }
            )
