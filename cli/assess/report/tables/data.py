"""Tables of the data: their sources, the fishery, the surveys and the samples."""

import math
from functools import partial

from assess.core.names import NOT_GIVEN, WHOLE, described
from assess.core.rows import Row, grouped
from assess.core.words import capitalized, years_in_words
from assess.inputs.account_words import amounts_of, count_of, reason_of, totals_of
from assess.report import pointers
from assess.report.areas import added_by_year, catch_in, west_to_east
from assess.report.data_sets import data_sets
from assess.report.declared import EVERY_KIND, FROM_DATA, Section, as_is, table
from assess.report.elements import Cell, Label, Strong, Table
from assess.report.last_run import last_run
from assess.report.numbers import Style, fixed, percent
from assess.report.printed import as_published
from assess.report.redaction import hidden_of
from assess.report.rows import by_part, by_value
from assess.report.tables.by_year import Columns, by_year
from assess.report.tables.catch import catch_by
from assess.report.tables.catch_notes import catch_notes
from assess.report.words import index_title, source_label
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS
from assess.results.results import Results
from assess.results.traits import Has
from assess.stock.vessels import COUNT, FEWEST, fewest_vessels

_SAMPLED = {"hauls": "Hauls", "lengths": "Lengths", "otoliths": "Otoliths", "aged": "Aged"}


@table("data_sources", part="sources")
def data_sources(results: Results) -> Table:
    last = last_run(results)
    rows: list[list[Cell]] = []
    for each in data_sets(results):
        new = last.new_years(each.key, each.years) if last else []
        old = [year for year in each.years if year not in new]
        rows.append([each.source, each.kind, years_in_words(old), Strong(years_in_words(new))])
    header: list[Label] = ["Source", "Data", "Years", "New years"]
    sources = Table("Sources of data.", header, rows)
    return sources if any(str(row[3]) for row in rows) else sources.with_columns([0, 1, 2])


@table("catch_and_area_limits", Has.PAST_LIMITS, pointers.AREA_LIMITS)
def catch_against_area_limits(results: Results) -> list[Table]:
    style, columns = Style.of(results), Columns()
    names = partial(results.estimates.names, species=WHOLE, scenario="")
    limited = [
        *names("abc", "area", source=SPECIFICATIONS),
        *names("abc", "area", source=LAST_ASSESSMENT),
    ]
    for area in west_to_east(results, dict.fromkeys(limited)):
        catch = catch_in(results, area)
        abc = {
            y: limit for y in sorted(catch) if (limit := as_published(results, "abc", y, area=area))
        }
        if abc:
            columns[area, "Catch"] = {y: style.weight(catch[y]) for y in abc}
            columns[area, "ABC"] = {y: style.weight(limit) for y, limit in abc.items()}
            columns[area, "Taken"] = {y: percent(catch[y] / abc[y], 0) for y in abc}
    caption = f"Catch ({style.unit()}) compared with the ABC of each area."
    return by_year(caption, columns, catch_notes(results), gap="")


@table("discards", FROM_DATA, pointers.DISCARDS)
def discards(results: Results) -> list[Table]:
    style, records, columns = Style.of(results), results.data.get("catch", []), Columns()
    kinds = {name: name[:1].casefold() for name in catch_by(records, "retention")}
    if set(kinds.values()) != {"r", "d"}:
        return []
    areas = by_value(records, "area")
    parts = {area: areas[area] for area in west_to_east(results, areas) if len(areas) > 1}
    for area, rows in {**parts, "Total": records}.items():
        sums = catch_by(rows, "retention", () if rows is records else ("area",))
        kept, discarded = (
            added_by_year(sums[name] for name in sums if kinds[name] == k) for k in "rd"
        )
        years = sorted(kept | discarded)
        totals = {year: kept.get(year, 0) + discarded.get(year, 0) for year in years}
        columns[area, "Retained"] = {year: style.weight(kept.get(year, 0)) for year in years}
        columns[area, "Discarded"] = {year: style.weight(discarded.get(year, 0)) for year in years}
        columns[area, "Discard rate"] = {
            year: percent(discarded.get(year, 0) / total) for year, total in totals.items() if total
        }
    caption = f"Retained and discarded catch ({style.unit()})."
    return by_year(caption, columns, catch_notes(results), gap="")


