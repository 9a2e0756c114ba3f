"""The files of a saved run, format version 1. docs/outputs.md describes them."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from assess.core.errors import InputError
from assess.core.notices import Notice
from assess.core.rows import Row, Value
from assess.core.version import FORMAT
from assess.inputs.record import InputRecord
from assess.results.audit import AuditLine
from assess.results.estimates import Estimate, Estimates
from assess.results.fit import Check
from assess.results.results import Results
from assess.results.storage.csv_text import from_csv, from_text, to_csv
from assess.results.storage.folder import JOURNAL, digest, open_folder
from assess.results.storage.names import file_name

RUN_FILE, ESTIMATES_FILE = "run.json", "estimates.csv"


def result_files(results: Results) -> dict[str, bytes]:
    files = {ESTIMATES_FILE: to_csv([Estimate._fields, *results.estimates])}
    index: dict[str, dict[str, Any]] = {"details": {}, "data": {}, "attachments": {}}
    taken: set[str] = set()
    for part, folder in (("details", ""), ("data", "data/")):
        for key, rows in getattr(results, part).items():
            stem = file_name(key, taken)
            taken.add(stem.lower())
            columns = list(dict.fromkeys(chain.from_iterable(rows)))
            cells = (map(row.get, columns) for row in rows)
            files[f"{folder}{stem}.csv"] = to_csv(chain([columns], cells))
            kinds = {name: set(map(type, map(dict.get, rows, repeat(name)))) for name in columns}
            text = [name for name in columns if any(issubclass(k, str) for k in kinds[name])]
            index[part][key] = {"file": f"{folder}{stem}.csv", "text_columns": sorted(text)}
    for name, content in results.attachments.items():
        files[f"attachments/{name}"] = content
        index["attachments"][name] = {"file": f"attachments/{name}"}
    record = {
        "format_version": FORMAT,
        "kind": results.kind,
        "stock": results.stock,
        "model": results.model,
        "versions": results.versions,
        "seed": results.config["seed"],
        "labels": results.labels,
        "warnings": results.warnings,
        "notices": [asdict(notice) for notice in results.notices],
        "notes": results.notes,
        "convergence": [asdict(check) for check in results.checks],
        "audit": [asdict(line) for line in results.audit],
        "config": results.config,
        "inputs": {key: asdict(record) for key, record in results.inputs.items()},
        "facts": results.facts,
        **index,
        "files": {name: digest(content) for name, content in files.items()},
    }
    return files | {RUN_FILE: (json.dumps(record, indent=2) + "\n").encode()}


@contextmanager
def _readable(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename}: cannot be read ({error.strerror}). Close it if it is open in "
            "another program, or run the stock again."
        ) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{folder / RUN_FILE}: this saved run is damaged ({error!r}). Run the stock again."
        ) from None


def read_record(folder: Path) -> dict[str, Any]:
    """A saved run's run.json."""
    if not (folder / RUN_FILE).is_file():
        raise InputError(f"{folder}: there is no {RUN_FILE} here. Give a folder that a run wrote.")
    with _readable(folder):
        record: dict[str, Any] = json.loads((folder / RUN_FILE).read_bytes())
        if record["format_version"] > FORMAT:
            raise InputError(
                f"{folder / RUN_FILE}: this run has format {record['format_version']}, and this "
                f"version of assess reads up to format {FORMAT}. Upgrade assess."
            )
    return record


def unchanged_since_written(folder: Path, record: dict[str, Any]) -> bool:
    files = {folder / name: expected for name, expected in record["files"].items()}
    return all(path.is_file() and digest(path.read_bytes()) == h for path, h in files.items())


def read_results(folder: Path, locked: bool = False, tables: bool = True) -> Results:
    """`locked` if the caller holds the folder. Without `tables`, only the estimates are read."""
    if not locked and (folder / JOURNAL).exists():
        with open_folder(folder):  # waits for a swap to end, or undoes one that was cut short
            return read_results(folder, True, tables)
    record = read_record(folder)

    def content(name: str) -> bytes:
        if not (folder / name).resolve().is_relative_to(folder.resolve()):
            raise ValueError(f"{name} is outside the folder")
        found = (folder / name).read_bytes()
        if digest(found) != record["files"][name]:
            raise InputError(
                f"{folder / name}: this file has changed since the run wrote it. "
                "Restore it, or run the stock again."
            )
        return found

    def tidy(part: str) -> dict[str, list[Row]]:
        return {
            k: _rows(content(e["file"]), e["text_columns"])
            for k, e in record[part].items()
            if tables
        }

    with _readable(folder):
        rows = _rows(content(ESTIMATES_FILE), list(Estimate._fields[:5]))
        return Results(
            kind=record["kind"],
            stock=record["stock"],
            model=record["model"],
            config=record["config"],
            estimates=Estimates(Estimate(**row) for row in rows),
            details=tidy("details"),
            data=tidy("data"),
            inputs={key: InputRecord(**fields) for key, fields in record["inputs"].items()},
            attachments={key: content(e["file"]) for key, e in record["attachments"].items()},
            checks=[_check(**fields) for fields in record["convergence"]],
            notices=list(map(Notice.from_saved, record.get("notices", record["warnings"]))),
            labels=record["labels"],
            facts=record["facts"],
            versions=record["versions"],
            notes=record.get("notes", []),
            audit=list(map(AuditLine.from_saved, record.get("audit", []))),
        )


def _check(name: str, outcome: Any, detail: str, notice: Any = None) -> Check:
    is_warning = outcome == "warning"
    return Check(name, outcome, detail, Notice.from_saved(notice or detail) if is_warning else None)


def _rows(content: bytes, text_columns: list[str]) -> list[Row]:
    header, *lines = from_csv(content) or [[]]
    names = [from_text(name) for name in header]
    readers = [from_text if name in text_columns else _number for name in names]
    return [
        {name: read(cell) for name, read, cell in zip(names, readers, line, strict=True)}
        for line in lines
    ]


def _number(cell: str) -> Value:
    if not cell:
        return None
    return int(cell) if cell.lstrip("-").isdigit() else float(cell)
