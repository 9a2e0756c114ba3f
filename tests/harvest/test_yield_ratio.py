"""The yield ratio, from the catch and the limits."""

import pytest
from pytest import approx

import assess
from support import refusal, write_stock
from two_years import age_structured

ABCS = {2021: 9000, 2022: 10_000, 2023: 12_000}


@pytest.fixture
def run():
    tables, config = age_structured()

    def with_rule(abcs=ABCS, **keys):
        own = tables | {"limits": [("year", "abc"), *abcs.items()]}
        rule = {"harvest": {"rule": "tier3"} | keys, "specifications": "limits.csv"}
        return assess.run(write_stock(own, **config | rule))

    with_rule.catch = {int(year): float(catch) for year, catch in tables["catch"][1:]}
    return with_rule


def test_it_is_the_mean_of_catch_over_abc_in_the_last_complete_years(run):
    ratio = sum(run.catch[year] / abc for year, abc in ABCS.items()) / 3
    ours, typed = run(yield_ratio_years=3), run(expected_catch_fraction=ratio)
    find = ours.estimates.value
    assert find("assumed_catch", year=2025) == approx(ratio * find("max_abc", year=2025))
    assert find("abc", year=2026) == approx(typed.estimates.value("abc", year=2026), rel=1e-12)
    assert (
        f"The yield ratio, the mean ratio of catch to ABC in 2021-2023, is {ratio:.4f}."
        in ours.notes
    )


def test_a_ratio_above_one_expects_the_maximum_abc(run):
    results = run({2023: 5000}, yield_ratio_years=1)
    assert results.settings.harvest.expected_catch_fraction == 1
    assert any("the full maximum ABC is expected" in note for note in results.notes)


def test_it_needs_each_years_abc_and_no_second_ratio(run):
    assert "yield_ratio_years: this needs the ABC of 2020" in refusal(run, yield_ratio_years=4)
    assert "give either" in refusal(run, yield_ratio_years=3, expected_catch_fraction=0.8)
