"""Each curve that was fitted to single fish, drawn through its data."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.core.arrays import Floats
from assess.core.rows import Row
from assess.report.declared import figure
from assess.report.figures.marks import AGE_AXIS, BLUE, RED, Axes, Figure, named, single
from assess.results.results import Results

HEIGHT = 3.0


def _column(rows: list[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=float)


def _means(fish: list[Row], rows: list[Row], x: str, y: str, ax: Axes) -> None:
    dots = np.column_stack([_column(fish, x), _column(fish, y)])
    dots = np.unique(dots[dots[:, 1] > 0], axis=0)
    ax.plot(*dots.T, ".", color="0.8", markersize=2.5, rasterized=True, **named("Fish"))
    at, mean, sd = (_column(rows, name) for name in (x, "mean", "sd"))
    ax.vlines(at, mean - sd, mean + sd, color="black", linewidth=0.7)
    ax.plot(at, mean, "o", color="black", **named("Mean, with one SD to each side"))
    ax.plot(at, _column(rows, "fitted"), color=BLUE, **named("Fitted"))


def _sized(rows: list[Row], x: str, y: str, count: str, ax: Axes) -> None:
    areas = 4 + 70 * _column(rows, count) / _column(rows, count).max()
    ax.scatter(_column(rows, x), _column(rows, y), areas, "0.4", linewidths=0, **named("Observed"))


def _length_sd(rows: list[Row], ax: Axes) -> None:
    _sized(rows, "age", "sd", "fish", ax)
    ages, in_log_age = _column(rows, "age"), _column(rows, "fitted_sd_in_log_age")
    ax.plot(ages, _column(rows, "fitted_sd"), color=BLUE, **named("Power of age"))
    ax.plot(ages, in_log_age, "--", color=RED, **named("Linear in log age"))


def _agreement(rows: list[Row], ax: Axes) -> None:
    _sized(rows, "test_age", "agreement", "pairs", ax)
    ax.plot(_column(rows, "test_age"), _column(rows, "fitted"), color=BLUE, **named("Fitted"))


@figure("length_at_age", kind="growth")
def _lengths(results: Results) -> Iterator[Figure]:
    fish, lengths = results.data["specimens"], results.details["length_at_age"]
    caption = "Length at age, with the von Bertalanffy curve."
    draw = partial(_means, fish, lengths, "age", "length")
    return single(caption, draw, "Length (cm)", AGE_AXIS, height=HEIGHT)


@figure("length_sd", kind="growth")
def _spread(results: Results) -> Iterator[Figure]:
    caption = "Standard deviation (SD) of length at age. Larger points represent more fish."
    draw = partial(_length_sd, results.details["length_at_age"])
    return single(caption, draw, "SD of length (cm)", AGE_AXIS, height=HEIGHT)


@figure("weight_at_length", kind="growth")
def _weights(results: Results) -> Iterator[Figure]:
    if weights := results.details.get("weight_at_length"):
        caption = "Weight at length, with the fitted power curve."
        draw = partial(_means, results.data["specimens"], weights, "length", "weight")
        yield from single(caption, draw, "Weight (kg)", "Length (cm)", height=HEIGHT)


@figure("agreement", kind="growth")
def _readings(results: Results) -> Iterator[Figure]:
    if agreement := results.details.get("agreement"):
        caption = "Agreement between two readings of age. Larger points represent more pairs."
        axes = ("Share that agree", "Age read by the tester (years)")
        yield from single(caption, partial(_agreement, agreement), *axes, height=HEIGHT)
