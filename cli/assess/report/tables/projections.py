"""Tables of the projections under each scenario."""

from collections.abc import Iterator

from assess.core.words import capitalized
from assess.report.declared import table
from assess.report.elements import Cell, Label, Table
from assess.report.methods import spawning_note
from assess.report.numbers import Style, year_cell
from assess.report.printed import printed
from assess.report.recorded import assumed_catches
from assess.report.tables.by_year import Columns, by_year, with_intervals
from assess.results.results import Results
from assess.results.traits import Has

PROJECTED = ("catch", "spawning_biomass", "fishing_mortality")


def scenario_headings(results: Results) -> dict[str, str]:
    """Two numberings are in use, so a scenario's number always comes with its definition."""
    return {name: f"{name}: {text}" for name, text in results.facts.get("scenarios", {}).items()}


def has_random_recruits(results: Results) -> bool:
    return not results.settings.estimator or results.settings.estimator.has_random_recruits


@table("projected_{projected}", Has.PROJECTION, given=False)
@table("projected_{projected}_intervals", Has.PROJECTION, given=True)
def projection_tables(results: Results, as_intervals: bool) -> Iterator[Table]:
    style = Style.of(results)
    for quantity in PROJECTED:
        show, means, intervals = style.column(quantity), Columns(), Columns()
        for scenario, heading in scenario_headings(results).items():
            series = results.estimates.series(quantity, scenario=scenario)
            columns = with_intervals(heading, series, show)
            means["", heading] = columns.pop((heading, "Estimate"))
            intervals |= columns
        label = style.label(quantity)
        if not as_intervals:
            yield from by_year(f"{label}: means by scenario.", means, of=quantity)
        elif has_random_recruits(results):
            yield from by_year(
                f"{label}: 95% intervals of the simulations.", intervals, of=quantity
            )


@table("scenarios", Has.PROJECTION, "scenarios")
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
            "The projections match that year's catch exactly, and use their own schedules at age."
        )
        notes.append(
            f"Spawning biomass in {results.year} is {fitted} in the fitted model and {projected} "
            f"in this table. {reason}"
        )
    caption = "Projected catch, spawning biomass and fishing mortality under each scenario."
    return Table(caption, header, rows, ["", *["Scenario"] * len(scenarios)], notes)


@table("assumed_catches", Has.PROJECTION, "catches")
def assumed_catch_table(results: Results) -> Table:
    """The summary's own projection, whose second year need match no scenario's."""
    style, catches = Style.of(results), assumed_catches(results)
    quantities = ("spawning_biomass", "ofl", "abc")
    rows: list[list[Cell]] = []
    years = sorted({*catches, *results.advice_years}) if catches else []
    for year in years:
        catch, basis = (own.amount, own.reason) if (own := catches.get(year)) else (None, "")
        figures = [printed(results, q, year) if year > results.year else None for q in quantities]
        rows.append([year_cell(year), *figures, style.weight(catch), capitalized(basis)])
    header: list[Label] = ["Year", *map(style.label, (*quantities, "assumed_catch")), "Basis"]
    caption = "Projected spawning biomass, OFL and ABC, with the catch assumed in each year."
    return Table(caption, header, rows)
