import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import assess
from assess.config.changed_settings import changed_settings
from assess.results.estimates import Estimate, Estimates
from assess.results.storage.folder import write_new_files
from assess.results.storage.saved import result_files
from support import RANDOM_EFFECTS, TIER5, edit, example, run, write_stock

ANY_THRESHOLD = ("--threshold", 1e9)


@pytest.fixture
def saved_pair():
    """Saves one run twice, as `old` and `new`, with another value of one figure in each."""
    results = run(harvest=TIER5)

    def save(quantity, values, species="", area="", year=2019):
        key = (quantity, species, area, "", "", year)
        others = [row for row in results.estimates if row[: len(key)] != key]
        for folder, value in zip(("old", "new"), values, strict=True):
            rows = others if value is None else [*others, Estimate(*key, value)]
            write_new_files(Path(folder), result_files(replace(results, estimates=Estimates(rows))))

    return save


@pytest.fixture
def batch(cli):
    """Two stocks that have been run, with a copy of their outputs in `earlier`."""
    for name in ("shark", "skate"):
        example("tier6", name)
    assert cli("run", "--all", "--no-report").code == 0
    shutil.copytree("outputs", "earlier")


def printed(done):
    return " ".join(done.out.split())


@pytest.mark.parametrize(
    ("quantity", "where"),
    [
        ("ofl", {"species": "Dusky"}),
        ("max_abc", {"year": 2020}),
        ("abc", {"area": "West"}),
        ("abc", {"species": "Dusky", "area": "West"}),
        ("acl", {}),
        ("added_ofl", {"area": "Oregon"}),
    ],
)
def test_every_kind_of_limit_is_held_to_the_threshold(saved_pair, cli, quantity, where):
    saved_pair(quantity, (100, 98), **where)
    assert [cli("diff", "old", "new", "--threshold", limit).code for limit in (1.9, 2.1)] == [4, 0]


@pytest.mark.parametrize("values", [(None, 5), (None, 0), (0, 5), (float("nan"), 5)])
def test_a_limit_that_comes_or_goes_fails_any_threshold(saved_pair, cli, values):
    saved_pair("acl", values)
    for folders in (("old", "new"), ("new", "old")):
        done = cli("diff", *folders, *ANY_THRESHOLD)
        assert done.code == 4 and "ACL (t) 2019" in printed(done)


@pytest.mark.parametrize(
    ("quantity", "year", "values", "row"),
    [
        ("tier", 2019, (5, 6), "Tier 2019 5 6"),
        ("subtier", 2019, (1, 2), "Subtier 2019 a b"),
        ("overfishing", 2017, (0, 1), "Overfishing 2017 No Yes"),
        ("overfished", 2018, (1, 0), "Overfished 2018 Yes No"),
        ("approaching_overfished", 2018, (0, None), "Approaching overfished 2018 No n/a"),
    ],
)
def test_a_change_of_tier_or_status_fails_any_threshold(
    saved_pair, cli, quantity, year, values, row
):
    saved_pair(quantity, values, year=year)
    done = cli("diff", "old", "new", *ANY_THRESHOLD)
    assert done.code == 4 and row in printed(done)


def test_a_change_of_biomass_alone_is_shown_and_passes(saved_pair, cli):
    saved_pair("biomass", (100, 200))
    done = cli("diff", "old", "new", "--threshold", 0)
    assert done.code == 0 and "Biomass (t) 2019 100 200 +100.00%" in printed(done)


@pytest.mark.parametrize("threshold", ["nan", "inf"])
def test_a_threshold_that_nothing_could_fail_is_refused(saved_pair, cli, threshold):
    saved_pair("ofl", (100, 200))
    assert cli("diff", "old", "new", "--threshold", threshold).code == 2


