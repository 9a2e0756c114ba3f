"""The rows and cells of a table of pandoc's."""

from typing import Any

from assess.report.formats.grid import placed_cells
from assess.report.nodes import Node, attributes, node, row_lists
from assess.report.old_chapter.draft import caption, inlines_of, plain_words

Cell = list[Any]  # its attributes, alignment, the rows and columns that it spans, and its blocks
Row = list[Any]  # its attributes and cells


def rows_of(table: Node) -> list[Row]:
    return [row for rows in row_lists(table) for row in rows]


def cells_of(table: Node) -> list[Cell]:
    return [cell for row in rows_of(table) for cell in row[1]]


def unmerged(table: Node) -> list[list[list[Node]]]:
    """Each row's blocks by column. A merged cell's content goes in its top left position."""
    grid = []
    for row in placed_cells(table):
        held = {column: cell[4] for column, cell in row}
        width = max(len(table["c"][2]), max(held, default=0) + 1)
        grid.append([held.get(column, []) for column in range(width)])
    return grid


def texts_of(table: Node) -> list[list[str]]:
    return [[plain_words(blocks) for blocks in row] for row in unmerged(table)]


def simple_table(
    rows: list[list[list[Node]]], label: str = "", words: list[Node] | None = None
) -> Node:
    """Of rows of blocks, each cell on one line. The first row is the head, unless it is alone."""
    width = max(map(len, rows))

    def row(cells: list[list[Node]]) -> Row:
        lines = [[node("Plain", inlines_of(each))] for each in cells + [[]] * (width - len(cells))]
        return [attributes(), [[attributes(), node("AlignDefault"), 1, 1, each] for each in lines]]

    columns = [[node("AlignDefault"), node("ColWidthDefault")] for _ in range(width)]
    head = [attributes(), [row(each) for each in rows[: len(rows) > 1]]]
    body = [attributes(), 0, [], [row(each) for each in rows[len(rows) > 1 :]]]
    parts = [columns, head, [body], [attributes(), []]]
    return node("Table", [attributes(label), caption(words or []), *parts])
