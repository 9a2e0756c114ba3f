"""Dividing the ABC among areas."""

from collections.abc import Sequence

import numpy as np

from assess.core.errors import InputError, listed
from assess.core.fit import Fit
from assess.core.results import Estimate, Estimates
from assess.core.rounding import round_to_total
from assess.inputs.context import Context
from assess.inputs.table import InputTable

# By species, with "" for the whole stock, then by area. The rows have no year yet.
Shares = dict[str, dict[str, Estimate]]


def model_shares(fit: Fit) -> Shares:
    """Each area's share of the fitted biomass in the last year of data."""
    areas = list(dict.fromkeys(fit.facts.get("areas", {}).values()))
    shares: Shares = {}
    for species in dict.fromkeys(["", *fit.species]) if len(areas) > 1 else ():
        key = {"species": species, "year": fit.facts["year"]}
        present = [area for area in areas if fit.estimates.get("biomass", area=area, **key)]
        shares[species] = {
            area: fit.estimates.get("area_share", area=area, **key) or _share(species, area, 1.0)
            for area in present
        }
    return shares


def recent_means(survey: InputTable, weights: Sequence[float], year: int) -> dict[str, float]:
    """Each stratum's weighted mean over its own latest surveys up to a year."""
    means = {}
    for (stratum,), rows in survey.where(survey["year"] <= year).groups("stratum").items():
        latest = rows["value"][-len(weights) :]
        means[stratum] = float(np.average(latest, weights=weights[-len(latest) :]))
    return means


def survey_shares(survey: InputTable, weights: Sequence[float], context: Context) -> Shares:
    """Each area's share of the weighted mean of recent surveys."""
    if "stratum" not in survey:
        raise InputError(f"{survey.file}: apportionment needs a stratum or area column.")
    survey = context.until_year(survey)
    area_of = context.area_of(survey.distinct("stratum"))
    short = [
        name
        for (_, name), rows in survey.groups("species", "stratum").items()
        if len(rows) < len(weights)
    ]
    if short:
        context.warn(
            f"{survey.file}: {listed(dict.fromkeys(short))} had fewer than {len(weights)} surveys, "
            "so the apportionment used the last weights only."
        )
    biomass: dict[str, dict[str, float]] = {"": {}}
    for (species,), rows in survey.groups("species").items():
        for stratum, mean in recent_means(rows, weights, context.year).items():
            for name in {"", species}:
                areas = biomass.setdefault(name, {})
                areas[area_of[stratum]] = areas.get(area_of[stratum], 0) + mean
    if not all(sum(areas.values()) for areas in biomass.values()):
        raise InputError(f"{survey.file}: the recent surveys are all zero. Give more `weights`.")
    return {
        species: {a: _share(species, a, value / sum(areas.values())) for a, value in areas.items()}
        for species, areas in biomass.items()
    }


def _share(species: str, area: str, value: float) -> Estimate:
    return Estimate("area_share", species, area, "", "", None, value)


def apportion(
    estimates: Estimates, shares: Shares, species: list[str], whole_percents: bool, context: Context
) -> None:
    """Add `area_share`, and `abc` by area. A complex's area ABC is the sum of its members'."""
    if not shares:
        return
    by_name = {name.casefold(): areas for name, areas in shares.items()}
    for year in (context.year + 1, context.year + 2):
        totals: dict[str, float] = {}
        for name in species or filter(None, shares):
            abc = estimates.find("abc", species=name, year=year)
            if abc and name.casefold() not in by_name and len(shares) > 1:
                context.warn(f"{name} has no shares of its own, and is divided as the whole is.")
            areas = by_name.get(name.casefold(), shares[""])
            estimates.extend(row._replace(species=name, year=year) for row in areas.values())
            used = [row.estimate for row in areas.values()]
            used = round_to_total(used, 1, 2) if whole_percents else used
            for area, share in zip(areas, used, strict=True) if abc is not None else ():
                estimates.add("abc", (abc or 0) * share, species=name, area=area, year=year)
                totals[area] = totals.get(area, 0) + (abc or 0) * share
        if species != [""]:
            estimates.extend(row._replace(year=year) for row in shares[""].values())
            if estimates.get("abc", year=year):
                for area, total in totals.items():
                    estimates.add("abc", total, area=area, year=year)
