"""Limits from elsewhere, for a member that is not assessed here."""

from assess.harvest.advice import Limits, MemberAdvice, Uncertain
from assess.harvest.basis import Basis
from assess.harvest.pacific.buffers import with_abc
from assess.harvest.pacific.settings import CarriedOver

ROUNDING = 0.5  # of each area's ABC, if it is a whole number


def carried_over(rule: CarriedOver, basis: Basis) -> MemberAdvice:
    limits, shares = {}, {}
    for year in basis.stock.advice_years:
        by_area = {area: basis.in_year(each, year) for area, each in rule.area_abc.items()}
        ofl, abc = basis.in_year(rule.ofl, year), _abc(rule, list(by_area.values()), basis, year)
        if abc is not None and abc > ofl:
            key = "area_abc" if rule.abc is None else "abc"
            raise basis.error(key, f"{abc:,g} is above the OFL of {year}. Lower it.")
        given = Limits(ofl=Uncertain(ofl), max_abc=None if abc is None else Uncertain(abc))
        limits[year] = with_abc(given, rule, basis, year, rule.natural_mortality)
        if total := sum(by_area.values()):
            shares[year] = {area: part / total for area, part in by_area.items()}
    return MemberAdvice(limits, area_shares=shares)


def _abc(rule: CarriedOver, parts: list[float], basis: Basis, year: int) -> float | None:
    if rule.abc is None:
        return sum(parts) if parts else None
    abc = basis.in_year(rule.abc, year)
    slack = sum(ROUNDING if part.is_integer() else 0.005 * part for part in parts)
    if parts and abs(sum(parts) - abc) > min(slack, 0.1 * abc):
        problem = f"these sum to {sum(parts):,g}, and the ABC of {year} is {abc:,g}. Correct one."
        raise basis.error("area_abc", problem)
    return abc
