"""The indices and the compositions as numbers, and the author's tables of bycatch."""

from collections.abc import Iterator
from dataclasses import replace

from assess.core.rows import Row, grouped
from assess.report import pointers
from assess.report.declared import FROM_DATA, as_is, table
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, fixed, significant
from assess.report.redaction import catch_of
from assess.report.rows import by_part, by_sex, by_source, by_value, titled_samples
from assess.report.tables.by_year import Columns, by_year
from assess.report.words import component_label, index_title, index_unit
from assess.results.results import Results
from assess.results.traits import Has
from assess.stock.bycatch import BYCATCH

INDEX = "index_"  # starts the key of each but the survey in a saved run
_OF_SAMPLES = "{composition}_compositions"
_NO_UNIT = "as binned in the data"  # in a file's heading


@table("index_{index}", FROM_DATA, pointers.INDICES)
def index_tables(results: Results) -> Iterator[Table]:
    """The survey has a table of its own."""
    style, estimator = Style.of(results), results.settings.estimator
    for key, records in results.data.items():
        if not (key.startswith(INDEX) and records):
            continue
        name, columns = key.removeprefix(INDEX), Columns()
        is_biomass = estimator and estimator.measures_biomass(name)
        is_large = min(row["value"] or 1000 for row in records) >= 1000
        for part, rows in by_part(results, records, "stratum").items():
            columns[part, "Value"] = {
                row["year"]: fixed(row["value"], 0) if is_large else significant(row["value"], 4)
                for row in rows
            }
            columns[part, "CV"] = {r["year"]: fixed(r["cv"], 2) for r in rows if r.get("cv")}
        unit = index_unit(results, name) or (style.unit() if is_biomass else None)
        caption = f"Values of {index_title(results, name)}{f' ({unit})' if unit else ''}."
        yield from by_year(caption, columns, gap="", of=name)


def _bare_heading(table: Table) -> Table:
    first, *samples = table.header
    return replace(table, header=[str(first).removesuffix(f" ({_NO_UNIT})"), *samples])


@table(_OF_SAMPLES, Has.COMPOSITIONS, pointers.PROPORTIONS, for_readers=_bare_heading, given=False)
@table(_OF_SAMPLES, Has.COMPOSITIONS, for_readers=_bare_heading, given=True)
def composition_tables(results: Results, is_given_fit: bool) -> Iterator[Table]:
    """As they were fitted, with a column for each sample, but for the ages at length.

    Another program's can fill scores of pages, so they join the chapter only where it cites them.
    """
    if is_given_fit != ("report" in results.inputs):
        return
    unit = results.settings.report.length_unit
    headings = {
        "age": "Age",
        "length": f"Length ({unit or _NO_UNIT})",
        "size": f"Size ({_NO_UNIT})",
    }
    for source, every in by_source(results, "compositions").items():
        if every[0]["kind"] not in headings:
            continue
        samples = titled_samples(every)
        rows: list[list[Cell]] = []
        for title, own in by_sex(every).items():
            rows += [[title]] if title else []
            columns = [
                {row["bin"]: row for row in sample if row.get("sex") == own[0].get("sex")}
                for sample in samples.values()
            ]
            rows.append(["Sample size", *map(_sample_size, columns)])
            for at in sorted(by_value(own, "bin")):
                shares = (fixed(each[at]["observed"], 3) if at in each else "" for each in columns)
                rows.append([f"{at:g}", *shares])
        header: list[Label] = [headings[every[0]["kind"]], *samples]
        caption = f"{component_label(source)}, as proportions."
        notes = ["Each year's last bin is a plus group. Sample sizes are after data weighting."]
        yield Table(caption, header, rows, notes=notes, is_by_year=True, of=source)


def _sample_size(by_bin: dict[float, Row]) -> Cell:
    return next((fixed(row["sample_size"], 1) for row in by_bin.values()), "")


@table("bycatch_{name}", FROM_DATA, pointers.BYCATCH, for_readers=as_is)
def bycatch_tables(results: Results) -> Iterator[Table]:
    style = Style.of(results)
    for name, settings in results.settings.bycatch.items():
        records = results.data.get(BYCATCH + name, [])
        years = sorted(by_value(records, "year"))
        sums = {
            cell: catch_of(rows, "species")
            for cell, rows in grouped(records, "species", "year").items()
        }
        rows: list[list[Cell]] = []
        for species in sorted(by_value(records, "species"), key=str.casefold):
            amounts = (sums.get((species, year)) for year in years)
            rows.append(
                [
                    species,
                    *(
                        "" if each is None else _amount(each, style, settings.unit)
                        for each in amounts
                    ),
                ]
            )
        caption = f"Bycatch of {name.replace('_', ' ')} ({settings.unit or style.unit()})."
        yield Table(caption, ["Species", *map(str, years)], rows, is_by_year=True, of=name)


def _amount(value: float, style: Style, unit: str | None) -> Cell:
    return (Style("t", "") if unit else style).weight(value)
