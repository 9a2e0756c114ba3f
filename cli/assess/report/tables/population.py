"""Tables of the estimated population."""

from assess.report import pointers
from assess.report.declared import table
from assess.report.elements import Table
from assess.report.last_run import last_run
from assess.report.methods import spawning_note
from assess.report.numbers import Style
from assess.report.rows import by_value
from assess.report.tables.by_year import Columns, by_year
from assess.report.tables.series import earlier_series
from assess.results.quantities import SERIES
from assess.results.results import Results
from assess.results.traits import Has


def _last_assessments(results: Results, quantity: str) -> tuple[str, dict[int, float]]:
    """Its name and its series: the last accepted run's, or else the latest of the earlier ones."""
    last = last_run(results)
    if last and last.year < results.year and last.factor(quantity):
        return str(last.year), last.series(quantity)
    for each, species, series in earlier_series(results):
        earlier = [name for name in series if name.isdecimal()]
        if each == quantity and not species and earlier:
            return max(earlier), series[max(earlier)]
    return "", {}


@table("population", Has.AGES, pointers.POPULATION)
def population_table(results: Results) -> list[Table]:
    style, columns = Style.of(results), Columns()
    if len(results.estimates.series("recruitment")) < 2:
        return []
    for quantity in SERIES:
        label, show = str(style.label(quantity)), style.column(quantity)
        ours = results.estimates.series(quantity)
        name, theirs = _last_assessments(results, quantity)
        columns[label, "This year"] = {year: show(row.estimate) for year, row in ours.items()}
        columns[label, name] = {year: show(value) for year, value in theirs.items() if year in ours}
    age = results.fit.ages.of_recruits
    first, second = results.advice_years
    notes = [f"Recruits are of age {age}. The values for {first} and {second} are projected."]
    caption = "Total biomass, spawning biomass and recruitment"
    if any(cells for (_, name), cells in columns.items() if name != "This year"):
        caption += ", beside those of the last assessment"
    else:
        columns = {("", label): cells for (label, _), cells in columns.items() if cells}
    notes += filter(None, [spawning_note(results)])
    return by_year(f"{caption}.", columns, notes, gap="")


@table("numbers_by_age", Has.AGES, pointers.NUMBERS)
def numbers_at_age(results: Results) -> list[Table]:
    style = Style.of(results)
    by_age = by_value(results.details.get("numbers_at_age", []), "age")
    columns: Columns = {
        ("Age", f"{age}{'+' if age == max(by_age) else ''}"): {
            row["year"]: style.number("recruitment", row["numbers"]) for row in rows
        }
        for age, rows in by_age.items()
    }
    caption = f"Numbers at age ({style.unit('fish')}) at the start of each year."
    return by_year(caption, columns)
