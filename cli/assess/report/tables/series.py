"""What was estimated for each year, beside the indices and earlier assessments."""

from collections.abc import Iterator

from assess.core.errors import listed
from assess.core.names import described
from assess.core.rows import grouped
from assess.report import pointers
from assess.report.areas import west_to_east
from assess.report.declared import table
from assess.report.elements import Cell, Label, Number, Table
from assess.report.numbers import Style, fixed, significant, year_cell
from assess.report.rows import by_source, by_value, points_of
from assess.report.tables.by_year import Columns, by_year, intervals_clause, with_intervals
from assess.report.tables.summary import biomass_notes
from assess.report.words import index_title, index_unit
from assess.results.estimates import ESTIMATOR, Estimate
from assess.results.quantities import TIME_SERIES
from assess.results.results import Results
from assess.results.traits import Has

_BESIDE_BIOMASS = ("spawning_biomass", "recruitment", "fishing_mortality", "surplus_production")


@table("mean_biomass", Has.ESTIMATOR | Has.PROJECTION, pointers.BIOMASS)
def mean_biomass(results: Results) -> Table | None:
    """Where the biomass is a mean of surveys, and so the same in every year."""
    style, parts = Style.of(results), species_of(results)
    rows: list[list[Cell]] = []
    for species in (*parts, ""):
        series = list(fitted_series(results, "biomass", species).values())
        if len({row.estimate for row in series}) != 1:
            return None
        values = (series[0].estimate, series[0].lower, series[0].upper)
        rows.append([species or ("Total" if parts else results.name), *map(style.weight, values)])
    header: list[Label] = ["Stock", style.label("biomass"), "Lower 95%", "Upper 95%"]
    caption = "The biomass used to set the OFL and ABC."
    return Table(caption, header, rows, notes=biomass_notes(results))


def species_of(results: Results) -> list[str]:
    """The species to show one by one: none unless the stock is a complex."""
    species = list(results.fit.species)
    return species if len(species) > 1 else []


def fitted_series(results: Results, quantity: str, species: str = "") -> dict[int, Estimate]:
    """A series without the years that the harvest rule projected."""
    last = results.facts["fit"]["last_years"].get(quantity, 0)
    source = source_of_fit(results, quantity, species)
    series = results.estimates.series(quantity, species=species, source=source)
    return {year: row for year, row in series.items() if year <= last}


def surveyed_since(results: Results, species: str = "") -> int:
    """The first year by which every stratum of a smoothed total had been surveyed."""
    if not (results.settings.estimator and Has.RANDOM_WALK in results.settings.estimator.gives):
        return 0
    strata = grouped(results.data.get("survey", []), "species", "stratum").items()
    own = [rows for (name, _), rows in strata if name == species] or [rows for _, rows in strata]
    return max((min(row["year"] for row in rows) for rows in own), default=0)


def carried_back_note(results: Results, species: str = "") -> str:
    first = surveyed_since(results, species)
    if first <= min(fitted_series(results, "biomass", species), default=first):
        return ""
    return (
        f"Some strata had no survey before {first}, so their earlier biomass is carried back from "
        "later surveys."
    )


def source_of_fit(results: Results, quantity: str, species: str) -> str:
    """A fit's biomass has a source where the limits use a biomass from elsewhere."""
    is_displaced = results.estimates.select(quantity, species=species, source=ESTIMATOR)
    return ESTIMATOR if is_displaced else ""


