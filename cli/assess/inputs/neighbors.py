"""Finding the values of a series that are far from those beside them."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Flags, Floats

NEAREST = 4  # values, with whose median a value is compared
SD_PER_DEVIATION = 1.4826  # of a normal, per median absolute deviation


class Step(NamedTuple):
    """From one value above zero to the next."""

    before: int
    after: int
    ratio: float

    @property
    def fold(self) -> float:
        return max(self.ratio, 1 / self.ratio)


def steep_steps(values: Floats, most_rise: float | Floats, most_fall: float) -> list[Step]:
    """`most_rise` is of one position to the next, and may be given for each position."""
    filled = np.flatnonzero(values > 0)
    ratios = values[filled[1:]] / values[filled[:-1]]
    allowed = np.cumsum(np.log(np.broadcast_to(most_rise, values.shape)))
    is_steep = (np.log(ratios) > np.diff(allowed[filled])) | (ratios < 1 / most_fall)
    return [Step(filled[i], filled[i + 1], ratios[i]) for i in np.flatnonzero(is_steep)]


def over_neighbors(values: Floats) -> Floats:
    """Each value over the median of its nearest, once the usual trend is taken out. 1 for zeros."""
    filled, ratios = np.flatnonzero(values > 0), np.ones(len(values))
    if len(filled) < 3:
        return ratios
    logs = np.log(values[filled])
    if len(filled) > NEAREST:
        logs -= filled * np.median(np.diff(logs) / np.diff(filled))
    distances = np.abs(filled[:, None] - filled)
    nearest = np.argsort(distances, axis=1, kind="stable")[:, 1 : NEAREST + 1]
    ratios[filled] = np.exp(logs - np.median(logs[nearest], axis=1))
    return ratios


def lower_median(values: Floats) -> float:
    """It is one of the values, so that a series that is half in another unit stands out."""
    return float(np.sort(values)[(len(values) - 1) // 2])


def median_ratio(values: Floats, others: Floats) -> float:
    """Where both are above zero; 1 if they never are."""
    both = (values > 0) & (others > 0)
    return lower_median(values[both] / others[both]) if both.any() else 1.0


def over_median(values: Floats) -> Floats:
    return values / lower_median(values)


def rims(values: Floats) -> Floats:
    """The lesser of the largest value up to each position, and the largest from it on.

    A curve that rises and then falls is its own rim, so a value below its rim lies in a valley.
    """
    from_end = np.maximum.accumulate(values[::-1])[::-1]
    return np.asarray(np.minimum(np.maximum.accumulate(values), from_end))


def zeros_after_values(values: Floats) -> Flags:
    return np.asarray((values == 0) & (np.cumsum(values, axis=-1) > 0))
