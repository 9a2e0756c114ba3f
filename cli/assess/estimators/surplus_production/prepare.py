"""The arrays of a surplus production model."""

from typing import Any

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.core.estimable import Bounded, Estimable
from assess.core.frozen import frozen
from assess.core.names import WHOLE, described
from assess.core.settings import for_species
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.stock.data import StockData
from assess.stock.surveys import sum_strata

MOST_SPECIES = 12


@frozen
class ProductionData:
    years: Ints
    species: list[str]
    survey: Floats  # [year, species]; NaN where there was none
    survey_cv: Floats  # [year, species]
    catch: Floats  # [year, species]
    catch_covariance: Floats  # [year, species, species], of log catch
    process_sd: float
    growth_rate: list[Estimable]  # by species
    catchability: list[Estimable]
    carrying_capacity: list[Bounded | None]


def prepare(settings: SurplusProduction, stock: StockData) -> ProductionData:
    table = sum_strata(stock.survey("survey"), stock.warn)
    species = table.distinct("species")
    unused = (table["value"] == 0) | (table["year"] < (settings.start_year or 0))
    if unused.any():
        spans = table.years_of(unused)
        found = (
            f"we left out {spans}, when the survey biomass is zero or the model has not yet "
            "started."
        )
        stock.warn("zeros-left-out", table.about(spans), found)
        table = table.where(~unused)
    if not 0 < len(species) <= MOST_SPECIES:
        raise InputError(f"{table.file}: the model takes surveys of 1 to {MOST_SPECIES} species.")
    by_species = table.groups("species")
    for name in species:
        if len(by_species.get((name,), ())) < 2:
            raise InputError(f"{table.file}: {described(name)} needs two surveys or more.")

    first = settings.start_year or int(table["year"].min())
    series = [stock.yearly_catch("the surplus production model", first, name) for name in species]
    years, catch = series[0][0], np.column_stack([values for _, values in series])
    survey, cv = np.full((2, *catch.shape), np.nan)
    for i, name in enumerate(species):
        rows = by_species[name,]
        survey[rows["year"] - first, i], cv[rows["year"] - first, i] = rows["value"], rows["cv"]

    def by_name(key: str) -> list[Any]:
        place = stock.place(f"estimator.{key}")
        return [for_species(getattr(settings, key), name, place) for name in species]

    in_catch = [stock.in_catch(name) for name in species]
    covariance = _catch_covariances(years, in_catch, settings, stock)
    return ProductionData(
        years, species, survey, cv, catch, covariance, settings.process_sd,
        by_name("growth_rate"), by_name("catchability"), by_name("carrying_capacity"),
    )  # fmt: skip


def _catch_covariances(
    years: Ints, species: list[str], settings: SurplusProduction, stock: StockData
) -> Floats:
    """Each area, gear and target is a landing. Species that are not modeled share it too."""
    catch = stock.require_catch("the surplus production model").modelled
    column_of = {name: i for i, name in enumerate(species)}
    by_year, count = catch.groups("year"), len(species)
    covariances = []
    for year in years.tolist():
        groups = by_year[year,].groups("area", "gear", "target")
        landings = np.zeros((len(groups), count + 1))
        for landing, rows in zip(landings, groups.values(), strict=True):
            names = [WHOLE] * len(rows) if species == [WHOLE] else rows["species"]
            np.add.at(landing, [column_of.get(name, count) for name in names], rows["catch"])
        matrix = log_catch_covariance(landings, settings.catch_cv, settings.observer_sample_size)
        caught = np.flatnonzero(landings[:, :count].any(axis=0))
        if len(caught) and np.linalg.eigvalsh(matrix[np.ix_(caught, caught)]).min() <= 0:
            raise stock.error(
                "estimator.observer_sample_size",
                f"the catch covariance of {year} is not positive definite. Lower this sample size.",
            )
        covariances.append(matrix[:count, :count])
    return np.array(covariances)


def log_catch_covariance(landings: Floats, cv: float, sample_size: float) -> Floats:
    """[species, species] for catches summed over independent `landings` [landing, species].

    By the delta method, with a lognormal total C and multinomial shares p, one landing gives
    Var ln C₁ = σ² + (1 − p₁)/(N p₁) and Cov(ln C₁, ln C₂) = exp(σ²) − 1 − 1/N. On the natural
    scale these add over landings. A species with no catch has zeros.
    """
    products = landings.T @ landings
    covariance = products * (np.expm1(cv**2) - 1 / sample_size)
    own_sampling = landings.sum(axis=1) @ landings / sample_size
    np.fill_diagonal(covariance, np.diag(products) * (cv**2 - 1 / sample_size) + own_sampling)
    totals = np.where(landings.any(axis=0), landings.sum(axis=0), np.inf)
    return np.asarray(covariance / np.outer(totals, totals))