@table(
    "biomass {species}",
    Has.ESTIMATOR | Has.PROJECTION,
    pointers.BIOMASS,
    unless="tbl-population tbl-mean-biomass",
)
def biomass_tables(results: Results) -> Iterator[Table]:
    style, estimates = Style.of(results), results.estimates
    notes = list(filter(None, [results.fit.interval_note]))
    for species in ("", *species_of(results)):
        source = source_of_fit(results, "biomass", species)
        areas = estimates.names("biomass", "area", species=species, source=source, scenario="")
        columns: Columns = {}
        for area in ("", *west_to_east(results, areas)) if len(areas) > 1 else ("",):
            series = estimates.series("biomass", species=species, area=area, source=source)
            columns |= with_intervals(area or "Total", series, style.weight)
        smoothed = estimates.series("smoothed_biomass", species=species)
        columns |= with_intervals("Smoothed", smoothed, style.weight)
        subject = species or (listed(results.fit.species) if source else "")
        caption = f"Biomass ({style.unit()}){f' of {subject}' if subject else ''}"
        caption += intervals_clause(estimates.select("biomass", species=species, scenario=""))
        own_notes = [*notes] if species else notes + biomass_notes(results)
        if smoothed:
            own_notes.append(
                "The total uses the data up to each year, and the smoothed estimate uses all years."
            )
        own_notes += filter(None, [carried_back_note(results, species)])
        yield from by_year(caption, columns, own_notes, of=species)


@table("time_series {species}", Has.ESTIMATOR | Has.PROJECTION)
def time_series_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for species in species_of(results) or results.fit.species:
        columns: Columns = {}
        for quantity in _BESIDE_BIOMASS:
            series = results.estimates.series(quantity, species=species)
            past = {year: row for year, row in series.items() if year <= results.year}
            columns |= with_intervals(str(style.label(quantity)), past, style.column(quantity))
        caption = f"Estimated time series{f' for {species}' if species_of(results) else ''}"
        caption += ", with 95% intervals." if any(end == "Lower" for _, end in columns) else "."
        if results.fit.ages.spawners_at_year_start:
            caption += " Spawning biomass is at the start of the year."
        if age := results.fit.ages.recruit_age:
            caption += f" Recruitment is at age {age}, with the CV of the year class at age 0."
        yield from by_year(caption, columns, of=species)


def earlier_series(results: Results) -> Iterator[tuple[str, str, dict[str, dict[int, float]]]]:
    """Each quantity and species that earlier assessments give, by assessment, ours last."""
    for species, rows in by_value(results.data.get("earlier_assessments", []), "species").items():
        for quantity in TIME_SERIES:
            series = {
                name: {row["year"]: row[quantity] for row in its if row.get(quantity) is not None}
                for name, its in by_value(rows, "assessment").items()
            }
            if series := {name: values for name, values in series.items() if values}:
                series["This assessment"] = points_of(fitted_series(results, quantity, species))
                yield quantity, species, series


@table("earlier_assessments", Has.EARLIER_ASSESSMENTS)
def earlier_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    columns: Columns = {}
    for quantity, species, series in earlier_series(results):
        subject = f"{style.label(quantity)}{f': {species}' if species else ''}"
        show = style.column(quantity)
        for name, values in series.items():
            columns[subject, name] = {year: show(value) for year, value in values.items()}
    yield from by_year("Estimates from this assessment compared with earlier assessments.", columns)


@table("{index}_fit", Has.INDICES)
def index_fit_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for source, fits in by_source(results, "index_fits").items():
        show = style.weight if source == "survey" else significant
        residuals = {"residual": "Residual"}
        if any(row.get("one_step_residual") is not None for row in fits):
            residuals["one_step_residual"] = "One step ahead"
        rows: list[list[Cell]] = []
        parts = grouped(fits, "species", "area")
        for names, series in parts.items():
            if len(parts) > 1:
                rows.append([described(*names)])
            for row in (row for row in series if row["observed"] is not None):
                shown = style.weight if (row["predicted"] or 0) >= 100 else show
                observed, predicted = shown(row["observed"]), shown(row["predicted"])
                year = (
                    Number(row["time"], 2, grouped=False)
                    if row.get("time")
                    else year_cell(row["year"])
                )
                cells = (year, observed, fixed(row["cv"], 2), predicted)
                rows.append([*cells, *(fixed(row.get(column), 2) for column in residuals)])
        header: list[Label] = ["Year", "Observed", "CV", "Predicted", *residuals.values()]
        unit = index_unit(results, source) or (style.unit() if source == "survey" else None)
        subject = index_title(results, source) + (f" ({unit})" if unit else "")
        caption = f"Fit to {subject}. Residuals are in standard deviations."
        yield Table(caption, header, rows, of=source)
