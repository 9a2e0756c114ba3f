"""The passages that describe the model give the options that the config chose."""

import pytest

from made_up import LAST_SURVEY, TIER5, long
from report_runs import (
    SMOOTHED,
    TWO_SPECIES,
    aged,
    produced,
    projected,
    smoothed,
    surveyed,
    synthesis,
)
from shown import passage

AVERAGE = {"method": "survey_average", "survey": "survey.csv"}


def model(results):
    return passage(results, "model")


def test_a_rule_on_the_catch_alone_has_no_model():
    harvest = {"rule": "tier6", "years": [2018, 2019]}
    results = surveyed(
        {"last_assessment": None}, harvest=harvest, estimator=None, apportionment=None
    )
    assert model(results) == "No population model is fitted."


@pytest.mark.parametrize(
    ("estimator", "clause"),
    [
        (LAST_SURVEY, "the last survey alone"),
        (
            AVERAGE | {"recent_surveys": 2},
            "the last 2 surveys, weighted by their inverse variances",
        ),
        (
            AVERAGE | {"recent_surveys": 2, "weighting": "equal"},
            "the last 2 surveys, with equal weights",
        ),
        (AVERAGE | {"weights": [1, 2.5]}, "the last surveys, weighted 1:2.5 from the oldest"),
    ],
)
def test_a_survey_average_says_which_surveys_it_takes_and_how(estimator, clause):
    assert f"The biomass is estimated from {clause}:" in model(
        surveyed(estimator=estimator, harvest=TIER5)
    )


def test_a_plain_random_effects_fit_claims_none_of_the_options():
    said = model(smoothed())
    assert "is the same in all strata" in said and r"\ln(1 + \text{CV}_t^2)" in said
    assert "with a weight of 1. It" in said and "with one catchability q:" in said
    assert "intervals are calculated by the delta method" in said
    assert not any(
        words in said for words in ("extra CV", "survey estimate of zero", "summed", "prior")
    )


LONGLINE = {"data": "longline.csv", "weight": 0.5, "extra_cv": 0.1}


@pytest.mark.parametrize(
    ("options", "clauses"),
    [
        ({"process_error": "by_stratum"}, ["is estimated for each stratum"]),
        ({"extra_cv": 0.05}, [r"\ln(1 + (\text{CV}_t + \tau)^2)", r"The extra CV \tau is 0.05."]),
        (
            {"extra_cv": True, "extra_cv_form": "quadrature"},
            [r"\ln(1 + \text{CV}_t^2 + \tau^2)", r"The extra CV \tau is estimated."],
        ),
        (
            {"indices": {"longline": LONGLINE}},
            ["longline index is fitted too, with a weight of 0.5 and an extra CV."],
        ),
        (
            {"intervals": "integrated"},
            ["intervals are integrated over the uncertainty in the process errors"],
        ),
        (
            {"process_error_prior": {"median": 0.25, "log_sd": 0.2}},
            ["a median of 0.25 and a log-scale SD of 0.2."],
        ),
        ({"pool": {"Both": ["West", "East"]}}, ["Before the fit, strata are pooled into Both."]),
    ],
)
def test_each_option_of_a_random_effects_fit_is_told(options, clauses):
    said = model(smoothed(**options))
    assert [clause for clause in clauses if clause not in said] == []


def test_an_index_by_area_has_a_catchability_for_each():
    index = long("stratum", "value", {"West": [15, 9, 8], "East": [9, 12, 7]}, step=2, cv=0.1)
    by_area = {"longline": {"data": "longline.csv", "catchability": "by_area"}}
    said = model(smoothed({"longline": index}, indices=by_area))
    assert "with a catchability q for each area:" in said


def test_a_survey_of_zero_is_said_to_be_left_out():
    survey = [*SMOOTHED["survey"], (2019, "West", 0, 0)]
    assert "A survey estimate of zero is left out of the fit." in model(
        smoothed({"survey": survey})
    )


