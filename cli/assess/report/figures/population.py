"""Figures of the estimated stock through time."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from assess.core.rows import grouped
from assess.report.elements import Figure
from assess.report.figures.canvas import BLUE, RED, band, bars, lines, named, points_of
from assess.report.figures.layout import panels, single
from assess.report.methods import spawning_note
from assess.report.numbers import Style
from assess.report.tables.by_year import intervals_clause
from assess.report.tables.series import earlier_series, fitted_series, species_of, surveyed_span
from assess.results.estimates import Estimate
from assess.results.results import Results


def by_species(results: Results) -> dict[str, str]:
    """Panel titles for a complex's species; one untitled panel for a single stock."""
    return {name: name for name in species_of(results)} or {"": results.facts["species"][0]}


def reference_lines(ax: Axes, results: Results) -> None:
    for quantity, label, dashes in (("b40", "B40%", "--"), ("b35", "B35%", ":")):
        if level := results.estimates.find(quantity):
            ax.axhline(level, color="black", linestyle=dashes, linewidth=0.9, **named(label))


def series_figures(results: Results) -> Iterator[Figure]:
    style = Style.of(results)

    def draw(quantity: str, ax: Axes, species: str) -> None:
        smoothed = fitted_series(results, f"smoothed_{quantity}", species)
        series = surveyed_span(results, fitted_series(results, quantity, species))
        band(ax, series, "Filtered" if smoothed else "Estimate")
        if smoothed:
            band(ax, smoothed, "Smoothed", RED)
            ax.lines[-1].set_linestyle("--")
        if quantity == "spawning_biomass":
            reference_lines(ax, results)

    for quantity in ("biomass", "spawning_biomass", "fishing_mortality"):
        items = {
            t: s
            for t, s in by_species(results).items()
            if len(fitted_series(results, quantity, s)) > 3
        }
        if quantity == "biomass" and len(items) > 1:
            items["Total"] = ""
        caption = style.name(quantity)
        caption += intervals_clause(results.estimates.select(quantity, scenario=""))
        if quantity == "spawning_biomass" and spawning_note(results):
            caption += f" {spawning_note(results)}"
        yield from panels(quantity, caption, items, partial(draw, quantity), style.axis(quantity))
    for quantity, species, series in earlier_series(results):
        ours_first = {"This assessment": series.pop("This assessment")} | series
        caption = f"{style.name(quantity)}{f' of {species}' if species else ''}, "
        caption += "beside earlier assessments."
        yield from single(
            f"earlier_{quantity} {species}".strip(),
            caption,
            partial(lines, series=ours_first),
            style.axis(quantity),
        )


def production_figures(results: Results) -> Iterator[Figure]:
    style = Style.of(results)
    observed = grouped(results.details.get("survey_production", []), "species")

    def draw(ax: Axes, species: str) -> None:
        a, k = (
            results.estimates.value(q, species=species)
            for q in ("growth_rate", "carrying_capacity")
        )
        biomass, production = (
            [row[c] for row in observed[species,]] for c in ("mean_biomass", "production")
        )
        grid = np.linspace(1e-6, 1, 200) * max(1.1 * max(biomass), min(k, 3 * max(biomass)))
        ax.axhline(0, color="black", linewidth=0.6)
        ax.plot(grid, a * grid * np.log(k / grid), color=BLUE, **named("Fitted curve"))
        ax.plot(biomass, production, "o", color="black", **named("Between surveys"))

    if observed:
        caption = (
            "Annual surplus production that successive surveys imply, against the fitted curve."
        )
        y, x = f"Surplus production ({style.unit()} per year)", f"Mean biomass ({style.unit()})"
        yield from panels(
            "surplus_production",
            caption,
            by_species(results),
            draw,
            y,
            x,
            zero=False,
            share_x=False,
        )


def recruitment_bars(
    ax: Axes, series: dict[int, Estimate], first_age: int, last_estimated: int
) -> None:
    for is_estimated, colour, label in (
        (True, BLUE, "Estimated"),
        (False, "0.7", "Not estimated"),
    ):
        rows = {
            y - first_age: row for y, row in series.items() if (y <= last_estimated) == is_estimated
        }
        if rows:
            bars(ax, points_of(rows), label, colour)
        if rows and is_estimated:
            lower, upper = (
                [getattr(row, end) or math.nan for row in rows.values()]
                for end in ("lower", "upper")
            )
            ax.vlines(list(rows), lower, upper, color="black", linewidth=0.7)


def recruitment_figures(results: Results) -> Iterator[Figure]:
    recruits, style = fitted_series(results, "recruitment"), Style.of(results)
    if not recruits:
        return
    age = results.facts.get("recruit_age", results.facts["first_age"])
    last = results.facts["recruited_until"]
    label = f"Recruits at age {age} ({style.unit('fish')})"
    by_class = partial(recruitment_bars, series=recruits, first_age=age, last_estimated=last)
    yield from single(
        "recruitment",
        f"Recruitment by year class{intervals_clause(recruits.values())}",
        by_class,
        label,
        "Year class",
    )
    spawners = fitted_series(results, "spawning_biomass")
    pairs = {
        y: (row.estimate, recruits[y + age].estimate)
        for y, row in spawners.items()
        if y + age <= last
    }

    def draw(ax: Axes) -> None:
        x, y = np.array(list(pairs.values())).T
        ax.plot(x, y, "o", color=BLUE)
        ax.set_xlim(0, 1.1 * x.max())
        placed: list[tuple[float, float]] = []
        for year, point in sorted(pairs.items(), key=lambda item: -item[1][1]):
            if all(
                abs(point[0] - px) > 0.06 * x.max() or abs(point[1] - py) > 0.045 * y.max()
                for px, py in placed
            ):
                ax.annotate(str(year), point, (3, 2), textcoords="offset points", fontsize=7)
                placed.append(point)

    if pairs:
        caption = "Spawners and recruits, labeled by year class where there is room."
        yield from single(
            "spawners_and_recruits",
            caption,
            draw,
            label,
            style.label("spawning_biomass"),
            height=3.2,
        )
