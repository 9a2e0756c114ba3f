"""Dividing the ABC among areas."""

import pytest
from pytest import approx

from made_up import ADVICE_YEARS, LAST_SURVEY, Y, run_surveyed, run_tables, warned
from support import RANDOM_EFFECTS, refusal

TIER5 = {"rule": "tier5", "natural_mortality": 0.1}
CARRIED = {"rule": "carried_over", "source": "An earlier report."}
FITTED = RANDOM_EFFECTS | {"process_error": "shared"}
STRATA = {"West": (9000, 8000, 5000, 6000), "East": (1000, 1500, 5000, 4000)}  # the ABC is 750
# Each species' ABC is 750 and 150. Dusky are 60% in the west, harlequin 10%, and together 31/60.
SPECIES = [
    ("year", "species", "stratum", "biomass", "cv"),
    (Y, "dusky", "West", 6000, 0.2),
    (Y, "dusky", "East", 4000, 0.2),
    (Y, "harlequin", "West", 200, 0.2),
    (Y, "harlequin", "East", 1800, 0.2),
]


def survey_of(strata):
    """Surveys in every other year, of which each stratum's last is in Y."""
    rows = [
        (Y - 2 * age, stratum, biomass, 0.15)
        for stratum, series in strata.items()
        for age, biomass in enumerate(reversed(series))
    ]
    return [("year", "stratum", "biomass", "cv"), *sorted(rows)]


def by_surveys(survey, settings=None, tables=None, **config):
    apportionment = {"method": "recent_surveys"} | (settings or {})
    config = {"estimator": LAST_SURVEY, "harvest": TIER5, "apportionment": apportionment} | config
    return run_tables({"survey": survey} | (tables or {}), **config)


def by_area(results, quantity, species="", year=Y + 1):
    rows = results.estimates.select(quantity, species=species, source="", year=year)
    return {row.area: row.estimate for row in rows if row.area}


def shares_of(amounts, total=1):
    return approx({area: total * each / sum(amounts.values()) for area, each in amounts.items()})


@pytest.mark.parametrize(
    ("settings", "west", "east"),
    [
        ({}, 4 * 8000 + 6 * 5000 + 9 * 6000, 4 * 1500 + 6 * 5000 + 9 * 4000),
        ({"weights": [1]}, 6000, 4000),
        ({"weights": [1, 3]}, 5000 + 3 * 6000, 5000 + 3 * 4000),
        ({"weights": [1, 1, 1, 1]}, 28_000, 11_500),
    ],
)
def test_shares_are_those_of_the_weighted_mean_of_the_latest_surveys(settings, west, east):
    results = by_surveys(survey_of(STRATA), settings)
    for year in ADVICE_YEARS:
        assert by_area(results, "area_share", year=year) == shares_of({"West": west, "East": east})
        assert by_area(results, "abc", year=year) == shares_of({"West": west, "East": east}, 750)
    assert by_area(results, "ofl") == {}
    assert not warned(results, "fewer")


def test_each_years_area_abcs_divide_the_authors_abc():
    harvest = TIER5 | {"recommended_abc": {"amount": [500, 0], "reason": "Caution."}}
    results = by_surveys(survey_of(STRATA), {"weights": [1]}, harvest=harvest)
    assert by_area(results, "abc") == approx({"West": 300, "East": 200})
    assert by_area(results, "abc", year=Y + 2) == {"West": 0, "East": 0}


def test_a_stratum_with_few_surveys_takes_the_last_weights_with_a_warning():
    tables = {"areas": survey_of(STRATA | {"East": (5000, 4000)})}
    results = by_surveys(survey_of(STRATA), {"survey": "areas.csv"}, tables)
    means = {"West": 116_000 / 19, "East": (6 * 5000 + 9 * 4000) / 15}
    assert by_area(results, "abc") == shares_of(means, 750)
    assert "East" in warned(results, "fewer")[0] and "West" not in warned(results, "fewer")[0]


def test_an_area_has_the_sum_of_its_strata():
    survey = survey_of({"Shelf": (5500,), "Slope": (1500,), "Islands": (3000,)})
    areas = {"Mainland": ["Shelf", "Slope"], "Offshore": ["Islands"]}
    results = by_surveys(survey, {"weights": [1]}, areas=areas)
    assert by_area(results, "abc") == approx({"Mainland": 525, "Offshore": 225})


