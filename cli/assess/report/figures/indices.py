"""Figures of the fit to surveys and other indices."""

import math
from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from assess.core.names import titled
from assess.core.rows import Row, grouped
from assess.core.words import capitalized
from assess.report.elements import Figure
from assess.report.figures.canvas import BLUE, RED, band, named, ribbon
from assess.report.figures.layout import panels, single
from assess.report.numbers import Style
from assess.report.tables.fit import source_label
from assess.report.tables.series import fitted_series, surveyed_span
from assess.report.words import by_part, index_title, index_unit
from assess.results.estimates import interval
from assess.results.results import UNUSED, Results

Rows = list[Row]


def observations(ax: Axes, rows: Rows) -> None:
    """Points with their 95% intervals, and zeros as crosses."""
    seen = [row for row in rows if row["observed"]]
    years = [row["year"] for row in seen]
    lower, upper = ([row[f"observed_{end}"] for row in seen] for end in ("lower", "upper"))
    ax.vlines(
        years,
        lower,
        upper,
        color="black",
        linewidth=0.7,
    )
    ax.plot(
        years,
        [row["observed"] for row in seen],
        "o",
        color="black",
        markersize=3,
        **named("Observed"),
    )
    if zeros := [row["year"] for row in rows if row["observed"] == 0]:
        ax.plot(zeros, [0] * len(zeros), "x", color=RED, clip_on=False, **named("Observed zero"))


def _fit(ax: Axes, rows: Rows) -> None:
    first = min((row["year"] for row in rows if row["observed"] is not None), default=0)
    rows = [row for row in rows if row["year"] >= first]  # before that, no data bear on it
    x, y, lower, upper = ([row[c] for row in rows] for c in ("year", "predicted", "lower", "upper"))
    ribbon(ax, x, y, lower, upper, "Model", BLUE)
    observations(ax, rows)
    # Far from any data the band would flatten everything else.
    tops = [max(row["observed_upper"] or 0, row["predicted"] or 0) for row in rows]
    bottom = min(0, *(row["observed_lower"] or 0 for row in rows)) if _is_signed(rows) else 0
    ax.set_ylim(bottom, min(ax.get_ylim()[1], 1.3 * max(tops)) or 1)


def _is_signed(rows: Rows) -> bool:
    """As an index of deviations is."""
    return any((row["observed"] or 0) < 0 for row in rows)


def _residuals(column: str, ax: Axes, rows: Rows) -> None:
    seen = [row for row in rows if row.get(column) is not None]
    years, values = [row["year"] for row in seen], [row[column] for row in seen]
    ax.axhspan(-1.96, 1.96, color="0.93", linewidth=0)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.vlines(years, 0, values, color=BLUE, linewidth=1)
    ax.plot(years, values, "o", color=BLUE)


def index_label(results: Results, source: str) -> str:
    if unit := index_unit(results, source):
        return f"Index ({unit})"
    survey = results.estimator.get("surveys", {}).get(source)
    is_biomass = (
        "biomass" in survey["measures"] and not survey["catchability"]["estimate"]
        if survey
        else source == "survey"
    )
    return str(Style.of(results).label("biomass")) if is_biomass else "Index (its own units)"


def index_figures(results: Results) -> Iterator[Figure]:
    fits = results.details.get("index_fits", [])
    every: dict[str, Rows] = {}
    sources = grouped(fits, "source")
    for (source,), rows in sources.items():
        series = by_part(results, rows)
        caption = f"Fit to {index_title(results, source)}, with 95% intervals."
        label = index_label(results, source)
        yield from panels(f"{source}_fit", caption, series, _fit, label, zero=not _is_signed(rows))
        if source == "survey" and len(grouped(rows, "area")) > 1:
            caption = "Total biomass and its 95% interval, against the survey summed over strata."
            yield from single(
                "survey_total",
                caption,
                partial(_total, results, rows),
                index_label(results, source),
            )
        index = source_label(source) if len(sources) > 1 else ""
        every |= {titled(index, name): each for name, each in series.items()}
    for column, name, caption in (
        ("residual", "residuals", "Residuals of the fit to each index"),
        ("one_step_residual", "one_step_residuals", "One-step-ahead residuals"),
    ):
        known = {
            title: rows
            for title, rows in every.items()
            if any(row.get(column) is not None for row in rows)
        }
        caption += ". The gray band should hold about 95% of them."
        yield from panels(
            name,
            caption,
            known,
            partial(_residuals, column),
            "Standard deviations",
            zero=False,
            share_y=True,
        )
    by_area = {
        area: rows
        for (area,), rows in grouped(results.details.get("apportionment_fits", []), "area").items()
    }
    caption = "The random-effects fit that apportions the ABC, with 95% intervals."
    yield from panels("apportionment_fit", caption, by_area, _fit, index_label(results, "survey"))


