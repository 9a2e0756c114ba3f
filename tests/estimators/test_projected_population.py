"""What an age-structured fit hands to Tier 3, against the slow calculation of `Fish`."""

import numpy as np
import pytest
from pytest import approx

import assess
from by_age import AGES, GIVEN_CURVES, WEIGHT, logistic, selectivity_of, stock, usual_tables
from made_up import Fish, warned
from support import refusal

TIER3 = {"harvest": {"rule": "tier3", "simulations": 2}}


def advise(tables=None, config=None, **changes):
    return assess.run(stock(tables, config=TIER3 | (config or {}), **changes))


def mean_recruitment(results, last_year_class):
    series = results.estimates.series("recruitment")
    return np.mean([row.estimate for y, row in series.items() if y - 2 <= last_year_class])


@pytest.mark.parametrize(
    ("last", "year_class"),
    [(None, 2020), (2010, 2010), ({"at_age": 9}, 2015), ({"at_age": 2}, 2020)],
)
def test_mean_recruitment_ends_with_the_last_year_class(last, year_class):
    results = advise(recruitment={"last_year_class": last})
    assert results.facts["year_classes"] == [1988, year_class]
    assert results.estimates.value("mean_recruitment") == approx(
        mean_recruitment(results, year_class)
    )
    assert not warned(results, "last_year_class")


def test_mean_recruitment_starts_with_the_first_year_class():
    results = advise(**GIVEN_CURVES, recruitment={"first_year_class": 2001})
    recruits = [results.estimates.value("recruitment", year=year) for year in range(2003, 2023)]
    assert results.estimates.value("mean_recruitment") == approx(np.mean(recruits))
    assert (results.fit.ages.first_age, results.fit.ages.recruited_until) == (2, 2022)


def test_the_surveys_last_curve_says_when_a_year_class_is_seen():
    blocks = {1990: {"a50": 3.5, "slope": 1.5}, 2024: {"a50": 9, "slope": 1}}
    results = advise(
        selectivity=GIVEN_CURVES["selectivity"],
        survey={"selectivity": {"blocks": blocks}},
        recruitment={"last_year_class": {"seen_by": "survey"}},
    )
    assert results.facts["year_classes"] == [1988, 2024 - 7]  # 10% at 9 − ln 9 = 6.8


@pytest.mark.parametrize(
    ("a50", "m", "age"),
    [
        (9, 0.15, 7),  # 10% are selected at 9 − ln 9 = 6.8, and 0.05/M rounds to 0
        (9, 0.09, 8),
        (9.3, 0.02, 11),  # 7.1, and 2.5 rounds up
    ],
)
def test_a_year_class_counts_once_the_survey_has_seen_it(a50, m, age):
    survey = {"selectivity": {"a50": a50, "slope": 1}, "ages": None}
    results = advise(
        selectivity={"a50": 6, "slope": 1},
        natural_mortality=m,
        survey=survey,
        recruitment={"last_year_class": {"seen_by": "survey"}},
    )
    assert results.facts["year_classes"] == [1988, 2024 - age]


def test_a_last_year_class_that_is_not_estimated_is_named_and_none_at_all_is_refused():
    assert warned(
        advise(recruitment={"last_year_class": 2022}), "the last that is estimated is 2020"
    )
    assert "`last_year_class`" in refusal(advise, recruitment={"last_year_class": 1980})


def test_without_its_survey_the_next_one_sees_the_year_classes():
    surveys = {"survey": "survey.csv", "other": "survey.csv"}
    path = stock(surveys=surveys, recruitment={"last_year_class": {"seen_by": "survey"}})
    rest = assess.load(path).config.estimator.without("survey")
    assert rest.recruitment.last_year_class.seen_by == "other"


def test_with_all_ages_the_reference_points_are_those_of_the_whole_model():
    tables = {}
    for name in ("fishery_ages", "survey_ages"):
        header, *rows = usual_tables()[name]
        tables[name] = [header[:13], *((*row[:12], sum(row[12:])) for row in rows)]
    curve = {"form": "double_logistic", "constant_from_age": 20}
    summed, whole = (
        advise(tables, selectivity=curve, oldest_observed_age=12, projected_ages=ages)
        for ages in ("observed", "all")
    )
    fish = Fish(
        numbers=[np.ones(len(AGES))],
        mortality=[np.full(len(AGES), whole.estimates.value("natural_mortality"))],
        weight=[WEIGHT],
        maturity=logistic(AGES - 6),
        selectivity=[[selectivity_of(whole, "fishery")[-1]]],
        spawning_month=3,
        recruits=mean_recruitment(whole, 2020),
    )
    found = [whole.estimates.value(quantity) for quantity in ("f40", "b100")]
    assert found == approx([fish.f40, fish.b100])
    assert summed.estimates.value("f40") != approx(fish.f40, rel=0.005)


@pytest.mark.parametrize(
    ("changes", "years"),
    [
        ({}, range(2019, 2024)),
        ({"recent_years": 2}, range(2022, 2024)),
        ({"recent_years": 1, "recent_f": {"years": 3, "with_last_year": True}}, range(2022, 2025)),
    ],
)
def test_scenario_3_takes_the_mean_f_of_the_stated_years(changes, years):
    find = advise(**changes).estimates.value
    recent = np.mean([find("fishing_mortality", year=year) for year in years])
    assert find("fishing_mortality", scenario="3", year=2026) == approx(recent)


def test_status_is_judged_at_spawning_whenever_the_series_is_reported():
    # Late spawners, with B35% placed between the spawning biomass at the start and at spawning.
    late = {"spawning_month": 12, "reported_spawning_biomass": "start_of_year"}
    recruits = advise().estimates.series("recruitment")
    strongest = max(recruits, key=lambda year: recruits[year].estimate) - 2
    late["recruitment"] = {"first_year_class": strongest, "last_year_class": strongest}
    usual = advise(**late).estimates
    at_start = usual.value("spawning_biomass", year=2024)
    at_spawning = usual.value("spawning_biomass", scenario="6", year=2024)
    assert at_spawning < 0.85 * at_start
    spr = 2 * 1.05 * at_spawning / usual.value("b100")
    harvest = TIER3["harvest"] | {"abc_spr": spr, "ofl_spr": spr}
    results = advise(config={"harvest": harvest}, **late)
    assert at_spawning < results.estimates.value("b35") / 2 < at_start
    assert results.estimates.value("overfished", year=2024) == 1
