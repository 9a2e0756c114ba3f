"""Tables with a row for each year."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from assess.core.errors import listed
from assess.core.limits import LAST_YEAR
from assess.core.names import described
from assess.core.results import ESTIMATOR, Estimate, Results, Row, grouped
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, fixed, percent, significant, year_cell
from assess.report.tables.summary import as_published, biomass_notes, catch_notes
from assess.report.words import estimator_of, index_title, index_unit

BREAKDOWNS = {
    "species": "species",
    "area": "area",
    "gear": "gear",
    "target": "target fishery",
    "retention": "whether it was retained or discarded",
    "source": "source",
}
Columns = dict[tuple[str, Label], Mapping[int, Cell]]  # by group and heading, then by year


def by_year(
    name: str,
    caption: str,
    columns: Columns,
    notes: list[str] | None = None,
    gap: Cell = None,
    first_heading: str = "Year",
) -> list[Table]:
    """One table of the columns that have cells, or none if none has."""
    columns = {heading: cells for heading, cells in columns.items() if cells}
    years = sorted({year for cells in columns.values() for year in cells})
    groups = [group for group, _ in columns]
    table = Table(
        name,
        caption,
        [first_heading, *(label for _, label in columns)],
        [[year_cell(y), *(cells.get(y, gap) for cells in columns.values())] for y in years],
        ["", *groups] if any(groups) else [],
        notes or [],
        is_by_year=True,
    )
    return [table] if columns else []


def with_intervals(
    group: str, series: Mapping[int, Estimate], show: Callable[[float | None], Cell]
) -> Columns:
    columns: Columns = {(group, "Estimate"): {y: show(row.estimate) for y, row in series.items()}}
    if any(row.lower is not None for row in series.values()):
        columns[group, "Lower"] = {year: show(row.lower) for year, row in series.items()}
        columns[group, "Upper"] = {year: show(row.upper) for year, row in series.items()}
    return columns


def intervals_clause(rows: Iterable[Estimate]) -> str:
    """The end of a caption."""
    return ", with 95% intervals." if any(row.lower is not None for row in rows) else "."


def species_of(results: Results) -> list[str]:
    """The species to show one by one: none unless the stock is a complex."""
    species = list(results.facts["species"])
    return species if len(species) > 1 else []


def fitted_series(results: Results, quantity: str, species: str = "") -> dict[int, Estimate]:
    """A series without the years that the harvest rule projected."""
    last = results.facts["fit"]["last_years"].get(quantity, 0)
    source = _source_of_fit(results, quantity, species)
    series = results.estimates.series(quantity, species=species, source=source)
    return {year: row for year, row in series.items() if year <= last}


def surveyed_span(
    results: Results, series: Mapping[int, Estimate], last: int = LAST_YEAR
) -> dict[int, Estimate]:
    """A smoothed total from the first year by which every stratum had been surveyed."""
    first = 0
    if estimator_of(results).get("method") == "random_effects":
        strata = grouped(results.data.get("survey", []), "species", "stratum").values()
        first = max((min(row["year"] for row in rows) for rows in strata), default=0)
    span = {year: row for year, row in series.items() if first <= year <= last}
    return span if len(span) > 3 else dict(series)


def _source_of_fit(results: Results, quantity: str, species: str) -> str:
    """A fit's biomass has one where the limits rest on a biomass from elsewhere."""
    is_displaced = results.estimates.select(quantity, species=species, source=ESTIMATOR)
    return ESTIMATOR if is_displaced else ""


