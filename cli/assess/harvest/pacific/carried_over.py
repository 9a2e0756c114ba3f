"""Limits from elsewhere, for a member that is not assessed here."""

from assess.harvest.advice import Limits, MemberAdvice, Uncertain
from assess.harvest.basis import Basis
from assess.harvest.pacific.buffers import with_abc
from assess.harvest.pacific.settings import CarriedOver


def carried_over(rule: CarriedOver, basis: Basis) -> MemberAdvice:
    limits = {}
    for year in basis.stock.advice_years:
        ofl, maximum = basis.in_year(rule.ofl, year), None
        if rule.abc is not None:
            maximum = Uncertain(basis.in_year(rule.abc, year))
            if maximum.estimate > ofl:
                problem = f"{maximum.estimate:,g} is above the OFL of {year}. Lower it."
                raise basis.error("abc", problem)
        given = Limits(ofl=Uncertain(ofl), max_abc=maximum)
        limits[year] = with_abc(given, rule, basis, year, rule.natural_mortality)
    return MemberAdvice(limits)
