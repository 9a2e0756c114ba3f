"""Finding a projection's files, whose names were often typed on Windows."""

from pathlib import Path, PureWindowsPath

from assess.core.errors import InputError, listed
from assess.inputs.reader import shown_path

SPM_FILE, SETUP_FILE, CATCH_FILE = "spm.dat", "setup.dat", "spp_catch.dat"


def find(folder: Path, name: str) -> Path | None:
    """A file under a folder, whichever slashes and letter case its name has."""
    try:
        path = folder / name.replace("\\", "/")
        if path.is_file():
            return path
        path = folder
        for part in PureWindowsPath(name).parts:
            alike = [each for each in path.iterdir() if each.name.casefold() == part.casefold()]
            if part != ".." and len(alike) != 1:
                return None
            path = path / part if part == ".." else alike[0]
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None


def setup_file(given: Path) -> Path:
    """The file that starts a projection, given itself, its folder or its catch file."""
    if given.name.casefold() == CATCH_FILE:
        found = find(given.parent, SETUP_FILE)
    elif given.is_dir():
        found = find(given, SPM_FILE) or find(given, SETUP_FILE)
    else:
        return given
    if found is None:
        raise InputError(f"{shown_path(given)}: there is no {SPM_FILE} or {SETUP_FILE} here.")
    return found


def catch_file(setup: Path) -> Path:
    """Authors keep variants of it under other names, and copy one into place for each run."""
    if found := find(setup.parent, CATCH_FILE):
        return found
    files = [*setup.parent.glob("*"), *setup.parent.glob("*/*")]
    variants = [
        file.relative_to(setup.parent).as_posix()
        for file in sorted(files)
        if file.name.casefold().endswith("_spcat.dat")
    ]
    there = f" The folder has {listed(variants)}." if variants else ""
    raise InputError(
        f"{shown_path(setup)}: proj also needs {CATCH_FILE}, which is not beside it.{there} Give "
        "the one that was run, with --catch FILE."
    )
