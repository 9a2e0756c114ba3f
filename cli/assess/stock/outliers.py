"""Single values that are far from the rest of their series, as after a slip of units."""

import math
from statistics import median_low

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.names import described
from assess.inputs.table import InputTable
from assess.stock.intake import Intake

# Real surveys of patchy species reach 214 times their median, and fall much further below it.
THOUSANDFOLD = 250
JUMP = 10
SURPRISE = 4  # standard errors
STAND_IN_CV = 5  # a value with a larger one stands in for a zero, as in old files
SD_PER_DEVIATION = 1.4826  # of a normal, per median absolute deviation
UNKNOWN_CV = 0.7  # a table with no CVs is mostly of small areas, whose estimates are noisy
_FAR_OFF = (
    "That looks off by a thousand. "
    "Correct it. If it is right, state the table's unit in the config: {file: ..., units: t}."
)


def check_survey_values(survey: InputTable, intake: Intake) -> None:
    typical_total = median_low(survey.sums_by_year("value").values())
    is_informative = (survey["value"] > 0) & ~(survey["cv"] > STAND_IN_CV)
    for names, series in survey.where(is_informative).groups("species", "stratum").items():
        values = series["value"]
        middle = median_low(values)  # which is in the right unit even if half of the values slip
        for row, (year, value, cv) in enumerate(series.keys(("year", "value", "cv"))):
            if middle / 2 <= value <= 2 * middle:
                continue
            others = np.delete(values, row)
            usual = float(np.median(others))
            found = (
                f"the {year} value of {described(*names)} is {value:,.10g}, where the others are "
                f"typically {usual:,.6g}."
            )
            # A scarce species or stratum matters little.
            is_jump = _is_surprise(value, cv, others) and max(value, usual) > typical_total / 4
            median = middle if is_jump else np.median(values)
            if value > THOUSANDFOLD * median and not survey.source.units:
                raise InputError(f"{series.place(row)}: {found} {_FAR_OFF}")
            if is_jump:
                subject = series.about(*names, year, row=row)
                intake.reader.warn("odd-value", subject, found, "Check it.")


def _is_surprise(value: float, cv: float, others: Floats) -> bool:
    """A patchy species jumps by chance, which its CV or the scatter of its other values shows."""
    usual = np.median(others)
    log_sd = math.sqrt(math.log1p((UNKNOWN_CV if math.isnan(cv) else cv) ** 2))
    scatter = SD_PER_DEVIATION * float(np.median(np.abs(np.log(others / usual))))
    return abs(math.log(value / usual)) > max(math.log(JUMP), SURPRISE * max(log_sd, scatter))


def check_catch_values(catch: InputTable, intake: Intake) -> None:
    """A fishery can grow a thousandfold, but not for a year or two alone."""
    typical_total = np.median(list(catch.sums_by_year("catch").values()))
    for (species,), rows in catch.groups("species").items():
        amounts = {year: amount for year, amount in rows.sums_by_year("catch").items() if amount}
        if len(amounts) < 3:
            continue
        median = np.median(list(amounts.values()))
        year = max(amounts, key=amounts.__getitem__)
        others = [a for y, a in amounts.items() if y != year and a <= THOUSANDFOLD * median]
        if amounts[year] < JUMP * max(others) or amounts[year] < typical_total:
            continue
        row = int(np.argmax(np.where(rows["year"] == year, rows["catch"], 0)))
        found = (
            f"the {year} catch of {described(species)} is {amounts[year]:,.10g}, where it is "
            f"typically {median:,.6g}."
        )
        is_far = amounts[year] > max(THOUSANDFOLD * median, JUMP**2 * max(others))
        if is_far and not catch.source.units:
            raise InputError(f"{rows.place(row)}: {found} {_FAR_OFF}")
        intake.reader.warn("odd-value", rows.about(species, year, row=row), found, "Check it.")


def check_last_full_year(catch: InputTable, intake: Intake) -> None:
    """The year that decides the status may be in another unit, or the fishery closed."""
    year, totals = intake.year - 1, catch.sums_by_year("catch")
    if 0 < THOUSANDFOLD * totals.get(year, 0) < totals.get(year - 1, 0):
        now, before = totals[year], totals[year - 1]
        found = f"the catch of {year} is {now:,.6g}, after {before:,.6g} the year before."
        intake.reader.warn("odd-value", catch.about(year), found, "Check it.")