def biomass_tables(results: Results) -> Iterator[Table]:
    style, estimates = Style.of(results), results.estimates
    notes = [results.facts["interval_note"]] if "interval_note" in results.facts else []
    for species in ("", *species_of(results)):
        source = _source_of_fit(results, "biomass", species)
        areas = estimates.names("biomass", "area", species=species, source=source, scenario="")
        columns: Columns = {}
        for area in ("", *areas) if len(areas) > 1 else ("",):
            series = estimates.series("biomass", species=species, area=area, source=source)
            columns |= with_intervals(area or "Total", series, style.weight)
        smoothed = estimates.series("smoothed_biomass", species=species)
        columns |= with_intervals("Smoothed", smoothed, style.weight)
        subject = species or (listed(results.facts["species"]) if source else "")
        caption = f"Biomass ({style.unit()}){f' of {subject}' if subject else ''}"
        caption += intervals_clause(estimates.select("biomass", species=species, scenario=""))
        own_notes = [*notes] if species else notes + biomass_notes(results)
        if smoothed:
            own_notes.append(
                "The total rests on the data up to each year, and the smoothed on all."
            )
        total = fitted_series(results, "biomass", species)
        if (first := min(surveyed_span(results, total), default=0)) > min(total, default=0):
            own_notes.append(
                f"Some strata had no survey before {first}, so their earlier values are only "
                "carried back."
            )
        yield from by_year(f"biomass {species}".strip(), caption, columns, own_notes)


def time_series_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for species in species_of(results) or results.facts["species"]:
        columns: Columns = {}
        for quantity in (
            "spawning_biomass",
            "recruitment",
            "fishing_mortality",
            "surplus_production",
        ):
            series = results.estimates.series(quantity, species=species)
            columns |= with_intervals(
                str(style.label(quantity)),
                {year: row for year, row in series.items() if year <= results.year},
                style.column(quantity),
            )
        caption = f"Estimated time series{f' for {species}' if species else ''}"
        caption += ", with 95% intervals." if any(end == "Lower" for _, end in columns) else "."
        if results.facts.get("spawners_at_year_start"):
            caption += " Spawning biomass is at the start of the year."
        if age := results.facts.get("recruit_age"):
            caption += f" Recruits are of age {age}, each with its year class's CV at age 0."
        yield from by_year(f"time_series {species}".strip(), caption, columns)


def catch_and_limits(results: Results) -> list[Table]:
    style = Style.of(results)
    catch = {
        y: r.estimate for y, r in results.estimates.series("catch").items() if y <= results.year
    }
    columns: Columns = {("", style.label("catch")): {y: style.weight(v) for y, v in catch.items()}}
    for quantity in ("tac", "abc", "ofl"):
        limits = {y: v for y in catch if (v := as_published(results, quantity, y)) is not None}
        columns["", style.label(quantity)] = {y: style.weight(v) for y, v in limits.items()}
        if quantity != "tac":
            used = {
                year: percent(catch[year] / limit, 0) for year, limit in limits.items() if limit
            }
            columns["", f"Catch/{quantity.upper()}"] = used
    has_limits = sum(map(bool, columns.values())) > 1
    caption = "Catch, beside the limits that were set." if has_limits else "Catch by year."
    return by_year("catch", caption, columns, catch_notes(results))


def catch_by(table: list[Row], column: str) -> dict[str, dict[int, float]]:
    """One catch table's sums by year, for each value of a column."""
    sums: dict[str, dict[int, float]] = {}
    for (name, year), rows in grouped(table, column, "year").items():
        if any(row["catch"] or not row.get("unknown") for row in rows):
            sums.setdefault(name or "Not given", {})[year] = sum(row["catch"] for row in rows)
    return sums


def catch_breakdowns(results: Results) -> Iterator[tuple[str, str, dict[str, dict[int, float]]]]:
    """The name, subject and sums of each breakdown that the catch files give."""
    subjects = {
        "catch": "Catch",
        "subarea_catch": "Catch",
        "other_removals": "Removals outside the fishery",
        "added_catch": "The added region's catch",
    }
    for key, subject in subjects.items():
        rows = results.data.get(key) or results.details.get(key, [])
        found = {column: catch_by(rows, column) for column in BREAKDOWNS}
        split = {column: sums for column, sums in found.items() if len(sums) > 1}
        for column, sums in split.items():
            yield f"{key}_by_{column}", f"{subject} by {BREAKDOWNS[column]}", sums
        if not split and subject != "Catch" and rows:
            yield key, subject, {"Total": next(iter(found["source"].values()), {})}


def catch_breakdown_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for name, subject, sums in catch_breakdowns(results):
        columns: Columns = {
            ("", part): {year: style.weight(value) for year, value in years.items()}
            for part, years in sums.items()
        }
        yield from by_year(name, f"{subject} ({style.unit()}).", columns)


