"""Whether a stock is overfished, or approaching that condition."""

from collections.abc import Callable, Mapping

from assess.harvest.advice import Verdict

OVERFISHED_SCENARIO, APPROACHING_SCENARIO = "6", "7"
YEARS_TO_REBUILD = 10
# Years after the assessment year: the second of scenario 7's two years of ABC, or the next.
APPROACHING_IN = (2, 3)
YEARS_NEEDED = max(APPROACHING_IN) + YEARS_TO_REBUILD

Spawners = Mapping[int, float]  # mean spawning biomass, by year


def judge(projected: Spawners, fitted: Spawners, year: int, b35: float, scenario: str) -> Verdict:
    """The fit's own spawning biomass judges a year that it has, and the scenario any other."""
    is_fitted = year in fitted
    now = fitted[year] if is_fitted else projected[year]
    if now < b35 / 2:
        return Verdict(True, year, now, scenario, is_fitted)
    if now >= b35:
        return Verdict(False, year, now, scenario, is_fitted)
    later = projected[year + YEARS_TO_REBUILD]
    return Verdict(later < b35, year, now, scenario, is_fitted, later)  # would it rebuild in time?


def verdicts(
    under: Callable[[str], Spawners], fitted: Spawners, year: int, b35: float, approaching_in: int
) -> tuple[Verdict, Verdict]:
    """Overfished, and approaching that condition. `under` gives a scenario's spawners."""
    now, ahead = OVERFISHED_SCENARIO, APPROACHING_SCENARIO
    return (
        judge(under(now), fitted, year, b35, now),
        judge(under(ahead), {}, year + approaching_in, b35, ahead),
    )


def disagreement(used: Verdict, other: Verdict) -> str:
    def years(verdict: Verdict) -> str:
        return f"{verdict.year} and {verdict.year + YEARS_TO_REBUILD}"

    return (
        f"The stock is {'' if used.answer else 'not '}approaching an overfished condition as "
        f"judged from {years(used)}. By the other convention, which takes {years(other)}, it "
        f"is{'' if other.answer else ' not'}."
    )
