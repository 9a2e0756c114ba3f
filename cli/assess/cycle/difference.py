"""What changed between two saved runs, or two folders of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from assess.config.changed_settings import changed_settings
from assess.config.saved import with_defaults
from assess.core.errors import InputError, listed
from assess.core.rows import Row
from assess.cycle.changed_advice import advice_table, moves, weight_factor
from assess.report.changes import changed_cells, keys_of
from assess.report.elements import HIDDEN, Cell, Table
from assess.report.numbers import Style, setting_text, significant
from assess.report.redaction import redacted
from assess.results.results import Results
from assess.results.storage.folder import settle
from assess.results.storage.saved import RUN_FILE, read_results
from assess.results.storage.stale import why_stale

MOST_ROWS = 40  # shown for one input table


def changed_files(old: Results, new: Results) -> list[str]:
    names = []
    for key, record in (old.inputs | new.inputs).items():
        was, now = old.inputs.get(key), new.inputs.get(key)
        if was is None or now is None or not was.has_content_of(now):
            names.append(PurePosixPath(record.file).name)
    return list(dict.fromkeys(names))


def input_tables(old: Results, new: Results) -> Iterator[Table]:
    """For each input table, the cells that changed."""
    factor = weight_factor(old, new)
    for key in old.data | new.data:
        records = [run.inputs[key] for run in (new, old) if key in run.inputs]
        has_vessels = any(key in run.facts.get("hidden", {}) for run in (old, new))
        rows: list[list[Cell]] = [
            [name, column, *(HIDDEN if has_vessels else _cell(row, column) for row in (was, now))]
            for name, column, was, now in changed_cells(
                old.data.get(key, []), new.data.get(key, []), keys_of(key, new, old), factor
            )
        ]
        notes = []
        if len(rows) > MOST_ROWS:
            notes.append(f"And {len(rows) - MOST_ROWS:,} more changes.")
        if factor != 1:
            notes.append("Each run's weights are in its own unit.")
        file = PurePosixPath(records[0].file).name if records else "the catch"
        caption = f"Changed rows of {file}."
        yield Table(caption, ["Row", "Column", "Old", "New"], rows[:MOST_ROWS], notes=notes)


def _cell(row: Row, column: str) -> Cell:
    if not row:
        return "no row"
    value = row.get(column)
    return value if isinstance(value, str) else significant(value, 9)


@dataclass
class Difference:
    name: str
    summary: str
    largest: float  # relative change in a limit; infinite where no percentage can measure it
    labels: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def differences(old: Path, new: Path) -> list[Difference]:
    """Of two runs, or of two folders that have a run in each subfolder."""
    for path in (old, new):
        if not path.is_dir():
            raise InputError(f"{path}: there is no such folder. Give a folder that a run wrote.")
    if _is_a_stocks(old) or _is_a_stocks(new):
        return [_of_folders(old, new)]
    before, after = _stock_folders(old), _stock_folders(new)
    if not before and not after:
        raise InputError(f"{new}: there is no {RUN_FILE} here. Give a folder that a run wrote.")
    return [_of_stock(name, before.get(name), after.get(name)) for name in sorted(before | after)]


def _is_a_stocks(folder: Path) -> bool:
    """Whether a run wrote here, or failed to."""
    settle(folder)
    return (folder / RUN_FILE).exists() or why_stale(folder) is not None


def _stock_folders(root: Path) -> dict[str, Path]:
    try:
        return {path.name: path for path in root.iterdir() if _is_a_stocks(path)}
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror}).") from None


def _of_stock(name: str, old: Path | None, new: Path | None) -> Difference:
    if new is None:
        return Difference(name, "This stock is gone.", math.inf)
    if old is None or not (old / RUN_FILE).exists():
        return _of_failure(new) or Difference(name, "This stock is new.", math.inf)
    return _of_folders(old, new)


def _of_failure(folder: Path) -> Difference | None:
    reason = why_stale(folder)
    if reason is None:
        return None
    return Difference(folder.resolve().name, f"FAILED, so it has no limits. {reason}", math.inf)


def _of_folders(old: Path, new: Path) -> Difference:
    if failure := _of_failure(new):
        return failure
    found = difference(read_results(old), read_results(new))
    if why_stale(old):
        found.summary += " The old results were already out of date in their own folder."
    return found


def difference(old: Results, new: Results) -> Difference:
    if (old.kind, new.kind) != ("run", "run"):
        raise InputError(
            "`assess diff` compares runs, and one of these folders holds an evaluation."
        )
    old, new = redacted(old), redacted(new)
    moved = moves(old, new)
    largest = max((move.size for move in moved), default=0.0)
    tables = [advice_table(moved, Style.of(new)), _settings(old, new), *input_tables(old, new)]
    tables = [table for table in tables if table.rows]
    files = changed_files(old, new)
    summary = _verdict(largest) if files or tables else "Nothing changed."
    if files:
        summary += f" Changed files: {listed(files)}."
    if Style.of(old).unit() != Style.of(new).unit():
        summary += f" The old results are converted from {Style.of(old).unit()}."
    return Difference(new.name, summary, largest, new.labels, tables)


def _verdict(largest: float) -> str:
    if math.isinf(largest):
        return (
            "A status or a tier changed, or a limit was added, removed, or changed from or to zero."
        )
    if largest > 0:
        return f"The largest change in a limit is {largest:.2%}."
    return "The limits are unchanged."


def _settings(old: Results, new: Results) -> Table:
    rows: list[list[Cell]] = []
    if old.versions["assess"] != new.versions["assess"]:
        rows.append(["version", old.versions["assess"], new.versions["assess"]])
    elif old.versions.get("code") != new.versions.get("code"):
        rows.append(["code", old.versions.get("code"), new.versions.get("code")])
    for key, was, now in changed_settings(with_defaults(old.config), with_defaults(new.config)):
        rows.append([key, _text(was), _text(now)])
    return Table("Changed settings.", ["Key", "Old", "New"], rows)


def _text(setting: object) -> str:
    return "" if setting is None else setting_text(setting)
