"""Whether a stock is overfished, or approaching that condition. B35% stands for B_MSY."""

from collections.abc import Callable, Mapping

from assess.harvest.advice import Verdict

OVERFISHED_SCENARIO, APPROACHING_SCENARIO = "6", "7"
YEARS_TO_REBUILD = 10
# Years after the assessment year: the second of scenario 7's two years of ABC, or the next.
APPROACHING_IN = (2, 3)
YEARS_NEEDED = max(APPROACHING_IN) + YEARS_TO_REBUILD

Spawners = Mapping[int, float]  # mean spawning biomass, by year


def judge(projected: Spawners, fitted: Spawners, year: int, b35: float, scenario: str) -> Verdict:
    """Spawning biomass is the fit's estimate in a year that it covers, and else the scenario's."""
    is_fitted = year in fitted
    now = fitted[year] if is_fitted else projected[year]
    if now < b35 / 2:  # below the minimum stock size threshold (MSST)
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
        f"judged from spawning biomass in {years(used)}. By the other convention, which uses "
        f"{years(other)}, it is{'' if other.answer else ' not'}."
    )
