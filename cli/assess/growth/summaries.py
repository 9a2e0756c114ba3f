"""The means, SDs and shares that the curves are fitted to."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, year_spans
from assess.core.notices import About, about
from assess.growth.samples import Samples
from assess.inputs.reader import Reader

LEAST_SD = 0.01  # cm
FEW_UNMEASURED = 0.05  # of the aged fish


class Summary(NamedTuple):
    """Of the fish at each age, or at each length."""

    at: Floats
    fish: Floats
    mean: Floats
    sd: Floats


class Agreement(NamedTuple):
    test_age: Floats
    pairs: Floats
    share: Floats


def _summary(groups: Floats, values: Floats, weights: Floats) -> Summary:
    """Weighted means and SDs, with the divisor Σu − 1. An SD that has none is NaN."""
    at, group, fish = np.unique(groups, return_inverse=True, return_counts=True)
    totals = np.bincount(group, weights)
    totals[totals <= 1] = np.nan
    mean = np.bincount(group, weights * values) / totals
    squares = np.bincount(group, weights * (values - mean[group]) ** 2)
    return Summary(at, fish.astype(float), mean, np.sqrt(squares / (totals - 1)))


def length_at_age(samples: Samples, reader: Reader) -> Summary:
    """Otoliths are sampled by length, so each fish stands for u others of its length."""
    ages, counts = np.unique(samples.age, return_counts=True)
    is_kept = np.isin(samples.age, ages[counts >= 2])
    if not is_kept.any():
        raise InputError(f"{samples.file}: no age has two fish. Add more.")
    age, length = samples.age[is_kept], samples.length[is_kept]
    summary = _summary(age, length, _fish_stood_for(length, samples, reader))
    has_spread = summary.sd >= LEAST_SD
    if dropped := set(ages) - set(summary.at[has_spread]):
        reader.note(
            f"Left out the ages that have fewer than two different lengths: {year_spans(dropped)}."
        )
    return Summary(*(column[has_spread] for column in summary))


def _fish_stood_for(length: Floats, samples: Samples, reader: Reader) -> Floats:
    """u: the frequency of a fish's length, over the number of aged fish of that length."""
    if samples.frequencies is None:
        found = (
            "Without length frequencies, every aged fish has equal weight. If otoliths were "
            "sampled by length, that biases the lengths at age."
        )
        reader.warn("no-length-frequencies", about("specimens"), found, samples.lengths_file)
        return np.ones(len(length))
    lengths, position, aged = np.unique(length, return_inverse=True, return_counts=True)
    measured = np.array([samples.frequencies.get(each, 0.0) for each in lengths])
    unmeasured = aged[measured == 0].sum()
    file = samples.lengths_file
    found = (
        f"{unmeasured:,} of {len(length):,} aged fish have a length that is missing from this table"
    )
    if unmeasured > len(length) / 2:
        raise InputError(
            f"{file}: {found}. Give both files the same unit and the same length bins."
        )
    found += ", so they have no effect on the fit."
    if unmeasured > FEW_UNMEASURED * len(length):
        remedy = "Check that both files have the same length bins."
        reader.warn("unmeasured-lengths", About("lengths", file), found, remedy)
    elif unmeasured:
        reader.note(f"{file}: {found}")
    if measured.sum() < len(length) - unmeasured:
        raise InputError(
            f"{file}: the frequencies add up to fewer fish than were "
            "aged. Give numbers of fish, not proportions or thousands."
        )
    return np.asarray((measured / aged)[position])


def weight_at_length(samples: Samples) -> Summary:
    is_weighed = ~np.isnan(samples.weight)
    weight = samples.weight[is_weighed]
    summary = _summary(samples.length[is_weighed], weight, np.ones(len(weight)))
    has_spread = summary.sd > 1e-9 * summary.mean  # equal weights leave a rounding error
    return Summary(*(column[has_spread] for column in summary))


def agreement(readings: Floats) -> Agreement:
    read, test = readings.T
    ages, position, pairs = np.unique(test, return_inverse=True, return_counts=True)
    return Agreement(ages, pairs.astype(float), np.bincount(position, read == test) / pairs)