def test_known_units_are_converted_and_unknown_ones_refused(cli):
    in_tonnes = RANDOM_EFFECTS | {"survey": {"file": "survey.csv", "units": "t"}}
    for folder, unit, estimator in (
        ("tonnes", "t", in_tonnes),
        ("converted", "kt", in_tonnes),
        ("relabelled", "kt", RANDOM_EFFECTS),
        ("unknown", "unknown", RANDOM_EFFECTS),
    ):
        path = write_stock(harvest=TIER5, units=unit, estimator=estimator)
        assess.run(path, out=folder, report=False)
    done = cli("diff", "tonnes", "converted", "--threshold", 0.01)
    assert done.code == 0 and "converted from t" in printed(done)
    assert "Changed rows" not in done.out
    assert cli("diff", "tonnes", "relabelled", "--threshold", 1).code == 4
    done = cli("diff", "tonnes", "unknown")
    assert done.code == 2 and "in t and the new one in unknown units" in done.err


def test_a_stock_that_comes_or_goes_fails_any_threshold(batch, cli):
    for name in ("skate", "shark"):
        shutil.rmtree(f"outputs/{name}")
        for folders in (("earlier", "outputs"), ("outputs", "earlier")):
            done = cli("diff", *folders, *ANY_THRESHOLD)
            assert done.code == 4 and name in done.err


@pytest.mark.parametrize("stocks", ["--all", "skate"])
@pytest.mark.parametrize(
    ("file", "good", "bad"),
    [("configs/skate.yaml", "tier6", "teir6"), ("inputs/skate/catch.csv", ",310", ",-310")],
)
def test_a_failed_stock_fails_diff_until_it_runs_again(batch, cli, stocks, file, good, bad):
    edit(file, good, bad)
    done = cli("run", stocks, "--no-report")
    assert done.code == 2 and "skate still holds the earlier run" in done.err
    for folders in (("earlier", "outputs"), ("earlier/skate", "outputs/skate")):
        done = cli("diff", *folders, *ANY_THRESHOLD)
        assert done.code == 4 and "skate FAILED" in printed(done) and "shark" not in done.err
    assert "The last run failed" in cli("roll", "outputs/skate").err
    edit(file, bad, good)
    assert cli("run", stocks, "--changed", "--no-report").code == 0
    assert cli("diff", "earlier", "outputs", "--threshold", 0).code == 0


def test_a_stock_that_never_ran_or_lost_its_config_fails_diff(batch, cli):
    Path("configs/skate.yaml").unlink()
    Path("configs/squid.yaml").write_text("name: Squid")
    assert "Its config is gone" in cli("run", "--all", "--no-report").err
    done = cli("diff", "earlier", "outputs", *ANY_THRESHOLD)
    assert done.code == 4 and done.err.endswith("for skate, squid.\n")


def test_a_failure_does_not_mark_another_stocks_results(batch, cli):
    edit("configs/skate.yaml", "tier6", "teir6")
    assert cli("run", "skate", "--out", "outputs/shark").code == 2
    assert cli("diff", "earlier", "outputs", "--threshold", 0).code == 0


def test_keys_that_an_earlier_version_lacked_are_no_change_while_empty(batch, cli):
    file = Path("earlier/skate/run.json")
    record = json.loads(file.read_text())
    for key in ("update_of", "members", "report"):
        del record["config"][key]
    file.write_text(json.dumps(record))
    assert "Nothing changed." in cli("diff", "earlier/skate", "outputs/skate").out


@pytest.mark.parametrize(
    ("old", "new", "keys"),
    [
        ({}, {"a": None, "b": False, "c": [], "d": {}, "e": {"f": False}}, []),
        ({"a": [{"b": 1}]}, {"a": [{"b": 1, "c": False}]}, []),
        ({}, {"a": 0, "b": True, "c": {"d": 1, "e": None}}, ["a", "b", "c.d"]),
        ({"a": True, "b": [1]}, {"a": False, "b": []}, ["a", "b"]),
        ({"a": None, "b": None}, {"a": False, "b": {"c": None}}, ["a", "b"]),
        ({"a": 1}, {"a": {"b": 1}}, ["a", "a.b"]),
    ],
)
def test_only_an_empty_key_that_one_side_lacks_is_no_change(old, new, keys):
    for pair in ((old, new), (new, old)):
        assert sorted(each.key for each in changed_settings(*pair)) == keys
