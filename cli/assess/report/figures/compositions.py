"""Figures of age and length compositions."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from assess.core.rows import Row, grouped
from assess.core.words import joined, uncapitalized, years_in_words
from assess.report import pointers
from assess.report.declared import FROM_DATA, figure
from assess.report.figures.bubbles import SIGNS, bubble_plot, clipping_note
from assess.report.figures.marks import (
    AGE_AXIS,
    BLUE,
    MIRRORED,
    SEX_COLORS,
    Axes,
    Figure,
    mirror_line,
    named,
    panels,
    steps,
)
from assess.report.rows import (
    by_sample,
    by_sex,
    by_source,
    by_value,
    columns_of,
    of_sex,
    titled_samples,
)
from assess.report.words import SIZE_AXIS, component_label, length_axis, source_label
from assess.results.results import Results
from assess.results.traits import Has

Rows = list[Row]
MOST_SPANS = 4  # of bins in one data set, that are told apart


def _sources(results: Results) -> Iterator[tuple[str, Rows, str]]:
    """Less the ages at length, which have figures of their own."""
    axes = {"age": AGE_AXIS, "length": length_axis(results), "size": SIZE_AXIS}
    for source, rows in by_source(results, "compositions").items():
        if rows[0]["kind"] in axes:
            yield source, rows, axes[rows[0]["kind"]]


def _by_end_bins(rows: Rows) -> dict[str, Rows]:
    """The rows of the samples that share their first and last bins, under words for those."""
    groups: dict[str, Rows] = {}
    for own in by_sample(rows).values():
        bins = [row["bin"] for row in own]
        groups.setdefault(f"{min(bins):g} to {max(bins):g}+", []).extend(own)
    return groups


def _moving_ends(rows: Rows) -> str:
    """A sentence for a caption, if the bins are not the same in every year."""
    spans = [
        f"from {ends} in {years_in_words(row['year'] for row in own)}"
        for ends, own in _by_end_bins(rows).items()
    ]
    if len(spans) > MOST_SPANS:
        return " The first and last bins vary by sample, and include the tails of its distribution."
    return f" The bins run {joined(spans)}." if len(spans) > 1 else ""


@figure("{composition}_observed", Has.COMPOSITIONS, pointers.COMPOSITIONS)
def observed_figures(results: Results) -> Iterator[Figure]:
    for source, rows, axis in _sources(results):
        subject = uncapitalized(component_label(source))
        caption = f"Observed {subject}. A bubble's area shows the proportion."
        yield from bubble_plot(caption + _moving_ends(rows), rows, "observed", axis, source)


def _one_year(ax: Axes, rows: Rows) -> None:
    """Males hang below the axis."""
    for title, own in by_sex(rows).items():
        bins, observed, predicted = map(np.array, columns_of(own, "bin", "observed", "predicted"))
        half, side = np.diff(bins) / 2, -1 if title == "Males" else 1
        first, last = half[[0, -1]] if len(half) else (0.5, 0.5)
        edges = [bins[0] - first, *(bins[:-1] + half), bins[-1] + last]
        steps(ax, side * observed, edges, "Observed")
        ax.plot(bins, side * predicted, color=SEX_COLORS[title], **named(of_sex("Model", title)))
    if rows[0].get("sex"):
        mirror_line(ax)


@figure("{composition}_fit", Has.COMPOSITIONS, pointers.COMPOSITION_FIT)
def fit_figures(results: Results) -> Iterator[Figure]:
    for source, rows, axis in _sources(results):
        years = titled_samples(rows)
        subject = uncapitalized(component_label(source))
        caption = f"Fit by year to the {subject}. The last bin is a plus group."
        has_males = "Males" in by_sex(rows)
        caption += MIRRORED if has_males else ""
        axes = ("Proportion", axis)
        height = 1.0 if len(years) > 6 else 1.6
        yield from panels(
            caption,
            years,
            _one_year,
            *axes,
            of=source,
            most=21,
            height=height,
            share_y=True,
            zero=not has_males,
        )


@figure("{composition}_residuals", Has.COMPOSITIONS, pointers.RESIDUALS)
def residual_figures(results: Results) -> Iterator[Figure]:
    for source, rows, axis in _sources(results):
        of_ratios = results.estimates.select("composition_sigma", source=source)
        kind = "Log-ratio" if of_ratios else "Pearson"
        caption = f"{kind} residuals of the {uncapitalized(component_label(source))}. "
        if of_ratios:
            caption += "Each year's last nonempty bin is the reference bin, and has no residual. "
        caption += SIGNS + _moving_ends(rows) + clipping_note(rows)
        yield from bubble_plot(caption, rows, "residual", axis, source)


def _pooled(rows: Rows) -> Rows:
    """Each year counts by its sample size."""
    total = sum(row["sample_size"] * row["observed"] for row in rows)
    pooled = []
    for (sex, each), own in sorted(grouped(rows, "sex", "bin").items()):
        observed = sum(row["sample_size"] * row["observed"] for row in own) / total
        predicted = sum(row["sample_size"] * row["predicted"] for row in own) / total
        pooled.append({"bin": each, "observed": observed, "predicted": predicted, "sex": sex})
    return pooled


@figure("pooled_compositions", Has.COMPOSITIONS, pointers.POOLED_FIT)
def pooled_figures(results: Results) -> Iterator[Figure]:
    """Years with the sexes combined are pooled apart, and so are a few spans of bins."""
    items = {}
    for source, rows, axis in _sources(results):
        groups = _by_end_bins(rows)
        groups = groups if len(groups) <= MOST_SPANS else {"": rows}
        for ends, own in groups.items():
            bins = ends if len(groups) > 1 else axis.lower()
            for is_combined in (False, True):
                if some := [row for row in own if (row.get("sex") == "both") == is_combined]:
                    name = of_sex(component_label(source), "sexes combined" if is_combined else "")
                    items[f"{name}: {bins}"] = _pooled(some)
    has_males = any("Males" in by_sex(rows) for rows in items.values())
    caption = "Fit to the compositions, pooled over years."
    caption += MIRRORED if has_males else ""
    axes = ("Proportion", "Age or length")
    return panels(caption, items, _one_year, *axes, columns=2, share_x=False, zero=not has_males)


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
            yield from bubble_plot(caption, shares, "observed", length_axis(results), source)


def _quantiles(ax: Axes, residuals: list[float]) -> None:
    shares = (np.arange(len(residuals)) + 0.5) / len(residuals)
    expected = [NormalDist().inv_cdf(share) for share in shares]
    ax.axline((0, 0), slope=1, color="black", linewidth=0.7)
    ax.plot(expected, sorted(residuals), ".", color=BLUE, markersize=2.5)


def _given_the_effects(results: Results, data_sets: int) -> str:
    of_ratios = len(results.estimates.select("composition_sigma"))
    ratios = "Log-ratio residuals approximately integrate out the random effects."
    counts = (
        "Residuals of counts treat the fitted random effects as known, so they tend to be small."
    )
    return " ".join([ratios] * (of_ratios > 0) + [counts] * (of_ratios < data_sets))


@figure("osa_residuals", Has.COMPOSITIONS, pointers.RESIDUALS)
def one_step_figures(results: Results) -> Iterator[Figure]:
    items = {
        component_label(source): residuals
        for source, rows in by_source(results, "compositions").items()
        if (residuals := [r["osa_residual"] for r in rows if r.get("osa_residual") is not None])
    }
    caption = (
        "One-step-ahead residuals of the compositions, against standard normal quantiles. The "
        "points follow the line if the model and the sample sizes are correct."
    )
    if results.fit.likelihood.is_marginal:
        caption += " " + _given_the_effects(results, len(items))
    axes = ("Residual", "Normal quantile")
    yield from panels(caption, items, _quantiles, *axes, zero=False, share_y=True)
