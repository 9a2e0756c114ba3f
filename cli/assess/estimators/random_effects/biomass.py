"""Biomass and area shares from the fitted states, with errors by the delta method.

The states' covariance is H⁻¹ + J V Jᵀ: their own, plus that which the parameters pass on.
"""

import numpy as np

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.estimators.random_effects.data import Stratum
from assess.estimators.random_effects.likelihood import Likelihood, Mode
from assess.results.fit import Fit

YEARS_AHEAD = 2


@frozen
class _Sum:
    """The biomass of some strata, and its derivative by the states of their groups."""

    biomass: Floats  # [year]
    groups: list[int]
    slopes: Floats  # [group, year, member]


class _States:
    """The states, carried past the assessment year as a random walk with no data."""

    def __init__(self, likelihood: Likelihood, mode: Mode, covariance: Floats | None) -> None:
        count = len(likelihood.data.years)
        carried = np.minimum(np.arange(count + YEARS_AHEAD), count - 1)
        self.biomass = np.exp(mode.joint.states[:, carried])
        self.covariance = covariance
        if covariance is not None:
            ahead = (np.arange(len(carried)) - carried)[:, None]
            growth = ahead * np.exp(2 * likelihood.log_sd)[:, None]
            self.blocks = mode.precision.variances()[0][:, carried]
            self.blocks += growth[..., None] * np.eye(growth.shape[-1])
            self.sensitivity = likelihood.sensitivity(mode)[:, carried]

    def sum_of(self, strata: list[Stratum]) -> _Sum:
        row_of = {group: row for row, group in enumerate(dict.fromkeys(s.group for s in strata))}
        slopes = np.zeros((len(row_of), *self.biomass.shape[1:]))
        for s in strata:
            slopes[row_of[s.group], :, s.member] = self.biomass[s.group, :, s.member]
        return _Sum(slopes.sum(axis=(0, 2)), list(row_of), slopes)

    def through_parameters(self, total: _Sum) -> Floats:
        return np.asarray(np.einsum("gym,gymp->yp", total.slopes, self.sensitivity[total.groups]))

    def covariance_of(self, part: _Sum, whole: _Sum, whole_by_parameter: Floats) -> Floats:
        """By year, between a sum and one that contains it (or itself)."""
        row_of = {group: row for row, group in enumerate(whole.groups)}
        slopes = whole.slopes[[row_of[group] for group in part.groups]]
        direct = np.einsum("gyi,gyij,gyj->y", part.slopes, self.blocks[part.groups], slopes)
        by_parameter = self.through_parameters(part)
        reached = np.flatnonzero(by_parameter.any(axis=0))
        assert self.covariance is not None
        passed = by_parameter[:, reached] @ self.covariance[reached] * whole_by_parameter
        return np.asarray(direct + passed.sum(axis=1))

    def variance_of(self, total: _Sum) -> Floats:
        if self.covariance is None:
            return np.full(len(total.biomass), np.nan)
        return self.covariance_of(total, total, self.through_parameters(total))


def describe(likelihood: Likelihood, mode: Mode, covariance: Floats | None) -> Fit:
    data, states = likelihood.data, _States(likelihood, mode, covariance)
    years = range(data.years[0], data.years[-1] + YEARS_AHEAD + 1)
    by_species: dict[str, list[Stratum]] = {WHOLE: data.strata}
    for stratum in (s for s in data.strata if s.species != WHOLE):
        by_species.setdefault(stratum.species, []).append(stratum)
    fit = Fit(
        year=int(data.years[-1]),
        species=list(dict.fromkeys(s.species for s in data.strata)),
        areas={s.name: s.area for s in data.strata if s.name != WHOLE},
    )

    def add(quantity: str, values: Floats, variances: Floats, species: str, area: str) -> None:
        errors = np.sqrt(np.maximum(variances, 0))
        for year, value, se in zip(years, values.tolist(), errors.tolist(), strict=True):
            # An advice year's share is the apportionment's to give.
            if quantity == "biomass":
                fit.estimates.add(quantity, value, se, species=species, area=area, year=year)
            elif year <= data.years[-1]:
                fit.estimates.add(
                    quantity, value, se, species=species, area=area, year=year, scale="logit"
                )

    for species, strata in by_species.items():
        whole = states.sum_of(strata)
        whole_variance = states.variance_of(whole)
        add("biomass", whole.biomass, whole_variance, species, WHOLE)
        places: dict[str, list[Stratum]] = {}
        for stratum in strata:
            for place in dict.fromkeys((stratum.area, stratum.name)):
                places.setdefault(place, []).append(stratum)
        areas = {stratum.area for stratum in strata}
        by_parameter = None if covariance is None else states.through_parameters(whole)
        for place, members in places.items():
            if place == WHOLE:
                continue
            part = states.sum_of(members)
            variance = states.variance_of(part)
            add("biomass", part.biomass, variance, species, place)
            if place in areas and len(areas) > 1:
                share = part.biomass / whole.biomass
                if by_parameter is not None:
                    variance -= 2 * share * states.covariance_of(part, whole, by_parameter)
                variance = (variance + share**2 * whole_variance) / whole.biomass**2
                add("area_share", share, variance, species, place)
    return fit
