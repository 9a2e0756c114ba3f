"""Values by year and by age or length, as bubbles."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.core.rows import Row
from assess.report.figures.marks import BLUE, RED, Axes, Figure, named, panels
from assess.report.rows import by_sex, columns_of

TALLEST = 3.1  # inches, of a panel
LARGEST_RESIDUAL = 20  # that is drawn, since one far beyond it would cover its panel


def _bubbles(every: list[Row], column: str, height: float, ax: Axes, rows: list[Row]) -> None:
    """Areas are proportional to the values. A key bubble in the legend gives the scale."""
    years, bins, values = map(np.array, columns_of(rows, "year", "bin", column))
    all_years, all_bins, all_values = map(np.array, columns_of(every, "year", "bin", column))
    values = values.clip(-LARGEST_RESIDUAL, LARGEST_RESIDUAL)
    key = 2.0 if column == "residual" else float(f"{np.abs(all_values).max() / 2:.1g}")
    cell = min(380 / (np.ptp(all_years) + 2), 230 * height / TALLEST / len(set(all_bins)), 14)
    area = cell**2 / key * 0.7
    filled = partial(ax.scatter, c=BLUE, alpha=0.7, linewidths=0)
    hollow = partial(ax.scatter, c="none", edgecolors=RED, linewidths=0.6)
    filled(years, bins, area * values.clip(0))
    hollow(years, bins, area * -values.clip(None, 0))
    if column == "observed":
        filled([], [], area * key, **named(f"{key:g}"))
        filled([], [], area * key / 2, **named(f"{key / 2:g}"))
    else:
        filled([], [], area * key, **named(f"{key:+g}"))
        hollow([], [], area * key, **named(f"−{key:g}"))
    ax.set_xlim(all_years.min() - 1, all_years.max() + 1)


def bubble_plot(
    caption: str, rows: list[Row], column: str, axis: str, of: str = ""
) -> Iterator[Figure]:
    """A panel for each sex. Any column but `observed` may be negative, or have gaps."""
    rows = [row for row in rows if row[column] is not None]
    sexes = by_sex(rows)
    height = min(TALLEST, 5.7 / len(sexes))
    draw = partial(_bubbles, rows, column, height)
    return panels(caption, sexes, draw, axis, zero=False, height=height, of=of, columns=1)
