"""Figures of catch and its limits."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.core.words import capitalized, joined
from assess.report import pointers
from assess.report.declared import FROM_DATA, figure
from assess.report.figures import marks
from assess.report.figures.marks import BLUE, GREEN, RED, Axes, Figure, named, panels, single
from assess.report.numbers import Style
from assess.report.printed import as_published
from assess.report.rows import by_part, points_of
from assess.report.tables.advice import IF_MANAGED_ALONE
from assess.report.tables.catch import (
    Sums,
    catch_breakdowns,
    exploitation_series,
    landings_by_fleet,
    part_year_notes,
    target_names,
)
from assess.results.estimates import SPECIES_LIMITS
from assess.results.results import Results
from assess.results.traits import Has


def _limits(ax: Axes, limits: dict[str, dict[int, float]]) -> None:
    for (name, values), color, marker in zip(limits.items(), (RED, GREEN), "vo", strict=True):
        if values:
            with_gaps = {y: values.get(y, np.nan) for y in range(min(values), max(values) + 1)}
            marks.line(ax, with_gaps, name, color=color, marker=marker, linewidth=1)


@figure("catch", Has.CATCH, pointers.CATCH)
def catch_figures(results: Results) -> Iterator[Figure]:
    style, estimates = Style.of(results), results.estimates
    catch = points_of(estimates.series("catch"))

    def against_limits(ax: Axes) -> None:
        marks.bars(ax, catch, "Catch")
        limits = {}
        for quantity in ("ofl", "abc"):
            past = {year: as_published(results, quantity, year) for year in catch}
            known = {year: value for year, value in past.items() if value is not None}
            limits[quantity.upper()] = known | points_of(estimates.series(quantity))
        _limits(ax, limits)

    if catch:
        caption = "Catch by year, with the past and recommended ABC and OFL."
        yield from single(caption, against_limits, style.label("catch"))


@figure("catch_{}", FROM_DATA, given="catch")
@figure("subarea_catch_{}", FROM_DATA, given="subarea_catch")
@figure("other_removals_{}", FROM_DATA, given="other_removals")
@figure("added_catch_{by_gear}", Has.ADDED_REGION, given="added_catch")
def breakdown_figures(results: Results, key: str) -> Iterator[Figure]:
    style = Style.of(results)
    for name, subject, sums in catch_breakdowns(results, key):
        label = f"Removals ({style.unit()})" if "removals" in key else style.label("catch")
        is_partial = any(np.isnan(amount) for own in sums.values() for amount in own.values())
        caption = f"{subject}{', excluding confidential catch' if is_partial else ''}."
        names = target_names(results, name, sums)
        sums = {names.get(part, part): own for part, own in sums.items()}
        yield from single(caption, partial(_stacked, sums), label, of=name)


@figure("landings_and_discards", Has.GIVEN_FIT, pointers.LANDINGS)
def landing_figures(results: Results) -> Iterator[Figure]:
    parts = landings_by_fleet(results)
    # The panels share a legend, and so must fold the same fleets.
    parts = {name: _folded(parts[name], by=parts["Landings"]) for name in list(parts)[:2]}
    caption = f"{capitalized(joined(map(str.lower, parts)))} by fleet, as used in the model."
    label = Style.of(results).label("catch")
    return panels(caption, parts, lambda ax, sums: _stacked(sums, ax), label, columns=1, height=2.0)


@figure("species_limits", Has.SPECIES, pointers.SPECIES_LIMITS)
def species_figures(results: Results) -> Iterator[Figure]:
    style, estimates = Style.of(results), results.estimates

    def alone(ax: Axes, species: str) -> None:
        limits = {
            q.upper(): points_of(estimates.series(q, species=species, source=SPECIES_LIMITS))
            for q in ("ofl", "abc")
        }
        own = points_of(estimates.series("catch", species=species))
        years = [year for year in own if year in limits["ABC"] | limits["OFL"]]
        marks.bars(ax, {year: own[year] for year in years}, "Catch")
        _limits(ax, limits)

    species = {name: name for name in estimates.names("abc", "species", source=SPECIES_LIMITS)}
    yield from panels(IF_MANAGED_ALONE, species, alone, style.label("catch"))


def _folded(sums: Sums, by: Sums) -> Sums:
    """Parts beyond the palette's colors, the smallest in `by`, are made one."""
    if len(sums) <= len(marks.COLORS):
        return sums
    small = sorted(by, key=lambda name: -sum(by[name].values()))[len(marks.COLORS) - 1 :]
    years = {year for name in small for year in sums[name]}
    others = {year: sum(sums[name].get(year, 0) for name in small) for year in years}
    return {name: own for name, own in sums.items() if name not in small} | {
        f"{len(small)} others": others
    }


def _stacked(sums: Sums, ax: Axes) -> None:
    """Bars by year."""
    sums = {name: {y: v for y, v in own.items() if not np.isnan(v)} for name, own in sums.items()}
    years = sorted({year for values in sums.values() for year in values})
    folded = _folded(sums, by=sums).items()
    parts = {name: np.array([own.get(year, 0) for year in years]) for name, own in folded}
    bottom = np.zeros(len(years))
    for (name, heights), color in zip(parts.items(), marks.COLORS, strict=False):
        marks.bars(ax, dict(zip(years, heights, strict=True)), name, color, bottom)
        bottom += heights


@figure("subarea_survey", Has.SUBAREAS, pointers.SURVEYS)
def subarea_survey_figures(results: Results) -> Iterator[Figure]:
    by_area = by_part(results, results.data.get("subarea_survey", []), "stratum")
    series = {name: {r["year"]: r["value"] for r in rows} for name, rows in by_area.items()}
    if series:
        draw = partial(marks.lines, series=series, marker="o")
        yield from single("Survey biomass by subarea.", draw, Style.of(results).label("biomass"))


@figure("exploitation_rate", Has.CATCH, (pointers.RATES, pointers.RATE_TREND), given=False)
@figure("exploitation_rates", Has.CATCH | Has.SUBAREAS, given=True)
def exploitation_figures(results: Results, of_parts: bool) -> Iterator[Figure]:
    series = {name: points_of(rows) for name, rows in exploitation_series(results).items()}
    year, find = results.year + 1, results.estimates.find

    def draw(ax: Axes, name: str) -> None:
        rates = series[name]
        marks.line(ax, rates, "Catch / biomass", color=BLUE, marker=".")
        if unfinished := {y: rates[y] for y in results.facts.get("part_years", []) if y in rates}:
            marks.line(ax, unfinished, "Partial year", "o", color=BLUE, mfc="white")
        key = {"species": name if name in results.fit.species else "", "year": year}
        for quantity, color, dashes in (("ofl", RED, "--"), ("abc", GREEN, ":")):
            limit, biomass = find(quantity, **key), find("biomass", **key)
            if limit and biomass:
                label = f"{year} {quantity.upper()} / biomass"
                ax.axhline(limit / biomass, color=color, linestyle=dashes, **named(label))

    caption = " ".join(["Exploitation rate (catch divided by biomass).", *part_year_notes(results)])
    items = {"": "Total"} if "Total" in series else {}
    if of_parts:
        caption = "Exploitation rate of each part of the stock."
        items = {name: name for name in series if name != "Total"}
    return panels(caption, items, draw, "Exploitation rate (per year)")
