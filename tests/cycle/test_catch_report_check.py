"""`assess check` refuses the catch reports that a run would."""

import datetime

import pytest

import assess
from support import TIER5, write_stock


@pytest.mark.parametrize(
    ("keys", "previous", "code", "words"),
    [
        ({}, 2018, 0, "are valid"),
        ({"catch_as_of": None}, 2018, 2, "`catch_as_of`"),
        ({"catch": None, "catch_as_of": None}, 2018, 2, "`catch`"),
        ({}, 2016, 2, "`previous_assessment`"),
    ],
)
def test_check_agrees_with_the_run(cli, keys, previous, code, words):
    assess.run(write_stock(harvest=TIER5), out="accepted", report=False)
    config = {
        "assessment_year": 2019,
        "update_of": "accepted",
        "estimator": None,
        "harvest": TIER5,
        "catch": "catch.csv",
        "catch_as_of": datetime.date(2019, 10, 2),
        "report": {"catch_report": {"next_assessment": 2022, "previous_assessment": previous}},
    }
    path = write_stock({"catch": "year,catch\n2018,200\n2019,150\n"}, **config | keys)
    checked, ran = cli("check", path), cli("run", path, "--no-report")
    assert checked.code == ran.code == code and words in checked.out + checked.err
    assert code == 0 or checked.err == ran.err
