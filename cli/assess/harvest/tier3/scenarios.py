"""The seven standard scenarios, each a policy that sets F in the years after the assessment's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.harvest.tier3.control_rule import ControlRule
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tier3.status import APPROACHING_SCENARIO, OVERFISHED_SCENARIO

YEARS_OF_ABC = 2  # in scenario 7


class Policy(NamedTuple):
    definition: str
    f: Callable[[int, Floats], Floats]  # from the year and the numbers


def policies(
    settings: Tier3, rule: ControlRule, assessment_year: int, authors_fraction: float
) -> dict[str, Policy]:
    def abc_then_ofl(year: int, numbers: Floats) -> Floats:
        if year <= assessment_year + YEARS_OF_ABC:
            return rule.max_f_abc(numbers)
        return rule.f_ofl(numbers)

    recent = _constant("Recent mean F", rule.cycle.population.recent_f or 0.0)
    if settings.numbering == "spm":
        spr = settings.scenario_4_spr
        third = recent
        fourth = _constant(f"F at {spr:.0%} SPR", rule.benchmark.f_for_spr(spr) or 0.0)
    else:
        third = Policy("Half the maximum ABC's F", lambda _, numbers: rule.max_f_abc(numbers) / 2)
        fourth = recent
    return {
        "1": Policy("Maximum ABC", lambda _, numbers: rule.max_f_abc(numbers)),
        "2": authors_policy(settings, rule, authors_fraction),
        "3": third,
        "4": fourth,
        "5": _constant("No fishing", 0.0),
        OVERFISHED_SCENARIO: Policy("OFL", lambda _, numbers: rule.f_ofl(numbers)),
        APPROACHING_SCENARIO: Policy("Maximum ABC for two years, then OFL", abc_then_ofl),
    }


def _constant(definition: str, f: float) -> Policy:
    return Policy(definition, lambda _, numbers: np.full(len(numbers), f))


def authors_policy(settings: Tier3, rule: ControlRule, fraction: float) -> Policy:
    expected, points = settings.scenario_2_catch, rule.points
    target = points.b40 * points.f35 / points.f40 if settings.constant_buffer else points.b40

    def f(year: int, numbers: Floats) -> Floats:
        if year in expected:
            return rule.cycle.f_for_catch(numbers, expected[year])
        return fraction * rule.max_f_abc(numbers, target)

    return Policy("Expected catch, then author's F" if expected else "Author's F", f)
