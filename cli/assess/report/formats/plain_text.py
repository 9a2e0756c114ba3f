"""Tables as lines of text for a terminal. Nothing is broken inside a word."""

import textwrap
from dataclasses import replace
from itertools import groupby, zip_longest

from rich.cells import cell_len

from assess.report.elements import Table, cell_text

GAP = 2
TEXT_WIDTHS = (30, 16)  # to which a column of text gives way: before its headings wrap, and after


def wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def plain_lines(table: Table, width: int) -> list[str]:
    """Text and headings wrap to fit. Columns that still do not are continued below."""
    cells = [[cell_text(cell) for cell in row] for row in table.rows]
    widths = _widths(table, cells, width, wraps_headings=False)
    if _total(widths) > width:
        widths = _widths(table, cells, width, wraps_headings=True)
    if _total(widths) > width:  # so a model's name, such as cubic_spline, wraps between its words
        spaced = [h.replace("_", " ") if isinstance(h, str) else h for h in table.header]
        table = replace(table, header=spaced)
        widths = _widths(table, cells, width, wraps_headings=True)
    header = [str(label) for label in table.header]
    right, lines = table.right_aligned, []
    for page in _pages(widths, width):
        own_widths, own_right = [widths[i] for i in page], [right[i] for i in page]
        lines += _group_lines(table, page, widths)
        lines += _row_lines([header[i] for i in page], own_widths, own_right, at_foot=True)
        lines.append("-" * _total(own_widths))
        for row in cells:
            if len(row) == 1:
                lines += wrapped(row[0], width)
            else:
                lines += _row_lines([row[i] for i in page], own_widths, own_right)
        lines.append("")
    return lines[:-1] + [line for note in table.notes for line in wrapped(note, width)]


def _total(widths: list[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def _longest_word(texts: list[str]) -> int:
    return max((cell_len(word) for text in texts for word in text.split()), default=0)


def _widths(table: Table, cells: list[list[str]], width: int, wraps_headings: bool) -> list[int]:
    def of_heading(text: str) -> int:
        return _longest_word([text]) if wraps_headings else cell_len(text)

    rows = [row for row in cells if len(row) > 1]
    columns = [[str(label), *(row[i] for row in rows)] for i, label in enumerate(table.header)]
    widths = [max([of_heading(heading), *map(cell_len, own)]) for heading, *own in columns]
    widths = table.widened_for_groups(widths, of_heading, GAP)
    right = table.right_aligned
    for i in sorted(range(len(widths)), key=lambda i: -widths[i]):
        least = max(TEXT_WIDTHS[wraps_headings], _longest_word(columns[i]))
        if not right[i] and widths[i] > least:
            widths[i] = max(widths[i] - max(_total(widths) - width, 0), least)
    return widths


def _pages(widths: list[int], width: int) -> list[list[int]]:
    """The columns of each. All start with the first."""
    pages = [[0]]
    for i in range(1, len(widths)):
        if len(pages[-1]) > 1 and _total([widths[j] for j in (*pages[-1], i)]) > width:
            pages.append([0])
        pages[-1].append(i)
    return pages


def _pad(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _row_lines(
    row: list[str], widths: list[int], right: list[bool], at_foot: bool = False
) -> list[str]:
    """`at_foot` lines up the cells' last lines, as a header's should."""
    step = -1 if at_foot else 1
    parts = [wrapped(text, width)[::step] for text, width in zip(row, widths, strict=True)]
    lines = list(zip_longest(*parts, fillvalue=""))[::step]
    return [(" " * GAP).join(map(_pad, line, widths, right)).rstrip() for line in lines]


def _group_lines(table: Table, page: list[int], widths: list[int]) -> list[str]:
    if not table.groups:
        return []
    runs = [(group, list(own)) for group, own in groupby(page, table.groups.__getitem__)]
    spans = [_total([widths[i] for i in own]) for _, own in runs]
    return _row_lines([group for group, _ in runs], spans, [True] * len(runs), at_foot=True)
