"""Running many stocks, so that one's failure stops no other."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from assess.config.load import Config, load_config
from assess.config.locate import known_stocks, local_stocks, locate, stock_id
from assess.core.errors import AssessError, InputError
from assess.core.frozen import frozen
from assess.core.parallel import Lost, Workers
from assess.cycle import failures, outputs
from assess.cycle.changes import why_run
from assess.cycle.further_documents import Also, check_documents
from assess.cycle.left_files import left_warnings
from assess.results.storage import disk
from assess.results.storage.folder import PRIVATE, open_folder
from assess.results.storage.stale import mark_stale
from assess.results.traits import Has

SECONDS_FOR_RESULTS, SECONDS_WITH_DOCUMENTS = 0.4, 4.0  # for one stock, roughly
UNCHANGED = "Unchanged"
STOCKS_FILE = f"{PRIVATE}/stocks.json"  # the stocks of the last `--all`


@dataclass
class Entry:
    """What became of one stock."""

    stock: str
    model: str | None
    folder: Path
    status: str = UNCHANGED
    exit_code: int = 0
    warnings: list[str] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return self.exit_code != 0

    @property
    def was_written(self) -> bool:
        return not self.failed and self.status != UNCHANGED

    def fail(self, error: Exception) -> None:
        shown = failures.explained(error)
        lines = [str(shown)]
        if self.model is None or self.folder.is_dir():  # a stock need not have every alternative
            lines += failures.mark_failed(self.folder, error)
        self.status = "\n".join(lines + failures.earlier_outputs(self.folder))
        self.exit_code = shown.exit_code


@frozen
class _Runs:
    configs: list[Config]
    folders: list[Path]  # absolute, since a reused worker may have started elsewhere
    documents: bool
    also: Also

    def __call__(self, task: int) -> list[str] | Exception:
        """A stock's warnings, or the error that stopped it."""
        from assess.cycle.reuse import results_for  # which a batch with no changes never needs

        config, folder = self.configs[task], self.folders[task]
        try:
            results = results_for(config, folder, self.documents)
            return results.warnings + outputs.save(results, folder, self.documents, also=self.also)
        except Exception as error:
            return error


def configs_of(names: list[str]) -> list[Path]:
    """The named stocks; with none, those in ./configs, or else the bundled ones."""
    if names:
        paths = list(dict.fromkeys(locate(name) for name in names))
    elif Path("configs").is_dir():
        paths = list(local_stocks().values())
    else:
        paths = list(known_stocks().values())
    if not paths:
        raise InputError("There is no config in ./configs. Start one with `assess new`.")
    by_folder: dict[str, Path] = {}
    for path in paths:
        other = by_folder.setdefault(stock_id(path).casefold(), path)
        if other != path:
            raise InputError(f"{other} and {path} would share an output folder. Rename one.")
    return paths


def run_all(
    paths: list[Path],
    model: str | None,
    root: Path,
    documents: bool,
    only_changed: bool,
    jobs: int | None,
    on_progress: Callable[[int, int], None],
    also: Also = (),
) -> list[Entry]:
    entries: list[Entry] = []
    waiting: list[tuple[Config, Entry]] = []
    for path in paths:
        entry = Entry(stock_id(path), model, outputs.default_folder(stock_id(path), model, root))
        entries.append(entry)
        try:
            config = load_config(path, model)
            entry.folder = outputs.run_folder(config, root)
            outputs.refuse_kept_run(config, entry.folder)
            if documents:
                check_documents(config, also)
        except InputError as error:
            entry.fail(error)
        else:
            waiting.append((config, entry))
    while waiting:
        # An update waits for its accepted run, if that is one of these stocks.
        unsettled = {entry.folder.resolve() for _, entry in waiting}
        later = [each for each in waiting if each[0].kept_folder in unsettled]
        later = later if len(later) < len(waiting) else []  # unless they wait for each other
        due = []
        for config, entry in (each for each in waiting if each not in later):
            if not only_changed:
                entry.status = "Ran"
                due.append((config, entry))
            elif reason := why_run(config, entry.folder, documents, also):
                entry.status = f"Ran: {reason}"
                due.append((config, entry))
            else:
                entry.warnings += left_warnings(entry.folder)
        _run(due, documents, also, jobs, on_progress)
        waiting = later
    return entries


def _run(
    due: list[tuple[Config, Entry]],
    documents: bool,
    also: Also,
    jobs: int | None,
    on_progress: Callable[[int, int], None],
) -> None:
    configs = [config for config, _ in due]
    job = _Runs(configs, [entry.folder.absolute() for _, entry in due], documents, also)
    workers = Workers(jobs)
    seconds_each = SECONDS_WITH_DOCUMENTS if documents else SECONDS_FOR_RESULTS
    # The slow ones start first, so that the workers finish together.
    tasks = sorted(range(len(due)), key=lambda task: not _has_ages(configs[task]))
    on_progress(0, len(due))
    for done, (task, result) in enumerate(workers.map(job, tasks, seconds_each), 1):
        _, entry = due[task]
        if isinstance(result, Lost):
            entry.fail(AssessError(result.reason))
        elif isinstance(result, Exception):
            entry.fail(result)
        else:
            entry.warnings += result
        on_progress(done, len(due))


def _has_ages(config: Config) -> bool:
    estimator = config.settings.estimator
    return estimator is not None and Has.AGES in estimator.gives


def mark_dropped_stocks(entries: list[Entry], root: Path) -> list[str]:
    """After `--all`, mark the folders of stocks that the last `--all` had and this one lacks."""
    stocks = [entry.stock for entry in entries]
    warnings = []
    with open_folder(root):
        dropped = _earlier_stocks(root) - set(stocks)
        in_use = [root / stock for stock in stocks if (root / stock).is_dir()]
        for folder in sorted(root.iterdir()):
            # Where case is ignored, a stock that was renamed may still have its folder.
            if folder.name in dropped and not any(map(folder.samefile, in_use)):
                reason = "Its config is gone. Remove this stock's folder, or restore the config."
                mark_stale(folder, reason)
                warnings.append(f"{folder}: {reason}")
        disk.write(root / STOCKS_FILE, json.dumps(stocks).encode())
    return warnings


def _earlier_stocks(root: Path) -> set[str]:
    try:
        return set(json.loads((root / STOCKS_FILE).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return set()
