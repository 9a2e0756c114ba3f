"""What a failed run leaves behind: earlier results, which must not pass for its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from assess.config.load import BASE
from assess.config.locate import stock_id
from assess.core.errors import AssessError, InputError
from assess.cycle import outputs
from assess.results.storage.folder import settle
from assess.results.storage.saved import read_record
from assess.results.storage.stale import mark_stale


def explained(error: Exception) -> AssessError:
    """Any error, as one that the user can be shown."""
    return (
        error
        if isinstance(error, AssessError)
        else AssessError(f"Internal error in assess: {error!r}")
    )


def mark_failed(folder: Path, error: Exception) -> list[str]:
    """Mark a folder for `diff` and `--changed`. Return what to add to the error, if anything."""
    try:
        mark_stale(folder, f"The last run failed: {explained(error).problems[0]}")
    except OSError as problem:
        return [
            f"{folder} cannot be marked as failed ({problem.strerror}), so `assess diff` would "
            "take its results as current."
        ]
    return []


def earlier_outputs(folder: Path) -> list[str]:
    """The sentence that ends an error, if the folder holds results."""
    if _saved_run_of(folder) is None:
        return []
    return [f"{folder} still holds the earlier run. Its numbers are not from this one."]


@contextmanager
def naming_earlier_outputs(folder: Path) -> Iterator[None]:
    """End any error by saying that the folder's results are not from this attempt."""
    try:
        yield
    except Exception as error:
        for sentence in earlier_outputs(folder):
            error.add_note(sentence)
        raise


@contextmanager
def owning_up(path: Path, model: str | None, out: Path | None) -> Iterator[None]:
    """If a single run fails, mark its earlier results, and end the error by naming them."""
    try:
        yield
    except Exception as error:
        stock, model = stock_id(path), None if model == BASE else model
        folder = out or outputs.default_folder(stock, model)
        # Another stock's results are as good as ever.
        marked = mark_failed(folder, error) if _saved_run_of(folder) == (stock, model) else []
        for sentence in marked + earlier_outputs(folder):
            error.add_note(sentence)
        raise


def _saved_run_of(folder: Path) -> tuple[str | None, str | None] | None:
    """The stock and model whose results a folder holds."""
    try:
        settle(folder)
        record = read_record(folder)
    except (InputError, OSError):
        return None
    return record.get("stock"), record.get("model")
