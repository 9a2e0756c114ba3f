"""A table as a node of pandoc's."""

import math
from functools import lru_cache

from assess.report import nodes
from assess.report.elements import Cell, Table, cell_text
from assess.report.formats.paper_size import LETTER, Paper
from assess.report.nodes import Node, attributes, node

PAGE_LETTERS = LETTER.letters
_WIDTHS = dict.fromkeys(",.:;()/ ijlft", 0.6) | dict.fromkeys("%mMW", 1.7)  # a digit's is 1
_CAPITAL, _BOLD = 1.4, 1.08
_SHORT_HEADING, _SHORT_TEXT = 11, 24  # letters, which are not worth wrapping


@lru_cache(maxsize=20_000)  # each way of dividing a table measures its cells again
def letters_in(text: str) -> float:
    """Its width, in digits."""
    return sum(_WIDTHS.get(each, _CAPITAL if each.isupper() else 1) for each in text)


def column_letters(table: Table, paper: Paper = LETTER) -> list[int]:
    """Each column fits its cells and its heading's longest word. Text gives way to numbers."""
    widths = _widths(table, paper, _SHORT_HEADING)
    return widths if sum(widths) <= paper.letters else _widths(table, paper, 0)


def _widths(table: Table, paper: Paper, unwrapped: int) -> list[int]:
    rows, right = [row for row in table.rows if len(row) > 1], table.right_aligned
    widths, least = [], []
    for i, label in enumerate(map(str, table.header)):
        cells = {cell_text(row[i]) for row in rows}
        heading = max(_longest_word(label), min(letters_in(label), unwrapped)) * _BOLD
        widths.append(math.ceil(max(heading, 1, *map(letters_in, cells))) + paper.padding)
        unbroken = math.ceil(max([heading, *map(_longest_word, cells)])) + paper.padding
        least.append(min(max(unbroken, _SHORT_TEXT), paper.letters // 3))
    longest = 32 if len(widths) < 6 else 22  # a group's heading wraps beyond this
    widths = table.widened_for_groups(
        widths, lambda group: min(math.ceil(letters_in(group) * _BOLD), longest) + paper.padding
    )
    for i in sorted(range(len(widths)), key=lambda i: -widths[i]):
        if not right[i]:
            excess = sum(widths) - paper.letters
            widths[i] = min(widths[i], max(widths[i] - excess, least[i]))
    return widths


def _longest_word(text: str) -> float:
    return max(map(letters_in, text.split()), default=0)


def table_node(table: Table, on_paper: bool, paper: Paper = LETTER) -> Node:
    def cell(content: list[Node], span: int = 1, align: str = "AlignDefault") -> list[object]:
        return [attributes(), node(align), 1, span, [node("Plain", content)]]

    def row(cells: list[Cell]) -> list[object]:
        if len(cells) < len(table.header):
            subheading = [node("Strong", nodes.inlines(cells[0]))]
            return [attributes(), [cell(subheading, len(table.header))]]
        return [attributes(), [cell(nodes.inlines(each)) for each in cells]]

    widths = column_letters(table, paper)
    spare = min(max(paper.letters - sum(widths), 0) / len(widths), 2)  # which parts the columns
    whole = max(sum(widths), paper.letters)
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
