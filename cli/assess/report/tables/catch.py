"""The catch by year: beside the limits, in its parts, and over biomass."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from assess.core.names import NOT_GIVEN
from assess.core.rows import Row, grouped
from assess.report import pointers
from assess.report.areas import west_to_east
from assess.report.declared import FROM_DATA, table
from assess.report.elements import Cell, Table
from assess.report.numbers import Style, fixed, percent
from assess.report.printed import as_published
from assess.report.redaction import catch_of
from assess.report.rows import by_source, by_value, points_of
from assess.report.tables.by_year import Columns, by_year
from assess.report.tables.catch_notes import catch_notes
from assess.report.tables.series import species_of
from assess.report.words import source_label
from assess.results.estimates import SPECIFICATIONS, Estimate
from assess.results.results import Results
from assess.results.traits import Has

BREAKDOWNS = {
    "species": "species",
    "area": "area",
    "gear": "gear",
    "target": "target fishery",
    "retention": "whether it was retained or discarded",
    "source": "source",
}
_SUBJECTS = {
    "other_removals": "Removals outside the fishery",
    "added_catch": "Catch in the added region",
}
Sums = dict[str, dict[int, float]]  # by part, then by year


def _beside_limits(results: Results, years: Iterable[int], with_shares: bool) -> Columns:
    style, years = Style.of(results), list(years)
    catch = {y: v for y, v in points_of(results.estimates.series("catch")).items() if y in years}
    columns: Columns = {("", style.label("catch")): {y: style.weight(v) for y, v in catch.items()}}
    for quantity in ("tac", "abc", "ofl"):
        limits = {y: v for y in years if (v := as_published(results, quantity, y)) is not None}
        columns["", style.label(quantity)] = {y: style.weight(v) for y, v in limits.items()}
        if quantity != "tac" and with_shares:
            used = {y: percent(catch[y] / limit, 0) for y, limit in limits.items() if limit}
            columns["", f"Catch/{quantity.upper()}"] = used
    return columns


@table("catch", Has.CATCH, pointers.CATCH)
def catch_and_limits(results: Results) -> list[Table]:
    years = (year for year in results.estimates.series("catch") if year <= results.year)
    columns = _beside_limits(results, years, with_shares=True)
    has_limits = sum(map(bool, columns.values())) > 1
    caption = "Catch and harvest specifications by year." if has_limits else "Catch by year."
    return by_year(caption, columns, catch_notes(results))


@table("management_measures", FROM_DATA, pointers.MEASURES)
def management_measures(results: Results) -> list[Table]:
    """Of the years that have a measure."""
    rows = [*results.data.get("management_measures", []), *results.data.get(SPECIFICATIONS, [])]
    by_years = by_value((row for row in rows if row.get("measures")), "year")
    measures: dict[int, Cell] = {
        year: " ".join(dict.fromkeys(row["measures"] for row in own))
        for year, own in by_years.items()
    }
    columns = _beside_limits(results, (y for y in measures if y <= results.year), with_shares=False)
    caption = "Management measures, with the catch and harvest specifications of their years."
    return by_year(caption, columns | {("", "Measures"): measures}, gap="") if measures else []


def catch_by(table: list[Row], column: str, cut: tuple[str, ...] = ()) -> Sums:
    """Sums by year, for each value of a column. `cut` has any column that chose the rows."""
    sums: Sums = {}
    for (name, year), rows in grouped(table, column, "year").items():
        if any(row["catch"] or not row.get("unknown") for row in rows):
            sums.setdefault(name or NOT_GIVEN, {})[year] = catch_of(rows, *cut, column)
    return sums


def catch_breakdowns(results: Results, key: str) -> Iterator[tuple[str, str, Sums]]:
    """Each breakdown that one table of catch gives: the end of its name, its subject, its sums."""
    subject = _SUBJECTS.get(key, "Catch")
    rows = results.data.get(key) or results.details.get(key, [])
    found = {column: catch_by(rows, column) for column in BREAKDOWNS}
    found["area"] = {area: found["area"][area] for area in west_to_east(results, found["area"])}
    split = {column: sums for column, sums in found.items() if len(sums) > 1}
    for column, sums in split.items():
        yield f"by_{column}", f"{subject} by {BREAKDOWNS[column]}", sums
    if not split and key in _SUBJECTS and rows:
        yield "", subject, {"Total": next(iter(found["source"].values()), {})}


@table("catch_{}", FROM_DATA, pointers.CATCH_PARTS, given="catch")
@table("subarea_catch_{}", FROM_DATA, pointers.CATCH_PARTS, given="subarea_catch")
@table("other_removals_{}", FROM_DATA, pointers.REMOVALS, given="other_removals")
@table("added_catch_{by_gear}", Has.ADDED_REGION, given="added_catch")
def catch_breakdown_tables(results: Results, key: str) -> Iterator[Table]:
    style = Style.of(results)
    for name, subject, sums in catch_breakdowns(results, key):
        columns: Columns = {
            ("", part): {year: style.weight(value) for year, value in years.items()}
            for part, years in sums.items()
        }
        for each in by_year(f"{subject} ({style.unit()}).", columns, of=name):
            yield replace(each, decoded=target_names(results, name, sums))


def target_names(results: Results, breakdown: str, sums: Sums) -> dict[str, str]:
    return results.settings.known_codes.target_names(sums) if breakdown == "by_target" else {}


def exploitation_series(results: Results) -> dict[str, dict[int, Estimate]]:
    estimates = results.estimates
    source = "subareas" if estimates.select("exploitation_rate", source="subareas") else ""
    series = {"Total": estimates.series("exploitation_rate")}
    for species in species_of(results) or ([] if series["Total"] else results.fit.species):
        series[species] = estimates.series("exploitation_rate", species=species)
    areas = estimates.names("exploitation_rate", "area", source=source, species="")
    for area in west_to_east(results, areas):
        series[area] = estimates.series("exploitation_rate", area=area, source=source)
    return {name: rows for name, rows in series.items() if rows}


def part_year_notes(results: Results) -> list[str]:
    """Of rates whose catch is not a whole year's record."""
    is_raised = results.estimates.get("full_year_catch", year=results.year) is not None
    partial = [y for y in results.facts.get("part_years", []) if y != results.year or not is_raised]
    notes = [f"The {year} rate includes only part of that year's catch." for year in partial]
    if is_raised:
        notes.append(f"The {results.year} rate uses the catch expected for the full year.")
    return notes


