"""Raising the catch so far to that of the whole year."""

import pytest
from pytest import approx

from dated_catch import EARLIER, dated, day, season, with_catch
from made_up import (
    Y,
    catches,
    long,
    ofl,
    run_catch,
    yearly,
)
from support import refusal


def full(results):
    return results.estimates.value("full_year_catch", year=Y)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("ratio", 90 * (150 / 100 + 150 / 120 + 160 / 80) / 3),
        ("remainder", 90 + (50 + 30 + 80) / 3),
        ("share_of_abc", 90 + (400 - 90) * (50 / 300 + 30 / 280 + 80 / 320) / 3),
    ],
)
def test_the_full_year_is_raised_as_earlier_years_were_from_the_same_day(method, expected):
    catch, limits = (
        dated(*EARLIER, *season(Y, 50, 40)),
        {"specifications": yearly("abc", [400] * 4)},
    )
    results = with_catch(catch, limits, full_year_catch={"method": method})
    assert full(results) == approx(expected) and catches(results)[Y] == 90 and not results.warnings
    undated = limits | {"partial": yearly("catch", [100, 120, 80], Y - 1)}
    settings = {"method": method, "partial_catch": "partial.csv"}
    results = with_catch(yearly("catch", [150, 150, 160, 90]), undated, full_year_catch=settings)
    assert full(results) == approx(expected) and "partial_catch" in results.inputs


REMAINDER = {"full_year_catch": {"method": "remainder"}}


def test_catch_as_of_sets_the_cut_off_whenever_the_last_landing_was():
    catch = dated(*EARLIER, *season(Y, 50))
    assert full(with_catch(catch, **REMAINDER)) == approx(50 + (90 + 50 + 120) / 3)
    assert full(with_catch(catch, catch_as_of=day("2020-09-01"), **REMAINDER)) == approx(
        50 + 160 / 3
    )
    assert full(with_catch(catch, catch_as_of=day("2020-08-31"), **REMAINDER)) == approx(
        50 + 260 / 3
    )
    for over in ("2020-12-31", "2021-02-01"):
        assert full(with_catch(catch, catch_as_of=day(over), **REMAINDER)) == 50


def test_a_leap_day_cuts_other_years_at_the_end_of_february():
    catch = dated(*EARLIER, ("2019-02-28", 9), ("2020-02-29", 10))
    assert full(with_catch(catch, **REMAINDER)) == approx(10 + 460 / 3)


def test_records_after_catch_as_of_are_left_out():
    results = with_catch(dated(*EARLIER, *season(Y, 50, 40, 30)), catch_as_of=day("2020-09-01"))
    assert catches(results)[Y] == 90 and results.facts["catch_as_of"] == "2020-09-01"
    assert results.warnings == [
        "catch.csv: left out 1 record dated after the catch query, 2020-09-01. To use them, "
        "remove `catch_as_of` or set a later date."
    ]


def test_next_years_rows_do_not_move_the_cut_off():
    catch = dated(*EARLIER, *season(Y, 50, 40, 30), ("2021-03-01", 5))
    results = with_catch(catch, **REMAINDER)
    assert full(results) == 120 and results.facts["catch_as_of"] == "2020-12-01"
    assert results.warnings == [
        "catch.csv: left out 2021, after the assessment year 2020. To use those rows, set a "
        "later `assessment_year`."
    ]


def test_raising_a_year_that_is_over_is_warned_of():
    told = (
        "catch.csv: the catch of 2020 is raised from 90 to 200, although the records continue "
        "past that year. If that year's catch is complete, remove `full_year_catch`."
    )
    catch = yearly("catch", [150, 90])
    assert with_catch(catch, catch_as_of=day("2020-12-31"), full_year_catch=200).warnings == [told]
    assert with_catch(catch, catch_as_of=day("2020-12-31"), full_year_catch=91).warnings == [
        told.replace("200", "91")
    ]
    assert told in with_catch([*catch, (Y + 1, 5)], full_year_catch=200).warnings
    assert not with_catch(catch, catch_as_of=day("2020-12-30"), full_year_catch=200).warnings
    assert not with_catch(catch, catch_as_of=day("2020-12-31"), full_year_catch=90).warnings


@pytest.mark.parametrize(
    ("catch", "settings", "message"),
    [
        (yearly("catch", [150, 90]), 89, "89 is below the 90 already caught in 2020. Raise it."),
        (
            yearly("catch", [150] * 4),
            {"method": "ratio"},
            "the catch records have no dates. Add `partial_catch`.",
        ),
        (
            dated(*EARLIER[3:], *season(Y, 50)),
            {"method": "ratio"},
            "catch is missing for 2017. Add it.",
        ),
        (dated(*EARLIER), {"method": "ratio"}, "catch is missing for 2020. Add it."),
        (
            dated(*EARLIER, ("2020-01-05", 5)),
            {"method": "ratio"},
            "a partial catch is zero. Use `method: remainder`.",
        ),
        (
            dated(*EARLIER, *season(Y, 50)),
            {"method": "share_of_abc"},
            "`specifications` gives no ABC above the partial catch in 2017-2020.",
        ),
        (
            [*dated(*EARLIER[3:], *season(Y, 50)), (2017, "", 0.5)],
            {"method": "ratio"},
            "some catch of 2017 has no date. Add `partial_catch`.",
        ),
        (
            yearly("catch", [150, 90]),
            {"method": "ratio", "years": 1, "partial_catch": "partial.csv"},
            "the partial catch is above the full year's catch in 2019.",
        ),
        (
            yearly("catch", [150] * 3),
            {"method": "ratio", "years": 2, "partial_catch": "partial.csv"},
            "catch is missing for 2018. Add it.",
        ),
        (
            long("species", "catch", {"A": [5], "B": [6]}, Y - 1),
            20,
            "there is no catch in 2020 to raise. Add its rows.",
        ),
    ],
)
def test_a_full_year_that_cannot_be_estimated_is_refused(catch, settings, message):
    partial = {"partial": yearly("catch", [151], Y - 1)}
    assert refusal(with_catch, catch, partial, full_year_catch=settings).endswith(
        f", full_year_catch: {message}"
    )


def test_an_earlier_abc_that_the_partial_catch_had_reached_gives_no_share():
    limits = {"specifications": yearly("abc", [400, 120, 400, 400])}
    catch = dated(*EARLIER, *season(Y, 50, 40))
    assert refusal(with_catch, catch, limits, full_year_catch={"method": "share_of_abc"}).endswith(
        "gives no ABC above the partial catch in 2018."
    )


def test_a_row_of_no_catch_needs_no_date():
    catch = [*dated(*EARLIER, *season(Y, 50, 40)), (2018, "", 0)]
    assert full(with_catch(catch, **REMAINDER)) == approx(90 + (50 + 30 + 80) / 3)


def test_a_catch_above_the_abc_is_not_lowered_by_its_share():
    limits = {"specifications": yearly("abc", [400, 400, 400, 70])}
    catch = dated(*EARLIER, *season(Y, 50, 40))
    assert full(with_catch(catch, limits, full_year_catch={"method": "share_of_abc"})) == 90


@pytest.mark.parametrize("so_far", [[], [0], [30]])
def test_the_full_year_is_what_calculations_take(so_far):
    catch = yearly("catch", [100, 140, *so_far], Y if so_far else Y - 1)
    results = run_catch(
        catch,
        harvest={"rule": "tier6", "years": [Y - 2, Y]},
        full_year_catch=60,
        catch_as_of=day("2020-06-01"),
    )
    assert ofl(results) == approx(100) and not results.warnings
