"""The ticks of an axis, as one line of marks and a text for each.

matplotlib's own have five artists each, and take a third of the time of a figure.
"""

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

LENGTH, GAP, FONT_SIZE = 3.5, 6.5, 8  # in points; the gap is from the axis to a label


def ticks_of(axis: Axis) -> dict[float, str]:
    """Those within its limits, with their labels."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    values = [float(v) for v in axis.get_majorticklocs() if low - slack <= v <= high + slack]
    return dict(zip(values, axis.get_major_formatter().format_ticks(values), strict=True))


def draw_ticks(ax: Axes, labels_below: bool, labels_left: bool) -> None:
    """The axes' limits must be final."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    for axis, is_labeled in ((ax.xaxis, labels_below), (ax.yaxis, labels_left)):
        is_x, ticks = axis is ax.xaxis, ticks_of(axis)
        axis.set_visible(False)
        place = ax.get_xaxis_transform() if is_x else ax.get_yaxis_transform()
        points = [(value, 0.0) if is_x else (0.0, value) for value in ticks]
        marks = Line2D(
            [x for x, _ in points],
            [y for _, y in points],
            linestyle="none",
            color="black",
            marker=3 if is_x else 0,  # a tick down, or to the left
            markersize=LENGTH,
            markeredgewidth=0.8,
            transform=place,
        )
        figure.add_artist(marks)
        if not is_labeled:
            continue
        right, rise = (0, -GAP) if is_x else (-GAP, 0)
        beside = offset_copy(place, figure, right, rise, units="points")
        across, up = ("center", "top") if is_x else ("right", "center_baseline")
        for (x, y), label in zip(points, ticks.values(), strict=True):
            figure.add_artist(Text(x, y, label, ha=across, va=up, size=FONT_SIZE, transform=beside))
