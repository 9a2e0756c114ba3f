"""Figures of catch and its limits."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.report import pointers
from assess.report.declared import FROM_DATA, figure
from assess.report.figures.marks import (
    BLUE,
    COLOURS,
    GREEN,
    RED,
    Axes,
    Figure,
    bars,
    lines,
    named,
    panels,
    points_of,
    single,
)
from assess.report.numbers import Style
from assess.report.printed import as_published
from assess.report.tables.catch import catch_breakdowns, exploitation_series, part_year_notes
from assess.report.words import by_part
from assess.results.results import Results
from assess.results.traits import Has


def _limits(ax: Axes, limits: dict[str, dict[int, float]]) -> None:
    for (name, values), colour, marker in zip(limits.items(), (RED, GREEN), "vo", strict=True):
        if values:
            years = range(min(values), max(values) + 1)
            heights = [values.get(year, np.nan) for year in years]
            ax.plot(years, heights, color=colour, marker=marker, linewidth=1, **named(name))


@figure("catch", Has.CATCH, pointers.CATCH)
def catch_figures(results: Results) -> Iterator[Figure]:
    style, estimates = Style.of(results), results.estimates
    catch = points_of(estimates.series("catch"))

    def against_limits(ax: Axes) -> None:
        bars(ax, catch, "Catch")
        limits = {}
        for quantity in ("ofl", "abc"):
            past = {year: as_published(results, quantity, year) for year in catch}
            known = {year: value for year, value in past.items() if value is not None}
            limits[quantity.upper()] = known | points_of(estimates.series(quantity))
        _limits(ax, limits)

    if catch:
        caption = "Catch against the ABC and OFL, with the recommended limits."
        yield from single(caption, against_limits, style.label("catch"))


@figure("catch_{}", FROM_DATA, given="catch")
@figure("subarea_catch_{}", FROM_DATA, given="subarea_catch")
@figure("other_removals_{}", FROM_DATA, given="other_removals")
@figure("added_catch_{by_gear}", Has.ADDED_REGION, given="added_catch")
def breakdown_figures(results: Results, key: str) -> Iterator[Figure]:
    style = Style.of(results)
    for name, subject, sums in catch_breakdowns(results, key):
        label = f"Removals ({style.unit()})" if "removals" in key else style.label("catch")
        yield from single(f"{subject}.", partial(_stacked, sums), label, of=name)


@figure("species_limits", Has.SPECIES, pointers.SPECIES_LIMITS)
def species_figures(results: Results) -> Iterator[Figure]:
    style, estimates = Style.of(results), results.estimates

    def alone(ax: Axes, species: str) -> None:
        limits = {
            q.upper(): points_of(estimates.series(q, species=species, source="species_limits"))
            for q in ("ofl", "abc")
        }
        own = points_of(estimates.series("catch", species=species))
        years = [year for year in own if year in limits["ABC"] | limits["OFL"]]
        bars(ax, {year: own[year] for year in years}, "Catch")
        _limits(ax, limits)

    species = {name: name for name in estimates.names("abc", "species", source="species_limits")}
    caption = "Each species' catch against the limits that it would have had alone."
    yield from panels(caption, species, alone, style.label("catch"))


def _stacked(sums: dict[str, dict[int, float]], ax: Axes) -> None:
    """Bars by year. Parts beyond the palette's colours, the smallest, are drawn as one."""
    years = sorted({year for values in sums.values() for year in values})
    parts = {
        name: np.array([values.get(year, 0) for year in years]) for name, values in sums.items()
    }
    if len(parts) > len(COLOURS):
        small = sorted(parts, key=lambda name: -parts[name].sum())[len(COLOURS) - 1 :]
        parts[f"{len(small)} others"] = np.sum([parts.pop(name) for name in small], axis=0)
    bottom = np.zeros(len(years))
    for (name, heights), colour in zip(parts.items(), COLOURS, strict=False):
        bars(ax, dict(zip(years, heights, strict=True)), name, colour, bottom)
        bottom += heights


@figure("subarea_survey", Has.SUBAREAS, pointers.SURVEYS)
def subarea_survey_figures(results: Results) -> Iterator[Figure]:
    by_area = by_part(results, results.data.get("subarea_survey", []), "stratum")

    def draw(ax: Axes) -> None:
        lines(
            ax,
            {name: {r["year"]: r["value"] for r in rows} for name, rows in by_area.items()},
        )
        for line in ax.lines:
            line.set_marker("o")

    if by_area:
        yield from single("Survey biomass by subarea.", draw, Style.of(results).label("biomass"))


@figure("exploitation_rate", Has.CATCH, (pointers.RATES, pointers.RATE_TREND), given=False)
@figure("exploitation_rates", Has.CATCH | Has.SUBAREAS, given=True)
def exploitation_figures(results: Results, of_parts: bool) -> Iterator[Figure]:
    series = {name: points_of(rows) for name, rows in exploitation_series(results).items()}
    year, find = results.year + 1, results.estimates.find

    def draw(ax: Axes, name: str) -> None:
        ax.plot(
            list(series[name]),
            list(series[name].values()),
            color=BLUE,
            marker=".",
            **named("Catch / biomass"),
        )
        partial_years = [y for y in results.facts.get("part_years", []) if y in series[name]]
        if partial_years:
            heights = [series[name][y] for y in partial_years]
            ax.plot(
                partial_years, heights, "o", color=BLUE, mfc="white", **named("Unfinished year")
            )
        key = {"species": name if name in results.fit.species else "", "year": year}
        for quantity, colour, dashes in (("ofl", RED, "--"), ("abc", GREEN, ":")):
            limit, biomass = find(quantity, **key), find("biomass", **key)
            if limit and biomass:
                ax.axhline(
                    limit / biomass,
                    color=colour,
                    linestyle=dashes,
                    **named(f"{year} {quantity.upper()} / biomass"),
                )

    caption = " ".join(["Exploitation rate (catch over biomass).", *part_year_notes(results)])
    items = {"": "Total"} if "Total" in series else {}
    if of_parts:
        caption = "Exploitation rate of each part of the stock."
        items = {name: name for name in series if name != "Total"}
    return panels(caption, items, draw, "Exploitation rate (per year)")
