"""The ABC from P* and sigma, and the catch limit from the 40-10 rule."""

import math
from statistics import NormalDist
from typing import Any

from assess.harvest.member import Member
from assess.harvest.pacific.settings import PacificRule

SIGMA_OF_CATEGORY = {1: 0.5, 2: 1.0, 3: 2.0}
LARGEST_SIGMA = 2.0


def sigma_in(
    year: int, assessed_in: int, first_sigma: float, natural_mortality: float | None
) -> float:
    """Sigma grows by a share of its first value in each year after the first advice year."""
    rate = 0.52 * natural_mortality if natural_mortality and natural_mortality > 0.15 else 0.075
    grown = first_sigma * (1 + rate * max(year - assessed_in - 1, 0))
    return max(min(grown, LARGEST_SIGMA), first_sigma)


def buffer(p_star: float, sigma: float) -> float:
    """ABC/OFL = exp(σ z(P*))."""
    return math.exp(sigma * NormalDist().inv_cdf(p_star))


def forty_ten(depletion: float) -> float:
    """The catch limit as a share of the ABC."""
    return min((depletion - 0.1) / depletion * 4 / 3, 1) if depletion > 0.1 else 0


def add_abc(
    rule: PacificRule,
    member: Member,
    year: int,
    ofl: float,
    natural_mortality: float | None,
    maximum: float | None = None,
) -> None:
    """Add the ABC where there is a P*, a given `maximum`, or an OFL of zero to give it."""
    if rule.p_star is not None:
        first_sigma = (
            member.setting(rule.sigma, "sigma")
            or SIGMA_OF_CATEGORY[member.setting(rule.category or 0, "category")]
        )
        assessed_in = member.setting(rule.assessed_in, "assessed_in") or member.fit.facts["year"]
        sigma = sigma_in(year, assessed_in, first_sigma, natural_mortality)
        member.add("sigma", sigma, year=year)
        maximum = ofl * buffer(member.setting(rule.p_star, "p_star"), sigma)
    if maximum is None and ofl:
        return
    abc = member.recommended_abc(year, maximum or 0.0)
    member.add("max_abc", maximum or 0.0, year=year)
    member.add("abc", abc, year=year)
    if rule.depletion is not None:
        stated: Any = member.setting(rule.depletion, "depletion")
        depletion = member.in_year(stated, year)
        if depletion > 2:
            raise member.error("depletion", "write a fraction, such as 0.35, not a percentage.")
        member.add("acl", abc * forty_ten(depletion), year=year)
