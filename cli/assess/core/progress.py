"""Telling whoever watches how a long step is going. Unless a command says so, nobody does."""

import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from assess.core.frozen import frozen

Advance = Callable[[int, int], None]  # takes how many are done, and of how many
Watcher = Callable[[str], AbstractContextManager[Advance]]  # shows a step under its subject
watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
SECONDS_BETWEEN_LOOKS = 0.2


@contextmanager
def step(subject: str) -> Iterator[Advance]:
    if show := watcher.get():
        with show(subject) as advance:
            yield advance
    else:
        yield lambda done, total: None


@frozen
class Tally:
    """A count that other processes can add to: the length of a file."""

    file: str | None = None

    def add_one(self) -> None:
        if self.file:
            # A worker on another machine has no such folder, and so counts nothing.
            with suppress(OSError), Path(self.file).open("ab") as marks:
                marks.write(b".")


@contextmanager
def tallied_step(subject: str, total: int) -> Iterator[Tally]:
    if watcher.get() is None:
        yield Tally()
        return
    with step(subject) as advance, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        file, is_over = Path(name, "tally"), threading.Event()
        file.touch()

        def look() -> None:
            while not is_over.wait(SECONDS_BETWEEN_LOOKS):
                advance(min(file.stat().st_size, total), total)

        looking = threading.Thread(target=look, daemon=True)
        looking.start()
        try:
            yield Tally(str(file))
        finally:
            is_over.set()
            looking.join()
