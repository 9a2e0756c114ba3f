"""Writing results and their report into a folder."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from assess.config.load import Stock
from assess.core.errors import InputError
from assess.core.results import Results
from assess.report.files import is_report_file, table_files
from assess.storage.folder import OutputFolder, open_folder
from assess.storage.names import file_name
from assess.storage.saved import RUN_FILE, read_record, read_results, result_files


def default_folder(stock: str, model: str | None, root: Path = Path("outputs")) -> Path:
    return root / stock / file_name(model) if model else root / stock


def save(
    results: Results, path: Path, documents: bool, on_ready: Callable[[], None] = lambda: None
) -> list[str]:
    """Replace the folder's outputs in one step, and return notes for the user.

    `on_ready` is called before any drawing starts. The earlier documents go with the earlier
    results, so that none can show stale numbers.
    """
    essential = result_files(results)
    files = essential | table_files(results)
    with open_folder(path) as folder:
        if results.kind != "run":
            refuse_advice_folder(path)
        on_ready()
        files |= _documents(results, folder) if documents else {}
        folder.replace(files, lambda name: True, essential.__contains__)
        return folder.notes


def rebuild_report(path: Path, svg: bool = False) -> list[str]:
    """Write the tables, figures and documents again from the saved results alone."""
    read_record(path)
    with open_folder(path) as folder:
        results = read_results(path, locked=True)
        results.config["report"]["svg"] |= svg
        folder.replace(table_files(results) | _documents(results, folder), is_report_file)
        return folder.notes


def refuse_advice_folder(path: Path) -> None:
    if (path / RUN_FILE).exists() and read_record(path).get("kind") == "run":
        raise InputError(
            f"{path} holds a run's advice, which must not be replaced. Give another --out."
        )


def refuse_kept_run(stock: Stock, path: Path) -> None:
    kept = stock.config.update_of
    if kept and (stock.path.parent / kept).resolve() == path.resolve():
        raise InputError(
            f"{stock.place('update_of')}: this update would replace the run that it rests on. "
            "Copy that run's folder somewhere safe, and name the copy here."
        )


def holds_run_of(path: Path, evaluation: Results) -> bool:
    with suppress(InputError):
        run = read_results(path, tables=False)
        return run.kind == "run" and evaluation.evaluates(run)
    return False


def _documents(results: Results, folder: OutputFolder) -> dict[str, bytes]:
    from assess.report.document import document_files

    evaluations = _evaluations_of(results, folder) if results.kind == "run" else []
    try:
        return document_files(results, evaluations)
    except InputError as error:
        raise InputError(*error.problems, f"Nothing in {folder.path} was changed.") from None


def _evaluations_of(results: Results, folder: OutputFolder) -> list[Results]:
    """The evaluations in subfolders that were made from the same config and inputs."""
    found = []
    for path in sorted(file.parent for file in folder.path.glob(f"*/{RUN_FILE}")):
        with suppress(InputError):
            if read_record(path).get("kind") == "run":
                continue
            evaluation = read_results(path)
            if evaluation.evaluates(results):
                found.append(evaluation)
                continue
        folder.notes.append(
            f"{path} is not of this config and these inputs, so the report leaves it out."
        )
    return found
