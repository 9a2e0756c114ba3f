"""Fitting text and tables to slides. Sizes are in points, and widths of text are estimates."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from assess.core.frozen import frozen
from assess.report.formats.grid import placed_cells
from assess.report.nodes import Node, row_lists
from assess.report.slides.points import Point, Run, Sorted

TEXT_SIZES = (24, 20, 18)  # the largest that fits is taken
BESIDE_EXHIBIT = 18
TABLE_SIZES = (24, 20, 18, 16, 14)
LETTER, LINE, GAP = 0.5, 1.2, 0.45  # of the size: a letter's width, a line, and a paragraph's gap
INDENT, MARGIN = 27, 7.2  # of each level of a list, and inside a box of text
ROW_MARGIN = 1  # above and below a cell's text


class Room(NamedTuple):
    width: float
    height: float


def text_height(points: list[Point], size: float, width: float) -> float:
    def lines(point: Point) -> int:
        room = width - 2 * MARGIN - INDENT * (point.level + point.has_bullet)
        return _lines(point.text, size, room)

    return sum(size * (LINE * lines(point) + GAP) for point in points) + MARGIN * bool(points)


def _lines(text: str, size: float, width: float) -> int:
    return max(math.ceil(len(text) * size * LETTER / max(width, size) - 1e-9), 1)


def text_parts(points: list[Point], room: Room) -> list[tuple[list[Point], float]]:
    """Each slide's points, and their size."""
    for size in TEXT_SIZES:
        if text_height(points, size, room.width) <= room.height:
            return [(points, size)]
    parts: list[list[Point]] = [[]]
    for point in points:
        if parts[-1] and text_height([*parts[-1], point], size, room.width) > room.height:
            parts.append([])
        parts[-1].append(point)
    return [(part, size) for part in parts]


class Box(NamedTuple):
    """A cell."""

    runs: list[Run]
    column: int
    across: int
    down: int
    align: str  # as pandoc names it

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


@frozen
class Grid:
    """A table, at a size of text."""

    head: list[list[Box]]
    body: list[list[Box]]
    count: int  # of columns
    size: float = TABLE_SIZES[0]
    widths: tuple[float, ...] = ()
    least_width: float = 0  # in which no word or number would break

    def height_of(self, row: list[Box]) -> float:
        def lines(box: Box) -> int:
            width = sum(self.widths[box.column : box.column + box.across]) - 2 * MARGIN
            return math.ceil(_lines(box.text, self.size, width) / box.down)

        return self.size * LINE * max(map(lines, row), default=1) + 2 * ROW_MARGIN

    @property
    def height(self) -> float:
        return sum(map(self.height_of, [*self.head, *self.body]))


def grid_of(table: Node, text: Sorted) -> Grid:
    """`text` takes any image or footnote that a cell holds."""
    columns, head = table["c"][2], row_lists(table)[0]

    def box(column: int, cell: list[Any]) -> Box:
        _, align, down, across, blocks = cell
        points = Sorted(text.label, [], text.shown, text.notes).add(blocks).points
        runs = [run for point in points for run in (Run(" "), *point.runs)][1:]
        side = columns[column][0] if align["t"] == "AlignDefault" else align
        return Box(runs, column, across, down, side["t"])

    rows = [[box(*each) for each in row if each[0] < len(columns)] for row in placed_cells(table)]
    return Grid(rows[: len(head)], rows[len(head) :], len(columns))


def table_parts(grid: Grid, room: Room) -> list[Grid]:
    """At the largest size that fits one slide, or else at the smallest over several."""
    for size in TABLE_SIZES:
        widths, least = _widths(grid, size, room.width)
        grid = replace(grid, size=size, widths=widths, least_width=least)
        if grid.height <= room.height and least <= room.width:
            return [grid]
    return list(_one_after_another(grid, room.height))


def _widths(grid: Grid, size: float, room: float) -> tuple[tuple[float, ...], float]:
    """Those of the columns, and the least width in which no word or number would break."""

    def width(letters: int) -> float:
        return (letters + 1) * size * LETTER + 2 * MARGIN

    least, wanted = [], []
    for column in range(grid.count):
        boxes = (box for row in (*grid.head, *grid.body) for box in row)
        texts = [box.text for box in boxes if box.column == column and box.across == 1]
        least.append(width(max((len(word) for t in texts for word in t.split()), default=0)))
        wanted.append(max(width(max(map(len, texts), default=0)), least[-1]))
    if sum(wanted) <= room:
        return tuple(each + (room - sum(wanted)) / grid.count for each in wanted), sum(least)
    if sum(least) >= room:
        return tuple(each * room / sum(least) for each in least), sum(least)
    share = (room - sum(least)) / (sum(wanted) - sum(least))
    return tuple(a + share * (b - a) for a, b in zip(least, wanted, strict=True)), sum(least)


def _one_after_another(grid: Grid, height: float) -> Iterator[Grid]:
    """In about equal parts, each with the heading. Rows that share a cell stay together."""
    room = height - replace(grid, body=[]).height
    heights = list(map(grid.height_of, grid.body))
    target = sum(heights) / max(math.ceil(sum(heights) / max(room, 1)), 1)
    start = joined_until = 0
    for place, row in enumerate(grid.body):
        used = sum(heights[start:place])
        if place >= joined_until and used and (used >= target or used + heights[place] > room):
            yield replace(grid, body=grid.body[start:place])
            start = place
        is_subheading = len(row) == 1 < grid.count
        joined_until = max(joined_until, *(place + box.down + is_subheading for box in row), 0)
    yield replace(grid, body=grid.body[start:])
