"""What a figure shows, in words, for readers who cannot see it. It is read off the drawing."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection, QuadMesh
from matplotlib.lines import Line2D

from assess.core.arrays import Floats
from assess.core.errors import listed
from assess.core.limits import FIRST_YEAR, LAST_YEAR
from assess.core.words import uncapitalized
from assess.report.numbers import significant

PANELS_DESCRIBED = 3


def description(panels: dict[str, Axes], x: str, y: str) -> str:
    first = next(iter(panels.values()))
    kind = _kind(first)
    subject = f"{len(panels)} {kind}s" if len(panels) > 1 else f"A {kind}"
    against = f" against {uncapitalized(x)}" if x else ""
    sentences = [f"{subject} of {uncapitalized(y).replace('_', ' ')}{against.replace('_', ' ')}."]
    if any(panels):
        sentences.append(f"The panels are {listed(panels, 12, '; ')}.")
    for title, ax in list(panels.items())[:PANELS_DESCRIBED]:
        shown = _course(ax, x.startswith("Year")) or _extent(ax)
        sentences.append(f"{title}: {uncapitalized(shown)}" if title else shown)
    names = [label.strip() for label in first.get_legend_handles_labels()[1]]
    if len(names) > 1:
        sentences.append(f"The legend lists {listed(names, 8, '; ')}.")
    return " ".join(sentences)


def _bars(ax: Axes) -> list[PolyCollection]:
    return [each for each in ax.collections if type(each) is PolyCollection]


def _kind(ax: Axes) -> str:
    if any(isinstance(each, QuadMesh) for each in ax.collections):
        return "heat map"
    if any(isinstance(each, PathCollection) for each in ax.collections):
        return "bubble plot"
    if _bars(ax):
        return "bar chart"
    if any(line.get_linestyle() != "None" for line in _data_lines(ax)):
        return "line chart"
    return "scatter plot" if _data_lines(ax) else "histogram"


def _data_lines(ax: Axes) -> list[Line2D]:
    """Less the lines of reference, which span the axes."""
    return [line for line in ax.lines if line.get_transform() is ax.transData]


def _main_series(ax: Axes) -> Floats:
    """[point, x and y]: the tops of the bars, or else the first line."""
    tops: dict[float, float] = {}
    for path in (path for each in _bars(ax) for path in each.get_paths()):
        corners = np.asarray(path.vertices)[:4]
        x = round(float(corners[:, 0].mean()))
        tops[x] = max(tops.get(x, 0.0), float(corners[:, 1].max()))
    lines = _data_lines(ax)
    points = np.array(sorted(tops.items()) or (lines[0].get_xydata() if lines else []), float)
    return points[np.isfinite(points).all(axis=1)] if points.size else points


def _name_of_main_series(ax: Axes) -> str:
    """Only the first of several lines is described, so the reader must be told which."""
    lines = [] if _bars(ax) else _data_lines(ax)
    label = str(lines[0].get_label()).strip() if len(lines) > 1 else ""
    return f"The series '{label}'" if label and not label.startswith("_child") else "The series"


def _number(value: float) -> str:
    return str(significant(float(f"{value:.3g}")))


def _course(ax: Axes, is_by_year: bool) -> str:
    points = _main_series(ax)
    if len(points) < 2 or (np.diff(points[:, 0]) < 0).any():
        return ""

    def at(position: int) -> str:
        x, y = points[position]
        return f"{_number(y)} in {x:.0f}" if is_by_year else f"{_number(y)} at {_number(x)}"

    course = f"{_name_of_main_series(ax)} runs from {at(0)} to {at(-1)}"
    turns = {"a high": int(points[:, 1].argmax()), "a low": int(points[:, 1].argmin())}
    inner = [f"{name} of {at(i)}" for name, i in turns.items() if 0 < i < len(points) - 1]
    return f"{course}, with {' and '.join(inner)}." if inner else f"{course}."


def _extent(ax: Axes) -> str:
    (left, bottom), (right, top) = np.nan_to_num(ax.dataLim.get_points(), posinf=0, neginf=0)
    across = (
        f"{left:.0f} to {right:.0f}"
        if FIRST_YEAR < left < LAST_YEAR
        else f"{_number(left)} to {_number(right)}"
    )
    return f"The x values span {across}, and the y values span {_number(bottom)} to {_number(top)}."
