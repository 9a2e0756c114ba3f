"""The versions of AMAK, which differ in how they treat recruitment."""

from typing import Literal, NamedTuple


class Program(NamedTuple):
    is_long: bool  # the layout of its control file
    run_in_beyond_ages: int  # its run-in has as many years as there are ages, plus this
    deviations_about: Literal["mean", "curve"]
    plain_squares: Literal["from_curve", "all_years", ""]  # the years of a penalty with no σ
    corrects_bias: bool = False  # or else the curve's penalty has a weight just above one


PROGRAMS = {
    "classic": Program(False, -1, "mean", "from_curve"),
    "atka-2022": Program(False, -1, "mean", "all_years"),
    "pollock-2022": Program(False, 0, "mean", ""),
    "2021": Program(True, 0, "curve", "from_curve"),
    "2024": Program(True, 0, "curve", "from_curve", corrects_bias=True),
}
SHORT_DEFAULT, LONG_DEFAULT = "classic", "2024"
