"""An existing chapter in Word, as Markdown with its images."""

import json
import re
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from assess.core.errors import InputError
from assess.report import nodes, pandoc
from assess.report.formats.typed_labels import with_names, with_references
from assess.report.formats.word_reference import DOCUMENT, unpacked

_MARKDOWN = (
    "markdown-raw_html-raw_attribute-simple_tables-multiline_tables-bracketed_spans-native_spans"
)
_NUMBER = re.compile(r"(?<![\w.,])\d[\d,]*(?:\.\d+)?(?![\w%]|[.,]\d)")
# The standard summary's rows, by their labels with no spaces or capitals.
_ROWS = {
    r"m\b|m\(": "natural_mortality",
    r"f_?ofl": "f_ofl",
    r"max(imum)?f_?abc": "max_f_abc",
    r"f_?abc": "f_abc",
    r"ofl": "ofl",
    r"max(imum)?abc": "max_abc",
    r"abc": "abc",
    r"b_?100": "b100",
    r"b_?40": "b40",
    r"b_?35": "b35",
    r".*spawning": "spawning_biomass",
    r".*biomass": "biomass",
}
_YEARLESS = ("natural_mortality", "b100", "b40", "b35")


def converted(content: bytes, shown: str) -> tuple[dict[str, bytes], list[str]]:
    """The files to write, and what to tell the author."""
    try:
        unpacked(content)[DOCUMENT]
    except (zipfile.BadZipFile, KeyError, RuntimeError):
        raise InputError(f"{shown}: this is not a Word file. Save it as .docx.") from None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = ["--from=docx", "--to=json", "--extract-media=.", "--sandbox"]
        tree = json.loads(pandoc.run_in(folder, options, content))
        files = {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.glob("media/*")}
    blocks, names = with_names(tree["blocks"])
    markdown = pandoc.write(blocks, {}, [f"--to={_MARKDOWN}", "--wrap=none"], {}).decode()
    markdown = markdown.replace("\r\n", "\n").replace("{{", r"\{\{")
    markdown = with_references(markdown, names)
    notes = [
        f"{name} is in a format that a chapter cannot show. Export it as PNG."
        for name in files
        if not name.lower().endswith((".png", ".jpg", ".jpeg", ".gif"))
    ]
    if title := nodes.words_of(tree["meta"].get("title")):
        notes.append(f"Give the title, '{title}', and the authors under `report` in the config.")
    summary = _summary_numbers(blocks)
    notes += _typed_numbers(markdown, summary)
    if not summary:
        notes.append("There is no summary table with an OFL and an ABC, so no numbers are matched.")
    return files | {"chapter.md": markdown.encode()}, notes


def _rows(table: nodes.Node) -> Iterator[list[str]]:
    head, bodies = table["c"][3:5]
    for row in [*head[1], *(row for body in bodies for row in body[3])]:
        yield [nodes.words_of(cell[4]).strip() for cell in row[1]]


def _summary_numbers(blocks: list[Any]) -> dict[str, list[str]]:
    """The placeholders that each number of the first summary table could stand for."""
    for table in nodes.every(blocks, "Table"):
        found: dict[str, list[str]] = {}
        quantities = set()
        for label, *cells in (row for row in _rows(table) if len(row) > 2):
            squeezed = "".join(label.lower().split())
            quantity = next((q for form, q in _ROWS.items() if re.match(form, squeezed)), None)
            if quantity is None:
                continue
            quantities.add(quantity)
            for ahead, cell in enumerate(cells[-2:], 1):
                year = "" if quantity in _YEARLESS else f" year=Y+{ahead}"
                if numbers := _NUMBER.findall(cell):
                    found.setdefault(numbers[0].replace(",", ""), []).append(
                        f"{{{{{quantity}{year}}}}}"
                    )
        if {"ofl", "abc"} <= quantities:
            return found
    return {}


def _typed_numbers(markdown: str, summary: dict[str, list[str]]) -> Iterator[str]:
    for number, line in enumerate(markdown.splitlines(), 1):
        if line.lstrip().startswith(("|", "+", "![")):  # a table or an image
            continue
        for typed in _NUMBER.findall(line):
            if choices := summary.get(typed.replace(",", "")):
                either = " or ".join(dict.fromkeys(choices))
                yield f"chapter.md, line {number}: {typed} could be {either}"
