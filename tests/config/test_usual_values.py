"""Percents, and other values far from any real assessment's."""

import pytest

import assess
from assess.config import usual_values, usual_values_of_ages
from assess.core.settings import Settings
from by_age import stock
from support import RANDOM_EFFECTS, TIER5, refusal, run, write_stock


def odd(path):
    warnings = assess.load(path).yaml_file.warnings
    return {each.subject.name: str(each) for each in warnings if each.code == "odd-setting"}


def test_every_listed_key_is_one_that_a_config_can_have():
    def keys_of(kind):
        return set(kind.model_fields).union(*map(keys_of, kind.__subclasses__()))

    ranges = usual_values._USUAL | usual_values_of_ages.USUAL
    assert all(issubclass(kind, Settings) for kind in ranges)
    assert not [key for kind, keys in ranges.items() for key in keys if key not in keys_of(kind)]


@pytest.mark.parametrize(
    ("changes", "key", "remedy"),
    [
        (
            {"natural_mortality": {"prior": {"mean": 0.1, "cv": 10}}},
            "natural_mortality.prior.cv",
            "0.1",
        ),
        ({"natural_mortality": {"prior": {"mean": 3, "cv": 0.1}}}, "natural_mortality", "0.03"),
        ({"recruitment": {"sigma": {"value": 60}}}, "recruitment.sigma", "write 0.6"),
        ({"fishery": {"catch_weight": {1900: 50, 2000: 5e4}}}, "fishery.catch_weight.2000", "unit"),
        ({"survey": {"weight": 1000}}, "surveys.survey.weight", "unit"),
        ({"selectivity": {"slope": 1200}}, "fishery.selectivity.slope", "unit"),
    ],
)
def test_an_odd_value_that_can_be_meant_is_warned_of(changes, key, remedy):
    found = odd(stock(**changes))
    assert list(found) == [f"estimator.{key}"] and remedy in found[f"estimator.{key}"]


def test_a_vague_prior_is_quiet():
    assert not odd(stock(natural_mortality={"prior": {"median": 0.1, "cv": 2}}))


@pytest.mark.parametrize(
    ("config", "key", "fraction"),
    [
        ({"harvest": TIER5 | {"survey_catchability": 21}}, "harvest.survey_catchability", 0.21),
        (
            {"members": {"dogfish": TIER5 | {"survey_catchability": {"dogfish": 21}}}},
            "members.dogfish.survey_catchability.dogfish",
            0.21,
        ),
        (
            {"estimator": RANDOM_EFFECTS | {"survey": {"file": "survey.csv", "missing_cv": 10}}},
            "estimator.survey.missing_cv",
            0.1,
        ),
    ],
)
def test_a_sure_mistake_is_refused_until_it_is_accepted(config, key, fraction):
    problem = refusal(odd, write_stock(**config))
    assert f"If it is a percent, write {fraction}." in problem and f'subject: "{key}"' in problem
    accept = [{"code": "odd-setting", "subject": key, "reason": "It is meant."}]
    assert list(odd(write_stock(**config, accept=accept))) == [key]


def test_an_alternatives_mistake_stops_that_alternative_alone():
    alternatives = {"typed": {"harvest": {"survey_catchability": 21}}}
    path = write_stock(harvest=TIER5, alternatives=alternatives)
    assert not odd(path) and "21 is unusually high" in refusal(assess.load, path, "typed")


def test_a_prior_on_an_indexs_catchability_is_held_against_the_survey():
    def codes(median):
        index = {"data": "survey.csv", "catchability_prior": {"median": median, "log_sd": 0.5}}
        results = run(estimator=RANDOM_EFFECTS | {"indices": {"twin": index}})
        return {each.code for each in results.notices}

    assert "odd-setting" in codes(1000) - codes(2)


def test_one_survey_may_not_outweigh_the_others_a_thousand_times():
    average = {"method": "survey_average", "survey": "survey.csv", "weights": [4, 6000, 9]}
    assert "1,500 times" in odd(write_stock(estimator=average))["estimator.weights"]


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        (
            {"natural_mortality": {"value": 1, "estimate": True, "bounds": [0.1, 0.5]}},
            "natural_mortality.value",
        ),
        ({"weight_at_age": "catch.csv"}, "growth.length_weight"),
        ({"age_to_length": "catch.csv"}, "growth.length_cv"),
        ({"fishery": {"ages": None}, "survey": {"ages": None}}, "ageing_error"),
    ],
)
def test_a_value_that_the_model_never_reads_is_named(changes, key):
    (warning,) = assess.load(stock(**changes)).yaml_file.warnings
    assert (warning.code, warning.subject.name) == ("unused-setting", f"estimator.{key}")
