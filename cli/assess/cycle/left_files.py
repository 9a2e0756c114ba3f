"""Telling the user about files that a run had to leave, and that show an earlier run's numbers."""

from pathlib import Path

from assess.core.errors import listed
from assess.core.shell import command
from assess.results.storage.folder import LEFT, OutputFolder
from assess.results.storage.saved import RUN_FILE


def left_warnings(path: Path, with_subfolders: bool = True) -> list[str]:
    """One for each such file. A run's evaluations and alternatives are in its subfolders."""
    records = sorted(path.glob(f"*/{LEFT}")) if with_subfolders else []
    return [
        f"{folder / name} is OUT OF DATE. {_cause_and_remedy(folder, cause)}"
        for folder in (path, *(each.parents[1] for each in records))
        for name, cause in OutputFolder(folder).left().items()
    ]


def _cause_and_remedy(folder: Path, cause: str) -> str:
    if cause == "edited":
        return (
            "It was edited after an earlier run wrote it, so it was not removed. "
            "Rename or delete it."
        )
    if (folder / RUN_FILE).exists():
        remedy = f"run {command('report', folder)}"
    else:  # the table of several stocks
        remedy = "run the same stocks again. Add --changed to avoid refitting them"
    return (
        "The new results are saved, but this file could not be replaced because it was open in "
        f"another program, such as Word or Excel. Close it, then {remedy}."
    )


def is_current(folder: Path, name: str) -> bool:
    return (folder / name).exists() and name not in OutputFolder(folder).left()


def left_clause(folder: Path) -> str:
    """The end of a command's last line, since a warning further up is easy to miss."""
    names = OutputFolder(folder).left()
    return f". Out of date: {listed(names, 6)}" if names else ""
