"""The one style of every figure, and turning a drawing into image files."""

import io
import math
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from numpy.typing import NDArray

from assess.core.progress import Advance
from assess.report.elements import DPI, Figure
from assess.report.figures.layout import WIDTH
from assess.report.figures.png import png
from assess.results.estimates import Estimate

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
BLUE, RED, GREEN = COLOURS[:3]
DASHES = ("-", "--", ":", "-.")
PAGE_HEIGHT = 9  # inches
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 3.5,
    "ytick.labelsize": 8,
    "svg.hashsalt": "assess",
    "text.hinting": "none",  # which 300 dpi does not need
    "text.parse_math": False,  # a name with dollar signs stays text
}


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
    corners = np.zeros((len(heights), 4, 2))
    corners[:, :, 0] = np.array(list(heights))[:, None] + [-0.4, -0.4, 0.4, 0.4]
    corners[:, :, 1] = np.outer(list(heights.values()), [0, 1, 1, 0]) + np.reshape(bottom, (-1, 1))
    ax.add_collection(
        PolyCollection(list(corners), facecolors=colour, linewidths=0, **named(label))
    )
    ax.autoscale_view()


def points_of(series: Mapping[int, Estimate]) -> dict[int, float]:
    return {year: row.estimate for year, row in series.items()}


def render(
    figures: Sequence[Figure], labels: list[str], with_svg: bool, advance: Advance = lambda *_: None
) -> list[tuple[str, dict[str, bytes]]]:
    """Each one's alt text and files by extension. A PNG is compressed as the next is drawn."""
    images = []
    # One renderer serves them all, since matplotlib remembers the size of each text by renderer.
    renderer = _renderer(PAGE_HEIGHT * DPI)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), ThreadPoolExecutor(1) as pool:
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the caption has the name in full
        for figure in figures:
            canvas = Canvas(dpi=DPI)
            alt = figure.paint(canvas, "; ".join(labels))  # it is often copied out of its report
            pixels, svg = _pixels(canvas, renderer), io.BytesIO()
            if with_svg:
                canvas.savefig(svg, format="svg", metadata={"Date": None})
            images.append((alt, pool.submit(png, pixels, DPI), svg.getvalue()))
            advance(len(images), len(figures))
    return [
        (alt, {"png": file.result()} | ({"svg": svg} if svg else {})) for alt, file, svg in images
    ]


def _pixels(canvas: Canvas, renderer: Any) -> NDArray[np.uint8]:
    """A figure is drawn at the foot of the renderer's surface."""
    height = int(canvas.bbox.height)
    if height > renderer.height:
        renderer = _renderer(height)
    surface = np.asarray(renderer.buffer_rgba())[-height:]
    surface[:] = 255
    canvas.patch.set_visible(False)
    canvas.draw(renderer)
    canvas.patch.set_visible(True)
    return surface.copy()


def _renderer(height: int) -> Any:
    kind: Any = RendererAgg
    return kind(round(WIDTH * DPI), height, DPI)
