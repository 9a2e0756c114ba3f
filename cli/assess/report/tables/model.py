"""Tables that describe the model: its settings, life history and sample sizes."""

from collections.abc import Iterator
from typing import Any

from assess.core.rows import grouped
from assess.core.table_file import file_names
from assess.report.elements import Cell, Table
from assess.report.numbers import fixed, setting_text, significant, year_cell
from assess.report.tables.by_year import Columns, by_year
from assess.report.tables.fit import source_label
from assess.results.results import Results


def flattened(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each setting under its dotted key."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from flattened(item, f"{key}.{name}" if key else str(name))
    else:
        yield key, value


def settings_table(results: Results) -> Table:
    rows: list[list[Cell]] = [
        [
            key.removesuffix(".file"),
            ", ".join(file_names(value)) if key.endswith(".file") else setting_text(value),
        ]
        for key, value in flattened(results.facts["stated_settings"])
    ]
    notes = ["Other settings have their defaults; run.json lists them all."]
    return Table(
        "settings",
        "Settings of the estimator and the harvest rule.",
        ["Key", "Value"],
        rows,
        notes=notes,
    )


def life_history_tables(results: Results) -> list[Table]:
    last, at_age = results.facts["year"], results.details.get("life_history", [])
    columns: Columns = {
        ("", "Weight (g)"): {row["age"]: significant(row["weight"], 4) for row in at_age},
        ("", "Mature"): {row["age"]: fixed(row["maturity"], 3) for row in at_age},
    }
    curves = grouped(results.details.get("selectivity", []), "source", "year")
    for (source, year), rows in curves.items():
        if year == last:
            curve = {row["age"]: fixed(row["selectivity"], 3) for row in rows}
            columns["Selectivity", source_label(source)] = curve
    caption = f"Weight, maturity and selectivity at age in {last}."
    return by_year("life_history", caption, columns, first_heading="Age")


def sample_size_tables(results: Results) -> Iterator[Table]:
    columns: Columns = {}
    for (source,), rows in grouped(results.details.get("compositions", []), "source").items():
        for label, name in (("Input", "sample_size"), ("Effective", "effective_sample_size")):
            columns[source_label(source), label] = {
                row["year"]: fixed(row[name], 0) for row in rows
            }
    yield from by_year(
        "sample_sizes", "Sample sizes of the compositions, after weighting.", columns, gap=""
    )
    history = grouped(results.details.get("weight_history", []), "iteration")
    if history:
        sources = [source_label(row["source"]) for row in history[0,]]
        steps: list[list[Cell]] = [
            [year_cell(iteration), *(fixed(row["weight"], 3) for row in rows)]
            for (iteration,), rows in history.items()
        ]
        yield Table(
            "reweighting", "The compositions' weights in each fit.", ["Iteration", *sources], steps
        )
