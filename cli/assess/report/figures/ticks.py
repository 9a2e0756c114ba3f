"""The ticks of an axis, as one artist. matplotlib's own would take half of a figure's time."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis, XAxis
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

LENGTH, GAP, FONT_SIZE, LINE_WIDTH = 3.5, 6.5, 8, 0.8  # in points; the gap is up to a label
DIGIT_HEIGHT = 0.73 * FONT_SIZE


def ticks_of(axis: Axis) -> dict[float, str]:
    """Those within its limits, with their labels."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    values = [float(v) for v in axis.get_majorticklocs() if low - slack <= v <= high + slack]
    return dict(zip(values, axis.get_major_formatter().format_ticks(values), strict=True))


@lru_cache(maxsize=1024)
def _outline(label: str, is_below: bool) -> Path:
    """In points from its tick's place on the axis."""
    letters = TextPath((0, 0), label, size=FONT_SIZE)
    corners = np.asarray(letters.vertices)
    left, right = corners[:, 0].min(initial=0), corners[:, 0].max(initial=0)
    shift = (
        (-(left + right) / 2, -GAP - DIGIT_HEIGHT)
        if is_below
        else (-GAP - right, -DIGIT_HEIGHT / 2)
    )
    return Path(corners + shift, letters.codes)


class Ticks(Artist):
    """The axis's limits must be final."""

    def __init__(self, axis: Axis, is_labeled: bool) -> None:
        super().__init__()
        self.is_below = isinstance(axis, XAxis)
        self.labels = {at: label * is_labeled for at, label in ticks_of(axis).items()}
        ax = axis.axes
        self.set_transform(ax.get_xaxis_transform() if self.is_below else ax.get_yaxis_transform())

    def draw(self, renderer: Any) -> None:
        points = np.array([(at, 0) if self.is_below else (0, at) for at in self.labels])
        mark = Path([(0, 0), (0, -LENGTH) if self.is_below else (-LENGTH, 0)])
        pen, brush = renderer.new_gc(), renderer.new_gc()
        pen.set_linewidth(LINE_WIDTH)
        brush.set_linewidth(0)
        brush.set_snap(False)
        places = self.get_transform().transform(points.reshape(-1, 2))
        for (x, y), label in zip(places, self.labels.values(), strict=True):
            there = Affine2D().scale(renderer.points_to_pixels(1)).translate(x, y)
            renderer.draw_path(pen, mark, there)
            if label.strip():
                renderer.draw_path(brush, _outline(label, self.is_below), there, (0, 0, 0))
        pen.restore()
        brush.restore()
