"""An output folder, whose files are replaced all together or not at all.

Its `.assess` subfolder holds the lock, the hashes of the files that we wrote, and the names of any
that had to be left out of date. During a swap it also holds the new files, the old files and a
journal from which an interrupted swap is undone.

All the old files leave before any new one arrives, so even a kill cannot leave the two side by
side. It can leave part of one set, until the folder is next opened.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

from assess.core.errors import InputError
from assess.results.storage import disk

PRIVATE = ".assess"
JOURNAL, MANIFEST, LEFT = (f"{PRIVATE}/{name}.json" for name in ("swap", "files", "left"))
LOCK_WAIT_SECONDS = 600
DOCUMENT_RETRY_SECONDS = 1.0  # short, since a locked document is usually open in Word or Excel
Cause = Literal["locked", "edited"]  # why a file of an earlier run was left in place


def digest(content: bytes) -> str:
    """A hash that does not change when git converts line ends."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


@contextmanager
def open_folder(path: Path) -> Iterator["OutputFolder"]:
    """Create and lock a folder, so that two runs cannot mix their files."""
    from filelock import FileLock, Timeout

    try:
        (path / PRIVATE).mkdir(parents=True, exist_ok=True)
        with FileLock(path / PRIVATE / "lock", timeout=LOCK_WAIT_SECONDS):
            folder = OutputFolder(path)
            folder.undo_swap()
            yield folder
    except Timeout:
        raise InputError(
            f"{path}: another run is writing to this folder. Wait for it to finish, or use --out."
        ) from None
    except OSError as error:
        raise InputError(_write_failure(path, error)) from None


def _write_failure(path: Path, error: OSError) -> str:
    file = Path(error.filename or path)
    if isinstance(error, PermissionError) and path / PRIVATE in file.parents[1:]:
        remedy = "A sync client or a virus scanner may be holding it. Wait and try again"
    else:
        remedy = "Close it if it is open in another program"
    if os.path.exists(path / JOURNAL):  # noqa: PTH110, since Path.exists can raise
        state = "The next command that uses this folder will restore the earlier outputs."
    else:
        state = "Earlier outputs are unchanged."
    return (
        f"{file}: cannot be written ({error.strerror}). {remedy}, or choose another folder. {state}"
    )


def settle(path: Path) -> None:
    """Before reading a folder: wait for a swap to end, or undo one that was cut short."""
    if (path / JOURNAL).exists():
        with open_folder(path):
            pass


class OutputFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []  # for the user
        self._new, self._old = path / PRIVATE / "new", path / PRIVATE / "old"
        self._journal = path / JOURNAL

    def written(self) -> dict[str, str]:
        """The hash of each file that we wrote here."""
        return self._by_file(MANIFEST)

    def left(self) -> dict[str, Cause]:
        """The files that are still here from an earlier run, and so are out of date."""
        return {
            name: why for name, why in self._by_file(LEFT).items() if (self.path / name).exists()
        }

    def _by_file(self, record: str) -> dict[str, Any]:
        try:
            values = dict(json.loads(disk.read(self.path / record)))
        except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
            return {}
        root = self.path.resolve()
        return {n: v for n, v in values.items() if (root / n).resolve().is_relative_to(root)}

    def replace(
        self,
        files: Mapping[str, bytes],
        outdated: Callable[[str], bool],
        essential: Callable[[str], bool] = lambda name: False,
    ) -> None:
        """Write `files`, and remove our earlier files that are `outdated`.

        A locked file stops the swap if it is `essential`. Otherwise it is recorded as left.
        The last of `files` is the first to leave and the last to arrive, so it vouches for all.
        """
        hashes, left = self.written(), self.left()
        dropped = [name for name in {**hashes, **left} if name not in files and outdated(name)]
        # Windows and macOS ignore case, so west.png is the file that we wrote as West.png.
        in_any_case = {name.lower(): hashed for name, hashed in hashes.items()}
        self._stage({MANIFEST: b"", LEFT: b"", **files}, dropped)
        try:
            to_keep, arriving = [], []
            for name in [*reversed(list(files)), *dropped]:
                successor = digest(files[name]) if name in files else None
                ours = hashes.get(name) or in_any_case.get(name.lower())
                outcome = self._move_out(name, ours, successor, essential(name))
                left.pop(name, None)
                if outcome == "locked":
                    left[name] = outcome
                    continue
                hashes.pop(name, None)
                if outcome == "edited":
                    left[name] = outcome
                elif successor:
                    hashes[name] = successor
                    arriving += [name] if outcome != "current" else []
                    to_keep += [name] if outcome == "to keep" else []
            for name, record in ((MANIFEST, hashes), (LEFT, left)):
                disk.write(self._new / name, json.dumps(record, indent=0, sort_keys=True).encode())
                if (self.path / name).exists():
                    disk.move(self.path / name, self._old / name)
            for name in [MANIFEST, LEFT, *reversed(arriving)]:
                disk.move(self._new / name, self.path / name)
            for name in to_keep:
                self._keep_aside(name)
            disk.delete(self._journal)
        finally:
            self.undo_swap()
        for folder in {(self.path / name).parent for name in dropped} - {self.path}:
            with suppress(OSError):
                folder.rmdir()  # only if it is empty

    def undo_swap(self) -> None:
        """Retrace a swap's steps. This too can be cut short and done again."""
        if self._journal.exists():
            is_staged = json.loads(self._journal.read_bytes())
            for name in reversed(is_staged):
                has_arrived = is_staged[name] and not (self._new / name).exists()
                if has_arrived and (self.path / name).exists():
                    disk.move(self.path / name, self._new / name)
                elif has_arrived:  # and the user has since removed it
                    disk.write(self._new / name, b"")
            for name in is_staged:
                if (self._old / name).exists():
                    disk.move(self._old / name, self.path / name)
            disk.delete(self._journal)
        for folder in (self._new, self._old):
            with suppress(OSError):  # the next swap removes what remains
                disk.clear(folder, retry_seconds=0)

    def _stage(self, files: Mapping[str, bytes], dropped: list[str]) -> None:
        """Write the new files aside, and then the journal that says which names have one."""
        # An undo would take a file that remained from an earlier swap for one of this swap's.
        for folder in (self._new, self._old):
            disk.clear(folder)
        for name, content in files.items():
            disk.write(self._new / name, content)
        is_staged = dict.fromkeys(dropped, False) | dict.fromkeys(files, True)
        disk.write(self._new / JOURNAL, json.dumps(is_staged).encode())
        disk.move(self._new / JOURNAL, self._journal)

    def _move_out(
        self, name: str, ours: str | None, successor: str | None, is_essential: bool
    ) -> Literal["cleared", "to keep", "current"] | Cause:
        """Clear a file's place, given the hashes of what we wrote there and of what will follow.

        The outcome is `to keep` if the user's own work was moved, and `current` if the file is
        locked but already has the new content.
        """
        target, found = self.path / name, None
        if not target.exists():
            return "cleared"
        seconds = disk.RETRY_SECONDS if is_essential else DOCUMENT_RETRY_SECONDS
        try:
            found = digest(disk.read(target, seconds))
            if found != ours and successor is None:
                return "edited"
            disk.move(target, self._old / name, 0 if found == successor else seconds)
        except (PermissionError, IsADirectoryError):
            if found and found == successor:
                return "current"
            if is_essential:
                raise
            return "locked"
        return "cleared" if found in (ours, successor) else "to keep"

    def _keep_aside(self, name: str) -> None:
        target, number = self.path / name, 1
        while (kept := target.with_stem(f"{target.stem}.kept-{number}")).exists():
            number += 1
        shutil.copy2(self._old / name, kept)
        self.notes.append(
            f"{target} had been edited, and has now been replaced. Your version is kept as "
            f"{kept.name}, whose numbers are not updated."
        )


def write_new_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files that the user will edit. None is written if any would change an existing one."""
    try:
        for name, content in files.items():
            if (folder / name).exists() and (folder / name).read_bytes() != content:
                raise InputError(
                    f"{folder / name} exists already, so nothing was written. "
                    "Choose another name or folder, or remove that file."
                )
        for name, content in files.items():
            disk.write(folder / name, content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written ({error.strerror}).") from None
