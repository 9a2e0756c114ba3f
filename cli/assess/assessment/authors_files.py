"""The author's files that a report needs. They are saved with the run, and bear on no result."""

import json
import posixpath
import re
from typing import Any

from assess.config.settings import RunSettings
from assess.core.errors import InputError
from assess.core.markdown import repeated_entries, without_code, without_comments
from assess.core.rows import Row
from assess.core.words import joined
from assess.inputs.files import decode
from assess.inputs.reader import Reader
from assess.results.attachments import (
    BIBLIOGRAPHY,
    CHAPTER,
    LAST_RUN,
    SLIDES_TEMPLATE,
    SLIDES_TEXT,
    TEMPLATE,
    image_file,
)
from assess.results.estimates import Estimate
from assess.results.quantities import SERIES
from assess.results.results import UNUSED, Results
from assess.results.storage.saved import ESTIMATES_FILE, read_results
from assess.stock.named_rows import SUMMARY_QUANTITIES

_IMAGE = r"<?([^<>\"\n]+?\.(?:png|jpe?g|gif))>?"
_INLINE_OR_DEFINED = re.compile(rf"\]\( *{_IMAGE} *[\"')]|^ *\[[^]\n]+\]: *{_IMAGE}", re.I | re.M)
_LINK = re.compile(r"(?<![!\\])\[[^][]*\]\([^()]*\)")


def read_report_files(settings: RunSettings, reader: Reader) -> dict[str, bytes]:
    """By each one's name in the saved run, which is also the key of its record."""
    report = settings.report
    prose = {f"{section}.md": file for section, file in report.text.items()}
    prose |= _given({CHAPTER: report.chapter, SLIDES_TEXT: report.slides.text})
    files = prose | {f"table_{i}.csv": table.file for i, table in enumerate(report.tables, 1)}
    files |= _given({TEMPLATE: report.template, BIBLIOGRAPHY: report.bibliography})
    files |= _given({SLIDES_TEMPLATE: report.slides.template})
    contents = {name: reader.attachment(name, file) for name, file in files.items()}

    for entry in repeated_entries(contents.get(BIBLIOGRAPHY, b"").decode(errors="replace")):
        place = f"{report.bibliography}, lines {joined(entry.lines)}"
        reader.note(f"{place}: the key '{entry.key}' is given more than once.")

    images = [image for name, file in prose.items() for image in _images(contents[name], file)]
    found = [image for image in dict.fromkeys(images) if _is_file(reader, image)]
    for number, image in enumerate(found, 1):
        name = f"image_{number}{posixpath.splitext(image)[1].lower()}"
        contents[name] = reader.attachment(name, image)
    if folder := report.last_run or settings.update_of:
        contents[LAST_RUN] = _last_run(folder.rstrip("/"), settings, reader)
    return contents


def _given(files: dict[str, str | None]) -> dict[str, str]:
    return {name: file for name, file in files.items() if file}


def _images(content: bytes, file: str) -> list[str]:
    """Those that the text shows. One in a comment, in code or in a link is not saved."""
    text = without_code(without_comments(decode(content, file).replace("\r\n", "\n")))
    found = _INLINE_OR_DEFINED.findall(_LINK.sub("", text))
    return [image_file(file, inline or defined) for inline, defined in found]


def _is_file(reader: Reader, file: str) -> bool:
    """One that is missing is named when the chapter is checked, with its line."""
    try:
        return "://" not in file and reader.path(file).is_file()
    except (OSError, ValueError):
        return False


def _last_run(folder: str, settings: RunSettings, reader: Reader) -> bytes:
    run = read_results(reader.path(folder))
    if run.kind != "run" or run.year > settings.assessment_year:
        raise InputError(
            f"{folder}: `report.last_run` needs the folder of a run from this assessment year or "
            "earlier."
        )
    reader.attachment(LAST_RUN, f"{folder}/{ESTIMATES_FILE}")
    return last_run_record(run)


def last_run_record(run: Results) -> bytes:
    """What the summary of changes needs of an earlier run."""
    config = run.config | {"estimator": run.estimator or None}
    record: dict[str, Any] = {"config": config, "data": _data(run), "series": _series(run)}
    record["titles"] = [run.facts.get("estimator_title"), run.facts.get("harvest_title")]
    record["facts"], record["summary"] = run.facts, _summary(run)
    return json.dumps(record).encode()


def _data(run: Results) -> dict[str, list[Row]]:
    """An update reads only a few tables. The others are those behind the fit that it kept."""
    data = {key: rows for key, rows in run.data.items() if not key.startswith(UNUSED)}
    if run.config.get("update_of") and LAST_RUN in run.attachments:
        earlier: dict[str, list[Row]] = json.loads(run.attachments[LAST_RUN])["data"]
        return earlier | data
    return data


def _summary(run: Results) -> list[Estimate]:
    return [
        row
        for quantity in (*SUMMARY_QUANTITIES, "subtier")
        for row in run.estimates.select(quantity, area="", source="", scenario="")
        if row.year is None or row.year >= run.year - 1
    ]


def _series(run: Results) -> dict[str, list[tuple[int, float]]]:
    return {
        quantity: [(year, row.estimate) for year, row in run.estimates.series(quantity).items()]
        for quantity in SERIES
    }
