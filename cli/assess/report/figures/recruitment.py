"""Figures of deviations in recruitment and in numbers, and of a curve and its yield."""

from collections.abc import Iterator

import numpy as np

from assess.core.rows import Row
from assess.core.words import uncapitalized
from assess.report import pointers
from assess.report.declared import figure
from assess.report.figures.bubbles import bubble_plot
from assess.report.figures.marks import AGE_AXIS, BLUE, RED, Axes, Figure, named, panels, single
from assess.report.numbers import Style
from assess.report.rows import by_value, columns_of
from assess.results.estimates import ESTIMATOR, Z95
from assess.results.results import Results
from assess.results.traits import Has


def _points(ax: Axes, rows: list[Row], x: str, y: str, what: str) -> None:
    """Filled where they bear on what they are drawn about."""
    for is_fitted, own in sorted(by_value(rows, "is_fitted").items(), reverse=True):
        label = named(f"{'Fitted' if is_fitted else 'Not fitted'} to the {what}")
        face = BLUE if is_fitted else "white"
        ax.plot(*columns_of(own, x, y), "o", color=BLUE, markerfacecolor=face, **label)


def _of_fit(results: Results, quantity: str) -> float | None:
    """Where the rule is given a figure of its own, the fit's has a source."""
    find = results.estimates.find
    return find(quantity, source=ESTIMATOR) or find(quantity)


@figure("recruitment_deviations", Has.AGES, pointers.DEVIATIONS)
def deviation_figures(results: Results) -> Iterator[Figure]:
    age = results.fit.ages.of_recruits or 0
    deviations = results.details.get("recruitment_deviations", [])
    rows = [row | {"year": row["year"] - row.get("age", age)} for row in deviations]
    estimator = results.settings.estimator
    has_curve = "stock_recruit" in results.details or (estimator and estimator.is_given)
    what = "curve" if has_curve else "mean"

    def draw(ax: Axes) -> None:
        years, deviations, se = np.array(columns_of(rows, "year", "deviation", "se"), dtype=float)
        ax.axhline(0, color="black", linewidth=0.6)
        ax.vlines(years, deviations - Z95 * se, deviations + Z95 * se, color="0.6", linewidth=0.7)
        _points(ax, rows, "year", "deviation", what)

    if rows:
        about = "stock-recruit curve" if what == "curve" else "mean"
        caption = f"Deviations of log recruitment from the {about}"
        caption += ", with 95% intervals." if any(row["se"] for row in rows) else "."
        yield from single(caption, draw, "Deviation (log scale)", "Year class", zero=False)


@figure("process_errors", Has.FITTED_AGES, pointers.PROCESS_ERRORS)
def process_error_figures(results: Results) -> Iterator[Figure]:
    if rows := [row | {"bin": row["age"]} for row in results.details.get("process_errors", [])]:
        caption = (
            "Process errors in the log numbers at age. Filled bubbles mark more fish than survived "
            "from the year before, and open bubbles mark fewer."
        )
        yield from bubble_plot(caption, rows, "error", AGE_AXIS)


@figure("stock_recruit", Has.FITTED_AGES, pointers.STOCK_RECRUIT)
def curve_figures(results: Results) -> Iterator[Figure]:
    curve, style = results.details.get("stock_recruit"), Style.of(results)
    age = results.fit.ages.of_recruits or 0

    def draw(ax: Axes) -> None:
        assert curve is not None
        ax.plot(*columns_of(curve, "spawning_biomass", "recruitment"), color=RED, **named("Curve"))
        spawned = results.details["recruitment_deviations"][age:]  # in the model's years
        _points(ax, spawned, "spawning_biomass", "recruitment", "curve")
        if b_msy := _of_fit(results, "b_msy"):
            ax.axvline(b_msy, color="black", linestyle=":", linewidth=0.9, **named("B at MSY"))
        ax.set_xlim(0, curve[-1]["spawning_biomass"])

    if curve:
        caption = "The stock-recruit curve, and each year's spawners and recruits."
        y = f"Recruits at age {age} ({style.unit('fish')})"
        yield from single(caption, draw, y, style.label("spawning_biomass"), height=3.2)


@figure("yield_curve", Has.FITTED_AGES, pointers.STOCK_RECRUIT)
def yield_figures(results: Results) -> Iterator[Figure]:
    rows, style = results.details.get("yield_curve", []), Style.of(results)
    at_msy = {"fishing_mortality": "f_msy", "spawning_biomass": "b_msy"}

    def draw(ax: Axes, column: str) -> None:
        ax.plot(*columns_of(rows, column, "yield"), color=BLUE, **named("Equilibrium"))
        if msy := _of_fit(results, "msy"):
            ax.plot([_of_fit(results, at_msy[column]) or 0], [msy], "o", color=RED, **named("MSY"))
        ax.set_xlim(left=0)

    if rows:
        caption = "Equilibrium yield against fishing mortality, and against spawning biomass."
        items = {f"By {uncapitalized(str(style.axis(column)))}": column for column in at_msy}
        y = f"Yield ({style.unit()})"
        yield from panels(caption, items, draw, y, "", share_x=False, share_y=True, height=2.4)
