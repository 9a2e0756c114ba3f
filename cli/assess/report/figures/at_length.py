"""Figures by length of another program's fit: growth, selectivity and the ages at length."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.core.rows import Row, grouped
from assess.core.words import uncapitalized
from assess.report import pointers
from assess.report.declared import figure
from assess.report.figures import marks
from assess.report.figures.bubbles import SIGNS, clipping_note, draw_bubbles
from assess.report.figures.marks import AGE_AXIS, SEX_COLORS, Axes, Figure, named, panels
from assess.report.rows import by_sex, by_source, by_value, columns_of, of_sex, sexes_that_differ
from assess.report.words import component_label, length_axis, source_label
from assess.results.estimates import Z95
from assess.results.results import Results
from assess.results.traits import Has

Rows = list[Row]
UNSEEN = 0.02  # a smaller residual would be a speck, and most are smaller
PANEL_WIDTH = 125  # points, with three to a row


def _growth(ax: Axes, rows: Rows) -> None:
    for title, own in by_sex(rows).items():
        ages, length, sd = map(np.array, columns_of(own, "age", "length", "sd"))
        points = np.column_stack([ages, length, length - Z95 * sd, length + Z95 * sd])
        marks.ribbon(ax, points.tolist(), title, SEX_COLORS[title])
        ax.lines[-1].set_linestyle("--" if title == "Males" else "-")


@figure("growth", Has.GIVEN_FIT, pointers.AT_LENGTH)
def growth_figures(results: Results) -> Iterator[Figure]:
    patterns = by_value(results.details.get("growth", []), "growth_pattern")
    items = {f"Growth pattern {n}" * (len(patterns) > 1): rows for n, rows in patterns.items()}
    caption = (
        f"Mean length at age at the start of {results.fit.year}. The band covers 95% of lengths."
    )
    return panels(caption, items, _growth, length_axis(results), AGE_AXIS)


def _curves(ax: Axes, rows: Rows) -> None:
    for column, dashes in (("selectivity", "-"), ("retention", ":")):
        if column == "selectivity" or any(row[column] != 1 for row in rows):
            for title, own in sexes_that_differ(rows, column).items():
                label = named(of_sex(column.capitalize(), title))
                color = SEX_COLORS[title] if title else "black"
                style = "--" if title == "Males" and dashes == "-" else dashes
                ax.plot(*columns_of(own, "length", column), style, color=color, **label)


@figure("length_selectivity", Has.GIVEN_FIT, pointers.AT_LENGTH)
def selectivity_figures(results: Results) -> Iterator[Figure]:
    fleets = {source_label(s): rows for s, rows in by_source(results, "length_selectivity").items()}
    caption = f"Selectivity at length in {results.fit.year}, for each fleet that selects by length."
    return panels(caption, fleets, _curves, "Proportion", length_axis(results), share_y=True)


def _ages_at_length(results: Results) -> Iterator[tuple[str, str, dict[str, Rows]]]:
    """Each such data set, with its name in a sentence and its rows by year."""
    for source, rows in by_source(results, "compositions").items():
        if rows[0]["kind"] == "age_at_length":
            years = {str(year): own for year, own in sorted(by_value(rows, "year").items())}
            yield source, uncapitalized(component_label(source)), years


def _mean_age(rows: Rows, column: str) -> float:
    """Several samples of one length count by their sizes."""
    fish = [row["sample_size"] * row[column] for row in rows]
    return float(sum(n * row["bin"] for n, row in zip(fish, rows, strict=True)) / sum(fish))


def _mean_ages(ax: Axes, rows: Rows) -> None:
    for title, own in by_sex(rows).items():
        lengths = sorted(grouped(own, "length").items())
        observed, predicted = (
            {length: _mean_age(each, column) for (length,), each in lengths}
            for column in ("observed", "predicted")
        )
        is_male, color = title == "Males", SEX_COLORS[title]
        marker = {"marker": "^" if is_male else "o", "linestyle": "none", "markersize": 2.5}
        marks.line(ax, observed, of_sex("Observed", title), color=color, **marker)
        dashes = "--" if is_male else "-"
        marks.line(ax, predicted, of_sex("Model", title), dashes, color=color, linewidth=1)


@figure("{composition}_mean_age", Has.GIVEN_FIT, pointers.MEAN_AGES)
def mean_age_figures(results: Results) -> Iterator[Figure]:
    for source, subject, years in _ages_at_length(results):
        caption = (
            f"Observed and predicted mean age in the {subject}, by year. Fish in the plus "
            "group count at its lowest age."
        )
        axes = ("Mean age (years)", length_axis(results))
        yield from panels(
            caption, years, _mean_ages, *axes, of=source, most=21, height=1.1, share_y=True
        )


def _residuals(cell: float, ax: Axes, rows: Rows) -> None:
    """Males hang below the axis."""
    rows = [row for row in rows if abs(row["residual"] or 0) > UNSEEN]
    lengths, ages, residuals = map(np.array, columns_of(rows, "length", "bin", "residual"))
    sides = np.array([-1 if row.get("sex") == "male" else 1 for row in rows])
    draw_bubbles(ax, [lengths, sides * ages, residuals], 2.0, cell)
    marks.mirror_line(ax)


@figure("{composition}_residuals_by_length", Has.GIVEN_FIT, pointers.RESIDUALS)
def residual_figures(results: Results) -> Iterator[Figure]:
    for source, subject, years in _ages_at_length(results):
        every = [row for rows in years.values() for row in rows]
        caption = f"Pearson residuals of the {subject}. {SIGNS}"
        if "Males" in by_sex(every):
            caption += marks.MIRRORED
        caption += clipping_note(every)
        draw = partial(_residuals, min(PANEL_WIDTH / len(grouped(every, "length")), 6))
        axes = (AGE_AXIS, length_axis(results))
        yield from panels(caption, years, draw, *axes, of=source, most=15, zero=False, share_y=True)
