"""What the report's figures plot, read from matplotlib's artists. No image is made.

The tests of figures reach the report's own code only through `_painters` and `figure_names`.
"""

import ast

import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, StepPatch

from assess.report import contents
from assess.report.figures import layout
from shown import pattern_of


def _painters(results):
    """By name, a function that draws the figure on a blank matplotlib Figure."""
    return {
        declared.filled(each.of) + (f"_{each.page}" if each.page > 1 else ""): (
            lambda canvas, each=each: layout.paint(each.grid, canvas, "")
        )
        for declared, each in contents.figures_of(results)
    }


def figure_names():
    """Each declared name as a pattern, with a `*` for its blank."""
    return {pattern_of(declared) for declared in contents.declared_figures()}


def calls_in(file, *functions):
    nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    return [n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") in functions]


def panels(results, name):
    """A figure's panels, by title."""
    canvas = Figure()
    _painters(results)[name](canvas)
    return {" ".join(ax.get_title("left").split()): Panel(ax) for ax in canvas.axes}


def chart(results, name):
    """The only panel of a figure."""
    (panel,) = panels(results, name).values()
    return panel


def each_figure(*names):
    """Run a test with each of these as its `name`."""
    return pytest.mark.parametrize("name", names)


def _label(artist):
    """Its entry in the legend, or nothing."""
    return "" if artist.get_label().startswith("_") else artist.get_label().strip()


def _by_x(pairs):
    """Gaps are left out."""
    pairs = [(float(x), y) for x, y in pairs if not np.isnan(y).any()]
    assert len(dict(pairs)) == len(pairs), "two values are drawn at one x"
    return dict(pairs)


class Panel:
    """Series are {x: y}, and are found by their legend labels. No label means one without any."""

    def __init__(self, ax):
        self.ax = ax

    @property
    def labels(self):
        return {label.strip() for label in self.ax.get_legend_handles_labels()[1]}

    def _lines(self, transform, label):
        lines = (line for line in self.ax.lines if line.get_transform() is transform)
        return [line for line in lines if _label(line) == label]

    def _collections(self, kind):
        return [each for each in self.ax.collections if isinstance(each, kind)]

    def points(self, label=""):
        """[point, (x, y)] of a line or of a set of markers, in the order drawn."""
        (line,) = self._lines(self.ax.transData, label)
        return np.array(line.get_xydata())

    def line(self, label=""):
        return _by_x(self.points(label))

    def levels(self, label=""):
        """The heights of lines across the whole panel."""
        return [line.get_ydata()[0] for line in self._lines(self.ax.get_yaxis_transform(), label)]

    def uprights(self):
        """The places of lines up the whole panel."""
        return [line.get_xdata()[0] for line in self._lines(self.ax.get_xaxis_transform(), "")]

    def band(self, label=""):
        """The lower and the upper edge of the band that has a line's color."""
        (line,) = self._lines(self.ax.transData, label)
        (band,) = (
            each
            for each in self._collections(PolyCollection)
            if tuple(each.get_facecolor()[0][:3]) == to_rgb(line.get_color())
        )
        corners = [corner for path in band.get_paths() for corner in path.vertices]
        heights = {x: [y for at, y in corners if at == x] for x, _ in corners}
        return tuple({float(x): end(ys) for x, ys in heights.items()} for end in (min, max))

    def whiskers(self):
        """The lower and the upper ends of the upright strokes."""
        (strokes,) = self._collections(LineCollection)
        ends = [each for each in strokes.get_segments() if len(each) == 2]
        assert all(first[0] == second[0] for first, second in ends)
        return tuple(_by_x(each[end] for each in ends) for end in (0, 1))

    def _bars(self, label):
        (bars,) = (each for each in self._collections(PolyCollection) if _label(each) == label)
        boxes = [path.get_extents() for path in bars.get_paths()]
        return [(round((box.x0 + box.x1) / 2, 9), box) for box in boxes]

    def bars(self, label):
        """Each one's length, by its middle."""
        return _by_x((x, box.height) for x, box in self._bars(label))

    def feet(self, label):
        """The height at which each bar starts."""
        return _by_x((x, box.y0) for x, box in self._bars(label))

    def bubbles(self, label="", hollow=False):
        """Each one's area, by (x, y). Those of no area are left out."""
        return {
            (float(x), float(y)): area
            for each in self._collections(PathCollection)
            if _label(each) == label and hollow == (len(each.get_facecolor()) == 0)
            for (x, y), area in zip(each.get_offsets(), each.get_sizes(), strict=True)
            if area
        }

    def key(self):
        """The area of each bubble in the legend, by the number beside it."""
        return {
            float(_label(each).replace("−", "-")): each.get_sizes()[0]
            for each in self._collections(PathCollection)
            if _label(each)
        }

    def steps(self):
        """The heights and the edges of a filled outline."""
        (outline,) = (each for each in self.ax.patches if isinstance(each, StepPatch))
        return outline.get_data()[:2]

    def boxes(self):
        """[box, (left, right, bottom, top)] of a histogram's bars, or of a shaded strip."""
        boxes = [each.get_bbox() for each in self.ax.patches if isinstance(each, Rectangle)]
        return np.array([(box.x0, box.x1, box.y0, box.y1) for box in boxes])

    def cells(self):
        """A heat map's values, by the (x, y) of each cell's middle."""
        (mesh,) = self._collections(QuadMesh)
        corners = mesh.get_coordinates()
        middles = ((corners[1:, 1:] + corners[:-1, :-1]) / 2).reshape(-1, 2).tolist()
        return dict(zip(map(tuple, middles), mesh.get_array().ravel().tolist(), strict=True))

    def notes(self):
        """The point that each text is written beside."""
        return {text.get_text(): tuple(text.xy) for text in self.ax.texts}
