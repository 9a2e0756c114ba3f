"""The distribution of OFL = M × F_MSY/M × biomass, by Monte Carlo."""

import math
import zlib

import numpy as np

from assess.core.arrays import Floats
from assess.harvest.member import Member
from assess.harvest.pacific.buffers import add_abc
from assess.harvest.pacific.settings import Factor, OflDistribution

HISTOGRAM_BINS = 80
DRAWS_IN_A_REFIT = 2_000


def mean_of(factor: Factor) -> float:
    if factor.maximum_age:
        if factor.regression == "then":
            return float(4.899 * factor.maximum_age**-0.916)
        return math.exp(1.710 - 1.084 * math.log(factor.maximum_age))
    return factor.mean or ((factor.minimum or 0) + (factor.maximum or 0)) / 2


def _lognormal(mean: float, cv: float, normal: Floats) -> Floats:
    variance = math.log1p(cv**2)
    return mean * np.exp(math.sqrt(variance) * normal - variance / 2)


def _draw(factor: Factor, count: int, rng: np.random.Generator) -> Floats:
    if factor.maximum is not None:
        return rng.uniform(factor.minimum or 0, factor.maximum, count)
    return _lognormal(mean_of(factor), factor.cv or 0, rng.standard_normal(count))


def advise(rule: OflDistribution, member: Member) -> None:
    # Each species has its own stream, so that adding one does not change the others' draws.
    rng = np.random.default_rng([member.context.seed, zlib.crc32(member.species.encode())])
    count = DRAWS_IN_A_REFIT if member.context.is_refit else rule.draws
    mortality = member.setting(rule.natural_mortality, "natural_mortality")
    draws = {
        "natural_mortality": _draw(mortality, count, rng),
        "f_msy_ratio": _draw(member.setting(rule.f_msy_ratio, "f_msy_ratio"), count, rng),
    }
    member.add("natural_mortality", mean_of(mortality))
    normal, summaries = rng.standard_normal(count), {}
    for year in member.advice_years:
        biomass = member.biomass(year)
        if biomass.se is None and not member.context.is_refit:
            member.context.warn("The biomass has no SE, so the OFL distribution takes it as known.")
        key = biomass.estimate, (biomass.se or 0) / (biomass.estimate or 1)
        if key not in summaries:
            # An average is a mean, but a fit on the log scale gives a median.
            is_mean = member.fit.facts.get("biomass_is_mean")
            draws["biomass"] = (
                _lognormal(*key, normal) if is_mean else key[0] * np.exp(key[1] * normal)
            )
            ofl = draws["ofl"] = (
                draws["natural_mortality"] * draws["f_msy_ratio"] * draws["biomass"]
            )
            summaries[key] = (
                ofl.mean(),
                ofl.std(),
                *np.quantile(ofl, [0.025, 0.25, 0.5, 0.75, 0.975]),
            )
        if year == member.advice_years[0] and not member.context.is_refit:
            _add_histograms(member, draws)
        mean, sd, lower, q25, median, q75, upper = summaries[key]
        member.add("ofl", median, sd, year=year, bounds=(lower, upper))
        for quantity, value in (("ofl_mean", mean), ("ofl_q25", q25), ("ofl_q75", q75)):
            member.add(quantity, value, year=year)
        add_abc(rule, member, year, median, mean_of(mortality))


def _add_histograms(member: Member, draws: dict[str, Floats]) -> None:
    """Densities up to about the 99.8th percentile. A fixed factor has one row of no width."""
    rows = member.fit.details.setdefault("distributions", [])
    for quantity, values in draws.items():
        low, high = values.min(), np.quantile(values[:50_000], 0.998)
        key = {"species": member.species, "quantity": quantity}
        if high <= low * (1 + 1e-9):
            rows.append({**key, "lower": low, "upper": low, "density": None})
            continue
        counts, edges = np.histogram(values, HISTOGRAM_BINS, (low, high))
        densities = counts / len(values) / np.diff(edges)
        rows += [
            {**key, "lower": edges[i], "upper": edges[i + 1], "density": density}
            for i, density in enumerate(densities)
        ]
