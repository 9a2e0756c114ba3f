"""A large file takes shortcuts, which must give what a small one gets."""

import math

import numpy as np
import pytest

from assess.inputs import body
from support import refusal, run

HARVEST = {"rule": "tier6", "years": [2010, 2012]}


def records(count):
    rng = np.random.default_rng(1)
    amounts = np.round(rng.lognormal(0, 1, count), 2).tolist()  # of which many repeat
    return [[2010 + i % 3, f"{2010 + i % 3}-03-{i % 28 + 1:02}", x] for i, x in enumerate(amounts)]


def test_amounts_that_are_no_longer_looked_up_keep_their_rows(monkeypatch):
    monkeypatch.setattr(body, "MOST_KNOWN", 20)
    rows = records(3500)
    expected = math.fsum(amount for year, _, amount in rows if year == 2011) + 1234
    rows.insert(2500, [2011, "2011-04-01", "1,234"])
    options = {"estimator": None, "catch": "catch.csv", "harvest": HARVEST}
    results = run({"catch": [["year", "date", "catch"], *rows]}, **options)
    assert results.estimates.value("catch", year=2011) == pytest.approx(expected)
    rows[3000][2] = "lots"
    said = refusal(run, {"catch": [["year", "date", "catch"], *rows]}, **options)
    assert "line 3002, column 'catch': 'lots' is not a number" in said
