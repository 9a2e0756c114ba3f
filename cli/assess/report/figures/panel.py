"""Axes that are quick to make, since a chapter's compositions can take two hundred."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.figure import Figure


class _Unticked(Axis):
    """`layout` draws the ticks. matplotlib would make its own, only to clip and style them."""

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        pass

    def set_tick_params(self, which: Any = "major", reset: bool = False, **style: Any) -> None:
        pass


class _Across(_Unticked, XAxis):
    pass


class _Up(_Unticked, YAxis):
    pass


class Panel(Axes):
    def __init__(self, canvas: Figure) -> None:
        super().__init__(canvas, (0, 0, 1, 1))
        self.patch.set_visible(False)  # the page is white already
        for spine in self.spines.values():  # which the first tick would have placed
            spine.set_position(("outward", 0))

    def _init_axis(self) -> None:
        """As in matplotlib's example of a custom projection."""
        across, up = _Across(self, clear=False), _Up(self, clear=False)
        self.xaxis, self.yaxis = across, up
        for side, axis in (("bottom", across), ("top", across), ("left", up), ("right", up)):
            self.spines[side].register_axis(axis)


def share(axes: list[Axis]) -> None:
    """Give them limits that hold them all. matplotlib's way costs the square of their count."""
    used = [each for each in axes if np.isfinite(each.get_data_interval()).all()] or axes
    limits = np.array([each.get_view_interval() for each in used])
    for each in axes:
        set_limits = each.axes.set_xlim if isinstance(each, XAxis) else each.axes.set_ylim
        set_limits(limits.min(), limits.max())
