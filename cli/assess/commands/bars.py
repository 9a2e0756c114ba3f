"""Progress bars on a terminal: a line for each step that is under way."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from assess.core.progress import Advance

if TYPE_CHECKING:
    from rich.progress import Progress


class Bars:
    def __init__(self) -> None:
        self._shown: Progress | None = None

    @contextmanager
    def __call__(self, subject: str) -> Iterator[Advance]:
        bars = self._shown = self._shown or _started()
        task = bars.add_task(subject, total=None, count="")

        def advance(done: int, total: int) -> None:
            bars.update(task, completed=done, total=total, count=f"{done:,} of {total:,}")

        try:
            yield advance
        finally:
            bars.remove_task(task)
            if not bars.tasks:
                bars.stop()
                self._shown = None


def _started() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(24),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,  # which may be a file
    )
    bars.start()
    return bars
