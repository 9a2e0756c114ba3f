"""Figures of age and length compositions, and of selectivity."""

from collections.abc import Iterator
from functools import partial
from statistics import NormalDist

import numpy as np

from assess.core.rows import Row
from assess.core.words import joined, uncapitalized, years_in_words
from assess.report import pointers
from assess.report.declared import FROM_DATA, figure
from assess.report.figures.marks import BLUE, RED, Axes, Figure, lines, named, panels, single
from assess.report.rows import by_source, by_value, columns_of
from assess.report.words import component_label, length_axis, source_label
from assess.results.results import Results
from assess.results.traits import Has

Rows = list[Row]
AGE_AXIS = "Age (years)"
MOST_CURVES = 5  # on one chart


def _sources(results: Results) -> Iterator[tuple[str, Rows, str]]:
    for source, rows in by_source(results, "compositions").items():
        yield source, rows, AGE_AXIS if rows[0]["kind"] == "age" else length_axis(results)


def _by_end_bins(rows: Rows) -> dict[str, Rows]:
    """The rows of the years that share their first and last bins, under words for those."""
    groups: dict[str, Rows] = {}
    for own in by_value(rows, "year").values():
        groups.setdefault(f"{own[0]['bin']:g} to {own[-1]['bin']:g}+", []).extend(own)
    return groups


def _moving_ends(rows: Rows) -> str:
    """A sentence for a caption, if the bins are not the same in every year."""
    spans = [
        f"from {ends} in {years_in_words(row['year'] for row in own)}"
        for ends, own in _by_end_bins(rows).items()
    ]
    return f" The bins run {joined(spans)}." if len(spans) > 1 else ""


def _bubbles(rows: Rows, column: str, ax: Axes) -> None:
    """Areas are proportional to the values. A key bubble in the legend gives the scale."""
    years, bins, values = map(np.array, columns_of(rows, "year", "bin", column))
    key = 2.0 if column == "residual" else float(f"{values.max() / 2:.1g}")
    cell = min(380 / (np.ptp(years) + 2), 230 / len(set(bins)), 14)
    area = cell**2 / key * 0.7
    filled = partial(ax.scatter, c=BLUE, alpha=0.7, linewidths=0)
    hollow = partial(ax.scatter, c="none", edgecolors=RED, linewidths=0.6)
    filled(years, bins, area * values.clip(0))
    hollow(years, bins, area * -values.clip(None, 0))
    if column == "residual":
        filled([], [], area * key, **named(f"{key:+g}"))
        hollow([], [], area * key, **named(f"−{key:g}"))
    else:
        filled([], [], area * key, **named(f"{key:g}"))
        filled([], [], area * key / 2, **named(f"{key / 2:g}"))
    ax.set_xlim(years.min() - 1, years.max() + 1)


def _bubble_plot(caption: str, rows: Rows, column: str, axis: str, of: str) -> Iterator[Figure]:
    return single(caption, partial(_bubbles, rows, column), axis, zero=False, height=3.1, of=of)


@figure("{composition}_observed", Has.COMPOSITIONS, pointers.COMPOSITIONS)
def observed_figures(results: Results) -> Iterator[Figure]:
    for source, rows, axis in _sources(results):
        caption = f"Observed {uncapitalized(component_label(source))}. Areas show the proportions."
        yield from _bubble_plot(caption + _moving_ends(rows), rows, "observed", axis, source)


def _one_year(ax: Axes, rows: Rows) -> None:
    bins, observed, predicted = map(np.array, columns_of(rows, "bin", "observed", "predicted"))
    half = np.diff(bins) / 2
    edges = [bins[0] - half[0], *(bins[:-1] + half), bins[-1] + half[-1]]
    ax.stairs(observed, edges, fill=True, color="0.75", **named("Observed"))
    ax.plot(bins, predicted, color=BLUE, **named("Model"))


@figure("{composition}_fit", Has.COMPOSITIONS, pointers.COMPOSITION_FIT)
def fit_figures(results: Results) -> Iterator[Figure]:
    for source, rows, axis in _sources(results):
        years = {str(year): each for year, each in by_value(rows, "year").items()}
        subject = component_label(source).lower()
        caption = f"Fit by year to the {subject}. The last bin is a plus group."
        axes = ("Proportion", axis)
        height = 1.0 if len(years) > 6 else 1.6
        yield from panels(
            caption, years, _one_year, *axes, of=source, most=21, height=height, share_y=True
        )


@figure("{composition}_residuals", Has.COMPOSITIONS, pointers.RESIDUALS)
def residual_figures(results: Results) -> Iterator[Figure]:
    for source, rows, axis in _sources(results):
        caption = f"Pearson residuals of the {component_label(source).lower()}. "
        caption += "Filled means more observed than fitted." + _moving_ends(rows)
        yield from _bubble_plot(caption, rows, "residual", axis, source)


