"""Figures of the advice: apportionment, the control rules, scenarios and distributions."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.core.names import titled
from assess.core.rows import Row
from assess.core.words import uncapitalized
from assess.harvest.ramp import ramp
from assess.harvest.tier3.control_rule import SEA_LION_SHARE
from assess.harvest.tier3.settings import Tier3
from assess.report import pointers
from assess.report.areas import west_to_east
from assess.report.declared import figure
from assess.report.elements import Markup
from assess.report.figures import marks
from assess.report.figures.marks import BLUE, GREEN, RED, Axes, Figure, named, panels, single
from assess.report.figures.point_labels import label_points
from assess.report.figures.population import reference_lines
from assess.report.methods import spawning_note
from assess.report.numbers import Style
from assess.report.rows import by_value, points_of
from assess.report.tables.projections import PROJECTED, has_random_recruits, scenario_headings
from assess.report.tables.series import species_of, surveyed_since
from assess.results.estimates import TIER_3, Estimate
from assess.results.results import Results
from assess.results.traits import Has

Series = dict[int, Estimate]
PHASE_HEIGHT = 3.2  # inches


def _shares(ax: Axes, areas: dict[str, Series]) -> None:
    for position, (area, series) in enumerate(areas.items()):
        marks.band(ax, series, area if len(areas) > 1 else "", marks.COLORS[position])
        ax.lines[-1].set(**marks.line_style(position))
    marks.in_percents(ax.yaxis, decimals=None)


@figure("apportionment", Has.ESTIMATOR, "apportionment")
def apportionment_figures(results: Results) -> Iterator[Figure]:
    estimates = results.estimates
    source = "apportionment" if estimates.select("area_share", source="apportionment") else ""
    items: dict[str, dict[str, Series]] = {}
    # A stratum's share says little before its first survey, but a few years make no series.
    first = since if (since := surveyed_since(results)) < results.year - 2 else 0
    for species in species_of(results) or [""]:
        areas = {}
        names = estimates.names("area_share", "area", species=species, source=source)
        for area in west_to_east(results, names):
            series = estimates.series("area_share", species=species, area=area, source=source)
            if past := {year: row for year, row in series.items() if first <= year <= results.year}:
                areas[area] = past
        if len(areas) > 4:  # more bands than this hide one another
            items |= {titled(species, a): {a: each} for a, each in areas.items()}
        elif areas:
            items[species] = areas
    caption = "Each area's share of biomass through time, with 95% intervals."
    if any((row.year or first) < first for row in estimates.select("area_share", source=source)):
        caption += (
            f" The series starts in {first}, when all strata had been surveyed at least once."
        )
    yield from panels(caption, items, _shares, "Share of biomass")


@figure("phase_plane", Has.PROJECTION, pointers.FISHING)
def phase_plane(results: Results) -> Iterator[Figure]:
    find = results.estimates.find
    b35, b40, f35, f40 = (find(name) or 0 for name in ("b35", "b40", "f35", "f40"))
    if not b35:
        return

    def course(quantity: str) -> dict[int, float]:
        projected = points_of(results.estimates.series(quantity, scenario="2"))
        advised = {year: value for year, value in projected.items() if year in results.advice_years}
        return points_of(results.estimates.series(quantity)) | advised

    # The advice years are of one scenario, so that each one's biomass follows from the F before.
    spawners, f = course("spawning_biomass"), course("fishing_mortality")
    points = {year: (each / b35, f[year] / f35) for year, each in spawners.items() if year in f}
    if results.year not in points:  # as where the stock's limits are another config's
        return
    past = np.array([point for year, point in points.items() if year <= results.year])
    ahead = np.array([point for year, point in points.items() if year >= results.year])
    heights = {year: height for year, (_, height) in points.items()}
    top = marks.top_below_spikes(heights.values(), at_least=2)
    # Runs saved by release 1.0 have no row for B20%.
    is_prey = isinstance(rule := results.settings.harvest, Tier3) and rule.sea_lion_prey
    b20 = find("b20") or (SEA_LION_SHARE * (find("b100") or 0) if is_prey else 0)

    def draw(ax: Axes) -> None:
        biomass = np.linspace(0, 1.08 * max(*past[:, 0], *ahead[:, 0], 1.5) * b35, 600)
        share = np.clip(ramp(biomass, b40), 0, 1)
        abc_share = share * (biomass >= b20) * f40 / f35
        ax.plot(biomass / b35, share, "--", color=RED, **named("OFL rule"))
        ax.plot(biomass / b35, abc_share, ":", color=GREEN, **named("Maximum ABC rule"))
        ax.plot(*past.T, ".-", color=BLUE, linewidth=0.8, **named("Estimated"))
        ax.plot(*ahead.T, "s--", color="black", linewidth=0.8, **named("Projected, scenario 2"))
        ax.lines[-1].set(markerfacecolor="white", markevery=slice(1, None))
        ax.set_xlim(left=0)
        ax.set_ylim(0, top)
        years = (results.year, *results.advice_years, min(points))
        label_points(ax, {str(year): points[year] for year in years}, PHASE_HEIGHT)

    tier = " of Tier 3" if results.estimates.select("ofl", source=TIER_3) else ""
    caption = "Phase plane of fishing mortality and spawning biomass"
    caption += f", with the harvest control rules{tier}."
    caption += marks.above_the_top(heights, top)
    if spawning_note(results):
        caption += f" {spawning_note(results)}"
    y, x = Markup("F / F_{35%}"), Markup("Spawning biomass / B_{35%}")
    ends = (
        f"In {year}, spawning biomass is {points[year][0]:.2f} times B35% and fishing mortality is "
        f"{points[year][1]:.2f} times F35%."
        for year in dict.fromkeys((min(points), results.year))
        if np.isfinite(points[year]).all()  # unless it is confidential
    )
    alt = " ".join(["A phase plane of the stock's history, with the harvest control rules.", *ends])
    yield from single(caption, draw, y, x, height=PHASE_HEIGHT, alt=alt)


@figure("projected_{drawn}", Has.PROJECTION, "scenarios")
def scenario_figures(results: Results) -> Iterator[Figure]:
    style = Style.of(results)

    def draw(quantity: str, ax: Axes, scenario: str) -> None:
        marks.band(ax, results.estimates.series(quantity, scenario=scenario), "Mean")
        if quantity == "spawning_biomass":
            reference_lines(ax, results)

    items = {heading: scenario for scenario, heading in scenario_headings(results).items()}
    for quantity in PROJECTED[:2]:
        shown = (
            ", as the mean and 95% interval of the simulations"
            if has_random_recruits(results)
            else ""
        )
        caption = f"Projected {uncapitalized(style.name(quantity))} under each scenario{shown}."
        panel = partial(draw, quantity)
        yield from panels(caption, items, panel, style.axis(quantity), of=quantity, share_y=True)


def _density(ax: Axes, rows: list[Row]) -> None:
    if rows[0]["density"] is None:
        ax.axvline(rows[0]["lower"], color=BLUE)
    else:
        edges = [rows[0]["lower"], *(row["upper"] for row in rows)]
        ax.stairs([row["density"] for row in rows], edges, fill=True, color=BLUE, alpha=0.75)
        mass = np.cumsum([0, *(row["density"] * (row["upper"] - row["lower"]) for row in rows)])
        ax.axvline(float(np.interp(0.5, mass, edges)), color="black", linestyle="--")
    ax.set_xlim(left=0)
    ax.set_yticks([])


@figure("ofl_distribution {species}", Has.OFL_DISTRIBUTION, pointers.OFL_SPREAD)
def distribution_figures(results: Results) -> Iterator[Figure]:
    style = Style.of(results)
    titles = {"natural_mortality": "M (per year)", "f_msy_ratio": "Ratio of F at MSY to M"}
    for species, rows in by_value(results.details.get("distributions", []), "species").items():
        factors = by_value(rows, "quantity")
        items = {titles.get(q, str(style.label(q))): each for q, each in factors.items()}
        caption = f"Distributions of the OFL{f' of {species}' if species else ''} and its three "
        caption += "factors. A dashed line marks each median."
        axes = ("Probability density", "")
        yield from panels(caption, items, _density, *axes, share_x=False, height=1.25, of=species)