def _total(results: Results, rows: Rows, ax: Axes) -> None:
    """A survey of some strata alone is no estimate of the total, so it is not drawn."""
    band(ax, surveyed_span(results, fitted_series(results, "biomass"), results.year), "Model")
    strata = len(grouped(rows, "species", "area"))
    surveys = grouped((row for row in rows if row["observed"] is not None), "year")
    sums = {
        year: sum(row["observed"] for row in each)
        for (year,), each in surveys.items()
        if len(each) == strata
    }
    ax.plot(list(sums), list(sums.values()), "o", color="black", **named("Survey of all strata"))


def _region_wide(ax: Axes, rows: Rows) -> None:
    """An index summed over its areas, in the years in which all were observed or predicted."""
    parts = len(grouped(rows, "species", "area"))
    sums = []
    for (year,), each in grouped(rows, "year").items():
        if len(each) < parts or any(row["predicted"] is None for row in each):
            continue
        total: Row = {"year": year, "predicted": sum(row["predicted"] for row in each)}
        total |= dict.fromkeys(("lower", "upper", "observed", "observed_lower", "observed_upper"))
        if all(row["observed"] is not None for row in each):
            total["observed"] = sum(row["observed"] for row in each)
            se = math.hypot(*(row["observed"] * (row["cv"] or 0) for row in each))
            total["observed_lower"], total["observed_upper"] = interval(
                total["observed"], se, "log"
            )
        sums.append(total)
    if sums:
        _fit(ax, sums)


def region_wide_figures(results: Results) -> Iterator[Figure]:
    sources = grouped(results.details.get("index_fits", []), "source")
    if len(sources) > 1 and any(len(grouped(rows, "area")) > 1 for rows in sources.values()):
        items = {capitalized(index_title(results, name)): rows for (name,), rows in sources.items()}
        caption = "Fit to each index, summed over its areas, with the observations' 95% intervals."
        yield from panels("region_wide_fit", caption, items, _region_wide, "Index", columns=1)


def _trend(last_fitted: int, ax: Axes, rows: Rows) -> None:
    observations(ax, rows)
    if new := [row for row in rows if row["year"] > last_fitted]:
        years, values = ([row[column] for row in new] for column in ("year", "observed"))
        ax.plot(years, values, "s", color=RED, markersize=6, **named("New, and not fitted"))


def _as_observed(row: Row) -> Row:
    value, cv = row["value"], row.get("cv")
    lower, upper = interval(value, value * math.sqrt(math.log1p((cv or 0) ** 2)), "log")
    return {
        "species": row.get("species", ""),
        "area": row.get("stratum", ""),
        "year": row["year"],
        "observed": value,
        "observed_lower": lower,
        "observed_upper": upper,
    }


def trend_figures(results: Results) -> Iterator[Figure]:
    """In an update: each survey as the config now gives it, or else as it was fitted."""
    if not results.config["update_of"]:
        return
    for (source,), fits in grouped(results.details.get("index_fits", []), "source").items():
        rows = [row for row in fits if row["observed"] is not None]
        last_fitted = max((row["year"] for row in rows), default=0)
        for key in (UNUSED + source, f"{UNUSED}index_{source}"):
            if key in results.data:
                rows = [_as_observed(row) for row in results.data[key]]
        series = by_part(results, rows)
        caption = f"Trend in {index_title(results, source)}, with 95% intervals."
        draw, label = partial(_trend, last_fitted), index_label(results, source)
        yield from panels(
            f"{source}_trend", caption, series, draw, label, zero=not _is_signed(rows)
        )
