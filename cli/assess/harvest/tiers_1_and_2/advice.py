"""The limits of Tiers 1 and 2, where g falls from 1 as spawning biomass drops below B_MSY.

Tier 1   F_OFL = g × the arithmetic mean of F_MSY   F_ABC ≤ g × its harmonic mean
Tier 2   F_OFL = g × F_MSY                          F_ABC ≤ g × F_MSY × F40%/F35%

Each is an exploitation rate, which multiplies the geometric mean of fishable biomass.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from assess.core.errors import year_spans
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.harvest.advice import (
    AssumedCatch,
    Limits,
    MemberAdvice,
    Projection,
    Uncertain,
    Yardsticks,
)
from assess.harvest.authors_abc import authors_abc
from assess.harvest.basis import Basis
from assess.harvest.ramp import share_of_full_f, subtier
from assess.harvest.tier3.advice import tier3_beside
from assess.harvest.tier3.expected_catch import check_expected_catch
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2 import from_fit
from assess.harvest.tiers_1_and_2.from_fit import Outlook
from assess.harvest.tiers_1_and_2.settings import EstimatedBiomass, LogRate, MsyRule, Tier1, Tier2
from assess.population.annual_cycle import TOLERANCE

LEAST_CV = 1e-3  # of a biomass; a smaller SE may be a CV


def arithmetic_mean(log_rate: LogRate) -> float:
    return math.exp(log_rate.estimate + log_rate.se**2 / 2)


def harmonic_mean(log_rate: LogRate) -> float:
    return math.exp(log_rate.estimate - log_rate.se**2 / 2)


def geometric_mean(biomass: EstimatedBiomass) -> float:
    """Authors use the squared CV here, and not ln(1 + CV²)."""
    return biomass.estimate * math.exp(-((biomass.se / biomass.estimate) ** 2) / 2)


def tier1(rule: Tier1, basis: Basis) -> MemberAdvice:
    _check_years(rule, basis)
    beside, rate = _under_tier3(rule, basis), rule.log_f_msy or from_fit.log_f_msy(basis)
    return _advice(1, arithmetic_mean(rate), harmonic_mean(rate), rule, beside, basis)


def tier2(rule: Tier2, basis: Basis) -> MemberAdvice:
    _check_years(rule, basis)
    beside, rate = _under_tier3(rule, basis), rule.log_f_msy or from_fit.log_f_msy(basis)
    points = beside.projection.reference_points if beside and beside.projection else None
    f40, f35 = (rule.f40, rule.f35) if rule.f40 or points is None else (points.f40, points.f35)
    assert f40 and f35
    return _advice(2, arithmetic_mean(rate), arithmetic_mean(rate) * f40 / f35, rule, beside, basis)


def _advice(
    tier: int,
    full_f_ofl: float,
    full_f_abc: float,
    rule: MsyRule,
    beside: MemberAdvice | None,
    basis: Basis,
) -> MemberAdvice:
    b_msy, limits, catches = rule.b_msy or from_fit.b_msy(basis), {}, {}
    projected = [key for key in rule.left_to_fit if key.endswith("_biomass")]
    outlook = Outlook.of_first_advice_year(basis, projected[0]) if projected else None
    for year in basis.stock.advice_years:
        estimated, spawners = rule.fishable_biomass.get(year), rule.spawning_biomass.get(year)
        total = _total_biomass(rule, beside, outlook, year)
        if outlook:
            estimated = estimated or outlook.fishable_biomass()
            full_abc = full_f_abc * geometric_mean(estimated)
            under = outlook.spawning_biomass if spawners is None else partial(_given, spawners)
            catches[year] = _catch(rule.beside, year, full_abc, under, b_msy)
            spawners, outlook = under(catches[year]), outlook.after(catches[year])
        assert estimated is not None and spawners is not None
        fishable, g = geometric_mean(estimated), share_of_full_f(spawners, b_msy)
        maximum = g * full_f_abc * fishable
        if beside and rule.takes_abc_of_tier3:
            abc = _abc_of_tier3(beside.limits[year], maximum, year, basis)
        else:
            abc = authors_abc(rule.recommended_abc, basis, year, maximum)
        limits[year] = Limits(
            tier=tier,
            subtier=subtier(spawners, b_msy),
            biomass=total,
            spawning_biomass=spawners,
            fishable_biomass=fishable,
            f_ofl=g * full_f_ofl,
            ofl=Uncertain(g * full_f_ofl * fishable),
            max_f_abc=g * full_f_abc,
            max_abc=Uncertain(maximum),
            f_abc=abc / fishable,
            abc=abc,
        )
    projection = beside.projection if beside else None
    if beside:
        _warn_of_closures(beside, limits, basis)
    if projection:
        _warn_of_status(projection, b_msy, tier, basis)
    if beside and not basis.is_refit:
        check_expected_catch(rule.beside, limits, basis.stock)
    return MemberAdvice(
        limits,
        natural_mortality=rule.natural_mortality,
        yardsticks=Yardsticks(b_msy=rule.b_msy, b0=rule.b0),
        projection=projection and _with_own_catches(projection, catches, rule.beside),
        has_own_biomass=bool(rule.biomass) and not beside,
        under_tier3=beside.limits if beside else {},
    )


def _given(spawners: float, catch: float) -> float:
    return spawners


def _catch(
    expects: Tier3, year: int, full_abc: float, spawners: Callable[[float], float], b_msy: float
) -> float:
    """The expected catch, or else a share of the maximum ABC, whose g depends on that catch."""
    if year in expects.expected_catch:
        return expects.expected_catch[year]
    most = full_abc * (expects.expected_catch_fraction or 1)

    def allowed(catch: float) -> float:
        return most * share_of_full_f(spawners(catch), b_msy)

    low, high = allowed(most), allowed(0)  # more catch allows less, so these hold the root
    while high - low > TOLERANCE * most:
        middle = (low + high) / 2
        low, high = (middle, high) if allowed(middle) > middle else (low, middle)
    return low


def _with_own_catches(
    projection: Projection, catches: dict[int, float], expects: Tier3
) -> Projection:
    """The catches to report are those that these limits follow from, and not Tier 3's."""
    share = expects.expected_catch_fraction
    usual = f"{share:.0%} of the maximum ABC" if share else "the maximum ABC"
    assumed = [
        each
        if each.year not in catches or each.year in expects.expected_catch
        else AssumedCatch(each.year, catches[each.year], usual)
        for each in projection.assumed_catches
    ]
    return replace(projection, assumed_catches=assumed)


