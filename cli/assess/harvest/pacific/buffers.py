"""The ABC from P* and sigma, and the catch limit from the 40-10 rule."""

import math
from dataclasses import replace
from statistics import NormalDist
from typing import Any

from assess.harvest.advice import Limits, Uncertain
from assess.harvest.authors_abc import authors_abc
from assess.harvest.basis import Basis
from assess.harvest.pacific.settings import PacificRule

SIGMA_OF_CATEGORY = {1: 0.5, 2: 1.0, 3: 2.0}
LARGEST_SIGMA = 2.0
YEARLY_GROWTH = 0.075  # of sigma, as a share of its first value
HIGH_MORTALITY, GROWTH_PER_MORTALITY = 0.15, 0.52
TARGET_AND_CLOSURE = {"40-10": (0.4, 0.1), "25-5": (0.25, 0.05)}  # as depletions
LARGEST_DEPLETION = 2.0  # more must be a percentage


def sigma_in(
    year: int, assessed_in: int, first_sigma: float, natural_mortality: float | None
) -> float:
    """Sigma grows in each year after the first advice year, and faster for a short-lived stock."""
    rate = YEARLY_GROWTH
    if natural_mortality is not None and natural_mortality > HIGH_MORTALITY:
        rate = GROWTH_PER_MORTALITY * natural_mortality
    grown = first_sigma * (1 + rate * (year - assessed_in - 1))
    return max(min(grown, LARGEST_SIGMA), first_sigma)


def buffer(p_star: float, sigma: float) -> float:
    """ABC/OFL = exp(σ z(P*))."""
    return math.exp(sigma * NormalDist().inv_cdf(p_star))


def forty_ten(depletion: float, control_rule: str = "40-10") -> float:
    """ACL/ABC: the limit falls in a line from the ABC at 40% of unfished to nothing at 10%."""
    target, closure = TARGET_AND_CLOSURE[control_rule]
    if depletion >= target:
        return 1.0
    if depletion <= closure:
        return 0.0
    on_the_line = (depletion - closure) / (target - closure)
    return on_the_line * target / depletion


def with_abc(
    limits: Limits, rule: PacificRule, basis: Basis, year: int, natural_mortality: float | None
) -> Limits:
    """There is an ABC only where a P*, a given maximum or an OFL of zero settles it."""
    ofl = limits.ofl.estimate
    if rule.p_star is not None:
        sigma = _sigma(rule, basis, year, natural_mortality)
        maximum = ofl * buffer(basis.setting(rule.p_star, "p_star"), sigma)
        limits = replace(limits, sigma=sigma, max_abc=Uncertain(maximum))
    elif ofl == 0:
        limits = replace(limits, max_abc=Uncertain(0.0))
    if limits.max_abc is None:
        return limits
    abc = authors_abc(rule.recommended_abc, basis, year, limits.max_abc.estimate)
    depletion = limits.depletion
    if rule.depletion is not None:
        stated: Any = basis.setting(rule.depletion, "depletion")
        depletion = basis.in_year(stated, year)
        if depletion > LARGEST_DEPLETION:
            raise basis.error("depletion", "write a fraction, such as 0.35, not a percentage.")
    if depletion is None:
        return replace(limits, abc=abc)
    acl = abc * forty_ten(depletion, rule.control_rule)
    return replace(limits, abc=abc, depletion=depletion, acl=acl)


def _sigma(rule: PacificRule, basis: Basis, year: int, natural_mortality: float | None) -> float:
    if rule.category is not None:
        first_sigma = SIGMA_OF_CATEGORY[basis.setting(rule.category, "category")]
    else:
        assert rule.sigma is not None
        first_sigma = basis.setting(rule.sigma, "sigma")
    assessed_in = basis.setting(rule.assessed_in, "assessed_in") or basis.fit.year
    return sigma_in(year, assessed_in, first_sigma, natural_mortality)
