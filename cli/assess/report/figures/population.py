"""Figures of the estimated stock through time."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.report import pointers
from assess.report.declared import figure
from assess.report.figures import marks
from assess.report.figures.carried_back import shade_before
from assess.report.figures.marks import BLUE, GREEN, RED, Axes, Figure, named, panels, single
from assess.report.methods import spawning_note
from assess.report.numbers import Style
from assess.report.rows import by_value, columns_of, points_of
from assess.report.tables.by_year import intervals_clause
from assess.report.tables.population import fisheries, last_accepted
from assess.report.tables.series import (
    carried_back_note,
    earlier_series,
    fitted_series,
    source_of_fit,
    species_of,
    surveyed_since,
)
from assess.report.words import source_label
from assess.results.estimates import Estimate
from assess.results.quantities import quantity_of
from assess.results.results import Results
from assess.results.traits import Has


def by_species(results: Results) -> dict[str, str]:
    """Panel titles for a complex's species; one untitled panel for a single stock."""
    return {name: name for name in species_of(results)} or {"": results.fit.species[0]}


def reference_lines(ax: Axes, results: Results) -> None:
    levels = (("b40", "B40%", "--"), ("b35", "B35%", ":"), ("b_msy", "B at MSY", "-."))
    for quantity, label, dashes in levels:
        if level := results.estimates.find(quantity):
            ax.axhline(level, color="black", linestyle=dashes, linewidth=0.9, **named(label))


@figure("biomass", Has.ESTIMATOR | Has.PROJECTION, pointers.BIOMASS, given="biomass")
@figure("spawning_biomass", Has.AGES, pointers.BIOMASS, given="spawning_biomass")
@figure("fishing_mortality", Has.AGES | Has.PRODUCTION, pointers.FISHING, given="fishing_mortality")
def series_figures(results: Results, quantity: str) -> Iterator[Figure]:
    style, whole = Style.of(results), points_of(fitted_series(results, quantity))
    may_spike = whole and quantity == "fishing_mortality" and len(results.fit.species) == 1
    top = marks.top_below_spikes(whole.values()) if may_spike else None

    last = _last_series(results, quantity)

    def draw(ax: Axes, species: str) -> None:
        smoothed = fitted_series(results, f"smoothed_{quantity}", species)
        series = fitted_series(results, quantity, species)
        marks.band(ax, series, "Filtered" if smoothed else "Estimate")
        if smoothed:
            marks.band(ax, smoothed, "Smoothed", RED)
            ax.lines[-1].set_linestyle("--")
        if quantity == "spawning_biomass":
            reference_lines(ax, results)
        if top:
            ax.set_ylim(top=top)
        if quantity == "fishing_mortality" and fisheries(results):
            ax.lines[-1].set(**named("All fisheries"))
            for position, name in enumerate(fisheries(results), 1):
                points = points_of(results.estimates.series(quantity, source=name))
                marks.line(ax, points, source_label(name), **marks.line_style(position))
        if last and species not in species_of(results):
            name, points = last
            marks.line(ax, points, name, color=GREEN, linestyle=(0, (4, 1, 1, 1, 1, 1)))
        shade_before(ax, surveyed_since(results, species), series)

    fitted = by_species(results).items()
    items = {title: s for title, s in fitted if len(fitted_series(results, quantity, s)) > 3}
    if quantity == "biomass" and len(items) > 1:
        items["Total"] = ""
    rows = results.estimates.select(quantity, scenario="")
    caption = style.name(quantity) + intervals_clause(rows) + marks.above_the_top(whole, top)
    notes = {"spawning_biomass": spawning_note(results), "biomass": carried_back_note(results)}
    sentences = [caption, last and f"The {last[0]}'s estimate is also shown.", notes.get(quantity)]
    return panels(" ".join(filter(None, sentences)), items, draw, style.axis(quantity))


def _last_series(results: Results, quantity: str) -> tuple[str, dict[int, float]] | None:
    """The last accepted run's name and biomass, less the years that it projected."""
    # An update's fit is that run's own, and a fit that the limits do not use is not in its series.
    if results.settings.update_of or source_of_fit(results, quantity, ""):
        return None
    year, series = last_accepted(results, quantity) or (0, {})
    points = {each: value for each, value in series.items() if each <= year}
    return (f"{year} assessment", points) if len(points) > 1 else None


@figure("depletion", Has.GIVEN_FIT, pointers.DEPLETION)
def depletion_figures(results: Results) -> Iterator[Figure]:
    series = fitted_series(results, "depletion")

    def draw(ax: Axes) -> None:
        marks.band(ax, series)
        marks.in_percents(ax.yaxis)

    if series:
        name = Style.of(results).name("spawning_biomass")
        caption = f"{name} relative to its virgin level{intervals_clause(series.values())}"
        yield from single(caption, draw, "Depletion")


