"""Running many stocks, and the Plan Team's table across them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import quote

from assess import outputs
from assess.config.load import Stock, load_stock
from assess.config.locate import known_stocks, local_stocks, locate, stock_id
from assess.core.errors import AssessError, InputError
from assess.cycle.changes import why_run
from assess.parallel import Lost, Workers
from assess.report.elements import Block, Cell, Document, Label, Table
from assess.report.formats import text
from assess.report.formats.page import web_page
from assess.report.numbers import Style
from assess.report.tables.summary import biomass_notes, plan_team_rows
from assess.storage.folder import open_folder
from assess.storage.saved import read_results

SECONDS_FOR_A_STOCK = {False: 0.4, True: 4.0}  # without and with documents


@dataclass
class Entry:
    stock: str
    folder: Path
    status: str = "Unchanged"
    exit_code: int = 0
    warnings: list[str] = field(default_factory=list)

    def fail(self, error: Exception) -> None:
        self.exit_code = error.exit_code if isinstance(error, AssessError) else 1
        self.status = (
            str(error) if isinstance(error, AssessError) else f"A fault in assess: {error!r}"
        )


@dataclass(frozen=True)
class _Runs:
    stocks: list[tuple[Stock, Path]]
    documents: bool
    working_folder: Path  # a reused worker may have started elsewhere

    def __call__(self, task: int) -> list[str] | Exception:
        from assess.runner import run_stock

        stock, folder = self.stocks[task]
        try:
            outputs.refuse_kept_run(stock, self.working_folder / folder)
            results = run_stock(stock)
            return results.warnings + outputs.save(
                results, self.working_folder / folder, self.documents
            )
        except Exception as error:  # one stock's failure must stop no other
            return error


def configs_of(names: list[str]) -> list[Path]:
    """The named stocks; with none, those in ./configs, or else the bundled ones."""
    if not names:
        found = local_stocks() if Path("configs").is_dir() else known_stocks()
        if not found:
            raise InputError("There is no config in ./configs. Start one with `assess new`.")
        return list(found.values())
    paths = list(dict.fromkeys(map(locate, names)))
    by_id: dict[str, Path] = {}
    for path in paths:
        if (other := by_id.setdefault(stock_id(path).casefold(), path)) != path:
            raise InputError(f"{other} and {path} would share an output folder. Rename one.")
    return paths


def run_all(
    paths: list[Path],
    model: str | None,
    root: Path,
    documents: bool,
    only_changed: bool,
    jobs: int | None,
    on_progress: Callable[[int, int], None],
) -> list[Entry]:
    entries, due = [], []
    for path in paths:
        entries.append(
            entry := Entry(stock_id(path), outputs.default_folder(stock_id(path), model, root))
        )
        try:
            stock = load_stock(path, model)
        except InputError as error:
            entry.fail(error)
            continue
        if (
            reason := why_run(stock, entry.folder, documents)
            if only_changed
            else "it was asked for"
        ):
            entry.status = f"Ran: {reason}" if only_changed else "Ran"
            due.append((stock, entry))
    job = _Runs([(stock, entry.folder) for stock, entry in due], documents, Path.cwd())
    on_progress(0, len(due))
    finished = Workers(jobs).map(job, range(len(due)), SECONDS_FOR_A_STOCK[documents])
    for done, (task, result) in enumerate(finished, 1):
        if isinstance(result, list):
            due[task][1].warnings = result
        else:
            due[task][1].fail(AssessError(result.reason) if isinstance(result, Lost) else result)
        on_progress(done, len(due))
    return entries


def write_index(entries: list[Entry], root: Path) -> list[Table]:
    """Write the table across stocks and the index page. A stock that failed shows no numbers."""
    rows: list[list[Cell]] = []
    links, labels = {}, {}
    for entry in entries:
        if entry.exit_code:
            rows.append([entry.stock, "failed", *[None] * 6])
            continue
        results = read_results(entry.folder, tables=False)
        rows += [
            [entry.stock, *row, Style.of(results).unit()]
            for row in plan_team_rows(results)
            if any(row[1:])
        ]
        labels[entry.stock] = "; ".join([*results.labels, *biomass_notes(results)]).rstrip(".")
        page = entry.folder / "report.html"
        links[entry.stock] = quote(
            (page if page.exists() else page.with_name("summary.md")).relative_to(root).as_posix()
        )
    header: list[Label] = ["Stock", "Year", "Biomass", "OFL", "ABC", "TAC", "Catch", "Unit"]
    notes = [f"{stock}: {label}." for stock, label in labels.items() if label]
    plan_team = Table("plan_team", "Summary for the Plan Team.", header, rows, notes=notes)
    statuses: list[list[Cell]] = [
        [e.stock, f"FAILED: {e.status.splitlines()[0]}" if e.exit_code else e.status]
        for e in entries
    ]
    runs = Table("runs", "What was done.", ["Stock", "Status"], statuses)
    failures = [
        f"{entry.stock} failed, and has no numbers here." for entry in entries if entry.exit_code
    ]
    sections: dict[str, list[Block]] = {"Limits": [plan_team], "Runs": [runs]}
    document = Document("Stock assessments", f"{len(entries)} stocks", [], failures, [], sections)
    files = {
        "plan_team.csv": text.csv(
            replace(
                plan_team,
                header=[*header, "Label"],
                rows=[[*row, labels.get(str(row[0]), "")] for row in rows],
            ),
            [],
        ),
        "plan_team.md": text.markdown(plan_team).encode(),
        "runs.md": text.markdown(runs).encode(),
        "index.html": web_page(document, links),
    }
    with open_folder(root) as folder:
        folder.replace(files, lambda name: False)
        entries[0].warnings += folder.notes
    return [plan_team, runs]
