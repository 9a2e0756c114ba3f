"""What changed between two saved runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from assess.core.errors import InputError, listed
from assess.core.results import Results, Row
from assess.cycle.changes import changed_settings
from assess.report.elements import Cell, Label, Number, Table
from assess.report.numbers import Style, change, significant
from assess.report.tables.model import setting_text
from assess.storage.saved import RUN_FILE, read_results

LIMITS = ("ofl", "max_abc", "abc", "acl")
VERDICTS = ("tier", "subtier", "overfishing", "overfished", "approaching_overfished")
MOST_ROWS = 40  # shown for one input table
NOISE = 1e-9


@dataclass
class Difference:
    name: str
    summary: str
    labels: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    largest: float = (
        0.0  # relative change in a limit; infinite if one came or went, or a status changed
    )


def differences(old: Path, new: Path) -> list[Difference]:
    """Of two runs, or of two folders that have a run in each subfolder."""
    before, after = (
        {f.parent.name: f.parent for f in sorted(p.glob(f"*/{RUN_FILE}"))} for p in (old, new)
    )
    if (old / RUN_FILE).exists() or (new / RUN_FILE).exists() or not after or not old.is_dir():
        return [difference(read_results(old), read_results(new))]
    return [
        difference(read_results(before[name]), read_results(after[name]))
        if name in before and name in after
        else Difference(name, "This stock is new." if name in after else "This stock is gone.")
        for name in sorted(before | after)
    ]


def difference(old: Results, new: Results) -> Difference:
    if (old.kind, new.kind) != ("run", "run"):
        raise InputError(
            "`assess diff` compares runs, and one of these folders holds an evaluation."
        )
    advice, largest = _advice(old, new)
    settings: list[list[Cell]] = [
        [key, *("" if value is None else setting_text(value) for value in values)]
        for key, values in changed_settings(
            *({"version": r.versions["assess"]} | r.config for r in (old, new))
        ).items()
    ]
    tables = [
        advice,
        Table("settings", "Changed settings.", ["Key", "Old", "New"], settings),
        *_inputs(old, new),
    ]
    tables = [table for table in tables if table.rows]
    files = [
        r.file.rsplit("/", 1)[-1]
        for key, r in new.inputs.items()
        if key not in old.inputs or old.inputs[key].sha256 != r.sha256
    ]
    if math.isinf(largest):
        summary = "A status, a tier or the set of limits changed."
    else:
        summary = (
            f"The largest change in a limit is {largest:.2%}."
            if largest
            else "The limits are unchanged."
        )
    summary += f" Changed files: {listed(dict.fromkeys(files))}." if files else ""
    return Difference(
        new.name, summary if tables or files else "Nothing changed.", new.labels, tables, largest
    )


def _advice(old: Results, new: Results) -> tuple[Table, float]:
    def values(results: Results) -> dict[tuple[str, str, str, int], float]:
        wanted = dict.fromkeys(("biomass", "spawning_biomass", *LIMITS), results.year + 1)
        wanted |= dict.fromkeys((*VERDICTS, "catch"), results.year - 1)
        return {
            (quantity, row.species, row.area, row.year): row.estimate
            for quantity, first_year in wanted.items()
            for row in results.estimates.select(quantity, source="", scenario="")
            if row.year and row.year >= first_year and (quantity in LIMITS or not row.area)
        }

    before, after, style = values(old), values(new), Style.of(new)
    rows: list[list[Cell]] = []
    largest = 0.0
    for key in after | before:
        quantity, was, now = key[0], before.get(key), after.get(key)
        if was is not None and now is not None and math.isclose(was, now, rel_tol=NOISE):
            continue
        if quantity in (*LIMITS, *VERDICTS):
            is_measurable = quantity in LIMITS and was and now is not None
            largest = max(largest, abs((now or 0) / (was or 1) - 1) if is_measurable else math.inf)
        shown = [Style.of(run).number(quantity, value) for run, value in ((old, was), (new, now))]
        rows.append(
            [
                style.label(quantity),
                listed(filter(None, key[1:])),
                *shown,
                "" if quantity in VERDICTS else change(now, was, 2),
            ]
        )
    header: list[Label] = ["Quantity", "For", "Old", "New", "Change"]
    return Table("advice", "Changed results.", header, rows), largest


def _inputs(old: Results, new: Results) -> Iterator[Table]:
    for key in old.data | new.data:
        record = new.inputs.get(key) or old.inputs[key]
        before, after = (_by_key(run.data.get(key, []), record.keys) for run in (old, new))
        rows: list[list[Cell]] = []
        for name in after | before:
            was, now = before.get(name, {}), after.get(name, {})
            for column in now | was:
                if column not in (*record.keys, "to_date") and not _same(
                    was.get(column), now.get(column), column
                ):
                    rows.append(
                        [
                            name,
                            column,
                            *(_cell(row.get(column)) if row else "no row" for row in (was, now)),
                        ]
                    )
        notes = [f"And {len(rows) - MOST_ROWS:,} more changes."] * (len(rows) > MOST_ROWS)
        caption = f"Changed rows of {record.file.rsplit('/', 1)[-1]}."
        yield Table(key, caption, ["Row", "Column", "Old", "New"], rows[:MOST_ROWS], notes=notes)


def _by_key(rows: list[Row], keys: list[str]) -> dict[str, Row]:
    def name(row: Row) -> str:
        return listed(
            f"{key} {setting_text(row[key])}"
            for key in reversed(keys)
            if row.get(key) not in (None, "")
        )

    return {name(row) or f"row {number}": row for number, row in enumerate(rows, 1)}


def _same(was: Any, now: Any, column: str) -> bool:
    if isinstance(was, float | int) and isinstance(now, float | int):
        return math.isclose(was, now, rel_tol=NOISE)
    return bool(was == now or (column == "unknown" and not (was or now)))


def _cell(value: Any) -> str | Number | None:
    return value if isinstance(value, str) else significant(value, 9)
