"""Tables of the estimated population, and of its projections."""

from collections.abc import Iterator

from assess.core.rows import grouped
from assess.report.elements import Cell, Label, Table
from assess.report.last_run import last_run
from assess.report.methods import spawning_note
from assess.report.numbers import Style, year_cell
from assess.report.tables.advice import PROJECTED
from assess.report.tables.by_year import Columns, by_year
from assess.report.tables.series import earlier_series
from assess.results.quantities import SERIES
from assess.results.results import Results


def _last_assessments(results: Results, quantity: str) -> tuple[str, dict[int, float]]:
    """Its name and its series: the last accepted run's, or else the latest of the earlier ones."""
    last = last_run(results)
    if last and last.year < results.year and last.config["units"] == results.config["units"]:
        return str(last.year), last.series(quantity)
    for each, species, series in earlier_series(results):
        earlier = [name for name in series if name.isdecimal()]
        if each == quantity and not species and earlier:
            return max(earlier), series[max(earlier)]
    return "", {}


def population_table(results: Results) -> Iterator[Table]:
    style, columns = Style.of(results), Columns()
    if len(results.estimates.series("recruitment")) < 2:
        return
    for quantity in SERIES:
        label, show = str(style.label(quantity)), style.column(quantity)
        ours = results.estimates.series(quantity)
        name, theirs = _last_assessments(results, quantity)
        columns[label, "This year"] = {year: show(row.estimate) for year, row in ours.items()}
        columns[label, name] = {year: show(value) for year, value in theirs.items() if year in ours}
    age = results.facts.get("recruit_age", results.facts.get("first_age"))
    first, second = results.advice_years
    notes = [f"Recruits are of age {age}. The values for {first} and {second} are projected."]
    caption = "Total biomass, spawning biomass and recruitment"
    if any(cells for (_, name), cells in columns.items() if name != "This year"):
        caption += ", beside those of the last assessment"
    else:
        columns = {("", label): cells for (label, _), cells in columns.items() if cells}
    notes += filter(None, [spawning_note(results)])
    yield from by_year("population", f"{caption}.", columns, notes, gap="")


def numbers_at_age(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    by_age = grouped(results.details.get("numbers_at_age", []), "age")
    columns: Columns = {
        ("Age", f"{age}{'+' if (age,) == max(by_age) else ''}"): {
            row["year"]: style.number("recruitment", row["numbers"]) for row in rows
        }
        for (age,), rows in by_age.items()
    }
    caption = f"Numbers at age ({style.unit('fish')}) at the start of each year."
    yield from by_year("numbers_by_age", caption, columns)


def scenario_table(results: Results) -> Table | None:
    """The means of all three quantities, as chapters give them."""
    style, scenarios = Style.of(results), results.facts.get("scenarios", {})
    if not scenarios:
        return None
    rows: list[list[Cell]] = []
    for quantity in PROJECTED:
        series = [results.estimates.series(quantity, scenario=name) for name in scenarios]
        show = style.column(quantity)
        rows.append([style.label(quantity)])
        for year in (year for year in series[0] if year >= results.year):
            rows.append([year_cell(year), *(show(each[year].estimate) for each in series)])
    header: list[Label] = ["Year", *scenarios]
    notes = ["; ".join(f"{name}: {text}" for name, text in scenarios.items()) + "."]
    fitted, projected = (
        style.number("b40", results.estimates.find("spawning_biomass", year=results.year, **key))
        for key in ({}, {"scenario": "1"})
    )
    if fitted and projected and str(fitted) != str(projected):
        reason = spawning_note(results) or (
            "Projections take that year's catch exactly, with their own schedules at age."
        )
        notes.append(
            f"Spawning biomass in {results.year} is {fitted} in the fit, and {projected} here. "
            f"{reason}"
        )
    caption = "Projected catch, spawning biomass and fishing mortality under each scenario."
    return Table("scenarios", caption, header, rows, ["", *["Scenario"] * len(scenarios)], notes)
