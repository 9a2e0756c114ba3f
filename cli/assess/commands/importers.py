"""`assess import`: turning other tools' files into a config and tidy tables."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assess.core.errors import InputError, suggest
from assess.core.units import TONNES_IN, UNKNOWN, standard_unit

if TYPE_CHECKING:
    from assess.importers.imported import Imported

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Turn another tool's files into a config and tables.",
)
Folder = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where to write stock.yaml.")]


@app.command("admb-re")
def admb_re(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .dat or rwout.rep file.")],
    out: Folder,
    uncertainty: Annotated[
        str | None,
        typer.Option(
            metavar="cv|se", help="What a .dat file holds, in place of that model's guess."
        ),
    ] = None,
) -> None:
    """The ADMB random-effects model's data or report."""
    from assess.importers.admb_re import import_admb_re

    if uncertainty not in (None, "cv", "se"):
        raise InputError(f"--uncertainty: '{uncertainty}' is not an option. Give cv or se.")
    _write(import_admb_re(file, uncertainty), out)


@app.command()
def rockfish(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The model's .dat file.")],
    control: Annotated[Path, typer.Option(metavar="FILE", help="Its .ctl file.")],
    out: Folder,
    weights: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A BSAI model's compweights.ctl.")
    ] = None,
    maturity: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A Gulf model's mat.dat.")
    ] = None,
) -> None:
    """The ADMB models of BSAI and Gulf rockfish. The layout is found from the files."""
    from assess.importers.rockfish.layouts import import_rockfish

    _write(import_rockfish(file, control, weights, maturity), out)


@app.command()
def spm(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="spm.dat, beside its species file.")],
    out: Folder,
    units: Annotated[
        str, typer.Option(metavar="UNIT", help="The unit of biomass and catch, such as t or kt.")
    ] = UNKNOWN,
) -> None:
    """The spm projection program's files."""
    from assess.importers.spm import import_spm

    if standard_unit(units) not in (*TONNES_IN, UNKNOWN):
        raise InputError(f"--units: '{units}' is not a known unit. {suggest(units, TONNES_IN)}")
    _write(import_spm(file, standard_unit(units)), out)


def _write(imported: "Imported", folder: Path) -> None:
    from assess.commands import terminal
    from assess.storage.folder import write_new_files

    files = imported.files()
    write_new_files(folder, files)
    for name in files:
        print(folder / name)
    terminal.print_notes(dict.fromkeys(imported.notes))
    terminal.print_warnings(imported.warnings)
    terminal.note(f"Read it, then try `assess run {folder / 'stock.yaml'}`.")
