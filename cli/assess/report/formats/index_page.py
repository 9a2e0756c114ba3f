"""A page of tables that leads to reports. It needs no pandoc, so it can always be written."""

from collections.abc import Mapping
from html import escape
from importlib.resources import files

from assess.report.elements import Cell, Table, cell_text


def index_page(
    title: str, warnings: list[str], sections: dict[str, list[Table]], links: Mapping[str, str]
) -> bytes:
    """`links` make the first cells that have those texts into links."""
    templates = files(__package__).joinpath("templates")
    head = templates.joinpath("page.html").read_text(encoding="utf-8").partition("<body>")[0]
    style = templates.joinpath("page.css").read_text(encoding="utf-8")
    lines = [head.replace("$page.css()$", style).replace("$title$", escape(title))]
    lines.append(f"<body><main><h1>{escape(title)}</h1>")
    lines += [f'<p class="caution">Warning: {escape(words)}</p>' for words in warnings]
    for heading, tables in sections.items():
        lines += [f"<h2>{escape(heading)}</h2>", *(_table(table, links) for table in tables)]
    return "\n".join([*lines, "</main></body></html>\n"]).encode()


def _table(table: Table, links: Mapping[str, str]) -> str:
    aligns = [' style="text-align: right"' if is_right else "" for is_right in table.right_aligned]

    def row(cells: list[Cell], tag: str) -> str:
        texts = [escape(cell_text(cell)) for cell in cells]
        if tag == "td" and (link := links.get(cell_text(cells[0]))):
            texts[0] = f'<a href="{escape(link)}">{texts[0]}</a>'
        shown = (f"<{tag}{a}>{text}</{tag}>" for a, text in zip(aligns, texts, strict=True))
        return f"<tr>{''.join(shown)}</tr>\n"

    body = "".join(row(cells, "td") for cells in table.full_rows)
    notes = "".join(f'<p class="table-note">{escape(note)}</p>' for note in table.notes)
    return (
        f'<div class="scroll" tabindex="0"><table><caption>{escape(table.caption)}</caption>'
        f"<thead>{row(list(table.header), 'th')}</thead><tbody>{body}</tbody></table></div>{notes}"
    )
