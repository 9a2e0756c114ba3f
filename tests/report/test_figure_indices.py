"""The figures of surveys and other indices: observations, fits, sums over areas and residuals."""

import math

import pytest
from pytest import approx

import figure_runs as runs
from by_age import YEARS, usual_tables
from drawn import chart, panels
from figure_runs import (
    LONGLINE,
    SPECIES_SURVEY,
    SURVEY,
    Z95,
    column,
    estimated,
    intervals,
    near,
)


def log_sd(cv):
    return math.sqrt(math.log(1 + cv**2))


def values_of(observed):
    return {year: value for year, (value, _) in observed.items()}


def assert_observed(panel, observed, sd=log_sd):
    """`observed` is {year: (value, CV)}, and `sd` gives the SD of the logs for a CV."""
    assert panel.line("Observed") == approx(values_of(observed))
    assert panel.whiskers() == near(
        {year: value * math.exp(z * sd(cv)) for year, (value, cv) in observed.items()}
        for z in (-Z95, Z95)
    )


def since(first, series):
    return {year: value for year, value in series.items() if year >= first}


def predicted(results, source, area):
    """A survey predicts the biomass, and an index that times its catchability."""
    q = results.estimates.value("catchability", source=source) if source != "survey" else 1
    biomass = estimated(results, "biomass", range(2010, 2021), area=area)
    return {year: q * value for year, value in biomass.items()}


def test_each_stratums_survey_lies_about_its_biomass_from_its_first_survey_on():
    results = runs.two_strata()
    shown = panels(results, "survey_fit")
    assert list(shown) == list(SURVEY)
    for area, observed in SURVEY.items():
        years = range(min(observed), 2021)
        assert_observed(shown[area], observed)
        assert shown[area].line("Model") == approx(estimated(results, "biomass", years, area=area))
        assert shown[area].band("Model") == near(intervals(results, "biomass", years, area=area))


def test_a_second_index_lies_about_the_biomass_times_its_catchability():
    results = runs.two_strata()
    shown = panels(results, "longline_fit")
    for area, observed in LONGLINE.items():
        assert_observed(shown[area], observed)
        assert shown[area].line("Model") == approx(
            since(2013, predicted(results, "longline", area))
        )
        assert shown[area].band("Model") == near(
            since(2013, column(results, "index_fits", end, source="longline", area=area))
            for end in ("lower", "upper")
        )


def test_each_species_survey_has_its_own_panel():
    results = runs.two_species()
    shown = panels(results, "survey_fit")
    for species, observed in SPECIES_SURVEY.items():
        assert_observed(shown[species], observed, sd=float)
        fitted = column(results, "index_fits", "predicted", species=species)
        assert shown[species].line("Model") == approx(fitted)


def test_an_age_structured_fit_is_drawn_in_every_year_through_its_surveys():
    results = runs.aged()
    panel = chart(results, "survey_fit")
    assert_observed(panel, {year: (b, cv) for year, b, cv in usual_tables()["survey"][1:]}, float)
    fitted = column(results, "index_fits", "predicted")
    assert panel.line("Model") == approx({year: fitted[year] for year in YEARS})


def test_a_survey_of_zero_is_marked_apart_in_its_own_stratum():
    shown = panels(runs.with_a_zero(), "survey_fit")
    assert shown["East"].line("Observed zero") == {2016: 0}
    assert_observed(shown["East"], SURVEY["East"])
    assert "Observed zero" not in shown["West"].labels


def test_strata_that_fill_two_figures_keep_their_own_surveys():
    results = runs.with_strata(13)
    shown = panels(results, "survey_fit") | panels(results, "survey_fit_2")
    last = {title: panel.line("Observed")[2020] for title, panel in shown.items()}
    assert last == approx({f"S{n}": 1000 * n + 150 * (n % 5) for n in range(1, 14)})


def test_the_total_is_set_against_only_the_surveys_of_every_stratum():
    results = runs.two_strata()
    panel, years = chart(results, "survey_total"), range(2010, 2021)
    sums = {2012: 15_000, 2014: 19_400, 2018: 12_300, 2020: 12_700}
    assert panel.line("Survey of all strata") == approx(sums)
    assert panel.line("Model") == approx(estimated(results, "biomass", years))
    assert panel.band("Model") == near(intervals(results, "biomass", years))


@pytest.mark.parametrize(
    ("title", "source", "observed"),
    [("The survey", "survey", SURVEY), ("The longline index", "longline", LONGLINE)],
)
def test_an_index_is_summed_over_its_areas_and_so_are_its_variances(title, source, observed):
    results, sums = runs.two_strata(), {}
    for year, (east, east_cv) in observed["East"].items():
        west, west_cv = observed["West"][year]
        sums[year] = west + east, math.hypot(west * west_cv, east * east_cv) / (west + east)
    panel = panels(results, "region_wide_fit")[title]
    assert_observed(panel, sums, sd=float)
    west, east = (predicted(results, source, area) for area in ("West", "East"))
    assert panel.line("Model") == approx({y: west[y] + east[y] for y in range(min(sums), 2021)})


def test_residuals_are_log_errors_in_standard_deviations_by_index_and_area():
    results = runs.two_strata()
    shown = panels(results, "residuals")
    assert len(shown) == 4
    for source, areas in {"survey": SURVEY, "longline": LONGLINE}.items():
        for area, observed in areas.items():
            panel, fitted = shown[f"{source}, {area}"], predicted(results, source, area)
            errors = {y: math.log(v / fitted[y]) / log_sd(cv) for y, (v, cv) in observed.items()}
            assert panel.line() == approx(errors)
            assert panel.whiskers() == near([dict.fromkeys(errors, 0), errors])
            assert panel.boxes()[0, 2:] == approx([-1.96, 1.96]) and panel.levels() == [0]


def test_one_step_residuals_are_drawn_and_not_the_plain_ones():
    results = runs.two_strata()
    shown = panels(results, "one_step_residuals")
    assert len(shown) == 4
    for title, panel in shown.items():
        source, area = title.split(", ")
        ahead = column(results, "index_fits", "one_step_residual", source=source, area=area)
        assert ahead and panel.line() == approx(ahead)


def test_the_fit_that_apportions_has_its_own_surveys():
    results = runs.with_other_areas()
    shown = panels(results, "apportionment_fit")
    for area, observed in SURVEY.items():
        fitted, *band = (
            since(min(observed), column(results, "apportionment_fits", name, area=area))
            for name in ("predicted", "lower", "upper")
        )
        assert_observed(shown[area], observed)
        assert shown[area].line("Model") == approx(fitted)
        assert shown[area].band("Model") == near(band)


def test_each_subareas_survey_is_a_line():
    panel = chart(runs.with_other_areas(), "subarea_survey")
    assert {name: panel.line(name) for name in panel.labels} == runs.SUBAREA_SURVEY


def test_an_update_adds_the_new_survey_to_the_trend_and_marks_it():
    shown = panels(runs.update(), "survey_trend")
    for area, new in runs.NEW_SURVEY.items():
        assert_observed(shown[area], SURVEY[area] | new)
        assert shown[area].line("New, and not fitted") == approx(values_of(new))


def test_an_update_marks_nothing_in_an_index_with_no_new_year():
    shown = panels(runs.update(), "longline_trend")
    for area, observed in LONGLINE.items():
        assert_observed(shown[area], observed)
        assert shown[area].labels == {"Observed"}
