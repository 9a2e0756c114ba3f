"""`assess diff` and `assess roll`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from assess.core.errors import InputError

BEYOND_THRESHOLD = 4  # the exit code


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A saved run, or a folder of them.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="A later one.")],
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown.")] = False,
    threshold: Annotated[
        float | None,
        typer.Option(
            metavar="PERCENT",
            min=0,
            help="Exit with 4 if a limit moves by more, a status changes or a stock fails.",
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
            lines = [
                f"## {text.escape_markdown(each.name)}\n",
                *(text.escape_markdown(s) + "\n" for s in (*each.labels, each.summary)),
            ]
            terminal.print_text("\n".join([*lines, *map(text.markdown, each.tables)]))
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
    run: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the accepted run.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The default is inputs/STOCK/YEAR_summary.csv."),
    ] = None,
) -> None:
    """Turn an accepted run into next year's `last_assessment` table."""
    from assess.commands import terminal
    from assess.cycle.roll import summary_as_published
    from assess.outputs import stale_warnings
    from assess.storage.folder import write_new_files
    from assess.storage.saved import read_results

    results = read_results(run)
    terminal.print_warnings(stale_warnings(run))
    summary = summary_as_published(results)
    path = out or Path("inputs", results.stock, f"{results.year}_summary.csv")
    write_new_files(path.parent, {path.name: summary})
    terminal.note(f"Wrote {path}. Next year's config, in ./configs, needs these lines:")
    terminal.print_text(f"assessment_year: {results.year + 1}")
    terminal.print_text(f"last_assessment: {Path('..', path).as_posix()}")
