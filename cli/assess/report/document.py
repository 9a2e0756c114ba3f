"""A run's documents: its chapter in Word and as a page, its diagnostics and its workbook."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path

from assess.core.progress import step
from assess.report import nodes
from assess.report.chapter import outline
from assess.report.chapter.compose import Document, compose, numbered
from assess.report.chapter.csv_tables import author_tables
from assess.report.chapter.exhibits import Exhibit, offered
from assess.report.chapter.manuscript import image_names, read_manuscript
from assess.report.chapter.placeholders import look_up
from assess.report.chapter.source import Source
from assess.report.chapter.title import with_title
from assess.report.contents import summary_tables
from assess.report.elements import Picture, Table
from assess.report.formats.page import web_page
from assess.report.formats.word import word_file
from assess.report.formats.workbook import workbook
from assess.report.pictures import pictures_of
from assess.report.sentences import opening, subtitle
from assess.report.tables.evaluations import TITLES
from assess.results.attachments import TEMPLATE
from assess.results.results import Results

Sections = dict[str, list[Table]]


def exhibits_of(
    results: Results, evaluations: list[Results], sections: Sections, pictures: list[Picture]
) -> dict[str, Exhibit]:
    tables = [*chain(*sections.values()), *chain(*map(summary_tables, evaluations))]
    if results.kind == "run":
        report = results.config["report"]
        tables += author_tables(report, results.attachments, partial(look_up, results))
    return offered(results, tables, pictures)


def document_files(
    results: Results, evaluations: list[Results], sections: Sections, folder: Path
) -> dict[str, bytes]:
    report = results.config["report"]
    with ThreadPoolExecutor(3) as pool:  # each thread only waits for pandoc
        reading = results.kind == "run" and pool.submit(
            read_manuscript,
            Source(report, results.attachments),
            outline.built_in(results.config),
            image_names(results.inputs),
            partial(look_up, results),
        )
        drawn = pictures_of(results, evaluations, folder)
        exhibits = exhibits_of(results, evaluations, sections, drawn.pictures)
        images, writers = dict(drawn.files), dict[str, Callable[[], bytes]]()
        if reading:
            images |= reading.result().images
            document = compose(reading.result(), results, evaluations, exhibits)
            rest = {name: each for name, each in exhibits.items() if name not in document.exhibits}
            writers["diagnostics.html"] = partial(web_page, _diagnostics(results, rest), images)
        else:
            first = [nodes.heading(1, TITLES[results.kind]), nodes.say("{}", opening(results))]
            document = numbered([*first, *map(nodes.placed, exhibits)], exhibits, "")
        document = with_title(document, results, for_author=results.kind != "run")
        template = report["template"] and (report["template"], results.attachments[TEMPLATE])
        writers["report.html"] = partial(web_page, document, images)
        writers["report.docx"] = partial(word_file, document, images, template)
        # The Word file takes longest, so it starts first.
        with step("Writing the documents"):
            writing = {name: pool.submit(write) for name, write in reversed(writers.items())}
            sheets = workbook(results, _sheets(exhibits, document, sections))
            written = {name: each.result() for name, each in writing.items()}
        return drawn.files | {"tables.xlsx": sheets} | written


def _sheets(
    exhibits: dict[str, Exhibit], document: Document, sections: Sections
) -> list[tuple[str, Table]]:
    """Every table with all its columns, and the label that the chapter gives it, if any."""
    whole = {table.name: table for table in chain(*sections.values())}
    return [
        (
            document.label(name) if document.exhibits.get(name) is each else "",
            whole.pop(each.table.name, each.table),
        )
        for name, each in exhibits.items()
        if each.table
    ]


def _diagnostics(results: Results, exhibits: dict[str, Exhibit]) -> Document:
    """All that the chapter does not show."""
    groups = {
        "Convergence": [name for name in exhibits if name == "tbl-convergence"],
        "Provenance": [name for name in exhibits if name in ("tbl-inputs", "tbl-settings")],
    }
    rest = [name for name in exhibits if name not in chain(*groups.values())]
    groups["Further figures"] = [name for name in rest if exhibits[name].kind == "Figure"]
    groups["Further tables"] = [name for name in rest if exhibits[name].kind == "Table"]
    blocks = []
    for title, names in groups.items():
        if names:
            blocks += [
                nodes.heading(1, title, title.lower().replace(" ", "-")),
                *map(nodes.placed, names),
            ]
    document = with_title(numbered(blocks, exhibits, "D-"), results, for_author=True)
    document.title, document.subtitle = f"{results.name}: diagnostics", subtitle(results)
    return document
