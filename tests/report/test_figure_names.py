"""A new figure needs a test of its numbers."""

import ast
import fnmatch
from pathlib import Path

from drawn import calls_in, figure_names


def test_every_figure_that_can_be_drawn_is_read_by_some_test():
    tested = {
        argument.value
        for file in Path(__file__).parent.glob("test_figure_*.py")
        for call in calls_in(file, "chart", "panels", "each_figure")
        for argument in call.args
        if isinstance(argument, ast.Constant)
    }
    names = figure_names()
    assert "phase_plane" in names  # so the list was found
    assert sorted(name for name in names if not fnmatch.filter(tested, name)) == []
