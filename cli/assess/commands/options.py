"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

STOCK_HELP = "A config file, a name in ./configs, or a bundled stock."

StockName = Annotated[str, typer.Argument(metavar="STOCK", help=STOCK_HELP)]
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
