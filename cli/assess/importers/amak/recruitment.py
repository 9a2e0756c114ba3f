"""AMAK's five penalties on recruitment, as a config."""

from collections.abc import Iterator
from typing import Any

from assess.core.frozen import frozen
from assess.importers.amak.control import Control, Prior
from assess.importers.amak.data import AmakData
from assess.importers.amak.programs import Program
from assess.importers.imported import (
    MEANING_OF_Y,
    SD_OF_PLAIN_SQUARES,
    Config,
    Items,
    Noted,
    OneLine,
)

STEEPNESS_BOUNDS = [0.21, 0.9999]
FLATTEST_PRIOR = 10  # the largest SD that a config takes


def estimable(prior: Prior, **keys: Any) -> Any:
    if not prior.is_estimated:
        return prior.center
    if prior.sd > FLATTEST_PRIOR:
        free = OneLine(value=prior.center, estimate=True, **keys)
        return Noted(free, f"no prior, because an SD of {prior.sd:g} is effectively flat")
    return OneLine(prior={"median": prior.center, "cv": prior.sd}, **keys)


@frozen
class Recruitment:
    data: AmakData
    control: Control
    program: Program

    @property
    def run_in(self) -> int:
        return len(self.data.ages) + self.program.run_in_beyond_ages

    @property
    def first_year(self) -> int:
        return int(self.data.years[0]) - self.run_in

    @property
    def years_after_curve(self) -> int:
        """A peel moves both the last year and the curve's, and so leaves this as it is."""
        return int(self.data.years[-1]) - self.control.curve_years[1]

    @property
    def curve_count(self) -> int:
        first, last = self.control.curve_years
        return last - self.control.peel - first + 1

    @property
    def curve_weight(self) -> float:
        return 1 if self.program.corrects_bias else 1 + 1 / (2 * self.curve_count)

    def config(self) -> Config:
        steepness = estimable(self.control.steepness, bounds=STEEPNESS_BOUNDS)
        return {
            "curve": {"form": self.control.curve, "steepness": steepness, "sd_from_mean": 1},
            "sigma": estimable(self.control.sigma),
            "sum_to_zero": False,
            "bias_correction": False,
            "penalties": Noted(Items(self._penalties()), MEANING_OF_Y),
            "last_year_class": {"at_age": 2 * self.data.ages[0] + 1},
        }

    def extra_log_sigma(self) -> float | None:
        """The program has a ln σ for each deviation, even the projected ones, which are zero.

        Our penalties have one for each of their terms, and so count the curve's end years twice.
        """
        if not self.control.sigma.is_estimated:
            return None
        twice = 1 + bool(self.years_after_curve) + (self.curve_weight - 1) * self.curve_count
        return round(self.control.projected_years - twice, 9) or None

    def _penalties(self) -> Iterator[Noted]:
        start, back = self.control.curve_years[0], self.years_after_curve
        end = f"Y-{back}" if back else "Y"
        of_curve = {
            "about": "curve",
            "years": [start, end],
            "weight": None if self.curve_weight == 1 else round(self.curve_weight, 8),
            "bias_correction": self.program.corrects_bias or None,
        }
        yield Noted(of_curve, "years fitted to the stock-recruit curve")
        yield from self._of_deviations(self.first_year, start, "earlier years")
        if back:
            about = self.program.deviations_about
            yield Noted({"about": about, "years": [end, "Y"]}, "later years")
        if self.program.plain_squares:
            first = start if self.program.plain_squares == "from_curve" else self.first_year
            yield from self._of_deviations(
                first, "Y", "the unscaled sum of squared deviations", sigma=SD_OF_PLAIN_SQUARES
            )

    def _of_deviations(
        self, first: int, last: int | str, comment: str, **keys: Any
    ) -> Iterator[Noted]:
        """Up to the model's first year, deviations are about the mean in every program."""
        start = int(self.data.years[0])
        spans = {"mean": [first, last]}
        if self.program.deviations_about == "curve" and (last == "Y" or int(last) > start):
            spans = {"mean": [first, start]} if first <= start else {}
            spans["curve"] = [max(first, start + 1), last]
        for about, years in spans.items():
            yield Noted({"about": about, "years": years, **keys}, comment)
