"""Writing a run's results and its report into a folder."""

from collections.abc import Callable
from pathlib import Path

from assess.report.files import table_files
from assess.results import Results
from assess.storage.folder import open_folder
from assess.storage.names import file_name
from assess.storage.saved import result_files


def default_folder(stock: str, model: str | None, root: Path = Path("outputs")) -> Path:
    return root / stock / file_name(model) if model else root / stock


def save(
    results: Results, path: Path, documents: bool, on_saved: Callable[[], None] = lambda: None
) -> list[str]:
    """Replace the folder's outputs, and return notes for the user."""
    essential = result_files(results)
    tables = table_files(results)
    with open_folder(path) as folder:
        folder.replace(essential | tables, lambda name: True, essential.__contains__)
        on_saved()
        return folder.notes
