"""Natural cubic splines through equally spaced nodes."""

import numpy as np

from assess.core.arrays import Floats


def spline_basis(points: int, nodes: int) -> Floats:
    """[point, node]: the weights that give the spline at equally spaced points from its nodes.

    This is scipy's natural CubicSpline, whose import would cost more time than a whole fit.
    """
    identity = np.eye(nodes)
    # The second derivatives m solve m[i−1] + 4m[i] + m[i+1] = 6 Δ²y[i], with m = 0 at the ends.
    system = 4 * np.eye(nodes - 2) + np.eye(nodes - 2, k=1) + np.eye(nodes - 2, k=-1)
    bends = np.zeros((nodes, nodes))
    bends[1:-1] = np.linalg.solve(system, 6 * np.diff(identity, 2, axis=0))
    position = np.linspace(0, nodes - 1, points)
    left = np.minimum(position.astype(int), nodes - 2)
    after = (position - left)[:, None]
    before = 1 - after
    line = before * identity[left] + after * identity[left + 1]
    curve = (before**3 - before) * bends[left] + (after**3 - after) * bends[left + 1]
    return np.asarray(line + curve / 6)
