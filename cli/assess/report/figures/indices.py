"""Figures of the fit to surveys and other indices."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from assess.core.names import titled
from assess.core.rows import Row, grouped
from assess.core.words import capitalized, joined
from assess.report import pointers
from assess.report.areas import west_to_east
from assess.report.declared import figure
from assess.report.figures import marks
from assess.report.figures.carried_back import shade_before
from assess.report.figures.marks import BLUE, RED, Axes, Figure, named, panels, single
from assess.report.numbers import Style
from assess.report.rows import by_part, by_source, by_value, columns_of, when
from assess.report.tables.series import carried_back_note, fitted_series, surveyed_since
from assess.report.words import index_title, index_unit, is_in_biomass, source_label
from assess.results.estimates import interval
from assess.results.results import UNUSED, Results
from assess.results.traits import Has

Rows = list[Row]


def observations(ax: Axes, rows: Rows, label: str = "Observed", **style: Any) -> None:
    """Points with their 95% intervals, and zeros as crosses. `style` is the points'."""
    seen = [row for row in rows if row["observed"]]
    style = {"color": "black", "markersize": 3, **style}
    years = list(map(when, seen))
    values, lower, upper = columns_of(seen, "observed", "observed_lower", "observed_upper")
    ax.vlines(
        years, lower, upper, color=style["color"], linewidth=0.7, zorder=style.get("zorder", 2)
    )
    ax.plot(years, values, "o", **style, **named(label))
    if zeros := [when(row) for row in rows if row["observed"] == 0]:
        ax.plot(zeros, [0] * len(zeros), "x", color=RED, clip_on=False, **named("Observed zero"))


def _fit(ax: Axes, rows: Rows) -> None:
    first = min((row["year"] for row in rows if row["observed"] is not None), default=0)
    rows = [row for row in rows if row["year"] >= first]  # before that, no data bear on it
    points = [(when(row), row["predicted"], row["lower"], row["upper"]) for row in rows]
    marks.ribbon(ax, points, "Model", BLUE)
    observations(ax, rows)
    # Far from any data the band would flatten everything else.
    tops = [max(row["observed_upper"] or 0, row["predicted"] or 0) for row in rows]
    bottom = min(0, *(row["observed_lower"] or 0 for row in rows)) if _is_signed(rows) else 0
    ax.set_ylim(bottom, min(ax.get_ylim()[1], 1.3 * max(tops)) or 1)


def _is_signed(rows: Rows) -> bool:
    """As an index of deviations is."""
    return any((row["observed"] or 0) < 0 for row in rows)


def _residuals(column: str, ax: Axes, rows: Rows) -> None:
    known = [row for row in rows if row.get(column) is not None]
    years, values = list(map(when, known)), [row[column] for row in known]
    ax.axhspan(-1.96, 1.96, color="0.93", linewidth=0)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.vlines(years, 0, values, color=BLUE, linewidth=1)
    ax.plot(years, values, "o", color=BLUE)


def index_label(results: Results, source: str) -> str:
    if unit := index_unit(results, source):
        return f"Index ({unit})"
    return str(Style.of(results).label("biomass")) if is_in_biomass(results, source) else "Index"


@figure("{index}_fit", Has.INDICES, pointers.INDEX_FIT)
def index_figures(results: Results) -> Iterator[Figure]:
    for source, rows in by_source(results, "index_fits").items():
        caption = f"Fit to {index_title(results, source)}, with 95% intervals."
        series, label = by_part(results, rows), index_label(results, source)
        yield from panels(caption, series, _fit, label, of=source, zero=not _is_signed(rows))


@figure("residuals", Has.INDICES, given="residual")
@figure("one_step_residuals", Has.INDICES, given="one_step_residual")
def residual_figures(results: Results, column: str) -> Iterator[Figure]:
    sources = by_source(results, "index_fits")
    known = {
        titled(source_label(source) if len(sources) > 1 else "", name): own
        for source, rows in sources.items()
        for name, own in by_part(results, rows).items()
        if any(row.get(column) is not None for row in own)
    }
    subject = (
        "Residuals of the fit to each index" if column == "residual" else "One-step-ahead residuals"
    )
    caption = f"{subject}. About 95% should fall within the gray band."
    if column != "residual" and (catches := by_source(results, "catch_residuals")):
        known |= {source_label(source): rows for source, rows in catches.items()}
        caption += " The residuals approximately integrate out the random effects."
    draw = partial(_residuals, column)
    return panels(caption, known, draw, "Standard deviations", zero=False, share_y=True)


