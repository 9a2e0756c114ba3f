"""The figures of `assess growth`, on a few fish whose means and SDs are known."""

import math

import numpy as np
from pytest import approx
from scipy.stats import norm

import figure_runs as runs
from drawn import chart
from figure_runs import FISH, LENGTH_SD, MEAN_LENGTH, READINGS, mean_weight, near

MEANS = "Mean, with one SD to each side"
# Of six fish, four lie one step from the mean.
SDS = {age: step * math.sqrt(4 / 5) for age, step in LENGTH_SD.items()}


def fitted(*quantities):
    return [runs.growth().estimates.value(quantity) for quantity in quantities]


def assert_means(panel, means, sds):
    assert panel.line(MEANS) == approx(means)
    assert panel.whiskers() == near(
        {x: means[x] + side * sds[x] for x in means} for side in (-1, 1)
    )


def test_lengths_at_age_have_their_means_their_sds_and_the_von_bertalanffy_curve():
    panel = chart(runs.growth(), "length_at_age")
    assert set(map(tuple, panel.points("Fish"))) == {(age, length) for age, length, _ in FISH}
    assert_means(panel, MEAN_LENGTH, SDS)
    largest, k, t0 = fitted("l_infinity", "growth_k", "growth_t0")
    curve = {age: largest * (1 - math.exp(-k * (age - t0))) for age in MEAN_LENGTH}
    assert panel.line("Fitted") == approx(curve)


def test_the_sd_of_length_has_both_of_its_curves():
    panel = chart(runs.growth(), "length_sd")
    assert np.array(list(panel.bubbles("Observed"))) == approx(np.array(list(SDS.items())))
    factor, power = fitted("length_sd_factor", "length_sd_power")
    assert panel.line("Power of age") == approx({age: factor * age**power for age in SDS})
    slope, intercept = fitted("length_sd_slope", "length_sd_intercept")
    in_log_age = {age: slope * math.log(age) + intercept for age in SDS}
    assert panel.line("Linear in log age") == approx(in_log_age)


def test_weights_at_length_have_their_means_their_sds_and_the_power_curve():
    panel = chart(runs.growth(), "weight_at_length")
    fish = sorted((length, weight) for _, length, weight in FISH)
    assert panel.points("Fish") == approx(np.array(fish))
    means = {length: mean_weight(length) for length, _ in fish}
    assert_means(panel, means, {x: runs.WEIGHT_SPREAD * math.sqrt(2) * means[x] for x in means})
    a, b = fitted("length_weight_a", "length_weight_b")
    assert panel.line("Fitted") == approx({length: a * length**b for length in means})


def test_agreement_is_the_share_of_pairs_and_more_pairs_make_a_larger_dot():
    panel = chart(runs.growth(), "agreement")
    dots = panel.bubbles("Observed")
    assert dict(list(dots)) == approx({age: agree / n for age, (agree, n) in READINGS.items()})
    assert [age for age, _ in sorted(dots, key=dots.get)] == [9, 3, 12, 6]
    sds = np.linspace(*fitted("ageing_sd_youngest", "ageing_sd_oldest"), len(READINGS))
    exact, one, two = (norm.cdf(0.5 - j, 0, sds) - norm.cdf(-0.5 - j, 0, sds) for j in range(3))
    chances = exact**2 + 2 * one**2 + 2 * two**2
    assert panel.line("Fitted") == approx(dict(zip(READINGS, chances, strict=True)))
