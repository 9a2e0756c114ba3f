"""Writing results and their report into a folder."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from assess.config.load import BASE, Config
from assess.core.errors import AssessError, InputError, listed
from assess.core.shell import command
from assess.cycle.current_chapter import current_documents, stamp
from assess.cycle.further_documents import (
    FILES,
    Also,
    asking_for,
    held_in,
    removal_notes,
    sara_file,
)
from assess.cycle.joining import evaluations_of, joined
from assess.cycle.left_files import left_warnings
from assess.report.contents import Tables, tables_of
from assess.report.declared import Section
from assess.report.formats import text
from assess.report.redaction import redacted
from assess.report.sentences import opening, subtitle
from assess.report.tables.paging import numbered_parts
from assess.results.results import Results
from assess.results.storage.folder import OutputFolder, open_folder, settle
from assess.results.storage.names import file_name, marked_name
from assess.results.storage.saved import RUN_FILE, read_record, read_results, result_files
from assess.results.storage.stale import mark_current, why_stale

if TYPE_CHECKING:
    from assess.report.chapter.exhibits import Exhibit

ROOT = Path("outputs")
OWN_SUBFOLDERS = ("attachments", "data", "figures", "tables")


def default_folder(
    stock: str, model: str | None, root: Path = ROOT, alternatives: Iterable[str] = ()
) -> Path:
    """A model's folder. Its name gets a mark where it would share one, and keeps that mark."""
    if model is None or model == BASE:
        return root / stock
    marked = root / stock / marked_name(model)
    if marked.is_dir() or _would_share(model, alternatives):
        return marked
    return root / stock / file_name(model)


def _would_share(model: str, alternatives: Iterable[str]) -> bool:
    """Case does not count, since Windows and macOS ignore it."""
    folder = file_name(model).lower()
    if folder in OWN_SUBFOLDERS:
        return True
    rivals = [name for name in alternatives if name != model and file_name(name).lower() == folder]
    if model == file_name(model):  # M keeps its folder from M+, though not from m
        return any(rival == file_name(rival) for rival in rivals)
    return bool(rivals)


def run_folder(config: Config, root: Path = ROOT) -> Path:
    """Where a run goes without --out."""
    folder = default_folder(config.id, config.model, root, config.alternatives)
    try:
        kind = _kind_in(folder)
    except InputError:
        return folder  # running again replaces a damaged run
    if config.model and kind not in (None, "run"):
        raise InputError(
            f"{config.place(f'alternatives.{config.model}')}: {folder} holds an evaluation of the "
            "same name. Rename the alternative, or give --out."
        )
    return folder


def _kind_in(path: Path) -> str | None:
    """The kind of the results in a folder, if it holds any."""
    settle(path)
    return read_record(path).get("kind") if (path / RUN_FILE).exists() else None


def save(
    results: Results,
    path: Path,
    documents: bool,
    on_ready: Callable[[], None] = lambda: None,
    also: Also = (),
) -> list[str]:
    """Replace the folder's outputs in one step, and return notes for the user.

    `on_ready` is called before any drawing starts. The earlier documents go with the earlier
    results, so that none can show stale numbers.
    """
    essential, results = result_files(results), redacted(results)
    tables = tables_of(results)
    files = _table_files(results, tables)
    with open_folder(path) as folder:
        if results.kind != "run":
            refuse_advice_folder(path)
        on_ready()
        if documents:
            written, failure = _documents(asking_for(results, also), tables, folder, {})
            files |= written | stamp(path, essential[RUN_FILE], written)
            if failure:
                folder.notes.append(
                    f"The results and summary.md are saved, but there is no chapter: {failure} "
                    f"Then run {command('report', path)}."
                )
        held = held_in(path)
        # run.json comes last, so a folder that has one has all of that run's files.
        folder.replace(files | essential, lambda name: True, essential.__contains__)
        mark_current(path)
        return folder.notes + removal_notes(path, held) + left_warnings(path)


