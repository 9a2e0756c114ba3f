"""Running an evaluation's refits, with progress, and resuming them after an interruption."""

import hashlib
import io
import json
from collections.abc import Callable
from dataclasses import field
from functools import partial
from pathlib import Path
from typing import TextIO

from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.parallel import Lost, Workers
from assess.core.version import code_digest
from assess.evaluation.refit import Outcome, guarded
from assess.results.results import Results
from assess.results.storage.folder import PRIVATE


@frozen
class Schedule:
    workers: Workers = field(default_factory=Workers)
    folder: Path | None = None  # the output folder, where finished refits wait for the rest
    on_progress: Callable[[int, int], None] = lambda done, total: None

    def run(
        self,
        job: Callable[[int], Outcome],
        count: int,
        results: Results,
        seconds_each: float,
        stage: int = 0,
    ) -> list[Outcome]:
        """The outcome of each task. `results` identify the work, so that only it is resumed."""
        path = self._progress_file(results, stage)
        done = _read_progress(path)
        self.on_progress(len(done), count)
        left = [task for task in range(count) if task not in done]
        with _open_progress(path) if path else io.StringIO() as file:
            for task, outcome in self.workers.map(partial(guarded, job), left, seconds_each):
                if isinstance(outcome, Lost):  # not recorded, so that a second try runs it
                    done[task] = Outcome(failure=f"{outcome.reason} Run again to retry it.")
                else:
                    done[task] = outcome
                    line = json.dumps([task, vars(outcome)], default=lambda value: value.tolist())
                    file.write(f"\n{line}\n")
                self.on_progress(len(done), count)
        return [done[task] for task in range(count)]

    def finish(self) -> None:
        """Forget the progress, once the results are saved."""
        if self.folder:
            for path in (self.folder / PRIVATE).glob("progress-*.jsonl"):
                path.unlink(missing_ok=True)

    def _progress_file(self, results: Results, stage: int) -> Path | None:
        if self.folder is None:
            return None
        facts = results.facts
        identity = [code_digest(), results.kind, stage, facts["signature"], facts["options"]]
        name = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]
        return self.folder / PRIVATE / f"progress-{name}.jsonl"


def _read_progress(path: Path | None) -> dict[int, Outcome]:
    if path is None or not path.exists():
        return {}
    done = {}
    for line in path.read_text().splitlines():
        try:
            task, fields = json.loads(line)
            done[task] = Outcome(**fields)
        except (ValueError, TypeError):
            continue  # a line that the interruption cut short
    return done


def _open_progress(path: Path) -> TextIO:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("a", buffering=1)
    except OSError as error:
        raise InputError(
            f"{path.parents[1]}: cannot be written ({error.strerror}). Use --out."
        ) from None
