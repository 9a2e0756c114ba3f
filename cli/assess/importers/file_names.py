"""Finding a file whose path was typed on Windows, where slashes and letter case do not matter."""

from pathlib import Path, PurePath


def find_file(folder: Path, name: str) -> Path | None:
    """`name` is relative to `folder`. An exact match is preferred to one in another letter case."""
    path = folder
    try:
        for part in PurePath(name.replace("\\", "/")).parts:
            others = [] if (path / part).exists() else path.iterdir()
            alike = [each for each in others if each.name.casefold() == part.casefold()]
            path = alike[0] if len(alike) == 1 else path / part
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None
