"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from assess.config.locate import known_stocks

STOCK_HELP = "A config file, a name in ./configs, or a bundled stock."


def _stocks_that_start(incomplete: str) -> list[str]:
    """For the shell's completion."""
    return [name for name in known_stocks() if name.startswith(incomplete)]


def stock_argument(metavar: str) -> Any:
    return typer.Argument(metavar=metavar, help=STOCK_HELP, autocompletion=_stocks_that_start)


def stock_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="STOCK", help=text, autocompletion=_stocks_that_start)


StockName = Annotated[str, stock_argument("STOCK")]
Model = Annotated[
    str | None, typer.Option("--model", metavar="NAME", help="One of the config's alternatives.")
]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Write here, rather than under outputs/STOCK."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip figures and documents.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", min=1, metavar="N", help="Parallel processes. Default: one per core."),
]


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)
