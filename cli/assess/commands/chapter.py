"""`assess outline` and `assess names`: starting a chapter, and seeing what it can cite."""

from pathlib import Path
from typing import Annotated

import typer

from assess.commands.options import StockName


def outline(
    stock: StockName,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="Where to write it.")] = Path(
        "chapter.md"
    ),
) -> None:
    """Copy the built-in outline that suits a stock, to edit."""
    from assess.commands import terminal
    from assess.config.load import load_stock
    from assess.report.chapter.outline import built_in
    from assess.storage.folder import write_new_files

    write_new_files(out.parent, {out.name: built_in(load_stock(stock).resolved()).encode()})
    terminal.note(f"Wrote {out}. Name it in the config, under `report`, as `chapter`.")


def names(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a saved run.")],
) -> None:
    """List what a run offers to its chapter, by name."""
    from assess.commands import terminal
    from assess.outputs import exhibits_in
    from assess.report.chapter.parts.registry import PARTS
    from assess.report.nodes import words_of

    results, exhibits = exhibits_in(folder)
    for name, exhibit in exhibits.items():
        terminal.paragraph(f"@{name}", "bold")
        terminal.paragraph(words_of(exhibit.caption).removeprefix(f"{results.name}: "), indent="  ")
    quantities = sorted({row.quantity for row in results.estimates})
    for form, choices in (("{{part NAME}}", PARTS), ("{{NAME year=Y+1}}", quantities)):
        terminal.paragraph(form, "bold")
        terminal.paragraph(", ".join(choices), indent="  ")
