"""A run's documents: its chapter in Word and as a page, its diagnostics and its workbook."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from assess.core.progress import step
from assess.report import nodes
from assess.report.cautions import labels_for_readers
from assess.report.chapter import outline
from assess.report.chapter.compose import Document, compose, numbered
from assess.report.chapter.exhibits import Exhibit, offered
from assess.report.chapter.manuscript import Manuscript, image_names, read_manuscript
from assess.report.chapter.parts.context import Context
from assess.report.chapter.placeholders import look_up
from assess.report.chapter.source import Source
from assess.report.contents import Tables
from assess.report.declared import Section
from assess.report.elements import Picture, Pictures
from assess.report.formats.page import web_page
from assess.report.formats.word.file import word_file
from assess.report.formats.workbook import workbook
from assess.report.pictures import draw, name_files
from assess.report.sentences import opening, subtitle
from assess.report.title import with_title
from assess.report.words import TITLES, slug
from assess.results.attachments import TEMPLATE
from assess.results.results import Results
from assess.results.storage.folder import OutputFolder


def document_files(
    results: Results,
    evaluations: list[Results],
    tables: Tables,
    folder: OutputFolder,
    current: dict[str, bytes],
) -> dict[str, bytes]:
    """Those in `current` are not written again. What the author should know joins the notes."""
    report = results.settings.report
    with ThreadPoolExecutor(4) as pool:  # each thread mostly waits for pandoc or Typst
        reading = results.kind == "run" and pool.submit(
            read_manuscript,
            Source(report, results.attachments),
            outline.built_in(results.settings),
            image_names(results.inputs),
            partial(look_up, results),
        )
        exhibits = offered(results, evaluations, tables)
        name_files(exhibits.values())
        document = _main(results, evaluations, exhibits, reading.result() if reading else None)
        drawing: Future[dict[str, Picture]] = Future()
        writers = _writers(results, document, exhibits, drawing.result, folder.notes)
        try:
            writing = {name: pool.submit(writers[name]) for name in writers if name not in current}
            pictures, files = draw(exhibits.values(), results, folder.path)
            drawing.set_result(pictures)
        finally:
            drawing.cancel()  # if it failed, so that no writer waits for ever
        with step("Writing the documents"):
            files |= current or {"tables.xlsx": _workbook(results, document, exhibits)}
            if "slides" in report.also:
                context = Context(results, evaluations, dict(exhibits), set())
                files["slides.pptx"] = _slides(document, context, folder.notes)
            return files | {name: file for name, each in writing.items() if (file := each.result())}


def _main(
    results: Results,
    evaluations: list[Results],
    exhibits: dict[str, Exhibit],
    manuscript: Manuscript | None,
) -> Document:
    """A run's chapter, or else an evaluation's own report."""
    if manuscript:
        return with_title(compose(manuscript, results, evaluations, exhibits), results)
    first = [nodes.heading(1, TITLES[results.kind]), nodes.say("{}", opening(results))]
    document = numbered([*first, *map(nodes.placed, exhibits)], exhibits, "")
    return with_title(document, results, for_author=True)


def _writers(
    results: Results,
    document: Document,
    exhibits: dict[str, Exhibit],
    pictures: Pictures,
    notes: list[str],
) -> dict[str, Callable[[], bytes]]:
    """The slowest come first."""
    report, writers = results.settings.report, dict[str, Callable[[], bytes]]()
    if "pdf" in report.also:
        writers["report.pdf"] = partial(_pdf_if_possible, document, pictures, notes)
    template = (report.template, results.attachments[TEMPLATE]) if report.template else None
    writers["report.docx"] = partial(word_file, document, pictures, template)
    writers["report.html"] = partial(web_page, document, pictures)
    if results.kind == "run":
        rest = {name: each for name, each in exhibits.items() if name not in document.exhibits}
        diagnostics = replace(_diagnostics(results, rest), images=document.images)
        writers["diagnostics.html"] = partial(web_page, diagnostics, pictures)
    return writers


def _workbook(results: Results, document: Document, exhibits: dict[str, Exhibit]) -> bytes:
    labeled = [
        (document.label(name) if document.exhibits.get(name) is each else "", each.whole)
        for name, each in exhibits.items()
        if each.whole
    ]
    return workbook(results, labeled)


def _pdf_if_possible(document: Document, pictures: Pictures, notes: list[str]) -> bytes:
    from assess.report.formats.pdf.file import PdfError, pdf_file

    try:
        return pdf_file(document, pictures, notes)
    except PdfError as error:
        notes.append(f"report.pdf was not written. {error}")
        return b""


def _slides(document: Document, context: Context, notes: list[str]) -> bytes:
    from assess.report.slides.deck import Deck
    from assess.report.slides.own import read_slides
    from assess.report.slides.powerpoint import powerpoint_file
    from assess.report.slides.template import template_of

    results = context.results
    template, has_own = template_of(results), results.settings.report.slides.text
    own = read_slides(results, partial(look_up, results)) if has_own else None
    images = document.images | (own.images if own else {})
    deck = Deck(document, context, images, template.room, notes)
    return powerpoint_file(template, document, deck.slides(own), labels_for_readers(results))


def _diagnostics(results: Results, exhibits: dict[str, Exhibit]) -> Document:
    """All that the chapter does not show."""
    titles = {
        Section.CONVERGENCE: "Convergence",
        Section.AUDIT: "Audit",
        Section.PROVENANCE: "Provenance",
    }
    groups: dict[str, list[str]] = {
        title: [] for title in (*titles.values(), "Further figures", "Further tables")
    }
    for name, each in exhibits.items():
        section = each.declared.section if each.declared else Section.BODY
        groups[titles.get(section, f"Further {each.kind.lower()}s")].append(name)
    blocks = []
    for title, names in groups.items():
        if names:
            blocks += [nodes.heading(1, title, slug(title)), *map(nodes.placed, names)]
    document = with_title(numbered(blocks, exhibits, "D-"), results, for_author=True)
    document.title, document.subtitle = f"{results.name}: diagnostics", subtitle(results)
    return document
