"""Values by year and by age or length, as bubbles."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from assess.core.arrays import Floats
from assess.core.rows import Row
from assess.report.figures.marks import BLUE, RED, Axes, Figure, named, panels
from assess.report.rows import by_sex, columns_of, when

TALLEST = 3.1  # inches, of a panel
SIGNS = "Filled bubbles mark more fish observed than predicted, and open bubbles mark fewer."
LARGEST_RESIDUAL = 20  # that is drawn, since one far beyond it would cover its panel


def clipping_note(rows: list[Row]) -> str:
    """A sentence for a caption, if any residual is too large to draw."""
    is_clipped = any(abs(row["residual"] or 0) > LARGEST_RESIDUAL for row in rows)
    return f" Residuals beyond {LARGEST_RESIDUAL} are drawn at that size." if is_clipped else ""


def _times(rows: list[Row]) -> Floats:
    """Samples of one time stand side by side, and fill the gap to the next."""
    times = np.array(list(map(when, rows)))
    repeats = np.array([row.get("sample", 1) for row in rows])
    gap = np.diff(np.unique(times)).min(initial=1)
    return np.asarray(times + gap * (repeats - 1) / repeats.max())


def draw_bubbles(
    ax: Axes, points: Sequence[Floats], key: float, cell: float, is_signed: bool = True
) -> None:
    """`points` has x, y and the values, to which the areas are proportional.

    A bubble for `key`, which the legend shows, fills most of a `cell`, whose side is in points.
    """
    (x, y, values), area = points, cell**2 / key * 0.7
    values = values.clip(-LARGEST_RESIDUAL, LARGEST_RESIDUAL)
    filled = partial(ax.scatter, c=BLUE, alpha=0.7, linewidths=0)
    hollow = partial(ax.scatter, c="none", edgecolors=RED, linewidths=min(0.6, cell / 8))
    filled(x[values > 0], y[values > 0], area * values[values > 0])
    hollow(x[values < 0], y[values < 0], area * -values[values < 0])
    if is_signed:
        filled([], [], area * key, **named(f"{key:+g}"))
        hollow([], [], area * key, **named(f"−{key:g}"))
    else:
        filled([], [], area * key, **named(f"{key:g}"))
        filled([], [], area * key / 2, **named(f"{key / 2:g}"))
    ax.update_datalim(np.column_stack([x, y]))  # which holds those of no area too


def _bubbles(every: list[Row], column: str, height: float, ax: Axes, rows: list[Row]) -> None:
    points = [_times(rows), *map(np.array, columns_of(rows, "bin", column))]
    years, (bins, values) = _times(every), columns_of(every, "bin", column)
    key = 2.0 if column == "residual" else float(f"{np.abs(values).max() / 2:.1g}")
    across = 380 / max(np.ptp(years) + 2, len(set(years)))
    cell = min(across, 230 * height / TALLEST / len(set(bins)), 14)
    draw_bubbles(ax, points, key, cell, is_signed=column != "observed")
    ax.set_xlim(years.min() - 1, years.max() + 1)


def bubble_plot(
    caption: str, rows: list[Row], column: str, axis: str, of: str = ""
) -> Iterator[Figure]:
    """A panel for each sex. Any column but `observed` may be negative, or have gaps."""
    rows = [row for row in rows if row[column] is not None]
    sexes = by_sex(rows)
    height = min(TALLEST, 5.7 / max(len(sexes), 1))
    draw = partial(_bubbles, rows, column, height)
    return panels(caption, sexes, draw, axis, zero=False, height=height, of=of, columns=1)
