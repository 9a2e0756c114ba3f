"""Reading, writing, moving and deleting files in ways that also work on Windows.

Windows refuses to move or delete a file that any program has open, as a sync client, an indexer or
a virus scanner briefly does with each new file. It also refuses to delete a read-only file.
"""

import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
RETRY_SECONDS, PAUSE_SECONDS = 5.0, 0.1


def read(path: Path, retry_seconds: float = RETRY_SECONDS) -> bytes:
    return _retried(path.read_bytes, retry_seconds)


def write(path: Path, content: bytes) -> None:
    _make_folder(path.parent)
    _retried(lambda: path.write_bytes(content), RETRY_SECONDS)


def move(source: Path, target: Path, retry_seconds: float = RETRY_SECONDS) -> None:
    _make_folder(target.parent)
    _retried(lambda: source.replace(target), retry_seconds)


def delete(path: Path, retry_seconds: float = RETRY_SECONDS) -> None:
    def attempt() -> None:
        try:
            path.unlink(missing_ok=True)
        except PermissionError:
            if not path.is_symlink():
                path.chmod(stat.S_IREAD | stat.S_IWRITE)
            path.unlink()

    _retried(attempt, retry_seconds)


def clear(folder: Path, retry_seconds: float = RETRY_SECONDS) -> None:
    """Remove a folder. It is an error if a file remains, but not if an empty folder does."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        for path in [each for each in folder.rglob("*") if not each.is_dir()]:
            delete(path, retry_seconds)
        shutil.rmtree(folder, ignore_errors=True)


def _retried(action: Callable[[], T], seconds: float) -> T:
    for _ in range(round(seconds / PAUSE_SECONDS)):
        with suppress(PermissionError):
            return action()
        time.sleep(PAUSE_SECONDS)
    return action()


def _make_folder(path: Path) -> None:
    if not path.is_dir():  # which is quicker to ask than mkdir is to fail
        path.mkdir(parents=True, exist_ok=True)
