"""Filters that miss a name, and files that are stacked."""

import pytest
from pytest import approx

from support import SURVEY, refusal, run

TIER6 = {"rule": "tier6", "years": [2016, 2018]}


def caught(tables, source, **config):
    return run(tables, estimator=None, harvest=TIER6, catch=source, **config)


def total(results):
    return sum(row["catch"] for row in results.data["catch"])


def filtered(names, keys, **config):
    """The three names catch 30, 300 and 3,000 in all."""
    rows = [(2016 + y, n, 10**i * (9 + y)) for y in range(3) for i, n in enumerate(names)]
    return caught(
        {"catch": [("year", "area", "catch"), *rows]}, {"file": "catch.csv"} | keys, **config
    )


@pytest.mark.parametrize("typed", ["Shumagin", "610"])
def test_a_filter_knows_the_other_names(typed):
    names, config = ("Shumagin", "610", "Kodiak"), {"also_called": {"Shumagin": "610"}}
    assert total(filtered(names, {"where": {"area": typed}}, **config)) == 330
    assert total(filtered(names, {"where_not": {"area": typed}}, **config)) == 3000


@pytest.mark.parametrize("key", ["where", "where_not"])
@pytest.mark.parametrize(
    "names", [("Sleeper shark", "Sleeper sharks", "Other"), ("30", "030", "3")]
)
def test_a_plural_or_a_leading_zero_is_queried(names, key):
    keys = {key: {"area": names[0]}}
    assert f"the rows of '{names[1]}' are" in refusal(filtered, names, keys)
    apart = filtered(names, keys, distinct=[names[1]])
    assert total(apart) == (30 if key == "where" else 3300) and not apart.warnings


@pytest.mark.parametrize(
    ("other", "is_warned"),
    [("Pelagic trawl gear", True), ("Pelagic trawwl", True), ("Nonpelagic trawl", False)],
)
def test_another_near_miss_is_warned_of(other, is_warned):
    results = filtered(("Pelagic trawl", other, "Pot"), {"where": {"area": "Pelagic trawl"}})
    assert [each.code for each in results.notices] == ["near-miss"] * is_warned


def test_points_of_the_compass_are_no_plurals():
    assert not filtered(("Gulf E", "Gulf S", "Pot"), {"where": {"area": "Gulf E"}}).warnings


def test_a_near_miss_that_another_filter_drops_is_not_queried():
    keys = {"where": {"area": "30"}, "where_not": {"catch": [90, 100, 110]}}
    assert total(filtered(("30", "030", "3"), keys)) == 30


def stacked(early, late, keys=None, header=("year", "catch"), **config):
    tables = {"early": [header, *early], "late": [header, *late]}
    return caught(tables, {"file": ["early.csv", "late.csv"]} | (keys or {}), **config)


def years(first, *amounts):
    return list(enumerate(amounts, first))


@pytest.mark.parametrize(("before", "after"), [(1, 1000), (1000, 1)])
def test_a_file_in_another_unit_is_refused_until_the_unit_is_stated(before, after):
    files = (
        years(2014, 150 * before, 170 * before),
        years(2016, *(after * c for c in (160, 155, 99))),
    )
    assert "Compare late.csv with early.csv" in refusal(stacked, *files)
    assert "file-scale" in [each.code for each in stacked(*files, {"units": "t"}).notices]


def test_a_survey_file_in_another_unit_is_refused():
    rows = [(year, "West", 9e6 + year, 0.2) for year in range(2000, 2010)]
    tables = {"old": [("year", "stratum", "biomass", "cv"), *rows]}
    estimator = {"method": "random_effects", "survey": ["survey.csv", "old.csv"]}
    assert "their units may differ" in refusal(run, tables, estimator=estimator)


def test_a_fishery_that_grew_is_quiet_and_a_tiny_sector_is_warned_of():
    assert not stacked(years(2010, 1, 2, 3, 40, 200, 600), years(2016, 900, 1200, 1500)).warnings
    sectors = stacked(years(2016, 1, 2, 1), years(2016, 900, 1200, 1500))
    assert "file-scale" in [each.code for each in sectors.notices]


@pytest.mark.parametrize(
    "late",
    [
        years(2017, 125, 130),
        years(2016, 114, 125, 130),
        years(2017, 125),
        years(2015, 90, 110, 121, 130),
    ],
    ids=["one year", "two years", "only that year", "the same records"],
)
def test_downloads_that_overlap_are_refused_until_they_are_called_distinct(late):
    early = years(2013, 80, 100, 90, 110, 120)
    assert "so that catch could count twice" in refusal(stacked, early, late)
    if late[-1][0] == 2018:
        results = stacked(early, late, distinct=["late.csv"])
        assert total(results) == 500 + sum(amount for _, amount in late) and not results.warnings


def test_sectors_add_and_so_do_the_two_halves_of_a_year():
    sectors = stacked(years(2014, 80, 100, 90, 110, 120), years(2016, 30, 45, 20))
    assert total(sectors) == 595 and sectors.notices[0].code == "overlapping-files"
    early = [(2016, "2016-12-20", 90), (2017, "2017-02-01", 30), (2017, "2017-06-30", 31)]
    late = [(2017, "2017-07-01", 32), (2018, "2018-12-20", 80)]
    halves = stacked(early, late, header=("year", "date", "catch"))
    assert total(halves) == 263 and not halves.warnings and "different days" in halves.notes[0]


def test_na_for_a_stratum_is_a_note_and_an_empty_cell_a_warning():
    accept = [{"code": "empty-rows", "subject": "survey, East in 2012", "reason": "No survey."}]
    stated = {"survey": SURVEY.replace("2100,0.28", "NA,NA")}
    results = run(stated)
    assert not results.warnings and "no value, for East in 2012" in results.notes[0]
    accepted = run(stated, accept=accept).estimates.value("biomass", year=2018)
    assert accepted == approx(results.estimates.value("biomass", year=2018))
    assert [n.code for n in run({"survey": SURVEY.replace("2100,0.28", ",")}).notices] == [
        "empty-rows"
    ]
