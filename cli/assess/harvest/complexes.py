"""A complex's limits. A sum needs every member's value, and a rate must be shared by all."""

import math
from collections.abc import Iterable
from typing import TypeVar

from assess.harvest.advice import Limits, MemberAdvice, Uncertain

T = TypeVar("T")


def summed(members: list[MemberAdvice]) -> MemberAdvice:
    years = members[0].limits
    return MemberAdvice(
        limits={year: _limits([member.limits[year] for member in members]) for year in years},
        natural_mortality=_common(member.natural_mortality for member in members),
    )


def _limits(members: list[Limits]) -> Limits:
    acl = None
    if any(each.acl is not None for each in members):
        acl = _sum(each.abc if each.acl is None else each.acl for each in members)
    return Limits(
        ofl=Uncertain(math.fsum(each.ofl.estimate for each in members)),
        max_abc=_sum_of_estimates(each.max_abc for each in members),
        abc=_sum(each.abc for each in members),
        acl=acl,
        biomass=_sum_of_estimates(each.biomass for each in members),
        adjusted_biomass=_adjusted_biomass(members),
        tier=_common(each.tier for each in members),
        f_ofl=_common(each.f_ofl for each in members),
        max_f_abc=_common(each.max_f_abc for each in members),
        f_abc=_common(each.f_abc for each in members),
    )


def _adjusted_biomass(members: list[Limits]) -> Uncertain | None:
    if not any(each.adjusted_biomass for each in members):
        return None
    return _sum_of_estimates(each.adjusted_biomass or each.biomass for each in members)


def _sum(values: Iterable[float | None]) -> float | None:
    every = list(values)
    known = [value for value in every if value is not None]
    return math.fsum(known) if len(known) == len(every) else None


def _sum_of_estimates(values: Iterable[Uncertain | None]) -> Uncertain | None:
    total = _sum(None if value is None else value.estimate for value in values)
    return None if total is None else Uncertain(total)


def _common(values: Iterable[T | None]) -> T | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None
