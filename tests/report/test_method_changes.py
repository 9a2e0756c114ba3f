"""The summary of changes lists each change of method once, and nothing that is none."""

import shutil
from pathlib import Path

import pytest
import yaml

import assess
from made_up import LAST_SURVEY, TIER5, Y, table
from report_runs import (
    SMOOTHED,
    TIER1,
    aged,
    following,
    pair,
    projected,
    smoothed,
    surveyed,
    synthesis,
)
from shown import passage, shown
from support import RANDOM_EFFECTS, example

BESIDE_LAST = {"report": {"last_run": "last"}}
NONE = ["The methods are unchanged from the 2020 assessment."]


def methods(results):
    lines = passage(results, "changes").splitlines()
    start = next(i for i, line in enumerate(lines) if " methods " in line)
    return lines[start + lines[start].startswith("Changes") :]


def lowered(amount, reason):
    return {"harvest": TIER5 | {"recommended_abc": {"amount": amount, "reason": reason}}}


def carried(ofl, source):
    return {"members": {"Aurora": {"rule": "carried_over", "ofl": ofl, "source": source}}}


def mortality(rates):
    return {"harvest": TIER5 | {"natural_mortality": rates}}


FILTERED = {"file": "survey.csv", "where_not": {"year": 2016}, "units": "t"}


@pytest.mark.parametrize(
    ("stock", "last", "now"),
    [
        (surveyed, lowered(500, "Few young fish."), lowered(450, "Fewer still.")),
        (surveyed, {}, {"estimator": LAST_SURVEY | {"survey": FILTERED}}),
        (surveyed, {"harvest": TIER5}, {"harvest": TIER5 | {"survey_catchability": 1}}),
        (
            surveyed,
            {"estimator": RANDOM_EFFECTS | {"start_year": 2016}, "harvest": TIER5},
            {"estimator": RANDOM_EFFECTS, "harvest": TIER5},
        ),
        (pair, carried(10, "The 2019 chapter."), carried(12, "The 2020 chapter.")),
        (pair, mortality(0.1), mortality({"Dusky": 0.1, "Harlequin": 0.1})),
        (projected, {"years": 13}, {"years": 5}),
    ],
    ids=["amount", "shaping", "default", "first year", "carried", "by species", "years shown"],
)
def test_what_is_no_method_is_not_listed(stock, last, now):
    beside = {"config": BESIDE_LAST} if stock is projected else BESIDE_LAST
    assert methods(following(stock, last, **now, **beside)) == NONE


def test_a_block_that_is_new_does_not_list_its_defaults():
    fitted = {"method": "random_effects", "estimator": RANDOM_EFFECTS}
    results = following(
        surveyed, {"tables": SMOOTHED}, tables=SMOOTHED, apportionment=fitted, **BESIDE_LAST
    )
    assert methods(results) == ["Apportionment changed from recent surveys to random effects."]
    results = following(smoothed, {"indices": {}}, config=BESIDE_LAST)
    assert methods(results) == ["A change was made to the indices."]
    results = following(pair, members={"Dusky": TIER5}, **BESIDE_LAST)
    assert methods(results) == ["A change was made to the members of the complex."]


def test_the_other_convention_for_the_status_is_a_change():
    assert methods(following(projected, config=BESIDE_LAST, approaching_in=2)) == [
        "The years ahead at which the status is judged changed from 3 to 2."
    ]


def rerun(path, change):
    """The run of a config after an edit, beside its run before it."""
    assess.run(path, out=Path(path).with_name("last"), report=False)
    config = yaml.safe_load(Path(path).read_text()) | BESIDE_LAST
    change(config)
    Path(path).write_text(yaml.safe_dump(config))
    return assess.run(path)


def test_neither_a_moved_stock_synthesis_run_nor_its_new_figures_are_methods():
    def change(config):
        Path("new").mkdir()
        config["estimator"]["report"] = shutil.copy(config["estimator"]["report"], "new")
        config["harvest"]["b_msy"] *= 1.1

    synthesis.__wrapped__(harvest=TIER1 | {"tier3": {"simulations": 2}})
    assert methods(rerun("stock.yaml", change)) == [
        *NONE,
        "The model was fitted in another program, whose settings are not compared here.",
    ]


@pytest.mark.slow
def test_in_an_age_structured_model_only_the_true_change_is_listed():
    def change(config):
        model = config["estimator"]
        model["oldest_observed_age"] = model["ages"][1]
        model["recruitment"] = model.get("recruitment", {}) | {"sigma": 0.61}

    (said,) = methods(rerun(example("age_structured")[0], change))
    assert said.startswith("A change was made to recruitment (sigma from") and "to 0.61)." in said


def test_the_surveys_behind_an_update_are_not_new_in_the_next_assessment():
    surveyed.__wrapped__()
    assess.run("stock.yaml", out="full", report=False)
    surveyed.__wrapped__(assessment_year=Y + 1, update_of="full")
    assess.run("stock.yaml", out="last", report=False)
    survey = Path("survey.csv").read_text() + table("2022,West,6100,0.2; 2022,East,2100,0.25")
    surveyed.__wrapped__({"survey": survey}, assessment_year=Y + 2, **BESIDE_LAST)
    assert passage(assess.run("stock.yaml"), "changes").splitlines() == [
        "Changes in data since the 2021 assessment:",
        "Survey, biomass: 2022 added.",
        "The methods are unchanged from the 2021 assessment.",
    ]


@pytest.mark.parametrize(("stated", "ahead"), [({}, 2), ({"approaching_in": 3}, 3)])
def test_an_update_keeps_its_runs_convention_unless_it_states_one(stated, ahead):
    update = {"update_of": "last"}
    results = following(projected, {"approaching_in": 2}, config=update, **stated)
    assert f"biomass in {Y + ahead} and {Y + ahead + 10}." in shown(results, "status").notes
    assert (methods(results) == NONE) == (not stated)


def test_another_stock_recruit_curve_is_a_change_of_method():
    last = {"recruitment": {"curve": "ricker"}}
    now = {"recruitment": {"curve": {"form": "beverton_holt", "steepness": 0.8}}}
    (change,) = methods(following(aged, last, config=BESIDE_LAST, **now))
    assert "recruitment" in change


def test_integrating_recruitment_out_is_a_change_of_method():
    last = {"recruitment": {"sigma": 0.5, "fixed_years": 0, "sum_to_zero": False}}
    now = {"recruitment": {"sigma": 0.5, "fixed_years": 0, "integrate": True}}
    (change,) = methods(following(aged, last, config=BESIDE_LAST, **now))
    assert change.endswith("A change was made to the integration of random effects (turned on).")
