"""Cubic splines through equally spaced nodes."""

import numpy as np

from assess.core.arrays import Floats


def spline_basis(points: int, nodes: int, clamped: bool = False) -> Floats:
    """[point, node]: the weights that give the spline at equally spaced points from its nodes.

    This is scipy's CubicSpline, whose import would cost more time than a whole fit.
    """
    identity = np.eye(nodes)
    # The second derivatives m solve m[i−1] + 4m[i] + m[i+1] = 6 Δ²y[i] between the ends.
    system = 4 * identity + np.eye(nodes, k=1) + np.eye(nodes, k=-1)
    differences = np.zeros((nodes, nodes))
    differences[1:-1] = np.diff(identity, 2, axis=0)
    for end, inner in ((0, 1), (-1, -2)):
        if clamped:  # no slope: 2m[end] + m[inner] = 6 (y[inner] − y[end])
            system[end, end] = 2
            differences[end] = identity[inner] - identity[end]
        else:  # natural: m[end] = 0
            system[end, inner] = 0
    bends = np.linalg.solve(system, 6 * differences)
    position = np.linspace(0, nodes - 1, points)
    left = np.minimum(position.astype(int), nodes - 2)
    after = (position - left)[:, None]
    before = 1 - after
    line = before * identity[left] + after * identity[left + 1]
    curve = (before**3 - before) * bends[left] + (after**3 - after) * bends[left + 1]
    return np.asarray(line + curve / 6)
