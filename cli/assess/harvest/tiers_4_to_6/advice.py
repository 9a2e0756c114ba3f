"""The limits of Tiers 4, 5 and 6.

Tier 4   F_OFL = F35%                   F_ABC ≤ F40%
Tier 5   F_OFL = M                      F_ABC ≤ 0.75 M
Tier 6   OFL = the catch of set years   ABC ≤ 0.75 OFL
"""

from dataclasses import replace
from statistics import fmean

from assess.harvest.advice import Limits, MemberAdvice, Uncertain
from assess.harvest.authors_abc import authors_abc
from assess.harvest.basis import Basis
from assess.harvest.tiers_4_to_6.settings import Tier4, Tier5, Tier6

ABC_SHARE = 0.75


def tier4(rule: Tier4, basis: Basis) -> MemberAdvice:
    f35, f40 = basis.setting(rule.f35, "f35"), basis.setting(rule.f40, "f40")
    if f40 > f35:
        raise basis.error("f40", f"{f40:g} is above f35, {f35:g}. Are they swapped?")
    advice = _by_rates(rule, basis, tier=4, f_ofl=f35, max_f_abc=f40)
    mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    return replace(advice, natural_mortality=mortality)


def tier5(rule: Tier5, basis: Basis) -> MemberAdvice:
    mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    advice = _by_rates(rule, basis, tier=5, f_ofl=mortality, max_f_abc=ABC_SHARE * mortality)
    return replace(advice, natural_mortality=mortality)


def _by_rates(
    rule: Tier4 | Tier5, basis: Basis, tier: int, f_ofl: float, max_f_abc: float
) -> MemberAdvice:
    """Each limit is its rate times the biomass."""
    limits = {}
    for year in basis.stock.advice_years:
        biomass = basis.biomass(year)
        maximum = biomass.times(max_f_abc)
        abc = authors_abc(rule.recommended_abc, basis, year, maximum.estimate)
        share_of_maximum = abc / maximum.estimate if maximum.estimate else 1.0
        limits[year] = Limits(
            tier=tier,
            biomass=biomass,
            f_ofl=f_ofl,
            ofl=biomass.times(f_ofl),
            max_f_abc=max_f_abc,
            max_abc=maximum,
            f_abc=max_f_abc * share_of_maximum,
            abc=abc,
        )
    return MemberAdvice(limits)


def tier6(rule: Tier6, basis: Basis) -> MemberAdvice:
    first, last = basis.setting(rule.years, "years")
    if last > basis.stock.year:
        raise basis.error("years", f"{last} is after the assessment year. Lower it.")
    catches = basis.stock.catch_of(basis.species, range(first, last + 1), "Tier 6")
    is_mean = basis.setting(rule.statistic, "statistic") == "mean"
    ofl = fmean(catches) if is_mean else max(catches)
    maximum = ABC_SHARE * ofl
    limits = {
        year: Limits(
            tier=6,
            ofl=Uncertain(ofl),
            max_abc=Uncertain(maximum),
            abc=authors_abc(rule.recommended_abc, basis, year, maximum),
        )
        for year in basis.stock.advice_years
    }
    return MemberAdvice(limits)
