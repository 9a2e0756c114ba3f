"""`assess run`."""

from typing import TYPE_CHECKING, Annotated

import typer

from assess.commands.options import STOCK_HELP, Model, NoReport, Out

if TYPE_CHECKING:
    from assess.results import Results


def run(
    stock: Annotated[str, typer.Argument(metavar="STOCK", help=STOCK_HELP)],
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
) -> None:
    """Fit a stock, apply its harvest rule and write the report."""
    from assess.commands import terminal
    from assess.config.load import load_stock
    from assess.outputs import default_folder, save
    from assess.runner import run_stock

    results = run_stock(load_stock(stock, model))
    folder = out or default_folder(results.stock, results.model)
    notes = save(results, folder, not no_report, lambda: print_summary(results))
    terminal.print_warnings(notes)
    terminal.note(f"Wrote {folder}")


def print_summary(results: "Results") -> None:
    from assess.commands import terminal
    from assess.report.contents import summary_tables
    from assess.report.sentences import opening, subtitle

    terminal.print_heading(results.name, subtitle(results), results.labels)
    terminal.paragraph()
    terminal.paragraph(opening(results))
    terminal.print_tables(summary_tables(results))
    terminal.paragraph()
    terminal.print_warnings(results.warnings)
