"""The distribution of OFL = M × F_MSY/M × biomass, by Monte Carlo. The OFL is its median."""

import math
import zlib

import numpy as np

from assess.core.arrays import Floats
from assess.core.notices import about
from assess.harvest.advice import Histogram, Limits, MemberAdvice, Uncertain
from assess.harvest.basis import Basis
from assess.harvest.pacific.buffers import with_abc
from assess.harvest.pacific.settings import Factor, OflDistribution

DRAWS_IN_A_REFIT = 2_000
HISTOGRAM_BINS = 80
HISTOGRAM_END = 0.998  # a quantile, which is found from this many draws:
HISTOGRAM_END_DRAWS = 50_000


def mean_of(factor: Factor) -> float:
    if factor.mean is not None:
        return factor.mean
    if factor.maximum_age is None:
        assert factor.minimum is not None and factor.maximum is not None
        return (factor.minimum + factor.maximum) / 2
    if factor.regression == "then":
        return float(4.899 * factor.maximum_age**-0.916)
    return math.exp(1.710 - 1.084 * math.log(factor.maximum_age))


def ofl_distribution(rule: OflDistribution, basis: Basis) -> MemberAdvice:
    # Each species has its own stream, so that adding one does not change the others' draws.
    rng = np.random.default_rng([basis.stock.seed, zlib.crc32(basis.species.encode())])
    count = DRAWS_IN_A_REFIT if basis.is_refit else rule.draws
    mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    draws = {
        "natural_mortality": _draw(mortality, count, rng),
        "f_msy_ratio": _draw(basis.setting(rule.f_msy_ratio, "f_msy_ratio"), count, rng),
    }
    normal = rng.standard_normal(count)
    limits, catchability = {}, basis.catchability(rule)
    histograms: dict[str, Histogram] = {}
    by_biomass: dict[Uncertain, Limits] = {}  # often both years have the same
    for year in basis.stock.advice_years:
        surveyed = basis.biomass(year)
        biomass = surveyed.times(1 / catchability) if catchability else surveyed
        if biomass not in by_biomass:
            draws["biomass"] = _biomass_draws(biomass, normal, basis)
            draws["ofl"] = draws["natural_mortality"] * draws["f_msy_ratio"] * draws["biomass"]
            by_biomass[biomass] = _limits(draws["ofl"], surveyed, biomass if catchability else None)
        if not (histograms or basis.is_refit):
            histograms = {quantity: _histogram(values) for quantity, values in draws.items()}
        limits[year] = with_abc(by_biomass[biomass], rule, basis, year, mean_of(mortality))
    return MemberAdvice(
        limits,
        natural_mortality=mean_of(mortality),
        survey_catchability=catchability,
        histograms=histograms,
    )


def _lognormal(mean: float, cv: float, normal: Floats) -> Floats:
    variance = math.log1p(cv**2)
    return mean * np.exp(math.sqrt(variance) * normal - variance / 2)


def _draw(factor: Factor, count: int, rng: np.random.Generator) -> Floats:
    if factor.minimum is not None and factor.maximum is not None:
        return rng.uniform(factor.minimum, factor.maximum, count)
    return _lognormal(mean_of(factor), factor.cv or 0, rng.standard_normal(count))


def _biomass_draws(biomass: Uncertain, normal: Floats, basis: Basis) -> Floats:
    if biomass.se is None and not basis.is_refit:
        found = "The biomass has no standard error, so the OFL distribution treats it as known."
        basis.stock.warn("no-biomass-se", about("biomass"), found)
    cv = biomass.se / biomass.estimate if biomass.se else 0.0
    if basis.fit.biomass_is_mean:
        return _lognormal(biomass.estimate, cv, normal)
    return biomass.estimate * np.exp(cv * normal)  # a fit on the log scale gives the median


def _limits(ofl: Floats, surveyed: Uncertain, adjusted: Uncertain | None) -> Limits:
    lower, q25, median, q75, upper = np.quantile(ofl, [0.025, 0.25, 0.5, 0.75, 0.975]).tolist()
    return Limits(
        ofl=Uncertain(median, float(ofl.std()), (lower, upper)),
        ofl_mean=float(ofl.mean()),
        ofl_q25=q25,
        ofl_q75=q75,
        biomass=surveyed,
        adjusted_biomass=adjusted,
    )


def _histogram(values: Floats) -> Histogram:
    low, high = values.min(), np.quantile(values[:HISTOGRAM_END_DRAWS], HISTOGRAM_END)
    if math.isclose(low, high):
        return Histogram(np.array([low, low]), None)
    counts, edges = np.histogram(values, HISTOGRAM_BINS, (low, high))
    return Histogram(edges, counts / len(values) / np.diff(edges))
