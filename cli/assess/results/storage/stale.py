"""The mark on a folder whose results were left behind, as when a later run failed."""

from pathlib import Path

from assess.results.storage import disk
from assess.results.storage.folder import PRIVATE

_MARK = f"{PRIVATE}/stale.txt"


def mark_stale(folder: Path, reason: str) -> None:
    (folder / PRIVATE).mkdir(parents=True, exist_ok=True)
    (folder / _MARK).write_text(reason, encoding="utf-8", errors="replace")


def mark_current(folder: Path) -> None:
    disk.delete(folder / _MARK)


def why_stale(folder: Path) -> str | None:
    """The mark's reason, in whole sentences, or None if there is no mark."""
    if not (folder / _MARK).is_file():
        return None
    reason = (folder / _MARK).read_text(encoding="utf-8", errors="replace")
    return reason or "The last run failed."  # and was cut short as it wrote the mark
