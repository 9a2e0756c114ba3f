"""The limits of Tiers 4 and 5.

Tier 4   F_OFL = F35%   F_ABC ≤ F40%
Tier 5   F_OFL = M      F_ABC ≤ 0.75 M
"""

from dataclasses import replace
from statistics import fmean

from assess.core.rounding import round_half_up
from assess.harvest.advice import Limits, MemberAdvice
from assess.harvest.authors_abc import authors_abc
from assess.harvest.basis import Basis
from assess.harvest.tiers_4_to_6.settings import ABC_SHARE, Tier4, Tier5, WeightedMortality
from assess.results.fit import GROUP_BIOMASS


def tier4(rule: Tier4, basis: Basis) -> MemberAdvice:
    f35, f40 = basis.setting(rule.f35, "f35"), basis.setting(rule.f40, "f40")
    if f40 > f35:
        raise basis.error("f40", f"{f40:g} is above f35, {f35:g}. Are they swapped?")
    advice = _by_rates(rule, basis, tier=4, f_ofl=f35, max_f_abc=f40)
    mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    return replace(advice, natural_mortality=mortality)


def tier5(rule: Tier5, basis: Basis) -> MemberAdvice:
    if rule.weighted_mortality:
        mortality = _weighted_mortality(rule.weighted_mortality, basis)
    else:
        assert rule.natural_mortality is not None
        mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    advice = _by_rates(rule, basis, tier=5, f_ofl=mortality, max_f_abc=ABC_SHARE * mortality)
    return replace(advice, natural_mortality=mortality)


def _weighted_mortality(settings: WeightedMortality, basis: Basis) -> float:
    """M = Σ M_g B_g / Σ B_g, with each group's biomass in the fit's last year."""
    weights = {}
    for group in settings.groups:
        biomass = basis.fit.estimates.find(GROUP_BIOMASS, species=group, year=basis.fit.year)
        if biomass is None:
            raise basis.error("weighted_mortality.groups", f"the fit has no biomass for '{group}'.")
        weights[group] = biomass
    mean = fmean(settings.groups.values(), weights.values())
    if settings.decimals is None:
        return mean
    if round_half_up(mean, settings.decimals) == 0:
        raise basis.error("weighted_mortality.decimals", f"{mean:.3g} would round to 0. Raise it.")
    return round_half_up(mean, settings.decimals)


def _by_rates(
    rule: Tier4 | Tier5, basis: Basis, tier: int, f_ofl: float, max_f_abc: float
) -> MemberAdvice:
    """Each limit is its rate times the biomass."""
    limits, catchability = {}, basis.catchability(rule)
    for year in basis.stock.advice_years:
        surveyed = basis.biomass(year)
        biomass = surveyed.times(1 / catchability) if catchability else surveyed
        maximum = biomass.times(max_f_abc)
        abc = authors_abc(rule.recommended_abc, basis, year, maximum.estimate)
        share_of_maximum = abc / maximum.estimate if maximum.estimate else 1.0
        limits[year] = Limits(
            tier=tier,
            biomass=surveyed,
            adjusted_biomass=biomass if catchability else None,
            f_ofl=f_ofl,
            ofl=biomass.times(f_ofl),
            max_f_abc=max_f_abc,
            max_abc=maximum,
            f_abc=max_f_abc * share_of_maximum,
            abc=abc,
        )
    return MemberAdvice(limits, survey_catchability=catchability)