def _total_biomass(
    rule: MsyRule, beside: MemberAdvice | None, outlook: Outlook | None, year: int
) -> Uncertain | None:
    if rule.biomass:
        return Uncertain(rule.biomass[year])
    if outlook:
        return Uncertain(outlook.biomass())
    return beside.limits[year].biomass if beside else None


def _check_years(rule: MsyRule, basis: Basis) -> None:
    years = basis.stock.advice_years
    stated: dict[str, Mapping[int, object]] = {
        "fishable_biomass": rule.fishable_biomass,
        "spawning_biomass": rule.spawning_biomass,
        "biomass": rule.biomass,
    }
    for key, values in stated.items():
        if values and (missing := [year for year in years if year not in values]):
            raise basis.error(key, f"add {year_spans(missing)}. Advice is for {year_spans(years)}.")
        if unused := [year for year in values if year not in years]:
            basis.stock.reader.note(
                f"`{key}` of {year_spans(unused)} is not used, as advice is for "
                f"{year_spans(years)}."
            )
    if any(0 < each.se < LEAST_CV * each.estimate for each in rule.fishable_biomass.values()):
        found = "A standard error of the fishable biomass is implausibly small."
        remedy = "If the `se` of `fishable_biomass` is a CV, write the SE."
        subject = about("fishable_biomass", year_spans(years))
        basis.stock.warn("tiny-setting", subject, found, remedy)


def _under_tier3(rule: MsyRule, basis: Basis) -> MemberAdvice | None:
    """Tier 3's scenarios give these tiers their status, and its limits are shown beside theirs."""
    if rule.needs_population or (basis.fit.population and basis.species == WHOLE):
        return tier3_beside(rule.beside, basis)
    if basis.fit.given.why_no_population:
        found = (
            "Stock status cannot be determined, because the Tier 3 projections could not be run."
        )
        basis.stock.warn("no-status", about("tier3"), found, basis.fit.given.why_no_population)
    return None


def _abc_of_tier3(theirs: Limits, maximum: float, year: int, basis: Basis) -> float:
    assert theirs.abc is not None
    if theirs.abc > maximum and not basis.is_refit:
        found = (
            f"Tier 3's ABC for {year} is above the maximum permissible ABC, so the maximum is "
            "recommended instead."
        )
        basis.stock.warn("tier3-above-maximum", about(year), found)
    return min(theirs.abc, maximum)


def _warn_of_status(projection: Projection, b_msy: float, tier: int, basis: Basis) -> None:
    """The status is judged against B35%, which can lie far above this tier's own B_MSY."""
    for verdict, condition in (
        (projection.overfished, "overfished"),
        (projection.approaching_overfished, "approaching an overfished condition"),
    ):
        if verdict and verdict.answer and verdict.spawners >= b_msy:
            found = (
                f"The stock is {condition} when judged against B35%, although its spawning "
                f"biomass in {verdict.year} is {verdict.spawners / b_msy:.2f} times the B_MSY of "
                f"Tier {tier}."
            )
            remedy = (
                "B35% depends on the year classes that mean recruitment includes, so check those, "
                "and explain the difference in the chapter."
            )
            basis.stock.warn("status-above-b-msy", about(verdict.year), found, remedy)


def _warn_of_closures(beside: MemberAdvice, limits: dict[int, Limits], basis: Basis) -> None:
    for year, own in limits.items():
        theirs = beside.limits[year]
        if theirs.sea_lion_closure and (own.abc or 0) > (theirs.abc or 0):
            found = (
                f"The Steller sea lion rule lowers Tier 3's ABC for {year}, but it is not applied "
                "to the recommended ABC."
            )
            remedy = "Lower the recommended ABC with `recommended_abc`."
            basis.stock.warn("sea-lion-rule", about(year), found, remedy)
