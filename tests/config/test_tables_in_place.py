"""A block whose shorthand is a table takes a shaped table in the same place."""

import jsonschema
import pytest

import assess
from assess.config.schema import json_schema
from by_age import estimator, stock
from support import RANDOM_EFFECTS, refusal, write_stock

SHAPED = {"file": "survey.csv", "where": {"source": ["a"]}}
AGED = estimator()
# Each block, as the keys that lead to it and a config that has the others that it needs.
PLACES = {
    "estimator.fishery.ages.data": {"estimator": AGED},
    "estimator.surveys.other.data": {"estimator": AGED},
    "estimator.maturity.table": {"estimator": AGED},
    "estimator.ageing_error.matrix": {"estimator": AGED},
    "estimator.indices.longline.data": {"estimator": RANDOM_EFFECTS},
    "apportionment.split.East.survey": {},
    "species_split.observed": {"catch": "survey.csv"},
}


def with_value(config, keys, value):
    if not keys:
        return value
    return config | {keys[0]: with_value(config.get(keys[0], {}), keys[1:], value)}


@pytest.mark.parametrize("place", PLACES)
def test_it_is_the_same_as_the_table_under_its_key(place):
    stock()
    *keys, shorthand = place.split(".")
    long, short = (
        assess.load(write_stock(**with_value(PLACES[place], keys, value))).settings
        for value in ({shorthand: SHAPED}, SHAPED)
    )
    assert short == long


def index_of(base, changes):
    alternatives = {"other": {"estimator": {"indices": {"longline": changes}}}}
    path = write_stock(
        {"new": ""},
        estimator=RANDOM_EFFECTS | {"indices": {"longline": base}},
        alternatives=alternatives,
    )
    index = assess.load(path, "other").settings.estimator.indices["longline"]
    return index.data.file, index.data.where, index.weight


@pytest.mark.parametrize("base", [SHAPED | {"weight": 2}, {"data": SHAPED, "weight": 2}])
def test_an_alternative_changes_it_in_either_spelling(base):
    where = SHAPED["where"]
    assert index_of(base, {"weight": 3}) == ("survey.csv", where, 3)
    for changes in ({"file": "new.csv"}, {"data": {"file": "new.csv"}}):
        assert index_of(base, changes) == ("new.csv", where, 2)
    assert index_of(base, {"where": None}) == ("survey.csv", {}, 2)
    assert index_of("survey.csv", {"where": where}) == ("survey.csv", where, 1)


def test_its_errors_name_the_keys_as_they_were_typed():
    problems = refusal(index_of, {"file": "survey.csv", "wher": {}, "missing_cv": "x"}, {})
    assert "indices.longline.wher: this key is unknown. Did you mean 'where'?" in problems
    assert "indices.longline.missing_cv: 'x' is not a number" in problems


def test_the_schema_takes_it():
    def is_valid(index):
        indices = {"indices": {"longline": index}}
        return validator.is_valid(
            {"name": "Test", "assessment_year": 2018, "estimator": RANDOM_EFFECTS | indices}
        )

    validator = jsonschema.Draft202012Validator(json_schema())
    assert is_valid(SHAPED) and is_valid(SHAPED | {"weight": 2})
    assert not is_valid(SHAPED | {"data": "survey.csv"})


def test_an_alternative_keeps_the_form_of_a_block_that_was_named_alone():
    bounded = {"blocks": {1900: {"a50": {"bounds": [2, 9]}}}}
    alternatives = {"other": {"estimator": {"fishery": {"selectivity": bounded}}}}
    path = stock(
        selectivity={"blocks": {1900: "double_logistic"}}, config={"alternatives": alternatives}
    )
    (curve,) = assess.load(path, "other").settings.estimator.fishery.selectivity.curves
    assert (curve.form, curve.a50.bounds) == ("double_logistic", (2, 9))
