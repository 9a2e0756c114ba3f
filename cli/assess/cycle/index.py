"""The Plan Team's table across stocks, and the page that leads to their reports."""

from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from assess.cycle.batch import Entry
from assess.cycle.left_files import is_current, left_warnings
from assess.report.elements import Cell, Label, Table
from assess.report.formats import text
from assess.report.formats.index_page import index_page
from assess.report.numbers import Style
from assess.report.redaction import marked, redacted
from assess.report.tables.plan_team import plan_team_rows
from assess.report.tables.summary import biomass_notes
from assess.results.storage.folder import open_folder
from assess.results.storage.saved import read_results

HEADER: list[Label] = ["Stock", "Year", "Biomass", "OFL", "ABC", "TAC", "Catch", "Unit"]


def write_index(entries: list[Entry], root: Path) -> tuple[list[Table], list[str]]:
    """Write the table and the page. Return the tables to print, and notes for the user."""
    rows: list[list[Cell]] = []
    labelled: list[list[Cell]] = []
    notes = []
    for entry in entries:
        own_rows, label = _listing(entry)
        rows += own_rows
        labelled += [[*row, label] for row in own_rows]
        if label:
            notes.append(f"{entry.stock}: {label}.")
    plan_team = Table("Summary for the Plan Team.", HEADER, rows, notes=notes)
    statuses: list[list[Cell]] = [[entry.stock, _status(entry)] for entry in entries]
    runs = Table("What was done.", ["Stock", "Status"], statuses)
    files = {
        "plan_team.csv": text.csv(replace(plan_team, header=[*HEADER, "Label"], rows=labelled), []),
        "plan_team.md": text.markdown(plan_team).encode(),
        "runs.md": text.markdown(runs).encode(),
        "index.html": _page(entries, root, {"Limits": [plan_team], "Runs": [runs]}),
    }
    with open_folder(root) as folder:
        folder.replace(files, outdated=lambda name: False)
        return [plan_team, runs], folder.notes + left_warnings(root, with_subfolders=False)


def _listing(entry: Entry) -> tuple[list[list[Cell]], str]:
    """One stock's rows of the Plan Team's table, and its label. One that failed has no numbers."""
    if entry.failed:
        row: list[Cell] = [entry.stock, "failed"]
        return [row + [None] * (len(HEADER) - len(row))], ""
    results = redacted(read_results(entry.folder, tables=False))
    unit = Style.of(results).unit()
    rows: list[list[Cell]] = [
        [entry.stock, year, *map(marked, figures), unit]
        for year, *figures in plan_team_rows(results)
        if any(figures)
    ]
    return rows, "; ".join([*results.labels, *biomass_notes(results)]).rstrip(".")


def _status(entry: Entry) -> str:
    return f"FAILED: {entry.status.splitlines()[0]}" if entry.failed else entry.status


def _page(entries: list[Entry], root: Path, sections: dict[str, list[Table]]) -> bytes:
    failures = [f"{each.stock} failed, and has no numbers here." for each in entries if each.failed]
    links = {entry.stock: _link(entry.folder, root) for entry in entries if not entry.failed}
    return index_page("Stock assessments", failures, sections, links)


def _link(folder: Path, root: Path) -> str:
    """It is empty if the stock has no page that is up to date."""
    pages = [folder / name for name in ("report.html", "summary.md") if is_current(folder, name)]
    return quote(pages[0].relative_to(root).as_posix()) if pages else ""
