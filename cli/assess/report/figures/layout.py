"""Laying panels out on a figure, with their titles, axis labels and one legend.

Margins follow from the length of the text, in inches. That is several times quicker than
matplotlib's own layout, which measures every tick twice.
"""

import math
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, MaxNLocator

from assess.report.elements import LARGE_NUMBERS, Label, Markup
from assess.report.figures.alt_text import description
from assess.report.figures.marks import Grid
from assess.report.figures.panel import Panel, share
from assess.report.figures.ticks import Ticks, ticks_of

WIDTH, TALLEST, LOWEST_ROW = 6.5, 7.4, 0.8
NARROW = 1.35  # a panel across which four years would touch
LINE, DIGIT = 0.16, 0.07  # the height of a line of text, and the width of a tick's digit


def paint(grid: Grid, canvas: Canvas, stamp: str, height: float = 0) -> str:
    """Draw on a matplotlib figure, and say what was drawn. With no height it takes its own."""
    items = grid.items
    canvas.set_figheight(height or TALLEST)  # until the panels are arranged
    axes: list[Axes] = []
    titles = [textwrap.fill(t, 76 // grid.columns, max_lines=2, placeholder="...") for t in items]
    for title, item in zip(titles, items.values(), strict=True):
        ax = canvas.add_axes(Panel(canvas))
        axes.append(ax)
        _set_ticks(ax, grid)
        ax.set_title(title, loc="left", y=1.0, pad=4)
        grid.draw(ax, item)
    if grid.shares_x:
        share([ax.xaxis for ax in axes])
    if grid.options.get("share_y"):
        share([ax.yaxis for ax in axes])
    if grid.options.get("zero", True):
        for ax, top in [(ax, ax.get_ylim()[1]) for ax in axes]:
            ax.set_ylim(0, 1.03 * top)
    title_lines = max(len(title.splitlines()) for title in titles)
    _arrange(canvas, axes, grid, title_lines, _add_legend(canvas, axes), stamp, height)
    for position, ax in enumerate(axes):
        is_above_another = grid.shares_x and position + grid.columns < len(axes)
        is_beside_another = grid.options.get("share_y") and position % grid.columns
        for axis, is_bare in ((ax.xaxis, is_above_another), (ax.yaxis, is_beside_another)):
            axis.set_visible(False)
            canvas.add_artist(Ticks(axis, is_labeled=not is_bare))
    drawn = dict(zip(items, axes, strict=True))
    return grid.options.get("alt") or description(drawn, str(grid.x), str(grid.y))


def _set_ticks(ax: Axes, grid: Grid) -> None:
    is_whole, steps = str(grid.x).startswith(("Year", "Age", "Start")), [1, 2, 5, 10]
    bins = {1: 9, 2: 5}.get(grid.columns, 4) if is_whole else {1: 7, 2: 5}.get(grid.columns, 3)
    number = FuncFormatter(_tick_label)
    across = MaxNLocator(bins, integer=is_whole, steps=steps, min_n_ticks=2 - is_whole)
    ax.xaxis.set_major_locator(across)
    ax.xaxis.set_major_formatter("{x:.0f}" if is_whole else number)
    y_bins = 7 if grid.columns == 1 else 5
    y_is_whole = str(grid.y).startswith(("Age", "Data sets"))
    ax.yaxis.set_major_locator(MaxNLocator(y_bins, steps=steps, integer=y_is_whole))
    ax.yaxis.set_major_formatter(number)


def _tick_label(value: float, _: object) -> str:
    thousands = 4 if abs(value) >= 1e12 else 3 if abs(value) >= 1e9 else 0
    digits = f"{round(value / 1000**thousands, 14):,.10g}".replace("-", "−")
    return digits + LARGE_NUMBERS.get(thousands, "")


def _add_legend(canvas: Canvas, axes: list[Axes]) -> int:
    """One legend of whatever the panels labeled. Return how many lines it takes."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if len(entries) < 2:
        return 0
    texts = [label if len(label) < 45 else label[:42] + "..." for label in entries]
    columns = min(len(texts), 100 // (max(map(len, texts)) + 8))
    canvas.legend(entries.values(), texts, loc="upper center", ncols=columns, borderaxespad=0.1)
    return math.ceil(len(texts) / columns)


def _arrange(
    canvas: Canvas,
    axes: list[Axes],
    grid: Grid,
    title_lines: int,
    legend_lines: int,
    stamp: str,
    height: float,
) -> None:
    stamp = textwrap.fill(stamp, 130, max_lines=3)
    gap_down = 0.12 + LINE * (title_lines + (not grid.shares_x))
    top = 0.12 + LINE * title_lines + 0.18 * legend_lines
    foot = 0.04 + 0.11 * len(stamp.splitlines())
    bottom = foot + 0.24 + (LINE if str(grid.x) else 0)
    row_height = grid.options.get("height", {1: 2.4, 2: 1.9}.get(grid.columns, 1.5))
    row_height = min(row_height, (TALLEST - 1) / grid.rows - LINE * title_lines)
    if height:
        row_height = max((height - top - bottom + gap_down) / grid.rows - gap_down, LOWEST_ROW)
    y_label = _text(grid.y, int(17 * row_height * grid.rows))
    digits = max((len(label) for ax in axes for label in ticks_of(ax.yaxis).values()), default=0)
    ticks = 0.12 + DIGIT * digits
    left = 0.08 + LINE * len(y_label["s"].splitlines()) + ticks
    gap_across = 0.25 if grid.options.get("share_y") else ticks + 0.1
    inner_height = grid.rows * (row_height + gap_down) - gap_down
    inner_width, height = WIDTH - left - 0.22, top + inner_height + bottom
    width = (inner_width + gap_across) / grid.columns - gap_across

    canvas.set_size_inches(WIDTH, height)
    for position, ax in enumerate(axes):
        if width < NARROW and isinstance(ticker := ax.xaxis.get_major_locator(), MaxNLocator):
            ticker.set_params(nbins=3)
        row, column = divmod(position, grid.columns)
        x = left + column * (width + gap_across)
        y = height - top - row_height - row * (row_height + gap_down)
        keys = 0.75 if ax.child_axes else 0  # room for a color bar
        ax.set_position((x / WIDTH, y / height, (width - keys) / WIDTH, row_height / height))
    center, middle = (left + inner_width / 2) / WIDTH, (bottom + inner_height / 2) / height
    canvas.text(center, foot / height, **_text(grid.x, 90), ha="center", va="bottom")
    y_label |= {"rotation": 90, "multialignment": "center"}
    canvas.text(0.04 / WIDTH, middle, **y_label, ha="left", va="center")
    canvas.text(0.995, 0.02 / height, stamp, ha="right", va="bottom", size=6.5, color="0.35")


def _text(label: Label, width: int) -> dict[str, Any]:
    if isinstance(label, Markup) and "_{" in label.source:
        runs = (rf"$_\mathrm{{{t}}}$".replace("%", r"\%") if low else t for t, low in label.runs)
        return {"s": "".join(runs), "parse_math": True}
    return {"s": textwrap.fill(str(label), width, max_lines=3, placeholder="...")}
