"""Taking a saved run's results again, where only its report has changed."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from assess.config.load import Stock, file_hash
from assess.core.errors import InputError
from assess.core.results import Results
from assess.core.version import code_digest
from assess.inputs.reader import Reader
from assess.report_files import read_report_files
from assess.storage.saved import read_record, read_results


def results_for(stock: Stock, folder: Path, documents: bool) -> Results:
    """The chapter is checked before any fit."""
    if (saved := _saved(stock, folder)) and (edited := _with_edits(saved, stock)):
        return edited

    from assess.runner import open_study, run_study

    study = open_study(stock)
    if documents and stock.config.report.has_authors_text:
        from assess.chapter_check import check_report

        check_report(stock, study)
    return run_study(stock, study)


def _with_edits(saved: Results, stock: Stock) -> Results | None:
    """None if the report is as it was too, since a run was then asked for in earnest."""
    reader, config = Reader(stock.path.parent), stock.resolved()
    # The fit's own attachments, such as its population, were read from no file.
    of_fit = {key: each for key, each in saved.attachments.items() if key not in saved.inputs}
    attachments = read_report_files(stock.config, reader) | of_fit
    if (saved.attachments, saved.config) == (attachments, config):
        return None
    data = {key: each for key, each in saved.inputs.items() if key not in saved.attachments}
    return replace(saved, config=config, attachments=attachments, inputs=data | reader.records)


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
