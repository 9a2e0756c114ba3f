"""`assess import`: turning other tools' files into a config and tidy tables."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assess.commands.help import Command
from assess.commands.options import argument, option
from assess.core.errors import InputError, suggest
from assess.core.shell import command
from assess.core.units import TONNES_IN, UNKNOWN, standard_unit

if TYPE_CHECKING:
    from assess.importers.imported import Imported

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Turn another tool's files into a config and tables.",
    epilog="Example: assess import ss3 Report.sso --out my_stock",
)
Folder = Annotated[Path, option("DIR", "Where to write stock.yaml.")]
CatchUnit = Annotated[str, option("UNIT", "The unit of the files' catches, such as t or kt.")]


@app.command("admb-re", cls=Command)
def admb_re(
    file: Annotated[Path, argument("FILE", "A .dat or rwout.rep file.")],
    out: Folder,
    uncertainty: Annotated[
        str | None,
        option(
            "cv|se",
            "Whether a .dat file has CVs or standard errors. Default: the ADMB model's guess.",
        ),
    ] = None,
) -> None:
    """Import the ADMB random-effects model's data or report."""
    from assess.importers.admb_re import import_admb_re

    _check_choice("--uncertainty", uncertainty, "cv", "se")
    _write(import_admb_re(file, uncertainty), out)


@app.command(cls=Command)
def rockfish(
    file: Annotated[Path, argument("FILE", "The model's .dat file.")],
    control: Annotated[Path, option("FILE", "Its .ctl file.")],
    out: Folder,
    weights: Annotated[Path | None, option("FILE", "A BSAI model's compweights.ctl.")] = None,
    maturity: Annotated[Path | None, option("FILE", "A Gulf model's mat.dat.")] = None,
) -> None:
    """Import an ADMB model of BSAI or Gulf rockfish. The file layout is detected."""
    from assess.importers.rockfish.layouts import import_rockfish

    _write(import_rockfish(file, control, weights, maturity), out)


@app.command(cls=Command)
def flatfish(
    file: Annotated[Path, argument("FILE", "The model's mod.ctl.")],
    data: Annotated[Path, option("FILE", "Its data file, which fm.dat names.")],
    out: Folder,
    future_catch: Annotated[
        Path | None, option("FILE", "Its future_catch.dat, with the expected catches.")
    ] = None,
) -> None:
    """Import the ADMB model of yellowfin sole or northern rock sole."""
    from assess.importers.flatfish.config import import_flatfish

    _write(import_flatfish(file, data, future_catch), out)


@app.command(cls=Command)
def amak(
    file: Annotated[Path, argument("FILE", "The control file, which names the data file.")],
    out: Folder,
    program: Annotated[
        str | None,
        option("NAME", "The version that was run: classic, atka-2022, pollock-2022, 2021 or 2024."),
    ] = None,
    units: CatchUnit = UNKNOWN,
) -> None:
    """Import AMAK, the ADMB model of Atka mackerel and Aleutian and Bogoslof pollock."""
    from assess.importers.amak.config import import_amak
    from assess.importers.amak.programs import PROGRAMS

    _check_choice("--program", program, *PROGRAMS)
    _write(import_amak(file, program, _known_unit(units)), out)


@app.command(cls=Command)
def spm(
    file: Annotated[Path, argument("FILE", "spm.dat, proj's setup.dat, or their folder.")],
    out: Folder,
    units: CatchUnit = UNKNOWN,
    assessment_year: Annotated[
        int | None, option("YEAR", "In an off year, the year before the first year of advice.")
    ] = None,
    recruits: Annotated[
        str | None,
        option(
            "total|per-sex",
            "How a two-sex file lists recruits. Default: as its program reads them.",
        ),
    ] = None,
    first_age: Annotated[
        int | None, option("AGE", "The youngest age, used in labels.", min=0, max=100)
    ] = None,
    catch: Annotated[
        Path | None, option("FILE", "For proj, a catch file to use in place of spp_catch.dat.")
    ] = None,
) -> None:
    """Import the files of the projection program spm or proj. The layout is detected."""
    from assess.importers.spm.config import Unstated, import_spm

    unit = _known_unit(units)
    _check_choice("--recruits", recruits, "total", "per-sex")
    unstated = Unstated(unit, assessment_year, recruits, first_age, catch)
    _write(import_spm(file, unstated), out)


@app.command(cls=Command)
def ss3(
    file: Annotated[Path, argument("FILE", "Report.sso, or its folder.")],
    out: Annotated[
        Path | None, option("DIR", "Where to write stock.yaml, if not beside the report.")
    ] = None,
    rule: Annotated[
        str | None,
        option("tier3|forecast", "Alaska's harvest control rule, or the Pacific Council's."),
    ] = None,
    basis: Annotated[
        str | None,
        option(
            "last_year|forecast",
            "For Tier 3, use the terminal year's biology, or the run's benchmarks and forecast.",
        ),
    ] = None,
) -> None:
    """Import a Stock Synthesis run. The config reads its Report.sso in place."""
    from assess.importers.stock_synthesis import import_ss3

    _check_choice("--rule", rule, "tier3", "forecast")
    _check_choice("--basis", basis, "last_year", "forecast")
    if basis and rule == "forecast":
        raise InputError("--basis: this is for Tier 3 only. Remove it, or give --rule tier3.")
    folder = out or (file if file.is_dir() else file.parent)
    _write(import_ss3(file, folder, rule, basis), folder)


def _known_unit(units: str) -> str:
    if standard_unit(units) not in (*TONNES_IN, UNKNOWN):
        raise InputError(f"--units: '{units}' is not a known unit. {suggest(units, TONNES_IN)}")
    return standard_unit(units)


def _check_choice(option: str, given: str | None, *choices: str) -> None:
    if given not in (None, *choices):
        raise InputError(f"{option}: '{given}' is not an option. Give {' or '.join(choices)}.")


def _write(imported: "Imported", folder: Path) -> None:
    from assess.commands import terminal
    from assess.results.storage.folder import write_new_files

    files = imported.files()
    write_new_files(folder, files)
    for name in files:
        print(folder / name)
    terminal.print_notes(dict.fromkeys(imported.notes))
    terminal.print_warnings(imported.warnings)
    terminal.note(f"Review the config, then try {command('run', folder / 'stock.yaml')}.")


@app.command(cls=Command)
def chapter(
    file: Annotated[Path, argument("FILE", "Last year's chapter, as .docx, .Rmd or .qmd.")],
    out: Annotated[Path, option("DIR", "Where to write chapter.md.")] = Path("chapter"),
) -> None:
    """Convert a Word, R Markdown or Quarto chapter to Markdown. No R code is run."""
    from assess.commands import terminal
    from assess.report.old_chapter.convert import converted
    from assess.results.storage.folder import write_new_files

    done = converted(file)
    write_new_files(out, done.files)
    for item in done.to_do:
        terminal.print_text(item)
    terminal.print_notes(done.notes)
    terminal.note(
        f"Wrote {out / 'chapter.md'}. Add these lines to the config. Make each path relative to "
        "the config's folder, and give this year's date:"
    )
    terminal.print_text(done.config_lines(out), stderr=True)
