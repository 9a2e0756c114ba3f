"""Labels for a few points of a crowded chart, each where it covers the least."""

from collections.abc import Mapping

import numpy as np

from assess.core.arrays import Floats
from assess.report.figures.marks import Axes

# Lengths are in points. The panel is laid out later, so its width is taken to be the usual one.
PANEL_WIDTH, FONT_SIZE, MARGIN, MARKER = 405, 7.5, 2.5, 3
AROUND = 1.0  # inches, of the legend and the labels above and below a panel
GAPS, DIRECTIONS = (3, 10, 18, 28, 40, 55), 16  # at which a label is tried, about its point
# Costs, each as against one point of distance.
COVERING, CROSSING, MISLEADING, CLASH = 12, 2, 200, 1e6


def label_points(ax: Axes, points: Mapping[str, tuple[float, float]], height: float) -> None:
    """Call it once the lines are drawn and the limits set. `height` is the panel's, in inches."""
    whole = ax.get_figure(root=True)
    height = min(height, whole.get_figheight() - AROUND) if whole else height  # less on a slide
    size = np.array([PANEL_WIDTH, 72 * height])
    low, high = np.array([ax.get_xlim(), ax.get_ylim()]).T

    def on_panel(data: object) -> Floats:
        return np.asarray((np.asarray(data, float) - low) / (high - low) * size)

    ink = _Ink([on_panel(line.get_xydata()) for line in ax.lines], size)
    half = np.array([0.32 * FONT_SIZE * max(map(len, points)), FONT_SIZE / 2]) + MARGIN
    angles = np.linspace(0, 2 * np.pi, DIRECTIONS, endpoint=False)
    ways, gaps = np.column_stack([np.cos(angles), np.sin(angles)]), np.repeat(GAPS, DIRECTIONS)
    offsets = np.vstack([ways * (half + gap) for gap in GAPS])
    marked = on_panel(list(points.values()))
    labels, leaders = np.empty((0, 2)), np.empty((0, 2))  # the centers, and points along the lines
    for (text, point), at in zip(points.items(), marked, strict=True):
        if not (at <= size).all():  # it is off the scale, or is hidden as NaN
            continue
        centers = at + offsets
        own_leaders = np.linspace(at, centers, 16)[1:]  # [step, place, x and y]
        clashes = _count_within(centers, labels, 2 * half) + _count_within(centers, leaders, half)
        clashes += _count_within(own_leaders, labels, half).sum(axis=0)
        clashes += ((centers < half) | (centers > size - half)).any(axis=1)
        costs = gaps + CLASH * clashes + COVERING * ink.within(centers, half)
        costs += CROSSING * ink.within(own_leaders, 2).sum(axis=0)
        # A label beside another's point, or a line through one, would be read as that point's.
        rivals = marked[np.hypot(*(marked - at).T) > MARKER]
        costs += MISLEADING * _count_within(centers, rivals, half + 2 * MARKER)
        costs += MISLEADING * _count_within(own_leaders, rivals, MARKER).sum(axis=0)
        costs += MISLEADING * _count_within(own_leaders, leaders, 1.5).any(axis=0)
        best = costs.argmin()
        leader = {"arrowstyle": "-", "color": "0.3", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 2}
        ax.annotate(
            text,
            point,
            tuple(offsets[best]),
            textcoords="offset points",
            arrowprops=leader,
            bbox={"pad": 1, "facecolor": "none", "linewidth": 0},  # at which the leader starts
            fontsize=FONT_SIZE,
            ha="center",
            va="center",
        )
        labels = np.vstack([labels, centers[best]])
        leaders = np.vstack([leaders, own_leaders[:, best]])


class _Ink:
    """Where the lines run, as running sums over a grid, so that any box is counted at once."""

    def __init__(self, lines: list[Floats], size: Floats) -> None:
        self.cells = np.ceil(size).astype(int)
        x, y = np.vstack(list(map(_along, lines))).T
        counts, *_ = np.histogram2d(x, y, [np.arange(n + 1) for n in self.cells])
        self.sums = np.pad(counts.cumsum(axis=0).cumsum(axis=1), (1, 0))

    def within(self, centers: Floats, half: Floats | float) -> Floats:
        (left, foot), (right, top) = (
            np.moveaxis(corner.round().astype(int).clip(0, self.cells), -1, 0)
            for corner in (centers - half, centers + half)
        )
        sums = self.sums
        return np.asarray(sums[right, top] - sums[left, top] - sums[right, foot] + sums[left, foot])


def _along(corners: Floats) -> Floats:
    """Dots along a line, about two points apart."""
    corners = corners[np.isfinite(corners).all(axis=1)]
    if not len(corners):
        return corners
    reached = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    steps = np.linspace(0, reached[-1], min(int(reached[-1] / 2) + 2, 20_000))
    return np.column_stack([np.interp(steps, reached, each) for each in corners.T])


def _count_within(centers: Floats, points: Floats, half: Floats | float) -> Floats:
    """How many of a few points lie in a box about each center."""
    is_inside = (np.abs(centers[..., None, :] - points) < half).all(axis=-1)
    return np.asarray(is_inside.sum(axis=-1), float)