def rebuild_report(path: Path, svg: bool = False, also: Also = ()) -> list[str]:
    """Write the tables, figures and documents again from the saved results alone.

    A further document that the folder holds is written again too, so that it agrees with the rest.
    """
    settle(path)
    if read_record(path).get("kind") != "run" and also:
        raise InputError(
            f"--also: {path} holds no run's advice, from which these documents are made. "
            "Give the folder that `assess run` wrote."
        )
    with open_folder(path) as folder:
        results = redacted(read_results(path, locked=True))
        results.config["report"]["svg"] |= svg
        tables = tables_of(results)
        results = asking_for(results, [*also, *held_in(path)])
        current = current_documents(path) if also else {}
        documents, failure = _documents(results, tables, folder, current)
        if failure:
            if documents:
                folder.replace(documents, lambda name: False)
                written = f"Wrote {listed(path / name for name in documents)} without pandoc."
                failure.add_note("\n".join([*folder.notes, written, *left_warnings(path)]))
            raise failure
        documents |= stamp(path, (path / RUN_FILE).read_bytes(), documents)
        left = folder.left()
        folder.replace(
            _table_files(results, tables) | documents,
            outdated=lambda name: name in left or _is_report_file(name),
        )
        return folder.notes + stale_warnings(path) + left_warnings(path)


def stale_warnings(path: Path) -> list[str]:
    reason = why_stale(path)
    return [f"{path} holds an earlier run. {reason}"] if reason else []


def refuse_advice_folder(path: Path) -> None:
    if _kind_in(path) == "run":
        raise InputError(
            f"{path} holds a run's advice, which must not be replaced. Give another --out."
        )


def refuse_kept_run(config: Config, path: Path) -> None:
    kept = config.kept_folder
    if kept and _is_same_folder(kept, path):
        raise InputError(
            f"{config.place('update_of')}: this update would overwrite the accepted run that it is "
            "based on. Copy that run's folder somewhere safe, and give the copy as `update_of`."
        )


def _is_same_folder(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)  # even if their case differs, which macOS ignores
    except OSError:
        return False


def holds_run_of(path: Path, evaluation: Results) -> bool:
    with suppress(InputError):
        run = read_results(path, tables=False)
        return run.kind == "run" and joined(evaluation, run) is not None
    return False


def exhibits_in(path: Path) -> tuple[Results, dict[str, "Exhibit"]]:
    """A saved run, and the tables and figures that it offers."""
    from assess.report.chapter.exhibits import offered

    results = redacted(read_results(path))
    evaluations = evaluations_of(results, OutputFolder(path))
    return results, offered(results, evaluations, tables_of(results))


def _documents(
    results: Results, tables: Tables, folder: OutputFolder, current: dict[str, bytes]
) -> tuple[dict[str, bytes], AssessError | None]:
    """The files, and pandoc's error if it failed. Only those that need no pandoc are then made."""
    from assess.report.document import document_files
    from assess.report.pandoc import PandocError

    evaluations, files = evaluations_of(results, folder), dict[str, bytes]()
    try:
        files |= sara_file(results, evaluations, folder)
        return files | document_files(results, evaluations, tables, folder, current), None
    except PandocError as error:
        return files, error
    except InputError as error:
        raise InputError(*error.problems, f"Nothing in {folder.path} was changed.") from None


def _is_report_file(name: str) -> bool:
    documents = ("report.", "diagnostics.html", "tables.xlsx", "summary.md", *FILES.values())
    return name.startswith(("tables/", "figures/", *documents))


def _table_files(results: Results, tables: Tables) -> dict[str, bytes]:
    """Each table as CSV and Markdown, and the whole executive summary as one page."""
    labels = "".join(f"> **{text.escape_markdown(label)}**\n\n" for label in results.labels)
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for table in (part for _, each in tables for part in numbered_parts(each)):
        name = file_name(table.name, taken)
        taken.add(name.lower())
        files[f"tables/{name}.csv"] = text.csv(table, results.labels)
        files[f"tables/{name}.md"] = (labels + text.markdown(table)).encode()
    paragraphs = (subtitle(results), *(f"Warning: {w}" for w in results.warnings), opening(results))
    page = [f"# {text.escape_markdown(results.name)}\n\n{labels}"]
    page += [text.escape_markdown(paragraph) + "\n\n" for paragraph in paragraphs]
    summary = (each for declared, each in tables if declared.section <= Section.BREAKDOWN)
    page += ["\n".join(map(text.markdown, summary))]
    return files | {"summary.md": "".join(page).encode()}