def test_a_production_model_gives_each_prior_and_each_error():
    said = model(produced())
    assert "growth rate is estimated, with a prior whose mean is 0.15 and CV 0.3." in said
    assert "The catchability q is estimated." in said
    assert "standard deviation is 0.01, and the catch has a CV of 0.15." in said
    said = model(produced(growth_rate={"prior": {"median": 0.12, "cv": 0.25}}, catchability=1.2))
    assert "whose median is 0.12 and CV 0.25. The catchability q is fixed at 1.2." in said


def test_a_value_that_only_starts_the_fit_is_not_said_to_be_fixed():
    said = model(produced(catchability={"value": 1.2, "estimate": True}))
    assert "The catchability q is estimated." in said


def test_a_production_model_gives_each_species_own_growth_rate():
    said = model(
        produced(TWO_SPECIES, catchability=1, growth_rate={"Dusky": 0.1, "Harlequin": 0.2})
    )
    assert "for Dusky fixed at 0.1; for Harlequin fixed at 0.2." in said


def test_a_model_from_elsewhere_is_not_said_to_be_fitted_here():
    assert "is not refitted here" in model(projected())
    assert "use the biology of the model's last year." in model(synthesis())
    said = model(synthesis(estimator={"basis": "forecast"}))
    assert "biology of the run's benchmarks" in said and "last year" not in said


@pytest.mark.parametrize(
    "clause",
    [
        "at ages 2 to 20,",
        "Natural mortality is estimated, with a prior whose mean is 0.15 and CV 0.15.",
        "The fishery's selectivity is a logistic curve of age.",
        "deviation that is fixed at 0.6; it is set to the mean in the last 2 years.",
        "initial numbers-at-age vary about a mean of their own.",
        "they spawn in month 3. Maturity is estimated outside the model.",
        "lognormal errors. The model is also fitted to these indices",
        "The survey measures selected biomass, with lognormal errors and a catchability that is "
        "estimated, with a prior whose mean is 1 and CV 0.1. Its selectivity is a logistic curve",
        r"\ln^2(I_t/\hat{I}_t) / (2 \, \text{CV}_t^2)",
        "The predicted age compositions include aging error.",
        "reweighted until their normalized residuals have a standard deviation of 1 "
        "(method TA1.2 of Francis 2011).",
    ],
)
def test_the_age_structured_model_is_told_as_it_was_set(clause):
    assert clause in model(aged())


@pytest.mark.parametrize(
    "clause",
    [
        "Natural mortality is fixed at 0.14.",
        "selectivity is a logistic curve of age from 1990, the mean of other periods from 2000 and "
        "a gamma curve of age from 2010.",
        "deviation that is fixed at 0.7; it is set to the mean in the terminal year.",
        "initial numbers-at-age are in equilibrium.",
        "they spawn in month 4.5.",
        "lognormal errors. The model is also fitted to these indices",
        "with normal errors and a catchability that is fixed at 0.9.",
        r"(I_t - \hat{I}_t)^2 / (2 \, \text{SE}_t^2)",
        "a small constant. The weights are fixed.",
    ],
)
def test_so_is_one_with_other_options(clause):
    results = aged(
        {"harvest": None},
        {"blocks": {1990: "logistic", 2000: {"mean_of": [1990, 2010]}, 2010: "gamma"}},
        natural_mortality=0.14,
        recruitment={"sigma": 0.7, "fixed_years": 1},
        initial_ages="equilibrium",
        spawning_month=4.5,
        survey={"errors": "normal", "catchability": 0.9},
        ageing_error=None,
        reweighting=None,
    )
    assert clause in model(results)


def test_so_is_one_that_fits_maturity_and_every_years_recruits():
    samples = [("age", "sampled", "mature"), (3, 40, 2), (5, 40, 11), (7, 40, 29), (10, 40, 39)]
    results = aged(
        {"harvest": None},
        tables={"samples": samples},
        maturity={"samples": "samples.csv"},
        recruitment={"fixed_years": 0},
        survey={"errors": "exact_lognormal"},
        fishery={"lengths": None},
        reweighting=None,
    )
    said = model(results)
    assert "fixed at 0.6. The initial" in said and "Maturity is fitted within the model." in said
    assert "selected biomass, with lognormal errors" in said and r"v_t = \ln(1 +" in said
    assert "is multinomial" in said
