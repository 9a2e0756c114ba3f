"""Taking a saved run's results again, where only its report has changed."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from assess import outputs
from assess.config.load import Stock, file_hash
from assess.core.errors import InputError
from assess.core.results import Results
from assess.core.version import code_digest
from assess.inputs.reader import Reader
from assess.report_files import read_report_files
from assess.storage.saved import read_record, read_results


def results_for(stock: Stock, folder: Path, documents: bool) -> Results:
    """The chapter is checked before any fit."""
    reader = Reader(stock.path.parent)
    attachments = read_report_files(stock.config, reader)
    saved = _saved(stock, folder)
    if saved and (saved.attachments, saved.config) != (attachments, stock.resolved()):
        data = {key: record for key, record in saved.inputs.items() if key not in saved.attachments}
        inputs = data | reader.records
        return replace(saved, config=stock.resolved(), attachments=attachments, inputs=inputs)
    if documents:
        outputs.check_report(stock.resolved(), attachments, reader.records)

    from assess.runner import run_stock

    return run_stock(stock)


def _saved(stock: Stock, folder: Path) -> Results | None:
    """If this code made it, from these settings and these data."""
    with suppress(InputError, LookupError, TypeError):
        record = read_record(folder)
        made_by = [record[key] for key in ("kind", "stock", "model")] + [record["versions"]["code"]]
        data = [
            entry for key, entry in record["inputs"].items() if key not in record["attachments"]
        ]
        if (
            made_by == ["run", stock.id, stock.model, code_digest()]
            and record["facts"]["alternatives_signature"] == stock.signature()
            and all(file_hash(stock.path.parent / e["file"]) == e["sha256"] for e in data)
        ):
            return read_results(folder)
    return None
