"""`assess run` and `assess report`."""

from pathlib import Path
from typing import Annotated

import typer

from assess.commands.options import Jobs, Model, NoReport, Out, stock_argument
from assess.core.errors import InputError


def run(
    stocks: Annotated[list[str] | None, stock_argument("STOCK...")] = None,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    run_all: Annotated[bool, typer.Option("--all", help="Every stock in ./configs.")] = False,
    changed: Annotated[
        bool, typer.Option("--changed", help="Only stocks whose config, inputs or assess changed.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Fit a stock, apply its harvest rule and write the report.

    With several stocks, each has a subfolder of --out, beside a table of them all.
    """
    if run_all == bool(stocks):
        raise InputError("Name a stock, or give --all. `assess list` shows the stocks.")
    if stocks and len(stocks) == 1:
        _run_one(stocks[0], model, out, not no_report, changed)
    else:
        _run_many(stocks or [], model, out or Path("outputs"), not no_report, changed, jobs)


def _run_one(
    name: str, model: str | None, out: Path | None, documents: bool, changed: bool
) -> None:
    from assess import outputs
    from assess.commands import terminal
    from assess.config.load import load_stock
    from assess.config.locate import locate
    from assess.cycle.changes import why_run
    from assess.cycle.failures import owning_up
    from assess.cycle.reuse import results_for

    config = locate(name)
    with owning_up(config, model, out):
        stock = load_stock(config, model)
        folder = out or outputs.run_folder(stock)
    outputs.refuse_kept_run(stock, folder)  # which leaves that run as good as it was
    with owning_up(config, model, folder):
        if changed:
            reason = why_run(stock, folder, documents)
            terminal.note(f"{stock.id}: {reason or 'nothing changed, so it was not run'}.")
            if reason is None:
                return
        results = results_for(stock, folder, documents)
        notes = outputs.save(results, folder, documents, lambda: terminal.print_summary(results))
    terminal.print_warnings(notes)
    if documents and (folder / "report.html").exists():
        terminal.note(f"Wrote {folder}; open report.docx or report.html there")
    else:
        terminal.note(f"Wrote {folder}")


def _run_many(
    names: list[str],
    model: str | None,
    root: Path,
    documents: bool,
    changed: bool,
    jobs: int | None,
) -> None:
    from assess.commands import terminal
    from assess.cycle import batch
    from assess.cycle.index import write_index

    paths = batch.configs_of(names)
    if not names and paths[0].is_absolute():
        terminal.note("There is no ./configs folder, so these are the bundled stocks.")
    with terminal.progress("Stocks") as on_progress:
        entries = batch.run_all(paths, model, root, documents, changed, jobs, on_progress)
    tables, notes = write_index(entries, root)
    if not names:
        notes += batch.mark_dropped_stocks(entries, root)
    terminal.print_tables(tables)
    terminal.print_warnings(notes)
    for entry in entries:
        terminal.print_warnings(f"{entry.stock}: {warning}" for warning in entry.warnings)
        if entry.failed:
            terminal.print_error(f"{entry.stock}: {entry.status}")
    terminal.note(f"Wrote {root}; open {root / 'index.html'}")
    raise typer.Exit(max(entry.exit_code for entry in entries))


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a saved run.")],
    svg: Annotated[bool, typer.Option("--svg", help="Also write each figure as SVG.")] = False,
) -> None:
    """Rebuild the tables, figures and documents of a saved run."""
    from assess.commands import terminal
    from assess.outputs import rebuild_report

    terminal.print_warnings(rebuild_report(folder, svg))
    terminal.note(f"Wrote {folder / 'report.html'}")
