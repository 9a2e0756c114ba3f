"""Tier 3 advice: the executive summary's values, the scenarios and the status."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.harvest.advice import (
    Limits,
    MemberAdvice,
    Projection,
    ReferencePoints,
    Scenario,
    Uncertain,
)
from assess.harvest.authors_abc import authors_abc, stated_fraction
from assess.harvest.basis import Basis
from assess.harvest.ramp import subtier
from assess.harvest.tier3 import status
from assess.harvest.tier3.control_rule import SEA_LION_SHARE, ControlRule
from assess.harvest.tier3.expected_catch import check_expected_catch
from assess.harvest.tier3.projection import (
    FishedYear,
    mean_state,
    project,
    summary_of,
)
from assess.harvest.tier3.recruits import Recruits, RecruitsOfCurve, draw_factors, draw_recruits
from assess.harvest.tier3.scenarios import authors_policy, definitions, explained_catches, policies
from assess.harvest.tier3.settings import Tier3
from assess.population.annual_cycle import TOLERANCE, AnnualCycle
from assess.population.population import Population

TAKEN = 0.999  # of a catch, for the stock to have yielded it


def tier3(settings: Tier3, basis: Basis) -> MemberAdvice:
    advice = tier3_beside(settings, basis)
    if not basis.is_refit:
        check_expected_catch(settings, advice.limits, basis.stock)
    return advice


def tier3_beside(settings: Tier3, basis: Basis) -> MemberAdvice:
    """Tier 3 alongside Tier 1 or 2, which checks the expected catch against its own limits."""
    rule, stock = _control_rule(settings, basis), basis.stock
    cycle, stated = rule.cycle, settings
    recruits = _recruits(settings, cycle, basis, is_mean=basis.is_refit)
    known, start, limits, assumed, settings = _near_years(stated, rule, recruits, basis)
    if stated.limits_from == "mean_recruitment" and not basis.is_refit:
        steady = _recruits(stated, cycle, basis, is_mean=True)
        *_, limits, assumed, settings = _near_years(stated, rule, steady, basis)

    states = {year: mean_state(cycle, each) for year, each in known.items()}
    projection = Projection(rule.points, states)
    if basis.is_refit:
        return MemberAdvice(limits, projection=projection)

    past = {year: summary_of(cycle, each) for year, each in known.items()}
    ahead = [year for year in recruits.draws if year > stock.year]
    scenarios = {}
    fraction = _authors_fraction(settings, limits, basis)
    for name, policy in policies(settings, rule, stock.year, fraction).items():
        projected = project(recruits, start, policy, ahead)  # all share the same draws
        future = {year: summary_of(cycle, each) for year, each in projected.items()}
        scenarios[name] = Scenario(*definitions(settings, stock.year)[name], past | future)
    reported = {n: _reported(each, stock.year + settings.years) for n, each in scenarios.items()}
    authors = {year: each.catch.estimate for year, each in reported["2"].years.items()}
    is_raised = bool(stock.catch and stock.catch.full_year is not None)
    projection = replace(
        _with_status(replace(projection, scenarios=scenarios), settings, basis),
        scenarios=reported,
        assumed_catches=explained_catches(stated, stock.year, assumed, authors, is_raised),
        f_for_last_ofl=_f_for_last_ofl(cycle, known, basis),
    )
    return MemberAdvice(limits, projection=projection)


class _NearYears(NamedTuple):
    known: dict[int, FishedYear]  # up to the assessment year
    start: Floats  # the numbers in the year after it
    limits: dict[int, Limits]
    assumed: dict[int, float]  # catches
    settings: Tier3  # with any expected share of the ABC as an expected catch


def _near_years(settings: Tier3, rule: ControlRule, recruits: Recruits, basis: Basis) -> _NearYears:
    cycle, population, stock = rule.cycle, rule.cycle.population, basis.stock
    # Up to the assessment year, the known catch is taken.
    years = range(population.year, stock.year + 1)
    numbers = np.tile(population.numbers, (len(recruits.draws[population.year]), 1, 1))
    known, assumed = {}, dict(zip(years, stock.catch_of(WHOLE, years, "Tier 3"), strict=True))
    for year, catch in assumed.items():
        known[year] = FishedYear(numbers, _f_to_take(catch, year, numbers, cycle, basis))
        numbers = recruits.advance(year, numbers, known[year].f)

    # The second year's limits assume the catch expected in the first, or else that of the summary.
    start, limits = numbers, {}
    for year in stock.advice_years:
        limits[year] = _limits(settings, rule, numbers, year, basis)
        settings = _with_expected_share(settings, limits[year], year)
        f = rule.max_f_abc(numbers)
        if settings.summary_from == "scenario_2":
            fraction = _authors_fraction(settings, limits, basis)
            f = authors_policy(settings, rule, fraction)(year, numbers)
            spawners = float(cycle.spawning_biomass(numbers, f).mean())
            limits[year] = replace(limits[year], spawning_biomass=spawners)
        if year == stock.year + 1:
            if year in settings.expected_catch:
                f = _f_to_take(settings.expected_catch[year], year, numbers, cycle, basis)
            assumed[year] = float(cycle.catch(numbers, f).mean())
            numbers = recruits.advance(year, numbers, f)
    return _NearYears(known, start, limits, assumed, settings)


def _population(basis: Basis) -> Population:
    population, stock = basis.fit.population, basis.stock
    if basis.species != WHOLE:
        raise basis.error(
            "rule",
            "a Tier 3 member needs a config of its own. Take its limits from there, with "
            "`rule: from_config`.",
        )
    if population is None and basis.fit.given.why_no_population:
        raise InputError(basis.fit.given.why_no_population)
    if population is None:
        raise basis.error(
            "rule",
            "Tier 3 needs the method `age_structured`, `stock_synthesis` or `numbers_at_age`.",
        )
    if population.year > stock.year and stock.catch and stock.catch.full_year is not None:
        raise stock.error(
            "full_year_catch",
            f"the projection starts from the run's own numbers in {population.year}, so this "
            "would have no effect. Remove it, and put the catch in the run.",
        )
    if not len(population.recruitments):
        problem = (
            "no estimated year class from this year on counts toward mean recruitment, so B40% "
            "cannot be calculated. Lower this year, or move any `last_year_class` later."
        )
        raise basis.stock.error("estimator.recruitment.first_year_class", problem)
    for doubt in basis.fit.given.population_doubts:
        stock.reader.add(doubt)
    return population


def _control_rule(settings: Tier3, basis: Basis) -> ControlRule:
    population = _population(basis)
    benchmark = AnnualCycle(population.benchmark or population)
    f40, f35 = benchmark.f_for_spr(settings.abc_spr), benchmark.f_for_spr(settings.ofl_spr)
    if f40 is None or f35 is None or benchmark.f_for_spr(settings.scenario_4_spr) is None:
        problem = (
            "no fishing mortality reduces spawning biomass per recruit to the level that the "
            "reference points need. Compare the fishery's selectivity with the maturity at age."
        )
        raise basis.error("rule", problem)
    if (settings.abc_spr, settings.ofl_spr) != (0.4, 0.35):
        rates = f"{settings.abc_spr:.0%} and {settings.ofl_spr:.0%}"
        found = (
            "The reference points labeled 40% and 35% are calculated at spawning potential ratios "
            f"of {rates}."
        )
        basis.stock.warn(
            "other-spr", about(rates), found, "These are set by `abc_spr` and `ofl_spr`."
        )
    mean_recruitment = float(population.recruitments.mean())
    b100 = benchmark.spawners_per_recruit(0) * mean_recruitment
    points = ReferencePoints(
        f40=f40,
        f35=f35,
        b100=b100,
        b40=settings.abc_spr * b100,
        b35=settings.ofl_spr * b100,
        mean_recruitment=mean_recruitment,
        b20=SEA_LION_SHARE * b100 if settings.sea_lion_prey else None,
    )
    return ControlRule(AnnualCycle(population), benchmark, points)


def _recruits(settings: Tier3, cycle: AnnualCycle, basis: Basis, is_mean: bool) -> Recruits:
    population = cycle.population
    last_year = basis.stock.year + max(settings.years, status.YEARS_NEEDED)
    years = range(population.year, last_year + 1)
    count, rng = 1 if is_mean else settings.simulations, np.random.default_rng(basis.stock.seed)
    if settings.recruits_from == "curve":
        if population.sigma_about_curve is None:
            raise basis.error("", "`recruits_from: curve` needs a fit with a stock-recruit curve.")
        sigma = 0 if is_mean else population.sigma_about_curve
        factors = draw_factors(sigma, len(years), count, rng)
        return RecruitsOfCurve(cycle, dict(zip(years, factors, strict=True)))
    if is_mean or len(population.recruitments) == 1:
        return Recruits(cycle, dict.fromkeys(years, np.array([population.recruitments.mean()])))
    draws = draw_recruits(population.recruitments, len(years), count, rng)
    return Recruits(cycle, dict(zip(years, draws, strict=True)))


def _f_to_take(
    catch: float, year: int, numbers: Floats, cycle: AnnualCycle, basis: Basis
) -> Floats:
    f = cycle.f_for_catch(numbers, catch)
    if cycle.catch(numbers, f).mean() < TAKEN * catch:
        raise basis.error(
            "",
            f"the catch of {year}, {catch:,g}, is more than the stock can yield from a biomass "
            f"of {cycle.biomass(numbers).mean():,.6g}. Check the units of catch and numbers.",
        )
    return f


def _limits(settings: Tier3, rule: ControlRule, numbers: Floats, year: int, basis: Basis) -> Limits:
    """Means over the simulations. The spawning biomass is that under the maximum ABC."""
    cycle, f_ofl, max_f = rule.cycle, rule.f_ofl(numbers), rule.max_f_abc(numbers)
    state = mean_state(cycle, FishedYear(numbers, max_f))

    def catch_at(fraction: float) -> float:
        return float(cycle.catch(numbers, fraction * max_f).mean())

    maximum = catch_at(1)
    abc = authors_abc(settings.recommended_abc, basis, year, maximum, catch_at)
    f_abc = _fraction_giving(abc, catch_at) * state.fishing_mortality
    closure = None
    if settings.sea_lion_prey:
        closure = float(rule.is_closed_for_sea_lions(numbers).mean())
    return Limits(
        tier=3,
        subtier=subtier(state.spawning_biomass, rule.points.b40),
        biomass=Uncertain(state.biomass),
        spawning_biomass=state.spawning_biomass,
        f_ofl=float(f_ofl.mean()),
        ofl=Uncertain(float(cycle.catch(numbers, f_ofl).mean())),
        max_f_abc=state.fishing_mortality,
        max_abc=Uncertain(maximum),
        f_abc=f_abc,
        fishing_mortality=f_abc,
        abc=abc,
        sea_lion_closure=closure,
    )


def _with_expected_share(settings: Tier3, limits: Limits, year: int) -> Tier3:
    if not settings.expected_catch_fraction or year in settings.expected_catch:
        return settings
    assert limits.max_abc is not None
    catch = {year: settings.expected_catch_fraction * limits.max_abc.estimate}
    return settings.model_copy(update={"expected_catch": settings.expected_catch | catch})


def _fraction_giving(catch: float, catch_at: Callable[[float], float]) -> float:
    """The fraction of the maximum F that takes a catch, by bisection."""
    if catch >= catch_at(1):
        return 1.0
    low, high = 0.0, 1.0
    while high - low > TOLERANCE:
        middle = (low + high) / 2
        if catch_at(middle) < catch:
            low = middle
        else:
            high = middle
    return low


def _authors_fraction(settings: Tier3, limits: dict[int, Limits], basis: Basis) -> float:
    """F_ABC over its maximum, in the first advice year that has any."""
    for own in limits.values():
        if own.max_f_abc and own.f_abc is not None:
            return own.f_abc / own.max_f_abc
    return stated_fraction(settings.recommended_abc, basis)


def _with_status(projection: Projection, settings: Tier3, basis: Basis) -> Projection:
    def spawners(scenario: str) -> dict[int, float]:
        years = projection.scenarios[scenario].years
        return {year: each.spawning_biomass.estimate for year, each in years.items()}

    fitted = {}
    if basis.fit.spawners_match_rule:
        fitted = {year: each.spawning_biomass for year, each in projection.known_years.items()}
        series = basis.fit.estimates.series("spawning_biomass")
        fitted |= {year: row.estimate for year, row in series.items()}
    b35, year = projection.reference_points.b35, basis.stock.year
    now, ahead = status.verdicts(spawners, fitted, year, b35, settings.approaching_in)
    for years in status.APPROACHING_IN:
        _, other = status.verdicts(spawners, fitted, year, b35, years)
        if other.answer != ahead.answer:
            remedy = (
                f"`approaching_in: {settings.approaching_in}` is in use. Recent SAFE chapters use "
                "2, and those of 2014 used 3."
            )
            found = status.disagreement(ahead, other)
            basis.stock.warn("status-convention", about("approaching", year), found, remedy)
    return replace(projection, overfished=now, approaching_overfished=ahead)


def _reported(scenario: Scenario, last_year: int) -> Scenario:
    """The status may need more years than the config asks to see."""
    years = {year: each for year, each in scenario.years.items() if year <= last_year}
    return replace(scenario, years=years)


def _f_for_last_ofl(cycle: AnnualCycle, known: dict[int, FishedYear], basis: Basis) -> float | None:
    """The F that would have caught the OFL of the last complete year."""
    year, earlier = basis.stock.year - 1, cycle.population.last_year
    ofl = basis.stock.published.limit("ofl", year)
    if ofl is None:
        return None
    if earlier and earlier.year == year:
        return float(AnnualCycle(earlier).f_for_catch(earlier.numbers[None], ofl).mean())
    if year in known:
        return float(cycle.f_for_catch(known[year].numbers, ofl).mean())
    return None
