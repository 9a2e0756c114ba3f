"""An output folder, whose files are replaced all together or not at all.

Its `.assess` subfolder holds the lock, the hashes of the files that we wrote, and during a swap
the new files, the old files and a journal from which an interrupted swap is undone.

All the old files leave before any new one arrives, so even a kill cannot leave the two side by
side. It can leave part of one set, until the folder is next opened.
"""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from assess.core.errors import InputError

PRIVATE = ".assess"
JOURNAL, MANIFEST = f"{PRIVATE}/swap.json", f"{PRIVATE}/files.json"
LOCK_WAIT_SECONDS = 600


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
        raise InputError(f"{path}: another run is writing here. Wait, or use --out.") from None
    except OSError as error:
        raise InputError(
            f"{error.filename or path}: cannot be written ({error.strerror}). Close it if it is "
            "open in another program, or choose another folder. Earlier outputs are unchanged."
        ) from None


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
        self._journal, self._manifest = path / JOURNAL, path / MANIFEST

    def written(self) -> dict[str, str]:
        """The hash of each file that we wrote here."""
        try:
            hashes = dict(json.loads(self._manifest.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return {}
        root = self.path.resolve()
        return {n: h for n, h in hashes.items() if (root / n).resolve().is_relative_to(root)}

    def replace(
        self,
        files: Mapping[str, bytes],
        outdated: Callable[[str], bool],
        essential: Callable[[str], bool] = lambda name: False,
    ) -> None:
        """Write `files`, and remove our earlier files that are `outdated`.

        A locked file stops the swap if it is `essential`, and is otherwise left, with a note.
        The last of `files` is the first to leave and the last to arrive, so it vouches for all.
        """
        hashes = self.written()
        dropped = [name for name in hashes if name not in files and outdated(name)]
        self._stage({MANIFEST: b"", **files}, dropped)
        try:
            foreign, arriving = [], []
            for name in [*reversed(list(files)), *dropped]:
                content = files.get(name)
                try:
                    if self._move_out(name, hashes.get(name), content):
                        foreign.append(name)
                except (PermissionError, IsADirectoryError):
                    if essential(name):
                        raise
                    self._note_locked(name)
                    continue
                hashes.pop(name, None)
                if content is not None:
                    hashes[name] = digest(content)
                    arriving.append(name)
            (self._new / MANIFEST).write_text(json.dumps(hashes, indent=0, sort_keys=True))
            if self._manifest.exists():
                _move(self._manifest, self._old / MANIFEST)
            for name in [MANIFEST, *reversed(arriving)]:
                _move(self._new / name, self.path / name)
            for name in foreign:
                self._keep_aside(name)
            self._journal.unlink()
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
                    _move(self.path / name, self._new / name)
                elif has_arrived:  # and the user has since removed it
                    _write(self._new / name, b"")
            for name in is_staged:
                if (self._old / name).exists():
                    _move(self._old / name, self.path / name)
            self._journal.unlink()
        for folder in (self._new, self._old):
            shutil.rmtree(folder, ignore_errors=True)

    def _stage(self, files: Mapping[str, bytes], dropped: list[str]) -> None:
        """Write the new files aside, and then the journal that says which names have one."""
        for name, content in files.items():
            _write(self._new / name, content)
        is_staged = dict.fromkeys(dropped, False) | dict.fromkeys(files, True)
        _write(self._new / JOURNAL, json.dumps(is_staged).encode())
        _move(self._new / JOURNAL, self._journal)

    def _move_out(self, name: str, our_hash: str | None, successor: bytes | None) -> bool:
        """Clear a file's place. True if what was moved is the user's work, and must be kept."""
        target = self.path / name
        if not target.exists():
            return False
        is_foreign = digest(target.read_bytes()) not in (our_hash, digest(successor or b""))
        if is_foreign and successor is None:
            self.notes.append(f"{target} was edited, so it was left. It is out of date.")
            return False
        _move(target, self._old / name)
        return is_foreign

    def _note_locked(self, name: str) -> None:
        self.notes.append(
            f"{self.path / name} is locked, perhaps by Word or Excel, and is OUT OF DATE. The "
            f"results are saved: close it, then run `assess report {self.path}`."
        )

    def _keep_aside(self, name: str) -> None:
        target, number = self.path / name, 1
        while (kept := target.with_stem(f"{target.stem}.kept-{number}")).exists():
            number += 1
        shutil.copy2(self._old / name, kept)
        self.notes.append(f"{target} was not as assess wrote it, so it is kept as {kept.name}.")


def _write(path: Path, content: bytes) -> None:
    _make_folder(path.parent)
    path.write_bytes(content)


def _move(source: Path, target: Path) -> None:
    _make_folder(target.parent)
    source.replace(target)


def _make_folder(path: Path) -> None:
    if not path.is_dir():  # which is quicker to ask than mkdir is to fail
        path.mkdir(parents=True, exist_ok=True)


def write_new_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files that the user will edit. None is written if any would change an existing one."""
    try:
        for name, content in files.items():
            if (folder / name).exists() and (folder / name).read_bytes() != content:
                raise InputError(
                    f"{folder / name} exists already, and nothing was written. "
                    "Choose another name or folder, or remove it."
                )
        for name, content in files.items():
            _write(folder / name, content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written ({error.strerror}).") from None
