"""Assembling a report from its prose, tables and figures, and writing it in every format."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from assess.core.results import Results
from assess.report import author
from assess.report.contents import summary_tables, tables_by_section
from assess.report.elements import Block, Document, Figure, Paragraph
from assess.report.figures import advice, canvas, catch, compositions, indices, population
from assess.report.figures.evaluations import evaluation_figures
from assess.report.formats.page import web_page
from assess.report.formats.word import word_file
from assess.report.formats.workbook import workbook
from assess.report.sentences import opening, subtitle
from assess.report.tables.evaluations import TITLES
from assess.storage.names import file_name

HEADINGS = {
    "summary": "Executive summary",
    "introduction": "Introduction",
    "data": "Data",
    "model": "Model",
    "fit": "Fit",
    "evaluation": "Model evaluation",
    "advice": "Advice",
    "discussion": "Discussion",
    "provenance": "Provenance",
}
_FIGURES = {
    "data": (catch.catch_figures, catch.subarea_survey_figures, compositions.observed_figures),
    "model": (compositions.selectivity_figures,),
    "fit": (
        indices.index_figures,
        compositions.fit_figures,
        compositions.one_step_figures,
        population.series_figures,
        population.recruitment_figures,
        population.production_figures,
    ),
    "advice": (
        advice.apportionment_figures,
        catch.exploitation_figures,
        advice.phase_plane,
        advice.scenario_figures,
        advice.distribution_figures,
    ),
}


def _evaluation_blocks(results: Results) -> list[Block]:
    return [Paragraph.of(opening(results)), *summary_tables(results), *evaluation_figures(results)]


def _run_blocks(results: Results, section: str, evaluations: list[Results]) -> Iterable[Block]:
    if section == "summary":
        yield Paragraph.of(opening(results))
    yield from author.prose(results, section)
    yield from chain.from_iterable(draw(results) for draw in _FIGURES.get(section, ()))
    if section != "evaluation":
        return
    for each in evaluations:
        yield Paragraph.of(TITLES[each.kind], "heading")
        cautions = (
            text
            for text in (*each.labels, *each.warnings)
            if text not in (*results.labels, *results.warnings)
        )
        yield from (Paragraph.of(text, "caution") for text in cautions)
        yield from _evaluation_blocks(each)


def assemble(results: Results, evaluations: list[Results]) -> Document:
    tables = tables_by_section(results)
    sections: dict[str, list[Block]]
    if results.kind == "run":
        sections = {
            heading: [
                *_run_blocks(results, name, evaluations),
                *tables.get(name, ()),
                *author.author_tables(results, name),
            ]
            for name, heading in HEADINGS.items()
        }
    else:
        sections = {
            TITLES[results.kind]: _evaluation_blocks(results),
            "Provenance": [*tables["provenance"]],
        }
    checks = [
        f"{c.name}: warning." if c.outcome == "warning" else f"{c.name}: {c.outcome}. {c.detail}"
        for c in results.checks
    ]
    present = {heading: blocks for heading, blocks in sections.items() if blocks}
    return Document(
        results.name,
        subtitle(results),
        results.labels,
        results.warnings,
        list(dict.fromkeys(checks)),
        present,
    )


def document_files(results: Results, evaluations: list[Results]) -> dict[str, bytes]:
    document = assemble(results, evaluations)
    figures = [
        (blocks, i, block)
        for blocks in document.sections.values()
        for i, block in enumerate(blocks)
        if isinstance(block, Figure)
    ]
    images = canvas.render(
        [figure for _, _, figure in figures], results.labels, results.config["report"]["svg"]
    )
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for (blocks, i, figure), image in zip(figures, images, strict=True):
        blocks[i] = replace(figure, png=image["png"])
        name = file_name(figure.name, taken)
        taken.add(name.lower())
        files |= {f"figures/{name}.{extension}": content for extension, content in image.items()}
    template = results.config["report"]["template"]
    return files | {
        "report.html": web_page(document),
        "report.docx": word_file(
            document, template and (template, results.attachments["template.docx"])
        ),
        "tables.xlsx": workbook(document),
    }
