"""The figures of ages and lengths, against the counts that were given, and of selectivity."""

import copy

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import figure_runs as runs
from by_age import AGES, YEARS, in_year, logistic, usual_tables
from drawn import chart, each_figure, panels
from ss_model import LENGTHS, MATURE_BY_AGE, MATURE_BY_LENGTH, SELECTIVITY

TITLES = {
    "fishery_age": "Fishery age compositions",
    "fishery_length": "Fishery length compositions",
    "survey_age": "Survey age compositions",
}


class Composition:
    """The table that was given and the saved predictions, as [year, bin]."""

    def __init__(self, source):
        header, *rows = usual_tables()[f"{source}s"]
        table, self.bins = np.array(rows), np.array(header[2:])
        self.years = table[:, 0]
        self.sizes = table[:, 1:2] * (runs.AGE_WEIGHT if source == "survey_age" else 1)
        self.observed = table[:, 2:] / table[:, 2:].sum(axis=1, keepdims=True)
        self.rows = [row for row in runs.aged().details["compositions"] if row["source"] == source]
        fitted = {(row["year"], row["bin"]): row["predicted"] for row in self.rows}
        self.predicted = np.array([[fitted[y, each] for each in self.bins] for y in self.years])

    def positive(self, values):
        cells = np.ndenumerate(values)
        return {(self.years[t], self.bins[b]): value for (t, b), value in cells if value > 0}

    def assert_drawn(self, panel, observed, predicted):
        heights, edges = panel.steps()
        half = (self.bins[1] - self.bins[0]) / 2
        assert heights == approx(observed)
        assert edges == approx([*(self.bins - half), self.bins[-1] + half])
        assert panel.line("Model") == approx(dict(zip(self.bins, predicted, strict=True)))


def read_by_key(panel, hollow=False):
    """Each bubble's value, as a reader would take it from the legend, which must have one scale."""
    first, second = (area / abs(value) for value, area in panel.key().items())
    assert first == approx(second)
    return {place: area / first for place, area in panel.bubbles(hollow=hollow).items()}


@each_figure("fishery_age_observed", "fishery_length_observed", "survey_age_observed")
def test_a_bubbles_area_is_its_share_of_that_years_fish(name):
    data, panel = Composition(name.removesuffix("_observed")), chart(runs.aged(), name)
    assert read_by_key(panel) == approx(data.positive(data.observed))
    assert not panel.bubbles(hollow=True)


def test_length_frequencies_are_shares_of_each_years_own_count():
    shares = {(2018, 30): 0.25, (2018, 35): 0.75, (2020, 30): 0.6, (2020, 35): 0.3, (2020, 40): 0.1}
    assert read_by_key(chart(runs.two_strata(), "length_frequencies_survey")) == approx(shares)


@each_figure("fishery_length_fit", "survey_age_fit")
def test_each_years_composition_and_its_fit_stand_under_that_year(name):
    data, shown = Composition(name.removesuffix("_fit")), panels(runs.aged(), name)
    assert list(shown) == [str(year) for year in data.years]
    for t, panel in enumerate(shown.values()):
        data.assert_drawn(panel, data.observed[t], data.predicted[t])


@each_figure("fishery_length_residuals", "survey_age_residuals")
def test_pearson_residuals_are_filled_where_more_fish_were_seen_than_fitted(name):
    data, panel = Composition(name.removesuffix("_residuals")), chart(runs.aged(), name)
    variance = data.predicted * (1 - data.predicted) / data.sizes
    residuals = (data.observed - data.predicted) / np.sqrt(variance)
    assert read_by_key(panel) == approx(data.positive(residuals))
    assert read_by_key(panel, hollow=True) == approx(data.positive(-residuals))


def test_pooled_compositions_count_each_year_by_its_sample_size():
    shown = {t.partition(":")[0]: p for t, p in panels(runs.aged(), "pooled_compositions").items()}
    for source, title in TITLES.items():
        data = Composition(source)
        observed, predicted = (
            np.average(each, axis=0, weights=data.sizes[:, 0])
            for each in (data.observed, data.predicted)
        )
        data.assert_drawn(shown[title], observed, predicted)


def test_one_step_residuals_stand_in_order_against_the_normal_quantiles():
    shown = panels(runs.aged(), "osa_residuals")
    for source, title in TITLES.items():
        data = Composition(source)
        residuals = sorted(row["osa_residual"] for row in data.rows if row["bin"] < data.bins[-1])
        count = len(data.years) * (len(data.bins) - 1)
        quantiles = stats.norm.ppf(np.arange(1, 2 * count, 2) / (2 * count))
        assert shown[title].points() == approx(np.column_stack([quantiles, residuals]))


def curve(a50, slope):
    """By age, with a peak of one."""
    selected = logistic(slope * (AGES - a50))
    return dict(zip(AGES, selected / selected.max(), strict=True))


def test_the_last_years_selectivities_are_drawn_beside_maturity():
    panel = chart(runs.aged(), "selectivity")
    assert panel.line("Selectivity: fishery") == approx(curve(**runs.BLOCKS[2010]))
    assert panel.line("Selectivity: survey") == approx(curve(**runs.SURVEY_CURVE))
    assert panel.line("Maturity") == approx(dict(zip(AGES, logistic(AGES - 6), strict=True)))


def test_each_fleet_of_stock_synthesis_has_its_own_curve():
    panel = chart(runs.synthesis(), "selectivity")
    for name, selected in zip(("Pot", "Survey"), SELECTIVITY[1:], strict=True):
        assert panel.line(f"Selectivity: {name}") == approx(dict(enumerate(selected)))
    mature = {age: MATURE_BY_LENGTH[age] * MATURE_BY_AGE[age] for age in range(len(LENGTHS))}
    assert panel.line("Maturity") == approx(mature)


def test_a_surface_has_each_years_own_curve_and_a_steady_fleet_has_none():
    cells = chart(runs.aged(), "fishery_selectivity_surface").cells()
    curves = {year: curve(**in_year(runs.BLOCKS, year)) for year in YEARS}
    assert cells == approx({(year, age): curves[year][age] for year in YEARS for age in AGES})
    with pytest.raises(KeyError):
        chart(runs.aged(), "survey_selectivity_surface")


def test_a_huge_residual_is_drawn_at_a_size_that_leaves_the_others_seen():
    results = copy.deepcopy(runs.aged())
    next(r for r in results.details["compositions"] if r["source"] == "survey_age")["residual"] = (
        7e3
    )
    assert max(read_by_key(chart(results, "survey_age_residuals")).values()) == approx(20)
