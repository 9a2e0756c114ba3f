"""What figures are made of. matplotlib is slow to import, so it waits until one is painted."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, Unpack

import numpy as np

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.core.words import joined
from assess.report.elements import Label
from assess.results.estimates import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any

# Okabe and Ito's palette, which color-blind readers can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
BLUE, RED, GREEN = COLORS[:3]
SEX_COLORS = {"": BLUE, "Females": BLUE, "Males": RED, "Sexes combined": GREEN}  # by title
DASHES = ("-", "--", ":", "-.")
MIRRORED = " Females are above the line, and males are below it."  # for a caption
AGE_AXIS = "Age (years)"
T = TypeVar("T")


def line_style(position: int) -> dict[str, Any]:
    """Lines differ by more than their color."""
    dashes = DASHES[(position + position // len(COLORS)) % len(DASHES)]
    return {"color": COLORS[position % len(COLORS)], "linestyle": dashes}


def named(label: object) -> dict[str, Any]:
    """A legend entry. The space keeps matplotlib from hiding a name that starts with `_`."""
    return {"label": f" {label}"}


def line(ax: Axes, points: Mapping[int, float], label: str, *form: str, **style: Any) -> None:
    """A series with an entry in the legend. `form` and `style` are as `Axes.plot` takes them."""
    ax.plot(list(points), list(points.values()), *form, **style, **named(label))


def lines(ax: Axes, series: Mapping[str, Mapping[int, float]], **style: Any) -> None:
    for position, (name, points) in enumerate(series.items()):
        own = line_style(position) | {"marker": "o" if 0 < len(points) < 4 else ""}
        line(ax, points, name, **own | style)


def band(ax: Axes, series: Mapping[int, Estimate], label: str = "", color: str = BLUE) -> None:
    """A series as a line within its 95% interval."""
    points = [(year, row.estimate, row.lower, row.upper) for year, row in series.items()]
    ribbon(ax, points, label, color)


def ribbon(ax: Axes, points: Sequence[Sequence[float | None]], label: str, color: str) -> None:
    """Each point is a year, a value and its two bounds. What is unknown leaves a gap."""
    x, y, lower, upper = np.array(points, dtype=float).reshape(-1, 4).T
    ax.fill_between(x, lower, upper, color=color, alpha=0.18, linewidth=0)
    marker = "_" if sum(point[1] is not None for point in points) == 1 else ""
    ax.plot(x, y, color=color, marker=marker, markersize=12, **(named(label) if label else {}))


def bars(
    ax: Axes, heights: Mapping[int, float], label: str, color: str = BLUE, bottom: Any = 0
) -> None:
    """Bars by year, as one artist, where `Axes.bar` makes one for each."""
    from matplotlib.collections import PolyCollection

    heights = {year: height for year, height in heights.items() if not math.isnan(height)}
    corners = np.zeros((len(heights), 4, 2))
    corners[:, :, 0] = np.array(list(heights))[:, None] + [-0.4, -0.4, 0.4, 0.4]
    corners[:, :, 1] = np.outer(list(heights.values()), [0, 1, 1, 0]) + np.reshape(bottom, (-1, 1))
    drawn = PolyCollection(list(corners), facecolors=color, linewidths=0, **named(label))
    ax.add_collection(drawn)
    ax.autoscale_view()


def steps(ax: Axes, heights: Floats, edges: Sequence[float], label: str) -> None:
    """A gray histogram. `Axes.stairs` is slow, as it finds its limits one segment at a time."""
    from matplotlib.patches import StepPatch

    outline = StepPatch(heights, edges, facecolor="0.75", linewidth=0, **named(label))
    outline.sticky_edges.y.append(0)
    ax.add_artist(outline)
    ax.update_datalim([(edges[0], min(heights.min(), 0)), (edges[-1], max(heights.max(), 0))])


def top_below_spikes(values: Iterable[float], at_least: float = 0) -> float | None:
    """A top for an axis, if a few values would flatten all the others."""
    every = [value for value in values if not math.isnan(value)] or [0.0]
    top = max(2 * float(np.quantile(every, 0.9)), at_least)
    return top if max(every) > 2 * top > 0 else None


def above_the_top(points: Mapping[int, float], top: float | None) -> str:
    """A sentence for the caption, with what that top cuts off."""
    cut = [f"{year} ({value:.3g})" for year, value in points.items() if top and value > top]
    values, are = ("values", "are") if cut[1:] else ("value", "is")
    return f" The {values} for {joined(cut)} {are} off the scale." if cut else ""


class PanelOptions(TypedDict, total=False):
    zero: bool  # whether each y axis starts at zero, as it does by default
    columns: int
    most: int  # panels on one figure
    height: float  # of a row of panels
    share_y: bool
    share_x: bool
    alt: str  # where it cannot be read off the drawing


@frozen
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


@frozen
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


def mirror_line(ax: Axes) -> None:
    """The line at zero, below which males hang. `Axes.axhline` would rescale the panel."""
    from matplotlib.lines import Line2D

    across = ax.get_yaxis_transform()
    ax.add_artist(Line2D([0, 1], [0, 0], color="black", linewidth=0.5, transform=across))
    ax.update_datalim([(0, 0)], updatex=False)
    ax.yaxis.set_major_formatter(lambda value, _: f"{abs(round(value, 10)):g}")


def in_percents(axis: Any, decimals: int | None = 0) -> None:
    from matplotlib.ticker import PercentFormatter

    axis.set_major_formatter(PercentFormatter(1, decimals=decimals))
