"""The `assess` command, and the exit codes of its errors."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from assess.commands import completion, evaluate, growth, importers, run, stocks
from assess.commands.help import Command
from assess.core import progress
from assess.core.errors import AssessError
from assess.core.progress import Advance
from assess.core.version import VERSION

if TYPE_CHECKING:
    from rich.progress import Progress

app = typer.Typer(
    cls=completion.Group,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "run": run.run,
    "list": stocks.list_stocks,
    "check": stocks.check,
    "new": stocks.new,
    "schema": stocks.schema,
    "report": run.report,
    "outline": stocks.outline,
    "names": stocks.names,
    "compare": evaluate.compare,
    "retro": evaluate.retro,
    "profile": evaluate.profile,
    "jitter": evaluate.jitter,
    "mcmc": evaluate.mcmc,
    "simulate": evaluate.simulate,
    "growth": growth.growth,
    "diff": run.diff,
    "roll": run.roll,
}
for name, command in _COMMANDS.items():
    app.command(name, cls=Command)(command)
app.add_typer(importers.app, name="import")


class Bars:
    def __init__(self) -> None:
        self._shown: Progress | None = None

    @contextmanager
    def __call__(self, subject: str) -> Iterator[Advance]:
        bars = self._shown = self._shown or _started()
        task = bars.add_task(subject, total=None, count="")

        def advance(done: int, total: int) -> None:
            bars.update(task, completed=done, total=total, count=f"{done:,} of {total:,}")

        try:
            yield advance
        finally:
            bars.remove_task(task)
            if not bars.tasks:
                bars.stop()
                self._shown = None


def _started() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(24),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,  # which may be a file
    )
    bars.start()
    return bars


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"assess {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Fish stock assessments, from one YAML file to a SAFE chapter.

    To try a bundled stock, use `assess list` and then `assess run STOCK`. To
    start your own, use `assess new NAME`.

    The exit code is 0 for success, 2 for an error in the config or data, 3 if
    the fit did not converge or is implausible, and 4 if `diff` finds a change
    beyond its threshold.
    """


def _may_expand(arguments: list[str]) -> bool:
    """On Windows, Typer expands wildcards as a shell would, but --runs expands its own."""
    return not any(each.startswith("--runs") for each in arguments)


def _write_utf_8() -> None:
    """Python on Windows would write to a file or a pipe in a code page such as Windows-1252.

    A terminal keeps its own encoding, and so does a user who has set PYTHONIOENCODING.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_settled = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_settled else "utf-8", errors="backslashreplace")


def main() -> None:
    # The matrices are small, so more threads only cost time, and would crowd parallel fits.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it searches every package for one
    gc.set_threshold(200_000)  # a run is short and makes little garbage, so collect it seldom
    atexit.register(gc.freeze)  # and not at the exit, which frees everything
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as cleanly as on Ctrl-C
    _write_utf_8()
    progress.watcher.set(Bars() if sys.stderr.isatty() else None)
    try:
        app(prog_name="assess", windows_expand_args=_may_expand(sys.argv))
    except AssessError as error:
        from assess.commands.terminal import print_error

        print_error(error)
        sys.exit(error.exit_code)
