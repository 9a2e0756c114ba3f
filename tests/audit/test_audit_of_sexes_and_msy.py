"""The audit of a fleet's two sexes, and of the F_MSY that Tier 1 takes from a fit."""

from dataclasses import replace

import pytest

import assess
from assess.assessment.audit.audited import Audited
from assess.assessment.audit.checklist import audit
from assess.assessment.read import read_assessment
from assess.results.estimates import Estimates
from two_sexes import LONGLINE, STEADY, example, stock


def codes(changes, **config):
    results = assess.run(stock(STEADY | changes, **config))
    return {each.code: str(each) for each in results.notices}


def test_a_fleet_that_barely_selects_one_sex_is_warned_of():
    late = {"female": {"a50": 6.5, "slope": 1.1}, "male": {"a50": 16, "slope": 1.1}}
    found = codes({f"{LONGLINE}.selectivity": late, f"{LONGLINE}.ages": None})
    assert list(found) == ["one-sex-selected"]
    assert found["one-sex-selected"].startswith("'longline' barely selects males. In 2024 it")
    blocks = {"blocks": {1980: {"a50": 16, "slope": 1.1}, 1995: late["female"]}}
    early = {"female": blocks, "male": late["female"]}
    found = codes({f"{LONGLINE}.selectivity": early, f"{LONGLINE}.ages": None})
    assert "barely selects females in 1980-1994" in found["one-sex-selected"]


def test_a_fleet_that_takes_fewer_males_passes():
    (line,) = (each for each in example().audit if each.name == "Both sexes are selected")
    assert line.outcome == "passed"


def test_tier_1_is_warned_of_a_steepness_that_is_not_estimated():
    fixed = {"recruitment.curve.steepness": 0.7}
    assert list(codes(fixed, harvest="tier1")) == ["held-steepness"]
    assert not codes(fixed, harvest="tier3")


@pytest.mark.parametrize(
    ("quantity", "change", "outcome"),
    [
        ("msy_exploitation_rate", {"se": 0.07}, "passed"),
        ("msy_exploitation_rate", {"se": 0.1}, "odd"),
        ("msy_exploitation_rate", {"se": 0.2}, "nonsense"),
        ("b_msy", {"estimate": 30_000}, "nonsense"),
    ],
)
def test_an_f_msy_that_the_data_do_not_determine_is_warned_of_or_gives_no_advice(
    quantity, change, outcome
):
    run = Audited.of(read_assessment(assess.load("two_sex_example")))
    rows = (
        row._replace(**change) if row.quantity == quantity else row for row in example().estimates
    )
    run.fit = replace(run.fit, estimates=Estimates(rows))
    assert [each.outcome for each in audit(run, "fit") if each.name == "MSY is estimated"] == [
        outcome
    ]
