"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from assess.config.locate import known_stocks

STOCK_HELP = "A config file, a name in ./configs, or a bundled stock."


def argument(metavar: str, text: str) -> Any:
    return typer.Argument(metavar=metavar, help=text)


def option(metavar: str, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **settings)


def _stocks_that_start(incomplete: str) -> list[str]:
    """For the shell's completion."""
    return [name for name in known_stocks() if name.startswith(incomplete)]


def stock_argument(metavar: str) -> Any:
    return typer.Argument(metavar=metavar, help=STOCK_HELP, autocompletion=_stocks_that_start)


def stock_option(name: str, text: str) -> Any:
    return option("STOCK", text, name, autocompletion=_stocks_that_start)


StockName = Annotated[str, stock_argument("STOCK")]
Model = Annotated[
    str | None, option("NAME", "Use this alternative model from the config.", "--model")
]
Out = Annotated[Path | None, option("DIR", "Write here, rather than under outputs/STOCK.", "--out")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip figures and documents.")]
Also = Annotated[
    list[str] | None, option("A,B", "Write these documents too: pdf, slides, sara.", "--also")
]
Jobs = Annotated[
    int | None, option("N", "Number of parallel processes. Default: one per core.", min=1)
]
