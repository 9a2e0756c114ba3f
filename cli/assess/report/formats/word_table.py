"""A table as Word's XML, which is far quicker to write whole than cell by cell."""

from xml.sax.saxutils import escape

from assess.report.elements import Cell, Table, cell_text, printable, runs_of

TWIPS_PER_LETTER, CELL_PADDING = 100, 170
KEPT_WHOLE = 20  # rows; a longer table may break across pages
_RULE = '<w:{} w:val="single" w:sz="{}" w:space="0" w:color="000000"/>'
_RULED_CELL = f'<w:tcBorders>{_RULE.format("bottom", 4)}</w:tcBorders><w:vAlign w:val="bottom"/>'
_NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def _widths(table: Table, page_width: int) -> list[int]:
    """Each column fits its cells and its heading's longest word. Text gives way to numbers."""
    rows = [row for row in table.rows if len(row) > 1]
    columns = [[cell_text(row[i]) for row in rows] for i in range(len(table.header))]
    least = [max(map(len, str(label).split()), default=1) + 1 for label in table.header]
    letters = [
        max(n, min(len(str(h)) + 1, 12), *map(len, c))
        for n, h, c in zip(least, table.header, columns, strict=True)
    ]
    widths = [count * TWIPS_PER_LETTER + CELL_PADDING for count in letters]
    for i in sorted(range(len(widths)), key=lambda i: -widths[i]):
        if not table.right_aligned[i]:
            widths[i] = min(widths[i], max(widths[i] - (sum(widths) - page_width), page_width // 3))
    shrink = min(page_width / sum(widths), 1)
    return [int(width * shrink) for width in widths]


def table_xml(table: Table, page_width: int, style_id: str) -> str:
    widths, right = _widths(table, page_width), table.right_aligned
    aligns = ["right" if is_right else "left" for is_right in right]

    def cell(
        content: Cell, start: int, span: int, align: str, bold: bool, keep: bool, rule: bool = False
    ) -> str:
        runs = "".join(
            f"<w:r><w:rPr>{'<w:b/>' * bold}"
            + '<w:vertAlign w:val="subscript"/>' * ("sub" in run.styles)
            + f'</w:rPr><w:t xml:space="preserve">{escape(printable(run.text))}</w:t></w:r>'
            for run in runs_of(content)
        )
        return (
            f'<w:tc><w:tcPr><w:tcW w:w="{sum(widths[start : start + span])}" w:type="dxa"/>'
            + f'<w:gridSpan w:val="{span}"/>' * (span > 1)
            + _RULED_CELL * rule
            + f'</w:tcPr><w:p><w:pPr><w:pStyle w:val="{escape(style_id)}"/>{"<w:keepNext/>" * keep}'
            + f'<w:jc w:val="{align}"/></w:pPr>{runs}</w:p></w:tc>'
        )

    def row(cells: list[str], repeats: bool = False) -> str:
        properties = "<w:cantSplit/>" + "<w:tblHeader/>" * repeats
        return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"

    rows, start, groups = [], 0, []
    for group, span in table.spans:
        groups.append(cell(group, start, span, "center", True, True, bool(group)))
        start += span
    rows += [row(groups, True)] if groups else []
    rows.append(
        row([cell(h, i, 1, aligns[i], True, True, True) for i, h in enumerate(table.header)], True)
    )
    for number, cells in enumerate(table.rows, 1):
        keep = len(table.rows) <= KEPT_WHOLE if number < len(table.rows) else bool(table.notes)
        if len(cells) < len(widths):
            rows.append(row([cell(cells[0], 0, len(widths), "left", True, True)]))
        else:
            rows.append(row([cell(c, i, 1, aligns[i], False, keep) for i, c in enumerate(cells)]))
    margins = "".join(f'<w:{side} w:w="70" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {_NAMESPACE}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f"<w:tblBorders>{_RULE.format('top', 8)}{_RULE.format('bottom', 8)}</w:tblBorders>"
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f'<w:tblLook w:val="0420" w:firstRow="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