@figure("apportionment_fit", Has.RULE | Has.ESTIMATOR, pointers.INDEX_FIT)
def apportionment_fit(results: Results) -> Iterator[Figure]:
    fits = by_value(results.details.get("apportionment_fits", []), "area")
    by_area = {area: fits[area] for area in west_to_east(results, fits)}
    caption = (
        "Random-effects fit to survey biomass by area, with 95% intervals. This fit is used to "
        "apportion the ABC."
    )
    return panels(caption, by_area, _fit, index_label(results, "survey"))


def _summed(rows: Rows) -> Rows:
    """An index summed over its areas, in the years in which all were observed or predicted."""
    parts = len(grouped(rows, "species", "area"))
    sums = []
    for year, each in by_value(rows, "year").items():
        if len(each) < parts or any(row["predicted"] is None for row in each):
            continue
        total: Row = {"year": year, "predicted": sum(row["predicted"] for row in each)}
        total |= dict.fromkeys(("lower", "upper", "observed", "observed_lower", "observed_upper"))
        if all(row["observed"] is not None for row in each):
            total["observed"] = observed = sum(row["observed"] for row in each)
            se = math.hypot(*(row["observed"] * (row["cv"] or 0) for row in each))
            total["observed_lower"], total["observed_upper"] = interval(observed, se, "log")
        sums.append(total)
    return sums


def _fit_of_sum(ax: Axes, rows: Rows) -> None:
    if rows:
        _fit(ax, rows)


# With no observation to show, each of these two figures goes in the diagnostics.
@figure("region_wide_fit", Has.INDICES, pointers.INDEX_FIT, given=True)
@figure("region_wide_fit", Has.INDICES, given=False)
def region_wide_figures(results: Results, is_observed: bool) -> Iterator[Figure]:
    sources = by_source(results, "index_fits")
    if len(sources) < 2 or all(len(grouped(rows, "area")) < 2 for rows in sources.values()):
        return
    sums = {index_title(results, name): _summed(rows) for name, rows in sources.items()}
    unseen = [name for name in sums if all(row["observed"] is None for row in sums[name])]
    if is_observed != (len(unseen) < len(sums)):
        return
    caption = "Fit to each index, summed over its areas, with the observations' 95% intervals."
    if unseen:
        caption += f" No year covers all areas of {joined(unseen)}"
        caption += (
            f", so {'they are' if unseen[1:] else 'it is'} not shown." if is_observed else "."
        )
    shown = [name for name in sums if not (is_observed and name in unseen)]
    items = {capitalized(name): sums[name] for name in shown}
    yield from panels(caption, items, _fit_of_sum, "Index", columns=1)


@figure("survey_total", Has.INDICES, pointers.INDEX_FIT, given=True)
@figure("survey_total", Has.INDICES, given=False)
def total_figures(results: Results, is_observed: bool) -> Iterator[Figure]:
    """A survey of some strata alone is no estimate of the total, so it is not drawn."""
    rows = by_source(results, "index_fits").get("survey", [])
    strata = len(grouped(rows, "species", "area"))
    surveys = by_value((row for row in rows if row["observed"] is not None), "year")
    sums = {
        year: sum(row["observed"] for row in each)
        for year, each in surveys.items()
        if len(each) == strata
    }

    def draw(ax: Axes) -> None:
        series = {y: r for y, r in fitted_series(results, "biomass").items() if y <= results.year}
        marks.band(ax, series, "Model")
        if sums:
            marks.line(ax, sums, "Survey of all strata", "o", color="black")
        shade_before(ax, surveyed_since(results), series)

    if len(grouped(rows, "area")) > 1 and is_observed == bool(sums):
        caption = "Total biomass and its 95% interval"
        caption += ", compared with the survey summed over strata." if sums else "."
        caption = f"{caption} {carried_back_note(results)}".strip()
        yield from single(caption, draw, index_label(results, "survey"))


def _trend(last_fitted: int, ax: Axes, rows: Rows) -> None:
    observations(ax, rows)
    if new := [row for row in rows if row["year"] > last_fitted]:
        years, values = columns_of(new, "year", "observed")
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


@figure("{index}_trend", Has.KEPT_FIT, pointers.SURVEY_TREND)
def trend_figures(results: Results) -> Iterator[Figure]:
    """In an update: each survey as the config now gives it, or else as it was fitted."""
    if not results.settings.update_of:
        return
    for source, fits in by_source(results, "index_fits").items():
        rows = [row for row in fits if row["observed"] is not None]
        last_fitted = max((row["year"] for row in rows), default=0)
        for key in (UNUSED + source, f"{UNUSED}index_{source}"):
            if key in results.data:
                rows = [_as_observed(row) for row in results.data[key]]
        series = by_part(results, rows)
        caption = f"Trend in {index_title(results, source)}, with 95% intervals."
        draw, label = partial(_trend, last_fitted), index_label(results, source)
        yield from panels(caption, series, draw, label, zero=not _is_signed(rows), of=source)