def exploitation_series(results: Results) -> dict[str, dict[int, Estimate]]:
    estimates = results.estimates
    source = "subareas" if estimates.select("exploitation_rate", source="subareas") else ""
    series = {"Total": estimates.series("exploitation_rate")}
    for species in species_of(results) or ([] if series["Total"] else results.facts["species"]):
        series[species] = estimates.series("exploitation_rate", species=species)
    for area in estimates.names("exploitation_rate", "area", source=source, species=""):
        series[area] = estimates.series("exploitation_rate", area=area, source=source)
    return {name: rows for name, rows in series.items() if rows}


def part_year_notes(results: Results) -> list[str]:
    """Of rates whose catch is not a whole year's record."""
    is_raised = results.estimates.get("full_year_catch", year=results.year) is not None
    partial = [y for y in results.facts.get("part_years", []) if y != results.year or not is_raised]
    notes = [f"The rate of {year} is of part of the year's catch." for year in partial]
    if is_raised:
        notes.append(f"The rate of {results.year} is of the catch expected for the whole year.")
    return notes


def exploitation_table(results: Results) -> list[Table]:
    columns: Columns = {
        ("", name): {year: fixed(row.estimate, 4) for year, row in series.items()}
        for name, series in exploitation_series(results).items()
    }
    notes = part_year_notes(results)
    if results.estimates.select("adjusted_biomass"):
        notes.append("The biomass is first divided by the survey's catchability.")
    return by_year("exploitation_rates", "Exploitation rates (catch over biomass).", columns, notes)


def earlier_series(results: Results) -> Iterator[tuple[str, str, dict[str, dict[int, float]]]]:
    """Each quantity and species that earlier assessments give, by assessment, ours last."""
    for (species,), rows in grouped(results.data.get("earlier_assessments", []), "species").items():
        for quantity in ("biomass", "spawning_biomass", "recruitment", "fishing_mortality"):
            series = {
                name: {row["year"]: row[quantity] for row in its if row.get(quantity) is not None}
                for (name,), its in grouped(rows, "assessment").items()
            }
            if series := {name: values for name, values in series.items() if values}:
                ours = fitted_series(results, quantity, species)
                series["This assessment"] = {year: row.estimate for year, row in ours.items()}
                yield quantity, species, series


def earlier_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    columns: Columns = {}
    for quantity, species, series in earlier_series(results):
        subject, show = (
            f"{style.label(quantity)}{f': {species}' if species else ''}",
            style.column(quantity),
        )
        for name, values in series.items():
            columns[subject, name] = {year: show(value) for year, value in values.items()}
    yield from by_year(
        "earlier_assessments", "Estimates of this assessment beside those of earlier ones.", columns
    )


def index_fit_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for (source,), fits in grouped(results.details.get("index_fits", []), "source").items():
        show = style.weight if source == "survey" else significant
        has_ahead = any(row.get("one_step_residual") is not None for row in fits)
        rows: list[list[Cell]] = []
        parts = grouped(fits, "species", "area")
        for names, series in parts.items():
            if len(parts) > 1:
                rows.append([described(*names)])
            for row in (row for row in series if row["observed"] is not None):
                large = (row["predicted"] or 0) >= 100
                values = [
                    (style.weight if large else show)(row[c]) for c in ("observed", "predicted")
                ]
                residuals = [fixed(row.get(c), 2) for c in ("residual", "one_step_residual")]
                cells = (year_cell(row["year"]), values[0], fixed(row["cv"], 2), values[1])
                rows.append([*cells, *residuals[: 1 + has_ahead]])
        header: list[Label] = ["Year", "Observed", "CV", "Predicted", "Residual"]
        unit = index_unit(results, source) or (style.unit() if source == "survey" else None)
        subject = index_title(results, source) + (f" ({unit})" if unit else "")
        yield Table(
            f"{source}_fit",
            f"Fit to {subject}. Residuals are in standard deviations.",
            [*header, "One step ahead"] if has_ahead else header,
            rows,
        )