def test_whole_percents_sum_to_100_by_largest_remainder_and_leave_the_shares_unrounded():
    survey = survey_of({"West": (2045,), "Central": (3035,), "East": (4920,)})
    results = by_surveys(survey, {"weights": [1], "whole_percents": True})
    assert by_area(results, "abc") == approx({"West": 157.5, "Central": 225, "East": 367.5})
    assert by_area(results, "area_share") == approx(
        {"West": 0.2045, "Central": 0.3035, "East": 0.492}
    )


def test_without_an_abc_there_are_shares_alone():
    results = by_surveys(survey_of(STRATA), {"weights": [1]}, harvest=None)
    assert by_area(results, "area_share") == approx({"West": 0.6, "East": 0.4})
    assert by_area(results, "abc") == {}


def test_a_complexs_area_abc_is_the_sum_of_its_members_each_by_its_own_shares():
    harvest = TIER5 | {"natural_mortality": {"dusky": 0.1, "harlequin": 0.2}}
    results = by_surveys(SPECIES, {"weights": [1]}, harvest=harvest)
    assert by_area(results, "abc", "dusky") == approx({"West": 450, "East": 300})
    assert by_area(results, "abc", "harlequin") == approx({"West": 30, "East": 270})
    assert by_area(results, "abc") == approx({"West": 480, "East": 570})
    assert by_area(results, "area_share") == approx({"West": 31 / 60, "East": 29 / 60})
    assert not warned(results, "shares")


@pytest.mark.parametrize("abc", [60, 0])
def test_a_member_that_is_not_surveyed_is_divided_as_the_whole_is(abc):
    members = {"aurora": CARRIED | {"ofl": 80, "abc": abc}}
    results = by_surveys(SPECIES, {"weights": [1]}, members=members)
    assert by_area(results, "abc", "aurora") == shares_of({"West": 31, "East": 29}, abc)
    assert by_area(results, "abc") == shares_of({"West": 31, "East": 29}, 900 + abc)
    assert bool(warned(results, "shares")) == (abc > 0)


def test_a_complex_with_no_abc_has_none_by_area():
    results = by_surveys(SPECIES, {"weights": [1]}, members={"aurora": CARRIED | {"ofl": 80}})
    assert by_area(results, "abc", "dusky") == approx({"West": 450, "East": 300})
    assert by_area(results, "abc") == by_area(results, "abc", "aurora") == {}


def test_by_default_shares_are_those_of_the_fitted_biomass_in_the_assessment_year():
    results = run_tables({"survey": survey_of(STRATA)}, estimator=FITTED, harvest=TIER5)
    biomass = by_area(results, "biomass", year=Y)
    for year in ADVICE_YEARS:
        assert by_area(results, "area_share", year=year) == shares_of(biomass)
        assert by_area(results, "abc", year=year) == approx(
            {area: 0.075 * biomass[area] for area in STRATA}
        )


def test_a_species_that_lives_in_one_area_has_all_its_abc_there():
    header, *rows = survey_of(STRATA)
    survey = [("species", *header), *(("dusky", *row) for row in rows)]
    survey += [("harlequin", *row) for row in survey_of({"East": (900, 1500, 800, 1200)})[1:]]
    results = run_tables({"survey": survey}, estimator=FITTED, harvest=TIER5)
    abc = results.estimates.value("abc", species="harlequin", year=Y + 1)
    assert by_area(results, "abc", "harlequin") == approx({"East": abc})
    dusky = by_area(results, "abc", "dusky")
    assert by_area(results, "abc") == approx({"West": dusky["West"], "East": dusky["East"] + abc})


def test_a_separate_fit_gives_the_shares_and_not_the_total():
    tables = {"areas": survey_of(STRATA)}
    estimator = FITTED | {"survey": "areas.csv"}
    apportionment = {"method": "random_effects", "estimator": estimator}
    results = run_surveyed(20_000, tables, harvest=TIER5, apportionment=apportionment)
    biomass = by_area(run_tables(tables, estimator=estimator), "biomass", year=Y)
    assert by_area(results, "abc") == shares_of(biomass, 1500)


def test_a_survey_without_strata_cannot_apportion():
    assert "stratum" in refusal(run_surveyed, harvest=TIER5, apportionment="recent_surveys")


def test_recent_surveys_that_found_nothing_cannot_apportion():
    tables = {"areas": survey_of({"West": (5000, 0), "East": (3000, 0)})}
    settings = {"survey": "areas.csv", "weights": [1]}
    assert "zero" in refusal(by_surveys, survey_of(STRATA), settings, tables)
