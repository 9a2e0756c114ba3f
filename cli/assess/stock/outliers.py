"""Single values that are far from the rest of their series, as after a slip of units."""

import math

import numpy as np

from assess.core.errors import InputError
from assess.core.names import described
from assess.inputs.table import InputTable
from assess.stock.intake import Intake

# Real surveys of patchy species reach 214 times their median, and fall much further below it.
THOUSANDFOLD = 250
JUMP = 10
SURPRISE = 4  # standard errors
UNKNOWN_CV = 0.7  # a table with no CVs is mostly of small areas, whose estimates are noisy
_FIX = "Correct it. If it is right, state the table's unit in the config: {file: ..., units: t}."


def check_survey_values(survey: InputTable, intake: Intake) -> None:
    totals = survey.sums_by_year("value")
    typical_total = np.median(list(totals.values()))
    for names, series in survey.where(survey["value"] > 0).groups("species", "stratum").items():
        values, median = series["value"], np.median(series["value"])
        for row, (year, value, cv) in enumerate(series.keys(("year", "value", "cv"))):
            if len(values) < 2 or median / 2 < value < 1.9 * median:
                continue
            usual = float(np.median(np.delete(values, row)))
            found = (
                f"{series.place(row)}: the {year} value of {described(*names)} is {value:,.10g}, "
                f"where the others are typically {usual:,.6g}."
            )
            if value > THOUSANDFOLD * median and not survey.source.units:
                raise InputError(f"{found} That looks off by a thousand. {_FIX}")
            # A patchy species jumps by chance, which its CV shows, and a scarce one matters little.
            log_sd = math.sqrt(math.log1p((UNKNOWN_CV if math.isnan(cv) else cv) ** 2))
            jump = abs(math.log(value / usual))
            if (
                jump > max(math.log(JUMP), SURPRISE * log_sd)
                and max(value, usual) > typical_total / 4
            ):
                intake.reader.warn(f"{found} Check it.")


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
        row = int(np.argmax(rows["catch"] * (rows["year"] == year)))
        found = (
            f"{rows.place(row)}: the {year} catch of {described(species)} is "
            f"{amounts[year]:,.10g}, where it is typically {median:,.6g}."
        )
        is_far = amounts[year] > max(THOUSANDFOLD * median, JUMP**2 * max(others))
        if is_far and not catch.source.units:
            raise InputError(f"{found} That looks off by a thousand. {_FIX}")
        intake.reader.warn(f"{found} Check it.")
