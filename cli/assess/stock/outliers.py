"""Single values that are far from the rest of their series, as after a mistake in units."""

import math
from statistics import median_low

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.names import WHOLE, described
from assess.core.units import readable
from assess.inputs.neighbors import SD_PER_DEVIATION
from assess.inputs.reshape import label_across
from assess.inputs.table import InputTable
from assess.stock.intake import Intake

# Real surveys of patchy species reach 214 times their median, and fall much further below it.
THOUSANDFOLD = 250
JUMP = 10
LEAP = 100  # times the years beside it, or all the other parts together
SURPRISE = 4  # standard errors
STAND_IN_CV = 5  # a value with a larger one stands in for a zero, as in old files
UNKNOWN_CV = 0.7  # a table with no CVs is mostly of small areas, whose estimates are noisy
_FAR_OFF = (
    "That looks off by a factor of a thousand. Correct the value. If it is right, state the "
    "table's unit in the config: {file: ..., units: t}."
)


def check_survey_values(survey: InputTable, intake: Intake) -> None:
    typical_total = median_low(survey.sums_by_year("value").values())
    is_informative = (survey["value"] > 0) & ~(survey["cv"] > STAND_IN_CV)
    every = survey.where(is_informative).groups("species", "stratum")
    warned = set()
    for names, series in every.items():
        values = series["value"]
        middle = median_low(values)  # which is in the right unit even if half are not
        central = np.sort(values)[max(len(values) // 2 - 1, 0) : len(values) // 2 + 2]
        low, high = central[0], central[-1]
        for row, (year, value, cv) in enumerate(series.keys(("year", "value", "cv"))):
            # The others' median lies among the central values, so one near those is no jump.
            if middle / 2 <= value <= 2 * middle or high / JUMP <= value <= JUMP * low:
                continue
            others = np.delete(values, row)
            usual = float(np.median(others))
            found = (
                f"the {year} value of {described(*names)} is {readable(value)}, where the others "
                f"are typically {readable(usual)}."
            )
            # A scarce species or stratum matters little.
            is_jump = _is_surprise(value, cv, others) and max(value, usual) > typical_total / 4
            median = middle if is_jump else np.median(values)
            if value > THOUSANDFOLD * median and not survey.source.units:
                raise InputError(f"{series.place(row)}: {found} {_FAR_OFF}")
            if is_jump:
                subject = series.about(*names, year, row=row)
                intake.reader.warn("odd-value", subject, found, "Check this value.")
                warned.add(year)
    _check_whole_surveys(survey, list(every.values()), warned, intake)
    levels = {described(*names): float(np.median(rows["value"])) for names, rows in every.items()}
    _check_parts(survey, levels, intake)


def _check_whole_surveys(
    survey: InputTable, every: list[InputTable], warned: set[int], intake: Intake
) -> None:
    """Among many strata each is a small part, so a year that is off in all is judged as a whole."""
    ratios: dict[int, list[float]] = {}
    for series in (each for each in every if len(each) > 1):
        usual = np.median(series["value"])
        for year, value in series.keys(("year", "value")):
            ratios.setdefault(year, []).append(value / usual)
    for year, own in sorted(ratios.items()):
        ratio = float(np.median(own))
        if len(own) > 2 and year not in warned and not 1 / LEAP < ratio < LEAP:
            times = readable(float(f"{ratio:.2g}"))
            found = f"the values of {year} are typically {times} times those of the other years."
            intake.reader.warn("odd-value", survey.about(year), found, "Check their unit.")


def _check_parts(table: InputTable, levels: dict[str, float], intake: Intake) -> None:
    """One part may dwarf the others because its column is in another unit."""
    if len(levels) < 2 or table.source.units:
        return
    name = max(levels, key=levels.__getitem__)
    rest = sum(level for other, level in levels.items() if other != name)
    if levels[name] > LEAP * rest > 0:
        found = (
            f"the values of {name} are typically {readable(levels[name])}, and all the others "
            f"together {readable(rest)}."
        )
        remedy = "Check that they share a unit. If they do, state the table's `units`."
        intake.reader.warn("part-scale", table.about(name), found, remedy)


def _is_surprise(value: float, cv: float, others: Floats) -> bool:
    """A patchy species jumps by chance, which its CV or the scatter of its other values shows."""
    usual = np.median(others)
    log_sd = math.sqrt(math.log1p((UNKNOWN_CV if math.isnan(cv) else cv) ** 2))
    scatter = SD_PER_DEVIATION * float(np.median(np.abs(np.log(others / usual))))
    return abs(math.log(value / usual)) > max(math.log(JUMP), SURPRISE * max(log_sd, scatter))


def check_catch_values(catch: InputTable, intake: Intake) -> None:
    """A fishery can grow a thousandfold, but not for a year or two alone."""
    if label := label_across(catch.source):
        parts = catch.where(catch["catch"] > 0).groups(label).items()
        levels = {name: float(np.median(rows["catch"])) for (name,), rows in parts}
        _check_parts(catch, levels, intake)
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
            f"the {year} catch of {described(species)} is {readable(amounts[year])}, where it is "
            f"typically {readable(float(median))}."
        )
        is_far = amounts[year] > max(THOUSANDFOLD * median, JUMP**2 * max(others))
        if is_far and not catch.source.units:
            raise InputError(f"{rows.place(row)}: {found} {_FAR_OFF}")
        intake.reader.warn(
            "odd-value", rows.about(species, year, row=row), found, "Check this value."
        )


def check_catch_steps(catch: InputTable, intake: Intake) -> None:
    """A year that is far from those beside it may be in another unit, or the fishery closed."""
    totals = {year: total for year, total in catch.sums_by_year("catch").items() if total}
    years, warned = list(totals), {notice.subject.name for notice in intake.reader.warnings}
    species = [WHOLE, *catch.distinct("species")]
    for i, year in enumerate(years):
        beside = [*years[max(i - 1, 0) : i], *years[i + 1 : i + 2]]
        if not (beside and _is_step(year, beside, totals, intake.year)):
            continue
        # One mistake sets two years apart, and needs only one warning.
        if warned.isdisjoint(catch.about(n, y).name for n in species for y in (year, *beside)):
            other, amount = beside[0], readable(totals[beside[0]])
            against = f"{'after' if other < year else 'before'} {amount}"
            when = "the year before" if other == year - 1 else f"in {other}"
            found = f"the catch of {year} is {readable(totals[year])}, {against} {when}."
            intake.reader.warn("odd-value", catch.about(year), found, "Check this value.")
            warned.add(catch.about(year).name)


def _is_step(year: int, beside: list[int], totals: dict[int, float], last_year: int) -> bool:
    now, typical = totals[year], median_low(totals.values())
    if year >= last_year - 1 and THOUSANDFOLD * now < totals.get(year - 1, 0):
        return True  # these years decide the status and the projections
    # The last year may have just begun, so it is no measure of the year before.
    amounts = [totals[each] for each in beside if each < last_year or len(totals) == 2]
    if not amounts:
        return False
    least, most = min(amounts), max(amounts)
    is_spike = now > LEAP * most and now > JUMP * typical
    # A fishery may begin with a trace, but it then grows by steps.
    is_dip = THOUSANDFOLD * now < most and JUMP * now < least and most > typical / 4
    return is_spike or is_dip
