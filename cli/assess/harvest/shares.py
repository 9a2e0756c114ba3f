"""Each area's share of a stock, from a fit or from recent surveys."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from assess.core.errors import InputError, listed
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.harvest.advice import Uncertain
from assess.inputs.table import InputTable
from assess.results.fit import Fit
from assess.stock.data import StockData
from assess.stock.strangers import check_areas

Shares = dict[str, dict[str, Uncertain]]  # by species, WHOLE among them, then by area


def model_shares(fit: Fit, years: int = 1) -> Shares:
    """Each area's share of the fitted biomass in the last year of data, or its mean over some."""
    areas = list(dict.fromkeys(fit.areas.values()))
    if len(areas) < 2:
        return {}
    shares: Shares = {species: {} for species in (WHOLE, *fit.species)}
    for species, own in shares.items():
        for area in areas:
            if row := fit.estimates.get("area_share", species=species, area=area, year=fit.year):
                own[area] = (
                    Uncertain.of(row) if years == 1 else _mean_share(fit, species, area, years)
                )
            elif fit.biomass(species, area):  # the species lives in this area alone
                own[area] = Uncertain(1.0)
    return shares


def _mean_share(fit: Fit, species: str, area: str, count: int) -> Uncertain:
    part, whole = fit.biomass(species, area), fit.biomass(species)
    years = range(fit.year - count + 1, fit.year + 1)
    if not all(year in part and year in whole for year in years):
        raise InputError(
            f"apportionment.mean_of_years: the fit has no biomass in {area} for all of the last "
            f"{count} years. Lower it."
        )
    return Uncertain(fmean(part[year].estimate / whole[year].estimate for year in years))


def averaged_with_index(shares: Shares, fit: Fit, index: str, stock: StockData) -> Shares:
    """The mean of an area's share of biomass and its share of an index's prediction, q B."""
    predicted: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row in fit.details["index_fits"]:
        if (row["source"], row["year"]) == (index, fit.year):
            area = fit.areas.get(row["area"]) or row["area"]
            predicted[row["species"]][area] += row["predicted"]
    key = "apportionment.average_with"
    if not predicted or not shares:
        raise stock.error(key, f"this needs a fit to the index '{index}', in two areas or more.")
    averaged = dict(shares)
    for species in fit.species:
        own = predicted.get(species)
        if own is None:
            found = (
                f"The index '{index}' has no data for {species}, which is therefore apportioned by "
                "biomass alone."
            )
            stock.warn("borrowed-shares", about(species, index), found)
            continue
        if lacking := [area for area in shares[species] if area not in own]:
            raise stock.error(
                key, f"the index '{index}' has no rows of its own for {listed(lacking)}."
            )
        averaged[species] = {
            area: Uncertain((share.estimate + own[area] / sum(own.values())) / 2)
            for area, share in shares[species].items()
        }
    return averaged


def recent_means(survey: InputTable, weights: Sequence[float], year: int) -> dict[str, float]:
    """Each stratum's weighted mean over its own latest surveys up to a year."""
    means = {}
    for (stratum,), rows in survey.where(survey["year"] <= year).groups("stratum").items():
        latest = rows["value"][-len(weights) :]
        means[stratum] = float(np.average(latest, weights=weights[-len(latest) :]))
    return means


def check_areas_of_shares(survey: InputTable, stock: StockData) -> None:
    """An area that the shares' table lacks would get no ABC."""
    roster = stock.roster
    areas = [roster.area_of(name) or name for name in survey.distinct("stratum")]
    if lacking := check_areas(survey, areas, roster.surveyed_areas, stock.intake):
        found = (
            f"there is no row for {listed(lacking)}, although the model's survey has data there, "
            "so the whole ABC goes to the other areas."
        )
        stock.warn("no-shares", survey.about(*lacking), found)


def survey_shares(survey: InputTable, weights: Sequence[float], stock: StockData) -> Shares:
    """Each area's share of the weighted mean of recent surveys."""
    if "stratum" not in survey:
        raise InputError(f"{survey.file}: apportionment needs a stratum or area column.")
    area_of = stock.areas_of(survey.distinct("stratum"))
    series = survey.groups("species", "stratum")
    if short := [stratum for (_, stratum), rows in series.items() if len(rows) < len(weights)]:
        found = (
            f"{listed(dict.fromkeys(short))} had fewer than {len(weights)} surveys, so the "
            "apportionment used the last weights only."
        )
        stock.warn("few-surveys", survey.about(*short), found)
    biomass: dict[str, dict[str, float]] = {WHOLE: defaultdict(float)}
    for (species,), rows in survey.groups("species").items():
        for stratum, mean in recent_means(rows, weights, stock.year).items():
            for name in {WHOLE, species}:
                biomass.setdefault(name, defaultdict(float))[area_of[stratum]] += mean
    if not all(sum(areas.values()) for areas in biomass.values()):
        raise InputError(f"{survey.file}: the recent surveys are all zero. Give more `weights`.")
    return {
        species: {area: Uncertain(value / sum(areas.values())) for area, value in areas.items()}
        for species, areas in biomass.items()
    }