@figure("fishing_intensity", Has.GIVEN_FIT, pointers.DEPLETION)
def intensity_figures(results: Results) -> Iterator[Figure]:
    series = results.estimates.series("spr")
    ratios = np.array([(r.estimate, r.upper, r.lower) for r in series.values()], dtype=float)

    def draw(ax: Axes) -> None:
        marks.ribbon(ax, np.column_stack([list(series), 1 - ratios]).tolist(), "Estimate", BLUE)
        marks.in_percents(ax.yaxis)

    if series:
        caption = "Fishing intensity, as one minus the spawning potential ratio (SPR)"
        yield from single(caption + intervals_clause(series.values()), draw, "1 − SPR")


@figure("earlier_{series}", Has.EARLIER_ASSESSMENTS, pointers.EARLIER, given=True)
@figure("earlier_{series}", Has.EARLIER_ASSESSMENTS, given=False)
def earlier_figures(results: Results, of_biomass: bool) -> Iterator[Figure]:
    style = Style.of(results)
    for quantity, species, series in earlier_series(results):
        if quantity_of(quantity).is_weight == of_biomass:
            ours_first = {"This assessment": series.pop("This assessment")} | series
            draw = partial(marks.lines, series=ours_first)
            subject = f"{style.name(quantity)}{f' of {species}' if species else ''}"
            caption, of = (
                f"{subject} compared with earlier assessments.",
                f"{quantity} {species}".strip(),
            )
            yield from single(caption, draw, style.axis(quantity), of=of)


@figure("surplus_production", Has.PRODUCTION, pointers.PRODUCTION)
def production_figures(results: Results) -> Iterator[Figure]:
    style = Style.of(results)
    observed = by_value(results.details.get("survey_production", []), "species")

    def draw(ax: Axes, species: str) -> None:
        a = results.estimates.value("growth_rate", species=species)
        k = results.estimates.value("carrying_capacity", species=species)
        biomass, production = columns_of(observed[species], "mean_biomass", "production")
        grid = np.linspace(1e-6, 1, 200) * max(1.1 * max(biomass), min(k, 3 * max(biomass)))
        ax.axhline(0, color="black", linewidth=0.6)
        ax.plot(grid, a * grid * np.log(k / grid), color=BLUE, **named("Fitted curve"))
        ax.plot(biomass, production, "o", color="black", **named("Between surveys"))

    if observed:
        caption = "Annual surplus production implied by successive surveys, with the fitted curve."
        y, x = f"Surplus production ({style.unit()} per year)", f"Mean biomass ({style.unit()})"
        yield from panels(caption, by_species(results), draw, y, x, zero=False, share_x=False)


def recruitment_bars(
    ax: Axes, series: dict[int, Estimate], first_age: int, last_estimated: int
) -> None:
    estimated = {y - first_age: row for y, row in series.items() if y <= last_estimated}
    if estimated:
        marks.bars(ax, points_of(estimated), "Estimated")
        lower = [row.lower or math.nan for row in estimated.values()]
        upper = [row.upper or math.nan for row in estimated.values()]
        ax.vlines(list(estimated), lower, upper, color="black", linewidth=0.7)
    if later := {y - first_age: row.estimate for y, row in series.items() if y > last_estimated}:
        marks.bars(ax, later, "Not estimated", "0.7")


def _recruits(results: Results) -> tuple[dict[int, Estimate], int, int, str]:
    """Their series, their age, the last year that is estimated, and their axis."""
    age, last = results.fit.ages.of_recruits or 0, results.fit.ages.recruited_until or 0
    label = f"Recruits at age {age} ({Style.of(results).unit('fish')})"
    return fitted_series(results, "recruitment"), age, last, label


@figure("recruitment", Has.AGES, pointers.RECRUITMENT)
def recruitment_figures(results: Results) -> Iterator[Figure]:
    recruits, age, last, label = _recruits(results)
    if recruits:
        by_class = partial(recruitment_bars, series=recruits, first_age=age, last_estimated=last)
        caption = f"Recruitment by year class{intervals_clause(recruits.values())}"
        yield from single(caption, by_class, label, "Year class")


@figure("spawners_and_recruits", Has.AGES)
def spawner_figures(results: Results) -> Iterator[Figure]:
    (recruits, age, last, label), style = _recruits(results), Style.of(results)
    spawners = points_of(fitted_series(results, "spawning_biomass"))
    pairs = {y: (spawners[y], recruits[y + age].estimate) for y in spawners if y + age <= last}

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
        caption = "Spawning biomass and recruitment, labeled by year class where there is room."
        yield from single(caption, draw, label, style.label("spawning_biomass"), height=3.2)