@table("catch_by_fishery", FROM_DATA, pointers.CATCH_PARTS)
def catch_by_fishery(results: Results) -> Table | None:
    """Summed over the years that have targets. Such sums could give a hidden year's away."""
    records = [r for r in results.data.get("catch", []) if r.get("target", NOT_GIVEN) != NOT_GIVEN]
    total = sum(row["catch"] for row in records)
    if not total:
        return None
    cells = grouped(
        (row for row in records if row["catch"] and row.get(COUNT)), "target", "gear", "area"
    )
    if hidden_of(results, "catch") or any(fewest_vessels(own) < FEWEST for own in cells.values()):
        return None
    style, areas = Style.of(results), west_to_east(results, filter(None, by_value(records, "area")))
    targets = results.settings.known_codes.target_names(by_value(records, "target"))
    fisheries = grouped(records, "target", "gear")
    sums = {key: sum(row["catch"] for row in rows) for key, rows in fisheries.items()}
    rows: list[list[Cell]] = []
    for key in sorted(sums, key=sums.__getitem__, reverse=True):
        by_area = [sum(r["catch"] for r in fisheries[key] if r["area"] == area) for area in areas]
        amounts = map(style.weight, (*by_area, sums[key]))
        rows.append([described(*key), *amounts, percent(sums[key] / total)])
    years = [row["year"] for row in records]
    caption = f"Catch ({style.unit()}) by target fishery, gear and area, {min(years)}–{max(years)}."
    header: list[Label] = ["Target and gear", *areas, "Total", "Share"]
    names = {described(t, gear): described(targets[t], gear) for t, gear in sums if t in targets}
    return Table(caption, header, rows, is_by_year=True, decoded=names)


@table("survey_biomass", FROM_DATA, pointers.SURVEYS, given="survey")
@table("survey_by_subarea", FROM_DATA, pointers.SURVEYS, given="subarea_survey")
@table("survey_by_area", FROM_DATA, pointers.SURVEYS, given="apportionment_survey")
def survey_tables(results: Results, key: str) -> list[Table]:
    style, records, columns = Style.of(results), results.data.get(key, []), Columns()
    caption = f"Biomass ({style.unit()}) from {index_title(results, 'survey')}."
    if key != "survey":
        parts_are = "subarea" if key == "subarea_survey" else "area"
        caption = f"Survey biomass ({style.unit()}) by {parts_are}."
    parts = by_part(results, records, "stratum")
    total = _total(records, len(parts))
    for part, rows in (parts | total).items():
        columns[part, "Biomass"] = {row["year"]: style.weight(row["value"]) for row in rows}
        columns[part, "CV"] = {r["year"]: fixed(r["cv"], 2) for r in rows if r.get("cv")}
    if not any(cells for (_, label), cells in columns.items() if label == "CV"):
        columns = {("", part or label): cells for (part, label), cells in columns.items() if cells}
    notes = []
    if 0 < len(total.get("Total", [])) < len(grouped(records, "year")):
        notes.append("A total is given only for years in which all strata were surveyed.")
    return by_year(caption, columns, notes, gap="")


def _total(records: list[Row], parts: int) -> dict[str, list[Row]]:
    totals = []
    for year, rows in by_value(records, "year").items():
        value = sum(row["value"] for row in rows)
        if len(rows) == parts > 1:
            has_errors = value and all(row.get("cv") or not row["value"] for row in rows)
            errors = [row["value"] * (row.get("cv") or 0) for row in rows]
            cv = math.hypot(*errors) / value if has_errors else None
            totals.append({"year": year, "value": value, "cv": cv})
    return {"Total": totals} if totals else {}


@table("sampling", FROM_DATA, pointers.SAMPLING)
def sampling_table(results: Results) -> list[Table]:
    columns = Columns()
    for key, rows in results.data.items():
        if key.startswith("sampling_"):
            source = capitalized(source_label(key.removeprefix("sampling_")))
            for column, label in _SAMPLED.items():
                counts = {row["year"]: fixed(row.get(column), 0) for row in rows}
                columns[source, label] = {y: n for y, n in counts.items() if n is not None}
    caption = "Hauls sampled, fish measured, and otoliths collected and aged."
    return by_year(caption, columns, gap="")


@table("input_accounts", section=Section.PROVENANCE, kind=EVERY_KIND, for_readers=as_is)
def input_accounts(results: Results) -> Table:
    rows: list[list[Cell]] = []
    notes = []
    for record in results.inputs.values():
        file = record.file.rsplit("/", 1)[-1]
        if (account := record.account) is None:
            if record.rows:  # releases 1.0 and 2.0 recorded only this much
                rows.append([file, "Taken from the file", f"{record.rows:,} rows", ""])
                notes += [f"Left out of {file}: {each}." for each in record.left_out]
            continue
        tallies = totals_of(account)
        tallies += [(f"Left out {reason_of(each)}", each) for each in account["rows_left_out"]]
        for number, (label, tally) in enumerate(tallies):
            counts = [count_of(tally, account), amounts_of(tally, account)]
            rows.append(["" if number else file, label, *counts])
        for reason, headings in account["columns_left_out"].items():
            notes.append(f"Columns of {file} that were left out, {reason}: {', '.join(headings)}.")
    header: list[Label] = ["File", "Figures", "Count", "Sum"]
    return Table("How the values in each input table were used.", header, rows, notes=notes)
