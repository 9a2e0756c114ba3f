"""One figure a thousand times too large gives the same advice, a warning or a refusal."""

import pytest

import assess
from made_up import LAST_SURVEY, TIER5, Fish, Y, run_tables

YEARS = (2016, 2018, 2020)
AREAS = {"West": (900, 1000, 1100), "Central": (6100, 5900, 6300), "East": (1900, 2100, 2000)}
PARTS = {"Yakutat": (300, 420, 350), "Southeast": (1600, 1680, 1650)}
SUMMARY = {"natural_mortality": 0.1, "biomass": 9000, "ofl": 900, "max_abc": 675, "abc": 600}
LIMITS = {"biomass": 9000, "ofl": 900, "abc": 600, "tac": 550}


def run(slip=None):
    def figure(value, *names):
        return value * (1000 if slip in names else 1)

    def wide(series):
        rows = [
            (year, *(figure(values[i], name) for name, values in series.items()))
            for i, year in enumerate(YEARS)
        ]
        return [("year", *series), *rows]

    def weights(key):
        return [figure(weight, (key, weight)) for weight in (4, 6, 9)]

    tables = {
        "survey": [("year", "biomass", "cv"), (Y, 9400, 0.2)],
        "areas": wide(AREAS),
        "parts": wide(PARTS),
        "catch": [("year", "catch"), (Y - 1, 400), (Y, 300)],
        "specifications": [
            ("year", *LIMITS),
            *(
                (year, *(figure(value, ("set", name), year) for name, value in LIMITS.items()))
                for year in (Y - 1, Y)
            ),
        ],
        "last_assessment": [
            ("quantity", "year", "value"),
            *(
                (name, year, figure(value, ("last", name)))
                for name, value in SUMMARY.items()
                for year in (Y, Y + 1)
            ),
        ],
    }
    parts = {"survey": {"file": "parts.csv", "across": "stratum"}, "weights": weights("split")}
    division = {
        "method": "recent_surveys",
        "survey": {"file": "areas.csv", "across": "stratum"},
        "weights": weights("shares"),
        "split": {"East": parts},
    }
    return run_tables(tables, estimator=LAST_SURVEY, harvest=TIER5, apportionment=division)


def test_the_clean_stock_is_quiet():
    assert run().warnings == []


@pytest.mark.parametrize(
    "slip",
    [
        *AREAS,
        *PARTS,
        *((key, weight) for key in ("shares", "split") for weight in (4, 6, 9)),
        *(("set", name) for name in LIMITS),
        *(("last", name) for name in SUMMARY),
        *(Y - 1, Y),
    ],
    ids=str,
)
def test_a_slip_in_the_shares_or_the_published_figures_is_not_silent(slip):
    try:
        assert run(slip).warnings
    except assess.InputError as error:
        assert ".csv" in str(error)


@pytest.mark.parametrize("year", [Y + 1, Y + 2])
@pytest.mark.parametrize(("f", "catch"), [(0.1, 100_000), (1e-4, 15_000)])
def test_an_expected_catch_far_above_the_ofl_or_any_recent_catch_is_warned_of(year, f, catch):
    def codes(amount):
        results = Fish(known_f={Y: f}).run(expected_catch={year: amount})
        return [
            each.subject.name for each in results.notices if each.code == "large-expected-catch"
        ]

    assert codes(catch) == [str(year)] and codes(catch / 1000) == []
