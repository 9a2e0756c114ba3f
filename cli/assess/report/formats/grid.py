"""A table as a node of pandoc's."""

from assess.report import nodes
from assess.report.elements import Cell, Number, Table, cell_text
from assess.report.nodes import Node, attributes, node

PAGE_LETTERS, PADDING = 98, 2  # at the size of a table's text


def column_letters(table: Table) -> list[int]:
    """Each column fits its cells and its heading's longest word. Text gives way to numbers."""
    rows, right = [row for row in table.rows if len(row) > 1], table.right_aligned
    widths = []
    for i, label in enumerate(map(str, table.header)):
        # A bold capital is about half as wide again as a digit.
        words = label.split()
        longest_word = max((len(w) + sum(map(str.isupper, w)) // 2 for w in words), default=1)
        cells = (_letters(row[i]) for row in rows)
        widths.append(max(longest_word + 1, min(len(label) + 2, 11), *cells) + PADDING)
    longest = 32 if len(widths) < 6 else 22  # a group's heading wraps beyond this
    widths = table.widened_for_groups(widths, lambda group: min(len(group) + 2, longest) + PADDING)
    for i in sorted(range(len(widths)), key=lambda i: -widths[i]):
        if not right[i]:
            excess = sum(widths) - PAGE_LETTERS
            widths[i] = min(widths[i], max(widths[i] - excess, PAGE_LETTERS // 4))
    return widths


def _letters(cell: Cell) -> int:
    """A number's commas and point are narrow."""
    text = cell_text(cell)
    return len(text) - (isinstance(cell, Number) and ("," in text or "." in text))


def table_node(table: Table, on_paper: bool) -> Node:
    def cell(content: list[Node], span: int = 1, align: str = "AlignDefault") -> list[object]:
        return [attributes(), node(align), 1, span, [node("Plain", content)]]

    def row(cells: list[Cell]) -> list[object]:
        if len(cells) < len(table.header):
            subheading = [node("Strong", nodes.inlines(cells[0]))]
            return [attributes(), [cell(subheading, len(table.header))]]
        return [attributes(), [cell(nodes.inlines(each)) for each in cells]]

    widths = column_letters(table)
    spare = min(max(PAGE_LETTERS - sum(widths), 0) / len(widths), 1)  # for a template's wider font
    whole = max(sum(widths), PAGE_LETTERS)
    columns = [
        [
            node("AlignRight" if is_right else "AlignLeft"),
            node("ColWidth", (width + spare) / whole) if on_paper else node("ColWidthDefault"),
        ]
        for is_right, width in zip(table.right_aligned, widths, strict=True)
    ]
    groups = [cell(nodes.text(group), span, "AlignCenter") for group, span in table.spans]
    head = [row(list(table.header))]
    if groups:
        head.insert(0, [attributes(), groups])
    body = [attributes(), 1, [], [row(cells) for cells in table.rows]]
    parts = [columns, [attributes(), head], [body], [attributes(), []]]
    return node("Table", [attributes(), [None, []], *parts])
