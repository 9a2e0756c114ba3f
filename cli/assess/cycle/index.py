"""The Plan Team's table across stocks, and the page that leads to their reports."""

from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

from assess.cycle.batch import Entry
from assess.report.elements import Cell, Label, Table
from assess.report.formats import text
from assess.report.formats.index_page import index_page
from assess.report.numbers import Style
from assess.report.tables.plan_team import plan_team_rows
from assess.report.tables.summary import biomass_notes
from assess.results.storage.folder import open_folder
from assess.results.storage.saved import read_results

HEADER: list[Label] = ["Stock", "Year", "Biomass", "OFL", "ABC", "TAC", "Catch", "Unit"]


@dataclass(frozen=True)
class _Listing:
    """One stock's part of the Plan Team's table."""

    stock: str
    rows: list[list[Cell]]
    label: str = ""


def write_index(entries: list[Entry], root: Path) -> tuple[list[Table], list[str]]:
    """Write the table and the page. Return the tables to print, and notes for the user."""
    listings = [_listing(entry) for entry in entries]
    rows = [row for listing in listings for row in listing.rows]
    notes = [f"{listing.stock}: {listing.label}." for listing in listings if listing.label]
    plan_team = Table("Summary for the Plan Team.", HEADER, rows, notes=notes)
    labelled = [[*row, listing.label] for listing in listings for row in listing.rows]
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
        return [plan_team, runs], folder.notes


def _listing(entry: Entry) -> _Listing:
    """A stock that failed shows no numbers."""
    if entry.failed:
        row: list[Cell] = [entry.stock, "failed"]
        return _Listing(entry.stock, [row + [None] * (len(HEADER) - len(row))])
    results = read_results(entry.folder, tables=False)
    unit = Style.of(results).unit()
    rows: list[list[Cell]] = [
        [entry.stock, year, *figures, unit]
        for year, *figures in plan_team_rows(results)
        if any(figures)
    ]
    label = "; ".join([*results.labels, *biomass_notes(results)]).rstrip(".")
    return _Listing(entry.stock, rows, label)


def _status(entry: Entry) -> str:
    return f"FAILED: {entry.status.splitlines()[0]}" if entry.failed else entry.status


def _page(entries: list[Entry], root: Path, sections: dict[str, list[Table]]) -> bytes:
    failures = [f"{each.stock} failed, and has no numbers here." for each in entries if each.failed]
    links = {entry.stock: _link(entry.folder, root) for entry in entries if not entry.failed}
    return index_page("Stock assessments", failures, sections, links)


def _link(folder: Path, root: Path) -> str:
    page = folder / "report.html"
    if not page.exists():
        page = folder / "summary.md"
    return quote(page.relative_to(root).as_posix())
