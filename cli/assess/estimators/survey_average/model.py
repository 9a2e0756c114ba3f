"""B = Σ w b / Σ w, with variance Σ w² SE² / (Σ w)², which is 1/Σ w for inverse variances."""

import math

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.names import WHOLE, described
from assess.estimators.fitting.residuals import index_fit_row
from assess.estimators.survey_average.settings import SurveyAverage
from assess.inputs.table import InputTable
from assess.results.fit import Fit
from assess.stock.data import StockData
from assess.stock.surveys import sum_strata


@frozen
class Surveys:
    """One species' surveys in order. Their weights sum to one, and are zero for the unused."""

    years: Ints
    biomass: Floats
    se: Floats
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.biomass)

    @property
    def variance(self) -> float:
        return float(self.weights**2 @ self.se**2)


@frozen
class SurveyAverageModel:
    year: int
    by_species: dict[str, Surveys]

    @property
    def species(self) -> list[str]:
        return list(self.by_species)

    def fit(self) -> Fit:
        fit = Fit(self.year, self.species, biomass_is_mean=True)
        averages = {name: (each.mean, each.variance) for name, each in self.by_species.items()}
        averages[WHOLE] = tuple(np.sum(list(averages.values()), axis=0))
        for species, (mean, variance) in averages.items():
            for year in range(self.year, self.year + 3):
                fit.estimates.add("biomass", mean, math.sqrt(variance), species=species, year=year)
        rows = fit.details["index_fits"] = []
        for species, each in self.by_species.items():
            spread = math.sqrt(each.variance) / each.mean if each.mean else 0
            for year, biomass, se, weight in zip(
                each.years.tolist(), each.biomass, each.se, each.weights, strict=True
            ):
                cv = se / biomass if biomass else None
                log_sd = cv and math.sqrt(math.log1p(cv**2))
                row = index_fit_row(
                    "survey", species, WHOLE, year, each.mean or 1, spread, biomass, cv, log_sd
                )
                unused = dict.fromkeys(("predicted", "lower", "upper", "residual"))
                rows.append(row | {"weight": weight} | ({} if weight and each.mean else unused))
        return fit


def build(settings: SurveyAverage, stock: StockData) -> SurveyAverageModel:
    summed = sum_strata(stock.survey("survey"), stock.warn).groups("species")
    by_species = {name: _surveys(rows, name, settings) for (name,), rows in summed.items()}
    return SurveyAverageModel(stock.year, by_species)


def _surveys(rows: InputTable, species: str, settings: SurveyAverage) -> Surveys:
    recent = 1 if settings.weighting == "last" else settings.recent_surveys
    count = len(settings.weights) if settings.weights else recent
    if len(rows) < count:
        raise InputError(
            f"{rows.file}: {described(species)} has {len(rows)} surveys, and the average "
            f"needs {count}. Lower `recent_surveys`, or give fewer `weights`."
        )
    se = np.nan_to_num(rows["cv"] * rows["value"])
    weights = np.zeros(len(rows))
    weights[-count:] = settings.weights or 1
    if settings.weighting == "inverse_variance" and not settings.weights:
        rows.refuse(
            (weights > 0) & (se == 0),
            "a survey estimate of zero has no variance to weight by. Use `weighting: equal`.",
        )
        weights[-count:] = se[-count:] ** -2.0
    return Surveys(rows["year"], rows["value"], se, weights / weights.sum())
