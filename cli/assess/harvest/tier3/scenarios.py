"""The seven standard scenarios, each a policy that sets F in the years after the assessment's."""

from collections.abc import Callable

import numpy as np

from assess.core.arrays import Floats
from assess.harvest.advice import AssumedCatch
from assess.harvest.tier3.control_rule import ControlRule
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tier3.status import APPROACHING_SCENARIO, OVERFISHED_SCENARIO

YEARS_OF_ABC = 2  # in scenario 7


Policy = Callable[[int, Floats], Floats]  # F, from the year and the numbers


def definitions(settings: Tier3) -> dict[str, tuple[str, str]]:
    """Each scenario as a column's heading, and as a sentence."""
    recent = ("Recent mean F", "Fishing stays at its recent mean rate")
    spr, rate = f"{settings.scenario_4_spr:.0%}", "at the rate behind the recommended ABC"
    leaves = (
        f"Fishing is at the rate that leaves {spr} of the unfished spawning biomass per recruit"
    )
    half = ("Half the maximum ABC's F", "Fishing is at half the rate of the maximum ABC")
    second = ("Author's F", f"Fishing is {rate}")
    if settings.scenario_2_catch:
        words = f"The expected catches are taken, and then fishing is {rate}"
        second = ("Expected catch, then author's F", words)
    return {
        "1": ("Maximum ABC", "The maximum ABC is caught in every year"),
        "2": second,
        "3": recent if settings.numbering == "spm" else half,
        "4": (f"F at {spr} SPR", leaves) if settings.numbering == "spm" else recent,
        "5": ("No fishing", "There is no fishing"),
        "6": (
            "OFL",
            "The OFL is caught in every year, which tests whether the stock is overfished",
        ),
        "7": (
            "Maximum ABC for two years, then OFL",
            "The maximum ABC is caught for two years and the OFL after that, which tests whether "
            "the stock is approaching an overfished condition",
        ),
    }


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
    reasons |= {each: "as recorded" for each in taken if each <= year}
    if is_raised:
        reasons[year] = "expected for the full year"
    return [AssumedCatch(each, taken[each], reasons.get(each, usual)) for each in sorted(taken)]
