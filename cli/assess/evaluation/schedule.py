"""Running an evaluation's refits, with progress, and resuming them after an interruption."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from assess.core.errors import InputError
from assess.core.results import Results
from assess.evaluation.refit import Outcome, guarded
from assess.parallel import Lost, Workers
from assess.storage.folder import PRIVATE


@dataclass(frozen=True)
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
        """The outcome of each task. `results` identify the study, so that only it is resumed."""
        identity = json.dumps(
            [results.kind, stage, results.facts["signature"], results.facts["options"]]
        )
        path = (
            self.folder
            and self.folder
            / PRIVATE
            / f"progress-{hashlib.sha256(identity.encode()).hexdigest()[:16]}.jsonl"
        )
        done = _read_progress(path) if path else {}
        self.on_progress(len(done), count)
        left = [task for task in range(count) if task not in done]
        with _appending(path) if path else nullcontext(lambda line: None) as keep:
            for task, outcome in self.workers.map(partial(guarded, job), left, seconds_each):
                done[task] = (
                    Outcome(failure=outcome.reason) if isinstance(outcome, Lost) else outcome
                )
                keep(json.dumps([task, vars(done[task])], default=lambda value: value.tolist()))
                self.on_progress(len(done), count)
        return [done[task] for task in range(count)]

    def finish(self) -> None:
        """Forget the progress, once the results are saved."""
        for path in (self.folder / PRIVATE).glob("progress-*.jsonl") if self.folder else ():
            path.unlink(missing_ok=True)


def _read_progress(path: Path) -> dict[int, Outcome]:
    done = {}
    for line in path.read_text().splitlines() if path.exists() else ():
        try:
            task, fields = json.loads(line)
            done[task] = Outcome(**fields)
        except (ValueError, TypeError):
            continue  # a line that the interruption cut short
    return done


@contextmanager
def _appending(path: Path) -> Iterator[Callable[[str], object]]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a", buffering=1)
    except OSError as error:
        raise InputError(
            f"{path.parents[1]}: cannot be written ({error.strerror}). Use --out."
        ) from None
    with file:
        yield lambda line: file.write(f"\n{line}\n")
