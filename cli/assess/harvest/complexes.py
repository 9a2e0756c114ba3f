"""A complex's limits. A sum needs every member's value, and a rate must be shared by all."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from assess.core.fit import Fit
from assess.harvest.advice import Limits, MemberAdvice, Uncertain

T = TypeVar("T")


def summed(members: dict[str, MemberAdvice], fit: Fit, years: Iterable[int]) -> MemberAdvice:
    limits = {year: _limits([each.limits[year] for each in members.values()]) for year in years}
    has_own_biomass = any(each.has_own_biomass for each in members.values())
    if has_own_biomass:
        limits = {
            y: replace(each, biomass=_known_biomass(members, fit, y)) for y, each in limits.items()
        }
    mortality = _common(each.natural_mortality for each in members.values())
    return MemberAdvice(limits, mortality, has_own_biomass=has_own_biomass)


def _known_biomass(members: dict[str, MemberAdvice], fit: Fit, year: int) -> Uncertain:
    """Of those members that have one, as a fit's total is."""
    parts = []
    for species, member in members.items():
        own = member.limits[year].biomass
        fitted = [row.estimate for each, row in fit.biomass(species).items() if each <= year]
        parts += [own.estimate] if own else fitted[-1:]
    return Uncertain(math.fsum(parts))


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
