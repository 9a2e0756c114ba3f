"""Taking a saved run's results again, where only its report has changed."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from assess.assessment.authors_files import read_report_files
from assess.config.load import Config
from assess.core.errors import InputError
from assess.core.hashes import file_hash
from assess.core.version import code_digest
from assess.inputs.reader import Reader
from assess.results.attachments import LAST_RUN
from assess.results.results import Results
from assess.results.storage.saved import read_record, read_results


def results_for(config: Config, folder: Path, documents: bool) -> Results:
    if (saved := _saved(config, folder)) and (edited := _with_edits(saved, config)):
        return _with_notices(edited, config)
    return fresh_results(config, check_chapter=documents)


def fresh_results(config: Config, check_chapter: bool = False) -> Results:
    """With `check_chapter`, a fault in the author's text is refused before the fit."""
    from assess.assessment.runner import open_assessment, run_assessment, run_config

    if not config.settings.report.has_authors_text:
        return run_config(config)
    assessment = open_assessment(config)
    if check_chapter:
        from assess.cycle.chapter_check import check_report, outlook_of

        check_report(outlook_of(config, assessment))
    return _with_notices(run_assessment(config, assessment), config)


def _with_notices(results: Results, config: Config) -> Results:
    from assess.cycle.chapter_notices import with_chapter_notices

    return with_chapter_notices(results, config)


def _with_edits(saved: Results, config: Config) -> Results | None:
    """None if the report is unchanged too, since the user must then want a refit."""
    reader, settings = Reader(config.path.parent), config.resolved()
    # The fit's own attachments, such as its population, were read from no file.
    of_fit = {key: each for key, each in saved.attachments.items() if key not in saved.inputs}
    attachments = read_report_files(config.settings, reader) | of_fit
    if (saved.attachments, saved.config) == (attachments, settings):
        return None
    if saved.attachments.get(LAST_RUN) != attachments.get(LAST_RUN):
        return None  # the audit compares the result with that run
    data = {key: each for key, each in saved.inputs.items() if key not in saved.attachments}
    return replace(saved, config=settings, attachments=attachments, inputs=data | reader.records)


def _saved(config: Config, folder: Path) -> Results | None:
    """The folder's run, if this code made it from these settings and these data."""
    with suppress(InputError, LookupError, TypeError):
        record = read_record(folder)
        made_by = [record[key] for key in ("kind", "stock", "model")] + [record["versions"]["code"]]
        data = [
            entry for key, entry in record["inputs"].items() if key not in record["attachments"]
        ]
        if (
            made_by == ["run", config.id, config.model, code_digest()]
            and record["facts"]["alternatives_signature"] == config.signature()
            and record["config"]["accept"] == config.resolved()["accept"]
            and all(file_hash(config.path.parent / e["file"]) == e["sha256"] for e in data)
        ):
            return read_results(folder)
    return None
