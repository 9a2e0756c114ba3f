"""Tier 3 advice: the executive summary's values, the scenarios and the status."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import year_spans
from assess.harvest.history import specified
from assess.harvest.member import Member
from assess.harvest.tier3 import status
from assess.harvest.tier3.annual_cycle import AnnualCycle
from assess.harvest.tier3.projection import ControlRules, draw_recruits, project, scenarios
from assess.harvest.tier3.settings import Tier3


def advise(settings: Tier3, member: Member) -> None:
    context, rules = member.context, _reference_points(settings, member)
    stock, population = rules.stock, rules.stock.population
    known_years = context.year + 1 - population.year
    count = known_years + max(settings.years, status.YEARS_NEEDED)
    if context.is_refit:
        recruits = np.full((count, 1), population.recruitments.mean())
    else:
        rng = np.random.default_rng(context.seed)
        recruits = draw_recruits(population.recruitments, count, settings.simulations, rng)

    catches = context.catch_by_year()
    if missing := set(range(population.year, context.year + 1)) - catches.keys():
        raise context.error("catch", f"the projection needs the catch of {year_spans(missing)}.")
    numbers = np.tile(population.numbers, (recruits.shape[1], 1, 1))
    known = []
    for year in range(population.year, context.year + 1):
        f = _take(stock, numbers, catches[year], year, member)
        known.append((year, numbers, f))
        member.add("biomass", stock.biomass(numbers).mean(), year=year)
        member.add("spawning_biomass", stock.spawning_biomass(numbers, f).mean(), year=year)
        member.add("fishing_mortality", f.mean(), year=year)
        numbers = stock.advance(numbers, f, recruits[year - population.year])
    recruits = recruits[known_years:]

    first, second = member.advice_years
    max_f, author_fraction = _add_limits(rules, numbers, first, member)
    if first in settings.expected_catch:
        max_f = _take(stock, numbers, settings.expected_catch[first], first, member)
    _add_limits(rules, stock.advance(numbers, max_f, recruits[0]), second, member)
    if context.is_refit:
        return

    _add_f_for_last_ofl(stock, {year: at_age for year, at_age, _ in known}, member)
    spawners: dict[str, dict[int, float]] = {}
    definitions = member.fit.facts["scenarios"] = {}
    for name, (definition, policy) in scenarios(
        settings, rules, context.year, author_fraction
    ).items():
        definitions[name], spawners[name] = definition, {}
        for steps in (known, project(stock, numbers, first, policy, recruits)):
            for year, at_age, f in steps:
                spawning_biomass = stock.spawning_biomass(at_age, f)
                spawners[name][year] = float(spawning_biomass.mean())
                if year <= context.year + settings.years:
                    _add_draws(member, name, year, stock, at_age, f, spawning_biomass)
    # The fit's own spawning biomass judges the present, and the scenarios the future.
    spawners["6"][context.year] = member.fit.estimates.value("spawning_biomass", year=context.year)
    for quantity, scenario, year in (
        ("overfished", "6", context.year),
        ("approaching_overfished", "7", context.year + status.APPROACHING_IN),
    ):
        is_below = status.is_below_threshold(spawners[scenario], year, rules.b35)
        member.add(quantity, is_below, year=context.year)


def _reference_points(settings: Tier3, member: Member) -> ControlRules:
    population = member.fit.population
    if population is None or member.species:
        raise member.error("rule", "Tier 3 needs the method `age_structured` or `numbers_at_age`.")
    if not len(population.recruitments):
        problem = "no estimated year class is this late, so B40% has no basis. Lower it."
        raise member.context.error("estimator.recruitment.first_year_class", problem)
    stock = AnnualCycle(population)
    f40, f35 = stock.f_for_spr(settings.abc_spr), stock.f_for_spr(settings.ofl_spr)
    if f40 is None or f35 is None or stock.f_for_spr(settings.scenario_4_spr) is None:
        problem = "no F lowers spawners per recruit that far. Check selectivity against maturity."
        raise member.error("rule", problem)
    if (settings.abc_spr, settings.ofl_spr) != (0.4, 0.35):
        member.context.warn(
            f"The reference points labelled 40% and 35% are at {settings.abc_spr:.0%} and "
            f"{settings.ofl_spr:.0%}, as `abc_spr` and `ofl_spr` ask."
        )
    b100 = stock.spawners_per_recruit(0) * float(population.recruitments.mean())
    points = {"f40": f40, "f35": f35, "b100": b100}
    points |= {"b40": settings.abc_spr * b100, "b35": settings.ofl_spr * b100}
    for quantity, value in points.items():
        member.add(quantity, value)
    member.add("mean_recruitment", population.recruitments.mean())
    return ControlRules(stock, sea_lion_prey=settings.sea_lion_prey, **points)


def _take(stock: AnnualCycle, numbers: Floats, catch: float, year: int, member: Member) -> Floats:
    f = stock.f_for_catch(numbers, catch)
    if stock.catch(numbers, f).mean() < 0.999 * catch:
        raise member.error(
            "",
            f"the catch of {year}, {catch:,g}, is more than the stock can yield from a biomass "
            f"of {stock.biomass(numbers).mean():,.6g}. Check the units of catch and numbers.",
        )
    return f


def _add_limits(
    rules: ControlRules, numbers: Floats, year: int, member: Member
) -> tuple[Floats, float]:
    """Add a year's means. Return the maximum F_ABC, and the author's fraction of it."""
    stock = rules.stock
    max_f, f_ofl = rules.max_f_abc(numbers), rules.f_ofl(numbers)

    def catch_at(fraction: float) -> float:
        return float(stock.catch(numbers, fraction * max_f).mean())

    maximum = catch_at(1)
    abc = member.recommended_abc(year, maximum, catch_at)
    low, fraction = 0.0, 1.0
    while abc < maximum and fraction - low > 1e-13:
        middle = (low + fraction) / 2
        low, fraction = (middle, fraction) if catch_at(middle) < abc else (low, middle)
    fraction = fraction if abc or not maximum else 0.0
    spawning_biomass = stock.spawning_biomass(numbers, max_f).mean()
    values = {
        "biomass": stock.biomass(numbers).mean(),
        "spawning_biomass": spawning_biomass,
        "fishing_mortality": fraction * max_f.mean(),
        "tier": 3,
        "subtier": 1 + (spawning_biomass <= rules.b40) + int(spawning_biomass <= 0.05 * rules.b40),
        "f_ofl": f_ofl.mean(),
        "max_f_abc": max_f.mean(),
        "f_abc": fraction * max_f.mean(),
        "ofl": stock.catch(numbers, f_ofl).mean(),
        "max_abc": maximum,
        "abc": abc,
    }
    for quantity, value in values.items():
        member.add(quantity, value, year=year)
    return max_f, fraction


def _add_f_for_last_ofl(stock: AnnualCycle, numbers: dict[int, Floats], member: Member) -> None:
    """The F that would have caught the OFL of the last complete year."""
    year, earlier = member.context.year - 1, stock.population.last_year
    ofl = specified(member.fit.estimates, "ofl", year)
    if earlier and earlier.year == year:
        stock, numbers = AnnualCycle(earlier), {year: earlier.numbers[None]}
    if ofl is not None and year in numbers:
        member.add("f_for_ofl", stock.f_for_catch(numbers[year], ofl).mean(), year=year)


def _add_draws(
    member: Member,
    scenario: str,
    year: int,
    stock: AnnualCycle,
    numbers: Floats,
    f: Floats,
    spawners: Floats,
) -> None:
    draws = {
        "catch": stock.catch(numbers, f),
        "spawning_biomass": spawners,
        "fishing_mortality": f,
        "biomass": stock.biomass(numbers),
    }
    bounds = np.quantile(list(draws.values()), [0.025, 0.975], axis=1).T
    for (quantity, values), (lower, upper) in zip(draws.items(), bounds, strict=True):
        key = {"scenario": scenario, "year": year}
        member.add(quantity, values.mean(), values.std(), bounds=(lower, upper), **key)
