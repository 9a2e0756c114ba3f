"""What figures are made of. matplotlib is slow to import, so it waits until one is painted."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, Unpack

import numpy as np

from assess.report.elements import Label
from assess.results.estimates import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
BLUE, RED, GREEN = COLOURS[:3]
DASHES = ("-", "--", ":", "-.")
T = TypeVar("T")


def line_style(position: int) -> dict[str, Any]:
    """Lines differ by more than their colour."""
    dashes = DASHES[(position + position // len(COLOURS)) % len(DASHES)]
    return {"color": COLOURS[position % len(COLOURS)], "linestyle": dashes}


def named(label: object) -> dict[str, Any]:
    """A legend entry. The space keeps matplotlib from hiding a name that starts with `_`."""
    return {"label": f" {label}"}


def band(ax: Axes, series: Mapping[int, Estimate], label: str = "", colour: str = BLUE) -> None:
    """A series as a line within its 95% interval."""
    rows = series.values()
    ribbon(
        ax,
        list(series),
        [r.estimate for r in rows],
        [r.lower for r in rows],
        [r.upper for r in rows],
        label,
        colour,
    )


def ribbon(
    ax: Axes,
    x: Sequence[float],
    y: Sequence[Any],
    lower: Sequence[Any],
    upper: Sequence[Any],
    label: str,
    colour: str,
) -> None:
    def known(values: Sequence[Any]) -> list[float]:
        return [math.nan if value is None else value for value in values]

    ax.fill_between(x, known(lower), known(upper), color=colour, alpha=0.18, linewidth=0)
    marker = "_" if sum(value is not None for value in y) == 1 else ""
    ax.plot(
        x, known(y), color=colour, marker=marker, markersize=12, **(named(label) if label else {})
    )


def lines(ax: Axes, series: Mapping[str, Mapping[int, float]]) -> None:
    for position, (name, values) in enumerate(series.items()):
        marker = "o" if len(values) < 4 else ""
        ax.plot(
            list(values),
            list(values.values()),
            marker=marker,
            **line_style(position),
            **named(name),
        )


def bars(
    ax: Axes, heights: Mapping[int, float], label: str, colour: str = BLUE, bottom: Any = 0
) -> None:
    """Bars by year, as one artist, where `Axes.bar` makes one for each."""
    from matplotlib.collections import PolyCollection

    corners = np.zeros((len(heights), 4, 2))
    corners[:, :, 0] = np.array(list(heights))[:, None] + [-0.4, -0.4, 0.4, 0.4]
    corners[:, :, 1] = np.outer(list(heights.values()), [0, 1, 1, 0]) + np.reshape(bottom, (-1, 1))
    ax.add_collection(
        PolyCollection(list(corners), facecolors=colour, linewidths=0, **named(label))
    )
    ax.autoscale_view()


def points_of(series: Mapping[int, Estimate]) -> dict[int, float]:
    return {year: row.estimate for year, row in series.items()}


class PanelOptions(TypedDict, total=False):
    zero: bool  # whether each y axis starts at zero, as it does by default
    columns: int
    most: int  # panels on one figure
    height: float  # of a row of panels
    share_y: bool
    share_x: bool


@dataclass(frozen=True)
class Grid:
    items: Mapping[str, Any]  # by each panel's title
    draw: Callable[[Axes, Any], object]
    x: Label
    y: Label
    columns: int
    rows: int
    options: PanelOptions

    @property
    def shares_x(self) -> bool:
        return self.options.get("share_x", True)


@dataclass(frozen=True)
class Figure:
    caption: str
    grid: Grid
    of: str = ""  # what fills the blank in its declared name
    page: int = 1  # a later one continues the figure before it


def panels(
    caption: str,
    items: Mapping[str, T],
    draw: Callable[[Axes, T], object],
    y: Label,
    x: Label = "Year",
    of: str = "",
    **options: Unpack[PanelOptions],
) -> Iterator[Figure]:
    """A panel for each item, under its title, on as many figures as keep them legible."""
    pages = math.ceil(len(items) / options.get("most", 12))
    size = math.ceil(len(items) / max(pages, 1))
    for page in range(pages):
        shown = dict(list(items.items())[page * size : (page + 1) * size])
        columns = min(options.get("columns", 2 if size in (2, 4) else 3), len(shown))
        grid = Grid(shown, draw, x, y, columns, math.ceil(len(shown) / columns), options)
        yield Figure(caption, grid, of, page + 1)


def single(
    caption: str,
    draw: Callable[[Axes], object],
    y: Label,
    x: Label = "Year",
    of: str = "",
    **options: Unpack[PanelOptions],
) -> Iterator[Figure]:
    return panels(caption, {"": None}, lambda ax, _: draw(ax), y, x, of, **options)


def in_percents(axis: Any, decimals: int | None = 0) -> None:
    from matplotlib.ticker import PercentFormatter

    axis.set_major_formatter(PercentFormatter(1, decimals=decimals))