@table("exploitation_rates", Has.CATCH | Has.SUBAREAS, pointers.RATES)
def exploitation_table(results: Results) -> list[Table]:
    columns: Columns = {
        ("", name): {year: fixed(row.estimate, 4) for year, row in series.items()}
        for name, series in exploitation_series(results).items()
    }
    notes = part_year_notes(results)
    if results.estimates.select("adjusted_biomass"):
        notes.append("The biomass is first divided by the survey's catchability.")
    return by_year("Exploitation rates (catch divided by biomass).", columns, notes)


def landings_by_fleet(results: Results) -> dict[str, Sums]:
    """Of another program's fit. Discards are there if it has any, and dead ones if some survive."""
    fleets, every = by_source(results, "landings"), results.details.get("landings", [])
    is_shown = {
        "landings": bool(every),
        "discards": any(row["discards"] for row in every),
        "dead_discards": any(row["dead_discards"] != row["discards"] for row in every),
    }
    return {
        source_label(column).capitalize(): {
            source_label(name): {row["year"]: row[column] for row in rows}
            for name, rows in fleets.items()
        }
        for column in filter(is_shown.__getitem__, is_shown)
    }


@table("landings_and_discards", Has.GIVEN_FIT, pointers.LANDINGS)
def landing_tables(results: Results) -> list[Table]:
    style, parts = Style.of(results), landings_by_fleet(results)
    columns: Columns = {
        (part, fleet): {year: style.weight(amount) for year, amount in amounts.items()}
        for part, fleets in parts.items()
        for fleet, amounts in fleets.items()
        if any(amounts.values())
    }
    no_discards = "The model has no discards, so any discards in its catch count as landings."
    caption = f"Landings and discards ({style.unit()}) by fleet, as used in the model."
    return by_year(caption, columns, [no_discards] * (len(parts) == 1))
