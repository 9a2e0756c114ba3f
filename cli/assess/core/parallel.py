"""Doing many independent tasks: in this process, in several, or on a Dask cluster."""

import hashlib
import logging
import multiprocessing
import pickle
import queue
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.version import VERSION, code_digest

# A job is a picklable function of a task's number. Its result depends on nothing else.
Job = Callable[[int], Any]

WORTH_STARTING_WORKERS = 2.5  # seconds of work
QUIET_SECONDS = 2  # with no result from a cluster, before asking if it has workers
_loaded = threading.local()


@frozen
class Lost:
    """In place of the result of a task whose worker died each time that it was tried."""

    reason: str


@frozen
class Workers:
    jobs: int | None = None  # None is one for each core, if there is enough to do
    scheduler: str | None = None
    on_note: Callable[[str], None] = lambda note: None

    def map(self, job: Job, tasks: Sequence[int], seconds_each: float) -> Iterator[tuple[int, Any]]:
        """Each task with its result, as they finish."""
        if self.scheduler and tasks:
            return _on_cluster(self.scheduler, job, tasks, self.on_note)
        is_quick = self.jobs is None and seconds_each * len(tasks) < WORTH_STARTING_WORKERS
        if self.jobs == 1 or len(tasks) < 2 or is_quick:
            return ((task, job(task)) for task in tasks)
        return _in_processes(self.jobs, pickle.dumps(job), tasks)


def _work(pickled: bytes, task: int) -> tuple[int, Any]:
    """Each worker thread unpickles a job once, and so keeps the functions that it compiles."""
    key = hashlib.sha256(pickled).digest()
    if getattr(_loaded, "key", None) != key:
        _loaded.key, _loaded.job = key, pickle.loads(pickled)
    return task, _loaded.job(task)


def _work_in_process(pickled: bytes, task: int) -> tuple[int, Any]:
    if multiprocessing.parent_process():
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops its workers itself
    return _work(pickled, task)


def _in_processes(
    jobs: int | None, pickled: bytes, tasks: Sequence[int]
) -> Iterator[tuple[int, Any]]:
    import joblib

    def attempt(some: list[int]) -> Iterator[tuple[int, Any]]:
        count = max(min(jobs or joblib.cpu_count(), len(some)), 2)
        with joblib.parallel_config("loky", inner_max_num_threads=1):
            run = joblib.Parallel(count, return_as="generator_unordered", batch_size=1)
            for task, result in run(joblib.delayed(_work_in_process)(pickled, t) for t in some):
                del left[task]
                yield task, result

    left = dict.fromkeys(tasks)
    while left:
        try:
            yield from attempt(list(left))
        except BrokenExecutor:
            if not left:
                break
            # A worker died. The first task in line is tried alone, to see if it is to blame.
            suspect = next(iter(left))
            try:
                yield from attempt([suspect])
            except BrokenExecutor:
                del left[suspect]
                yield suspect, Lost("Its process died.")


def _this_assess() -> str:
    return f"{VERSION} (code {code_digest()})"


@frozen
class _SealedJob:
    """Unpickles as its job, but only where assess has the code that pickled it."""

    job: Job

    def __reduce__(self) -> tuple[Any, ...]:
        return _unseal_job, (_this_assess(), pickle.dumps(self.job))


def _unseal_job(sender: str, pickled: bytes) -> Any:
    if sender != _this_assess():
        raise InputError(
            f"--scheduler: this is assess {sender}, and a worker has {_this_assess()}. "
            "Install this assess on every worker, and restart them."
        )
    return pickle.loads(pickled)


def _work_on_cluster(pickled: bytes, task: int) -> tuple[int, Any]:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return _work(pickled, task)


def _on_cluster(
    address: str, job: Job, tasks: Sequence[int], on_note: Callable[[str], None]
) -> Iterator[tuple[int, Any]]:
    """The job travels with the tasks, so workers need assess installed but no shared disk."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. To install it, run pip install ".[dask]" in a clone of assess.'
        ) from None
    # It would log a traceback for a lost cluster, which is reported below.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address} ({error})."
        ) from None
    with client:
        # Submitted rather than scattered, so that it can be made again if its worker dies.
        shared = client.submit(bytes, pickle.dumps(_SealedJob(job)))
        futures = {
            client.submit(_work_on_cluster, shared, task, pure=False): task for task in tasks
        }
        waiting = f"Waiting for workers: the scheduler at {address} has none. Ctrl-C stops."
        try:
            for future in _as_finished(client, list(futures), lambda: on_note(waiting)):
                yield _result_of(future, futures[future])
        except (OSError, distributed.CancelledError):
            raise InputError("--scheduler: the cluster was lost. Run again to resume.") from None


def _as_finished(
    client: Any, futures: list[Any], on_no_workers: Callable[[], None]
) -> Iterator[Any]:
    """Each future as it finishes. `on_no_workers` is called once in each wait for a worker."""
    finished: queue.Queue[Any] = queue.Queue()
    for future in futures:
        future.add_done_callback(finished.put)
    left, is_noted = len(futures), False
    while left:
        try:
            future = finished.get(timeout=QUIET_SECONDS)
        except queue.Empty:
            if not is_noted and client.status == "running" and not client.nthreads():
                on_no_workers()
                is_noted = True
            continue
        left, is_noted = left - 1, False
        yield future


def _result_of(future: Any, task: int) -> tuple[int, Any]:
    import distributed

    try:
        _, result = future.result()
    except distributed.KilledWorker:
        return task, Lost("Its workers died.")
    except ImportError as error:
        raise InputError(f"--scheduler: install this assess on every worker ({error}).") from None
    except AttributeError as error:
        if _unseal_job.__name__ not in str(error):
            raise
        raise InputError(
            "--scheduler: a worker has an older assess. "
            "Install this assess on every worker, and restart them."
        ) from None
    return task, result
