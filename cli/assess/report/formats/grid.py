"""A table as a node of pandoc's tree, and the widths and places of its cells."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from assess.report import nodes
from assess.report.elements import Cell, Table
from assess.report.formats.paper_size import LETTER, Paper
from assess.report.nodes import Node, attributes, node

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
    widths, least = [], []
    for label, cells in zip(map(str, table.header), table.texts_by_column, strict=True):
        widest, widest_word = _widest(cells)
        heading = max(_longest_word(label), min(letters_in(label), unwrapped)) * _BOLD
        widths.append(math.ceil(max(heading, 1, widest)) + paper.padding)
        unbroken = math.ceil(max(heading, widest_word)) + paper.padding
        least.append(min(max(unbroken, _SHORT_TEXT), paper.letters // 3))
    longest = 32 if len(widths) < 6 else 22  # a group's heading wraps beyond this
    widths = table.widened_for_groups(
        widths, lambda group: min(math.ceil(letters_in(group) * _BOLD), longest) + paper.padding
    )
    for i in sorted(range(len(widths)), key=lambda i: -widths[i]):
        if not table.right_aligned[i]:
            excess = sum(widths) - paper.letters
            widths[i] = min(widths[i], max(widths[i] - excess, least[i]))
    return widths


@lru_cache(maxsize=2000)
def _widest(cells: frozenset[str]) -> tuple[float, float]:
    """The letters in a column's widest cell, and in its widest word."""
    return max(map(letters_in, cells), default=0), max(map(_longest_word, cells), default=0)


def _longest_word(text: str) -> float:
    return max(map(letters_in, text.split()), default=0)


def _shares(table: Table, paper: Paper) -> list[float]:
    """Each column's share of the page's width."""
    widths = column_letters(table, paper)
    spare = min(max(paper.letters - sum(widths), 0) / len(widths), 2)  # extra space between them
    return [(width + spare) / max(sum(widths), paper.letters) for width in widths]


def placed_cells(table: Node) -> Iterator[list[tuple[int, list[Any]]]]:
    """Each row's cells, with the column in which each starts. A merged cell covers others."""
    covered: set[tuple[int, int]] = set()
    rows = (row for rows in nodes.row_lists(table) for row in rows)
    for place, (_, cells) in enumerate(rows):
        placed, column = [], 0
        for cell in cells:
            while (place, column) in covered:
                column += 1
            down, across = cell[2:4]
            covered |= {(place + i, column + j) for i in range(down) for j in range(across)}
            placed.append((column, cell))
        yield placed


def table_node(table: Table, on_paper: bool, paper: Paper = LETTER) -> Node:
    def cell(content: list[Node], span: int = 1, align: str = "AlignDefault") -> list[object]:
        return [attributes(), node(align), 1, span, [node("Plain", content)]]

    def row(cells: list[Cell]) -> list[object]:
        if len(cells) < len(table.header):
            subheading = [node("Strong", nodes.inlines(cells[0]))]
            return [attributes(), [cell(subheading, len(table.header))]]
        return [attributes(), [cell(nodes.inlines(each)) for each in cells]]

    unset = [node("ColWidthDefault")] * len(table.header)
    widths = [node("ColWidth", each) for each in _shares(table, paper)] if on_paper else unset
    columns = [
        [node("AlignRight" if is_right else "AlignLeft"), width]
        for is_right, width in zip(table.right_aligned, widths, strict=True)
    ]
    groups = [cell(nodes.text(group), span, "AlignCenter") for group, span in table.spans]
    head = [row(list(table.header))]
    if groups:
        head.insert(0, [attributes(), groups])
    body = [attributes(), 1, [], [row(cells) for cells in table.rows]]
    parts = [columns, [attributes(), head], [body], [attributes(), []]]
    return node("Table", [attributes(), [None, []], *parts])
