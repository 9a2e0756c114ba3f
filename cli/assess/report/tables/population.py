"""Tables of the estimated population."""

from collections.abc import Iterator

from assess.report import pointers
from assess.report.declared import table
from assess.report.elements import Table
from assess.report.last_run import last_run
from assess.report.methods import spawning_note
from assess.report.numbers import Style
from assess.report.recorded import virgin_spawners
from assess.report.rows import by_sex, by_value
from assess.report.tables.by_year import Columns, by_year, intervals_clause, with_intervals
from assess.report.tables.series import earlier_series, fitted_series
from assess.report.words import source_label
from assess.results.estimates import Estimate
from assess.results.quantities import SERIES
from assess.results.results import Results
from assess.results.traits import Has


def last_accepted(results: Results, quantity: str) -> tuple[int, dict[int, float]] | None:
    """The year of an earlier accepted run, and its series in this year's units."""
    last = last_run(results)
    if last and last.year < results.year and last.factor(quantity):
        return last.year, last.series(quantity)
    return None


def _last_assessments(results: Results, quantity: str) -> tuple[str, dict[int, float]]:
    """Its name and its series: the last accepted run's, or else the latest of the earlier ones."""
    if last := last_accepted(results, quantity):
        return str(last[0]), last[1]
    for each, species, series in earlier_series(results):
        earlier = [name for name in series if name.isdecimal()]
        if each == quantity and not species and earlier:
            return max(earlier), series[max(earlier)]
    return "", {}


# The chapter's table has a file of its own, so that population.csv keeps its columns.
@table("population_intervals", Has.AGES, pointers.POPULATION, cited_as="population", given=True)
@table("population", Has.AGES, cited_as="population_estimates", given=False)
def population_table(results: Results, has_intervals: bool) -> list[Table]:
    style, columns = Style.of(results), Columns()
    if len(results.estimates.series("recruitment")) < 2:
        return []
    beside: dict[str, None] = {}
    for quantity in SERIES:
        label, show = str(style.label(quantity)), style.column(quantity)
        ours = results.estimates.series(quantity)
        name, theirs = _last_assessments(results, quantity)
        earlier = {year: show(value) for year, value in theirs.items() if year in ours}
        beside |= {name: None} if earlier else {}
        if has_intervals:
            columns |= with_intervals(label, ours, show) | {(label, name): earlier}
        else:
            columns[label, "This year"] = {year: show(row.estimate) for year, row in ours.items()}
            columns[label, name] = earlier
    age = results.fit.ages.of_recruits
    first, second = results.advice_years
    notes = [f"Recruitment is at age {age}. The values for {first} and {second} are projected."]
    caption = "Total biomass, spawning biomass and recruitment"
    if has_bounds := any(end == "Lower" for _, end in columns):
        caption += ", with 95% intervals"
    if beside:
        caption += f", compared with the {' or '.join(beside)} assessment"
    elif not has_bounds:
        columns = {("", label): cells for (label, _), cells in columns.items() if cells}
    estimator = results.settings.estimator if "scenarios" in results.facts else None
    notes += filter(None, [spawning_note(results), estimator.biomass_note if estimator else ""])
    return by_year(f"{caption}.", columns, notes, gap="")


@table("depletion", Has.GIVEN_FIT, pointers.DEPLETION)
def depletion_table(results: Results) -> list[Table]:
    style, columns, rows = Style.of(results), Columns(), list[Estimate]()
    for quantity in ("depletion", "spr"):
        series = fitted_series(results, quantity)
        columns |= with_intervals(style.name(quantity), series, style.column(quantity))
        rows += series.values()
    name, virgin = style.name("spawning_biomass").lower(), virgin_spawners(results)
    level = f", {style.spawners(virgin)}" if virgin else ""
    caption = f"Depletion and the spawning potential ratio{intervals_clause(rows)}"
    return by_year(caption, columns, [f"Depletion is {name} relative to its virgin level{level}."])


def fisheries(results: Results) -> list[str]:
    """The names of a model's fisheries, if it has several."""
    return results.estimates.names("fitted_catch", "source")


@table("fisheries", Has.FITTED_AGES, pointers.FISHERIES)
def fishery_tables(results: Results) -> list[Table]:
    style, columns = Style.of(results), Columns()
    for quantity in ("fitted_catch", "fishing_mortality"):
        label, show = str(style.label(quantity)), style.column(quantity)
        for name in fisheries(results):
            series = results.estimates.series(quantity, source=name)
            columns[label, source_label(name)] = {y: show(r.estimate) for y, r in series.items()}
    notes = ["Each fishery's fishing mortality is the maximum over ages and sexes."]
    return by_year("The fitted catch and fishing mortality of each fishery.", columns, notes)


@table("numbers_by_age_{sex}", Has.AGES)
def numbers_at_age(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for title, own in by_sex(results.details.get("numbers_at_age", [])).items():
        by_age, whose = by_value(own, "age"), title.lower()
        columns: Columns = {
            ("Age", f"{age}{'+' if age == max(by_age) else ''}"): {
                row["year"]: style.number("recruitment", row["numbers"]) for row in rows
            }
            for age, rows in by_age.items()
        }
        subject = f"Numbers of {whose}" if whose else "Numbers"
        caption = f"{subject} at age ({style.unit('fish')}) at the start of each year."
        yield from by_year(caption, columns, of=whose)
