"""The reports that the patterns of --runs name."""

import os
from contextlib import suppress
from pathlib import Path

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.estimators.stock_synthesis.file_names import report_in
from assess.inputs.reader import shown_path


def expanded(patterns: list[str], beside: Path) -> list[Path]:
    """Each pattern is tried in the working folder, and then beside the config."""
    paths: dict[Path, Path] = {}
    for typed in patterns:
        pattern = typed.strip("'")  # which cmd.exe leaves on
        found = _matches(pattern, Path()) or _matches(pattern, beside)
        if not found:
            raise InputError(
                f"--runs: no file matches '{pattern}', here or beside the config. Give a pattern "
                'of reports or of their folders, such as "retro*/Report.sso".'
            )
        paths |= {path.resolve(): path for path in found}
    if len(paths) > (most := limits.FINISHED_RUNS):
        raise InputError(f"--runs: {len(paths):,} files match, and the limit is {most:,}.")
    if missing := [shown_path(path) for path in paths.values() if not path.is_file()]:
        raise InputError(f"--runs: there is no {listed(missing, 6)}. Name the reports themselves.")
    return list(paths.values())


def _matches(pattern: str, folder: Path) -> list[Path]:
    """The shorter names come first, so that run2 comes before run10."""
    try:
        path = Path(pattern).expanduser()
        if pattern and (folder / path).exists():
            return [report_in(folder / path)]
        start = Path(path.anchor) if path.anchor else folder
        found = list(start.glob(path.relative_to(path.anchor).as_posix()))
    except (OSError, ValueError, LookupError, RuntimeError):  # it is no pattern
        return []
    return [report_in(each) for each in sorted(found, key=lambda each: (len(str(each)), each))]


def short_names(paths: list[Path]) -> list[str]:
    """From the folder that holds them all, since a chapter prints them. One keeps its folder."""
    whole = [Path(os.path.normpath(path.absolute())) for path in paths]
    with suppress(ValueError):  # they may lie on several drives
        shared = Path(os.path.commonpath([path.parent for path in whole]))
        root = shared.parent if len(paths) == 1 else shared
        return [path.relative_to(root).as_posix() for path in whole]
    return [path.as_posix() for path in whole]
