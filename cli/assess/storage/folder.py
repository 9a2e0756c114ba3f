"""An output folder, whose files are replaced all together or not at all.

Its `.assess` subfolder holds the lock, the hashes of the files that we wrote, and during a swap
the new files, the old files and a journal from which an interrupted swap is undone.
"""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from assess.core.errors import InputError

PRIVATE = ".assess"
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


class OutputFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []  # for the user
        self._new, self._old = path / PRIVATE / "new", path / PRIVATE / "old"
        self._journal = path / PRIVATE / "swap.json"
        self._manifest = path / PRIVATE / "files.json"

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
        """
        hashes = self.written()
        for name, content in files.items():
            (self._new / name).parent.mkdir(parents=True, exist_ok=True)
            (self._new / name).write_bytes(content)
        names = [*files, *(name for name in hashes if name not in files and outdated(name))]
        self._new.mkdir(exist_ok=True)
        (self._new / "swap.json").write_text(json.dumps({name: name in files for name in names}))
        (self._new / "swap.json").replace(self._journal)
        try:
            foreign = [name for name in names if self._swap(name, files, hashes, essential(name))]
            for name in foreign:
                self._keep_aside(name)
            (self._new / "files.json").write_text(json.dumps(hashes, indent=0))
            (self._new / "files.json").replace(self._manifest)
            self._journal.unlink()
        finally:
            self.undo_swap()
        for folder in {(self.path / name).parent for name in names} - {self.path}:
            with suppress(OSError):
                folder.rmdir()  # only if it is empty

    def undo_swap(self) -> None:
        if self._journal.exists():
            for name, was_staged in json.loads(self._journal.read_bytes()).items():
                if (self._old / name).exists():
                    (self._old / name).replace(self.path / name)
                elif was_staged and not (self._new / name).exists():
                    (self.path / name).unlink(missing_ok=True)
            self._journal.unlink()
        for folder in (self._new, self._old):
            shutil.rmtree(folder, ignore_errors=True)

    def _swap(
        self, name: str, files: Mapping[str, bytes], hashes: dict[str, str], essential: bool
    ) -> bool:
        """Put one file in place. True if the one that it displaced was not ours."""
        target, is_foreign = self.path / name, False
        try:
            if target.exists():
                current = digest(target.read_bytes())
                is_foreign = current not in (hashes.get(name), digest(files.get(name, b"")))
                if is_foreign and name not in files:
                    self.notes.append(f"{target} was edited, so it was left. It is out of date.")
                    hashes.pop(name)
                    return False
                (self._old / name).parent.mkdir(parents=True, exist_ok=True)
                target.replace(self._old / name)
        except (PermissionError, IsADirectoryError):
            if essential:
                raise
            self.notes.append(
                f"{target} is locked, perhaps by Word or Excel, and is OUT OF DATE. The results "
                f"are saved: close it, then run `assess report {self.path}`."
            )
            return False
        hashes.pop(name, None)
        if name in files:
            target.parent.mkdir(parents=True, exist_ok=True)
            (self._new / name).replace(target)
            hashes[name] = digest(files[name])
        return is_foreign

    def _keep_aside(self, name: str) -> None:
        target, number = self.path / name, 1
        while (kept := target.with_stem(f"{target.stem}.kept-{number}")).exists():
            number += 1
        shutil.copy2(self._old / name, kept)
        self.notes.append(f"{target} was not as assess wrote it, so it is kept as {kept.name}.")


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
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written ({error.strerror}).") from None
