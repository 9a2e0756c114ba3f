"""The files that hold the tables."""

from assess.report.contents import Tables
from assess.report.declared import Section
from assess.report.formats import text
from assess.report.sentences import opening, subtitle
from assess.report.tables.paging import numbered_parts
from assess.results.results import Results
from assess.results.storage.names import file_name


def is_report_file(name: str) -> bool:
    documents = ("report.", "diagnostics.html", "tables.xlsx", "summary.md")
    return name.startswith(("tables/", "figures/", *documents))


def table_files(results: Results, tables: Tables) -> dict[str, bytes]:
    """Each table as CSV and Markdown, and the whole executive summary as one page."""
    labels = "".join(f"> **{text.escape_markdown(label)}**\n\n" for label in results.labels)
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for table in (part for _, each in tables for part in numbered_parts(each)):
        name = file_name(table.name, taken)
        taken.add(name.lower())
        files[f"tables/{name}.csv"] = text.csv(table, results.labels)
        files[f"tables/{name}.md"] = (labels + text.markdown(table)).encode()
    paragraphs = (subtitle(results), *(f"Warning: {w}" for w in results.warnings), opening(results))
    page = [f"# {text.escape_markdown(results.name)}\n\n{labels}"]
    page += [text.escape_markdown(paragraph) + "\n\n" for paragraph in paragraphs]
    summary = (each for declared, each in tables if declared.section <= Section.BREAKDOWN)
    page += ["\n".join(map(text.markdown, summary))]
    return files | {"summary.md": "".join(page).encode()}
