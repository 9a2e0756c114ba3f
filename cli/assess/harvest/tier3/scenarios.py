"""The seven standard scenarios, each a policy that sets F in the years after the assessment's."""

from collections.abc import Callable

import numpy as np

from assess.core.arrays import Floats
from assess.core.words import joined
from assess.harvest.advice import AssumedCatch
from assess.harvest.tier3.control_rule import ControlRule
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tier3.status import APPROACHING_SCENARIO, OVERFISHED_SCENARIO

YEARS_OF_ABC = 2  # in scenario 7


Policy = Callable[[int, Floats], Floats]  # F, from the year and the numbers


def definitions(settings: Tier3, year: int) -> dict[str, tuple[str, str]]:
    """Each scenario as a column's heading, and in sentences in which F_{ABC} marks a subscript."""
    recent = (
        "Recent mean F",
        "F is fixed at its recent average. Where the TAC or the catch is well below the ABC, this "
        "may be the best guide to future fishing",
    )
    half = (
        "Half the maximum ABC's F",
        "F is half of maxF_{ABC}. This is a low rate that still falls when the stock is below "
        "its target",
    )
    spr = f"{100 * settings.scenario_4_spr:g}%"
    at_spr = (
        f"F at {settings.scenario_4_spr:.0%} SPR",
        f"F is fixed at F_{{{spr}}}, the rate that leaves {spr} of the unfished spawning biomass "
        "per recruit",
    )
    of_abc = joined(range(year + 1, year + YEARS_OF_ABC + 1))
    return {
        "1": (
            "Maximum ABC",
            "F is maxF_{ABC} in every year. The TAC cannot exceed the ABC, so this is the likely "
            "upper limit of future TACs",
        ),
        "2": _authors_definition(settings, year),
        "3": recent if settings.numbering == "spm" else half,
        "4": at_spr if settings.numbering == "spm" else recent,
        "5": ("No fishing", "F is zero in every year, as it would be if the TAC were zero"),
        "6": (
            "OFL",
            "F is F_{OFL} in every year. This scenario determines whether the stock is overfished",
        ),
        "7": (
            "Maximum ABC for two years, then OFL",
            f"F is maxF_{{ABC}} in {of_abc}, and F_{{OFL}} in every later year. This scenario "
            "determines whether the stock is approaching an overfished condition",
        ),
    }


def _authors_definition(settings: Tier3, year: int) -> tuple[str, str]:
    rate = (
        "F is the author's recommended F_{ABC}, taken as a constant fraction of maxF_{ABC}: the "
        "ratio of the two in this assessment"
    )
    if settings.constant_buffer:
        rate += ". The harvest control rule starts to lower F at B_{40%} × F_{35%}/F_{40%}"
    expected = set(settings.scenario_2_catch)
    if settings.expected_catch_fraction and settings.numbering != "safe_2014":
        expected |= {year + 1, year + 2}
    if not expected:
        return "Author's F", rate
    words = f"The expected catch is taken in {joined(sorted(expected))}. In other years, {rate}"
    return "Expected catch, then author's F", words


def policies(
    settings: Tier3, rule: ControlRule, assessment_year: int, authors_fraction: float
) -> dict[str, Policy]:
    def abc_then_ofl(year: int, numbers: Floats) -> Floats:
        if year <= assessment_year + YEARS_OF_ABC:
            return rule.max_f_abc(numbers)
        return rule.f_ofl(numbers)

    recent, is_spm = _constant(rule.cycle.population.recent_f or 0.0), settings.numbering == "spm"
    at_spr = _constant(rule.benchmark.f_for_spr(settings.scenario_4_spr) or 0.0)
    return {
        "1": lambda _, numbers: rule.max_f_abc(numbers),
        "2": authors_policy(settings, rule, authors_fraction),
        "3": recent if is_spm else lambda _, numbers: rule.max_f_abc(numbers) / 2,
        "4": at_spr if is_spm else recent,
        "5": _constant(0.0),
        OVERFISHED_SCENARIO: lambda _, numbers: rule.f_ofl(numbers),
        APPROACHING_SCENARIO: abc_then_ofl,
    }


def _constant(f: float) -> Policy:
    return lambda _, numbers: np.full(len(numbers), f)


def authors_policy(settings: Tier3, rule: ControlRule, fraction: float) -> Policy:
    expected, points = settings.scenario_2_catch, rule.points
    target = points.b40 * points.f35 / points.f40 if settings.constant_buffer else points.b40

    def f(year: int, numbers: Floats) -> Floats:
        if year in expected:
            return rule.cycle.f_for_catch(numbers, expected[year])
        return fraction * rule.max_f_abc(numbers, target)

    return f


def explained_catches(
    settings: Tier3, year: int, taken: dict[int, float], authors: dict[int, float], is_raised: bool
) -> list[AssumedCatch]:
    """The catches `taken` before the limits, then any that is stated for scenario 2, `authors`."""
    share = settings.expected_catch_fraction
    usual = "at the author's F" if settings.summary_from == "scenario_2" else "the maximum ABC"
    reasons = (
        dict.fromkeys((year + 1, year + 2), f"{share:.0%} of the maximum ABC") if share else {}
    )
    reasons |= {each: "expected" for each in settings.expected_catch if each <= year + 2}
    if settings.numbering != "safe_2014":
        taken = {each: authors[each] for each in reasons if each in authors} | taken
    reasons |= {each: "as supplied" for each in taken if each <= year}
    if is_raised:
        reasons[year] = "expected for the full year"
    return [AssumedCatch(each, taken[each], reasons.get(each, usual)) for each in sorted(taken)]
