"""Figures of selectivity, and of the other parameters that vary in time."""

from collections.abc import Iterator

import numpy as np

from assess.core.rows import Row
from assess.report import pointers
from assess.report.declared import figure
from assess.report.figures import marks
from assess.report.figures.marks import AGE_AXIS, Axes, Figure, lines, panels
from assess.report.numbers import Style
from assess.report.rows import by_source, by_value, of_sex, sexes_that_differ
from assess.report.tables.by_year import intervals_clause
from assess.report.words import source_label
from assess.results.estimates import ESTIMATOR, LAST_ASSESSMENT, SPECIFICATIONS
from assess.results.results import Results
from assess.results.traits import Has

MOST_CURVES = 5  # on one chart
ByYear = dict[int, dict[int, float]]  # and then by age


def _curves(results: Results) -> Iterator[tuple[str, dict[str, ByYear]]]:
    """Each fleet, with its selectivity under each sex's title."""

    def by_year(rows: list[Row]) -> ByYear:
        years = by_value(rows, "year").items()
        return {year: {r["age"]: r["selectivity"] for r in own} for year, own in years}

    for source, rows in by_source(results, "selectivity").items():
        sexes = sexes_that_differ(rows, "selectivity")
        yield source, {title: by_year(own) for title, own in sexes.items()}


@figure("selectivity", Has.AGES, pointers.SCHEDULES)
def selectivity_figures(results: Results) -> Iterator[Figure]:
    latest = {
        source_label(source): {title: own[max(own)] for title, own in sexes.items()}
        for source, sexes in _curves(results)
    }
    if not latest:
        return
    at_age = results.details["life_history"]
    maturity = {row["age"]: row["maturity"] for row in at_age if row["maturity"] is not None}
    beside = {"Maturity": maturity} if maturity else {}
    caption = f"Selectivity-at-age in {results.fit.year}{', with maturity' if maturity else ''}."
    if len(latest) <= MOST_CURVES and all(len(sexes) == 1 for sexes in latest.values()):
        items = {"": {f"Selectivity: {name}": own[""] for name, own in latest.items()} | beside}
    else:
        # Every panel has every line, so that each keeps its style.
        titles = dict.fromkeys(title for sexes in latest.values() for title in sexes)
        labels = {t: of_sex("Selectivity", t or "both sexes" * (len(titles) > 1)) for t in titles}
        items = {
            name: {labels[title]: own.get(title, {}) for title in titles} | beside
            for name, own in latest.items()
        }
    yield from panels(caption, items, lines, "Proportion", AGE_AXIS, share_y=True)


def _values(by_year: ByYear) -> np.ndarray:
    return np.array([list(curve.values()) for curve in by_year.values()])


def _surface(ax: Axes, by_year: ByYear) -> None:
    years, ages = list(by_year), list(by_year[max(by_year)])
    by_age = _values(by_year).T
    mesh = ax.pcolormesh(years, ages, by_age, cmap="cividis", vmin=0, vmax=1, rasterized=True)
    beside = ax.inset_axes((1.03, 0, 0.03, 1))
    ax.figure.colorbar(mesh, cax=beside, label="Selectivity (proportion)")


@figure("{fleet}_selectivity_surface", Has.AGES, pointers.IN_TIME)
def surface_figures(results: Results) -> Iterator[Figure]:
    for source, sexes in _curves(results):
        if any(np.ptp(_values(own), axis=0).max() > 1e-9 for own in sexes.values()):
            caption = f"Selectivity at age through time ({source_label(source)})."
            height = 3.2 if len(sexes) == 1 else 2.3
            yield from panels(
                caption, sexes, _surface, AGE_AXIS, of=source, zero=False, height=height, columns=1
            )


@figure("catchability", Has.FITTED_AGES, pointers.IN_TIME, given="catchability")
@figure("natural_mortality", Has.FITTED_AGES, pointers.IN_TIME, given="natural_mortality")
@figure(
    "mortality_multiplier", Has.FITTED_AGES, pointers.IN_TIME, given="natural_mortality_multiplier"
)
def yearly_figures(results: Results, quantity: str) -> Iterator[Figure]:
    rows = [
        row
        for row in results.estimates.select(quantity, scenario="")
        if row.year and row.source not in (LAST_ASSESSMENT, SPECIFICATIONS)
    ]
    sources = dict.fromkeys(row.source for row in rows)
    untitled = "female" if len(sources) > 1 else ""
    items = {
        source_label(untitled if source in ("", ESTIMATOR) else source): results.estimates.series(
            quantity, source=source
        )
        for source in sources
    }
    name = Style.of(results).name(quantity)
    caption = f"{name} through time{intervals_clause(rows)}"
    return panels(caption, items, marks.band, name, share_y=quantity != "catchability")
