"""`assess run`, and the commands that start from what it saved: `report`, `diff` and `roll`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assess.commands.options import (
    Also,
    Jobs,
    Model,
    NoReport,
    Out,
    argument,
    option,
    stock_argument,
)
from assess.core.errors import InputError

if TYPE_CHECKING:
    from assess.config.report import FurtherDocument

BEYOND_THRESHOLD = 4  # the exit code


def run(
    stocks: Annotated[list[str] | None, stock_argument("STOCK...")] = None,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    also: Also = None,
    run_all: Annotated[bool, typer.Option("--all", help="Run every stock in ./configs.")] = False,
    changed: Annotated[
        bool, typer.Option("--changed", help="Skip stocks whose outputs are up to date.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Fit a stock, apply its harvest control rule and write the report.

    With several stocks, each is written to a subfolder of --out, and a summary table
    of all the stocks is written to --out itself.
    """
    from assess.cycle.further_documents import named_by

    if run_all == bool(stocks):
        raise InputError("Name a stock, or give --all. `assess list` shows the stocks.")
    further = named_by(also or [], not no_report)
    if stocks and len(stocks) == 1:
        _run_one(stocks[0], model, out, not no_report, further, changed)
    else:
        _run_many(
            stocks or [], model, out or Path("outputs"), not no_report, further, changed, jobs
        )


def _run_one(
    name: str,
    model: str | None,
    out: Path | None,
    documents: bool,
    also: list["FurtherDocument"],
    changed: bool,
) -> None:
    from assess.commands import terminal
    from assess.config.load import load_config
    from assess.config.locate import locate
    from assess.cycle import outputs
    from assess.cycle.failures import owning_up
    from assess.cycle.further_documents import check_documents
    from assess.cycle.left_files import left_warnings
    from assess.cycle.reuse import results_for

    path = locate(name)
    with owning_up(path, model, out):
        config = load_config(path, model)
        folder = out or outputs.run_folder(config)
    outputs.refuse_kept_run(config, folder)  # which leaves that run as good as it was
    with owning_up(path, model, folder):
        if changed:
            from assess.cycle.changes import why_run

            reason = why_run(config, folder, documents, also)
            terminal.note(f"{config.id}: {reason or 'nothing changed, so it was not run'}.")
            if reason is None:
                terminal.print_warnings(left_warnings(folder))
                return
        if documents:
            check_documents(config, also)
        results = results_for(config, folder, documents)
        notes = outputs.save(
            results, folder, documents, lambda: terminal.print_summary(results), also
        )
    terminal.print_warnings(notes)
    terminal.print_written(folder, _further_in([folder]), ["report.docx", "report.html"])


def _further_in(folders: list[Path]) -> str:
    """The clause that names the further documents of runs that were just written."""
    from assess.core.words import joined
    from assess.cycle.further_documents import FILES, held_in
    from assess.cycle.left_files import is_current

    held = [
        each for folder in folders for each in held_in(folder) if is_current(folder, FILES[each])
    ]
    names = [
        name if count == len(folders) else f"{name} for {count} of the {len(folders)} stocks run"
        for each, name in FILES.items()
        if (count := held.count(each))
    ]
    return f", with {joined(names)}" if names else ""


def _run_many(
    names: list[str],
    model: str | None,
    root: Path,
    documents: bool,
    also: list["FurtherDocument"],
    changed: bool,
    jobs: int | None,
) -> None:
    from assess.commands import terminal
    from assess.cycle import batch
    from assess.cycle.index import write_index

    paths = batch.configs_of(names)
    if not names and paths[0].is_absolute():
        terminal.note("There is no ./configs folder, so the bundled stocks are run.")
    with terminal.progress("Stocks") as on_progress:
        entries = batch.run_all(paths, model, root, documents, changed, jobs, on_progress, also)
    tables, notes = write_index(entries, root)
    if not names:
        notes += batch.mark_dropped_stocks(entries, root)
    terminal.print_tables(tables)
    terminal.print_warnings(notes)
    for entry in entries:
        terminal.print_warnings(f"{entry.stock}: {warning}" for warning in entry.warnings)
        if entry.failed:
            terminal.print_error(f"{entry.stock}: {entry.status}")
    further = _further_in([entry.folder for entry in entries if entry.was_written])
    terminal.print_written(root, further, ["index.html"])
    raise typer.Exit(max(entry.exit_code for entry in entries))


def report(
    folder: Annotated[Path, argument("DIR", "The folder of a saved run.")],
    svg: Annotated[bool, typer.Option("--svg", help="Also write each figure as SVG.")] = False,
    also: Also = None,
) -> None:
    """Rebuild the tables, figures and documents of a saved run."""
    from assess.commands import terminal
    from assess.cycle.further_documents import named_by
    from assess.cycle.outputs import rebuild_report

    terminal.print_warnings(rebuild_report(folder, svg, named_by(also or [])))
    terminal.print_written(folder, _further_in([folder]), ["report.docx", "report.html"])


def diff(
    old: Annotated[Path, argument("OLD", "A saved run, or a folder of saved runs.")],
    new: Annotated[Path, argument("NEW", "The later run or folder of runs.")],
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown.")] = False,
    threshold: Annotated[
        float | None,
        option(
            "PERCENT",
            "Exit with code 4 if a catch limit changes by more than this percentage, a status "
            "changes, or a stock fails.",
            min=0,
        ),
    ] = None,
) -> None:
    """Show the advice, settings and data in which two runs differ."""
    from assess.commands import terminal
    from assess.cycle.difference import differences
    from assess.report.formats import text

    if threshold is not None and not math.isfinite(threshold):
        raise InputError(f"--threshold: {threshold} is not a percentage. Write one such as 5.")
    found = differences(old, new)
    for each in found:
        if markdown:
            heading = f"## {text.escape_markdown(each.name)}\n"
            lines = [text.escape_markdown(s) + "\n" for s in (*each.labels, each.summary)]
            terminal.print_text("\n".join([heading, *lines, *map(text.markdown, each.tables)]))
        else:
            terminal.print_heading(each.name, each.summary, each.labels)
            terminal.print_tables(each.tables)
            terminal.paragraph()
    if threshold is None:
        return
    beyond = [each.name for each in found if each.largest > threshold / 100]
    if beyond:
        terminal.print_error(
            f"The advice moved by more than {threshold:g}%, or is missing, for {', '.join(beyond)}."
        )
        raise typer.Exit(BEYOND_THRESHOLD)


def roll(
    run: Annotated[Path, argument("DIR", "The folder of the accepted run.")],
    out: Annotated[
        Path | None, option("FILE", "Where to write it. Default: inputs/STOCK/YEAR_summary.csv.")
    ] = None,
) -> None:
    """Turn an accepted run into next year's `last_assessment` table."""
    from assess.commands import terminal
    from assess.cycle.outputs import stale_warnings
    from assess.cycle.roll import summary_as_published
    from assess.results.storage.folder import write_new_files
    from assess.results.storage.saved import read_results

    results = read_results(run)
    terminal.print_warnings(stale_warnings(run))
    summary = summary_as_published(results)
    path = out or Path("inputs", results.stock, f"{results.year}_summary.csv")
    write_new_files(path.parent, {path.name: summary})
    terminal.note(f"Wrote {path}. Next year's config, in ./configs, needs these lines:")
    terminal.print_text(f"assessment_year: {results.year + 1}")
    terminal.print_text(f"last_assessment: {Path('..', path).as_posix()}")
