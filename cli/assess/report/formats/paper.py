"""Fitting a table to pages of paper."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from assess.report.elements import Cell, Table, cell_text
from assess.report.formats.grid import column_letters, letters_in
from assess.report.formats.paper_size import LETTER, Paper
from assess.report.tables.paging import column_parts

LONG, NARROW = 24, 3  # rows and columns, of a table that would leave most of its page empty
FEWEST_ROWS = 5  # that go on to a page of their own
LABEL_LETTERS = 50  # that a caption may gain: its number, "(continued)" and the stock's name
RULES = 3  # points, of the lines above and below a table and its header


def whole_rows(paper: Paper) -> int:
    """The most rows of one line that a page holds below a caption."""
    room = paper.height - paper.caption.height_of(1, paper.width) - RULES
    return int(room / (paper.text.line + paper.text.spacing))


def pages_of(table: Table, paper: Paper = LETTER) -> Iterator[Table]:
    """Parts that each fit a page."""
    for part in side_by_side(table, paper):
        if part.rows:
            yield from _one_below_another(_folded(part, paper) if table.is_by_year else part, paper)


def paper_for(table: Table, paper: Paper = LETTER) -> Paper:
    """A series is set small if it then takes fewer pages."""
    count = _page_count(table, paper) if table.is_by_year else 1
    return paper.small if count > 1 and _page_count(table, paper.small) < count else paper


def _page_count(table: Table, paper: Paper) -> int:
    """Parts share a page where they can."""
    parts = list(pages_of(table, paper))
    count, left = 0, 0.0
    for part in [replace(each, notes=[]) for each in parts[:-1]] + parts[-1:]:
        height = _beside_rows(part, paper) + sum(_heights(part, paper))
        if height > left:
            count, left = count + 1, paper.height
        left -= height
    return count


def side_by_side(table: Table, paper: Paper = LETTER) -> list[Table]:
    """The fewest parts that are each no wider than a page, with about as many columns each."""

    def fit(parts: list[Table]) -> bool:
        return all(sum(column_letters(part, paper)) <= paper.letters for part in parts)

    best, fits, widths = [table], False, column_letters(table, paper)
    if sum(widths) <= paper.letters:
        return best
    narrowest = sum(total <= paper.letters for total in accumulate(sorted(widths)))
    for most in range(min(narrowest, len(widths) - 1), 0, -1):
        parts = column_parts(table, most)
        if fits and len(parts) > len(best):
            break
        if (these_fit := fit(parts)) or not fits:
            best, fits = parts, these_fit
    return best


def _folded(table: Table, paper: Paper) -> Table:
    """A long, narrow series runs on in further columns, as in a newspaper."""
    count, width = len(table.rows), len(table.header)
    is_long = sum(_heights(table, paper)) > _room(table, paper) or (
        count > LONG and width <= NARROW
    )
    across = paper.letters // sum(column_letters(table, paper))
    folds = min(across, max(math.ceil(count / LONG), 2))
    if not (is_long and folds > 1):
        return table
    length = math.ceil(count / folds)
    blank: list[Cell] = [""] * width
    padded = table.full_rows + [blank] * (length * folds - count)
    rows = [[cell for row in padded[i::length] for cell in row] for i in range(length)]
    return replace(table, header=table.header * folds, groups=table.groups * folds, rows=rows)


def _room(table: Table, paper: Paper) -> float:
    """The points that a page has for the rows."""
    return max(paper.height - _beside_rows(table, paper), paper.height / 2)


def _beside_rows(table: Table, paper: Paper) -> float:
    """The height of the caption, the header and the notes."""
    widths = column_letters(table, paper)
    taken = RULES + paper.caption.height_of(len(table.caption) + LABEL_LETTERS, paper.width)
    taken += sum(paper.note.height_of(len(note), paper.width) for note in table.notes)
    taken += _height(list(table.header), widths, paper)
    if table.groups:
        remaining = iter(widths)
        spanned = [sum(next(remaining) for _ in range(count)) for _, count in table.spans]
        taken += _height([group for group, _ in table.spans], spanned, paper)
    return taken


def _heights(table: Table, paper: Paper) -> list[float]:
    widths = column_letters(table, paper)
    columns = zip(table.texts_by_column, widths, strict=True)
    if all(letters_in(text) <= width - paper.padding for own, width in columns for text in own):
        line = paper.text.line + paper.text.spacing  # which is quicker than to measure each row
        return [line if len(row) > 1 else _height(row, [sum(widths)], paper) for row in table.rows]
    return [_height(row, widths if len(row) > 1 else [sum(widths)], paper) for row in table.rows]


def _height(row: list[Cell], widths: list[int], paper: Paper) -> float:
    pairs = zip(row, widths, strict=True)
    lines = max(_lines(cell_text(cell), width - paper.padding) for cell, width in pairs)
    return lines * paper.text.line + paper.text.spacing


def _lines(text: str, width: int) -> int:
    if letters_in(text) <= width:
        return 1
    lines, used = 1, 0.0
    for word in text.split():
        if used and used + letters_in(word) > width:
            lines, used = lines + 1, 0
        used += letters_in(f"{word} ")
    return lines


def _one_below_another(table: Table, paper: Paper) -> list[Table]:
    """Each part fills its page, or ends at a subheading in the lower half of it."""
    heights, room = _heights(table, paper), _room(table, paper)
    parts, start, count = [], 0, len(heights)
    while count - start > 1 and sum(heights[start:]) > room:
        end = start + 1
        while sum(heights[start : end + 1]) <= room:
            end += 1
        if end - start > 2 * FEWEST_ROWS:
            end = min(end, count - FEWEST_ROWS)
        lower_half = range((start + end) // 2 + 1, end + 1)
        end = max((row for row in lower_half if len(table.rows[row]) == 1), default=end)
        parts.append(replace(table, rows=table.rows[start:end]))
        start = end
    return [*parts, replace(table, rows=table.rows[start:])]