def _pooled(rows: Rows) -> Rows:
    """Each year counts by its sample size."""
    total = sum(row["sample_size"] * row["observed"] for row in rows)
    pooled = []
    for each, own in by_value(rows, "bin").items():
        observed = sum(row["sample_size"] * row["observed"] for row in own) / total
        predicted = sum(row["sample_size"] * row["predicted"] for row in own) / total
        pooled.append({"bin": each, "observed": observed, "predicted": predicted})
    return pooled


@figure("pooled_compositions", Has.COMPOSITIONS, pointers.POOLED_FIT)
def pooled_figures(results: Results) -> Iterator[Figure]:
    """Years with different end bins are pooled apart."""
    items = {}
    for source, rows, axis in _sources(results):
        groups = _by_end_bins(rows)
        for ends, own in groups.items():
            bins = ends if len(groups) > 1 else axis.lower()
            items[f"{component_label(source)}: {bins}"] = _pooled(own)
    caption = "Fit to the compositions, pooled over years."
    axes = ("Proportion", "Age or length")
    return panels(caption, items, _one_year, *axes, columns=2, share_x=False)


@figure("length_frequencies_{}", FROM_DATA, pointers.FREQUENCIES)
def length_frequency_figures(results: Results) -> Iterator[Figure]:
    for key, rows in results.data.items():
        if not key.startswith("length_frequencies_"):
            continue
        shares = [
            {"year": year, "bin": row["length"], "observed": row["count"] / total}
            for year, own in by_value(rows, "year").items()
            if (total := sum(row["count"] for row in own))
            for row in own
        ]
        source = key.removeprefix("length_frequencies_")
        fish = "as proportions of each year's fish"
        caption = f"Length frequencies from the {source_label(source)}, {fish}."
        if shares:
            yield from _bubble_plot(caption, shares, "observed", length_axis(results), source)


def _quantiles(ax: Axes, residuals: list[float]) -> None:
    shares = (np.arange(len(residuals)) + 0.5) / len(residuals)
    expected = [NormalDist().inv_cdf(share) for share in shares]
    ax.axline((0, 0), slope=1, color="black", linewidth=0.7)
    ax.plot(expected, sorted(residuals), ".", color=BLUE, markersize=2.5)


@figure("osa_residuals", Has.COMPOSITIONS, pointers.RESIDUALS)
def one_step_figures(results: Results) -> Iterator[Figure]:
    items = {
        component_label(source): residuals
        for source, rows, _ in _sources(results)
        if (residuals := [r["osa_residual"] for r in rows if r.get("osa_residual") is not None])
    }
    caption = (
        "One-step-ahead residuals of the compositions, against the standard normal. They follow "
        "the line if the model and the sample sizes are right."
    )
    axes = ("Residual", "Normal quantile")
    yield from panels(caption, items, _quantiles, *axes, zero=False, share_y=True)


def _surface(years: list[int], ages: list[int], values: list[list[float]], ax: Axes) -> None:
    by_age = np.array(values).T
    mesh = ax.pcolormesh(years, ages, by_age, cmap="cividis", vmin=0, vmax=1, rasterized=True)
    beside = ax.inset_axes((1.03, 0, 0.03, 1))
    ax.figure.colorbar(mesh, cax=beside, label="Selectivity (proportion)")


def _curves(results: Results) -> Iterator[tuple[str, dict[int, dict[int, float]]]]:
    """Each fleet, with its selectivity by year and age."""
    for source, rows in by_source(results, "selectivity").items():
        years = by_value(rows, "year").items()
        yield source, {year: {r["age"]: r["selectivity"] for r in own} for year, own in years}


@figure("{fleet}_selectivity_surface", Has.AGES)
def surface_figures(results: Results) -> Iterator[Figure]:
    for source, by_year in _curves(results):
        values = [list(curve.values()) for curve in by_year.values()]
        if np.ptp(values, axis=0).max() > 1e-9:
            draw = partial(_surface, list(by_year), list(by_year[max(by_year)]), values)
            caption = f"Selectivity through time: {source_label(source)}."
            yield from single(caption, draw, AGE_AXIS, of=source, zero=False, height=3.2)


@figure("selectivity", Has.AGES, pointers.SCHEDULES)
def selectivity_figures(results: Results) -> Iterator[Figure]:
    latest = {source_label(source): by_year[max(by_year)] for source, by_year in _curves(results)}
    if not latest:
        return
    at_age = results.details["life_history"]
    maturity = {row["age"]: row["maturity"] for row in at_age if row["maturity"] is not None}
    beside = {"Maturity": maturity} if maturity else {}
    caption = f"Selectivity in {results.fit.year}{', and maturity' if maturity else ''}."
    if len(latest) <= MOST_CURVES:
        items = {"": {f"Selectivity: {name}": curve for name, curve in latest.items()} | beside}
    else:
        items = {name: {"Selectivity": curve} | beside for name, curve in latest.items()}
    yield from panels(caption, items, lines, "Proportion", AGE_AXIS, share_y=True)
