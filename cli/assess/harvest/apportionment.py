"""Dividing the ABC among areas."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assess.core.errors import InputError, listed
from assess.core.fit import Fit
from assess.core.names import WHOLE
from assess.core.results import Subject
from assess.core.rounding import round_to_total
from assess.harvest.advice import Advice, Uncertain
from assess.inputs.table import InputTable
from assess.stock.data import StockData
from assess.stock.strangers import check_areas

Shares = dict[str, dict[str, Uncertain]]  # by species, WHOLE among them, then by area


@dataclass(frozen=True)
class AreaLimits:
    shares: Shares
    abc: dict[Subject, float]


def model_shares(fit: Fit) -> Shares:
    """Each area's share of the fitted biomass in the last year of data."""
    areas = list(dict.fromkeys(fit.areas.values()))
    if len(areas) < 2:
        return {}
    shares: Shares = {species: {} for species in (WHOLE, *fit.species)}
    for species, own in shares.items():
        for area in areas:
            if row := fit.estimates.get("area_share", species=species, area=area, year=fit.year):
                own[area] = Uncertain.of(row)
            elif fit.biomass(species, area):  # the species lives in this area alone
                own[area] = Uncertain(1.0)
    return shares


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
        stock.warn(
            f"{survey.file}: there is no row for {listed(lacking)}, which the estimator's survey "
            "has, so the whole ABC goes to the other areas."
        )


def survey_shares(survey: InputTable, weights: Sequence[float], stock: StockData) -> Shares:
    """Each area's share of the weighted mean of recent surveys."""
    if "stratum" not in survey:
        raise InputError(f"{survey.file}: apportionment needs a stratum or area column.")
    area_of = stock.areas_of(survey.distinct("stratum"))
    series = survey.groups("species", "stratum")
    if short := [stratum for (_, stratum), rows in series.items() if len(rows) < len(weights)]:
        stock.warn(
            f"{survey.file}: {listed(dict.fromkeys(short))} had fewer than {len(weights)} surveys, "
            "so the apportionment used the last weights only."
        )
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


def apportion(advice: Advice, shares: Shares, whole_percents: bool, stock: StockData) -> AreaLimits:
    """A member's area ABC is its share of its own ABC. A complex's is the sum of its members'."""
    if not shares:
        return AreaLimits({}, {})
    names = [*(advice.members or shares), WHOLE]
    used = {species: shares.get(species, shares[WHOLE]) for species in names}
    abc: dict[Subject, float] = defaultdict(float)
    for species in advice.members:
        fractions = [share.estimate for share in used[species].values()]
        if whole_percents:
            fractions = round_to_total(fractions, 1, decimals=2)
        for year, limits in advice.by_species[species].limits.items():
            if limits.abc is None:
                continue
            if limits.abc and species not in shares and len(shares) > 1:
                stock.warn(f"{species} has no shares of its own, and is divided as the whole is.")
            is_summed = species != WHOLE and advice.by_species[WHOLE].limits[year].abc is not None
            for area, fraction in zip(used[species], fractions, strict=True):
                abc[Subject(species, area, year)] = limits.abc * fraction
                if is_summed:
                    abc[Subject(WHOLE, area, year)] += limits.abc * fraction
    return AreaLimits(used, dict(abc))
