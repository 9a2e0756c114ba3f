"""`assess compare --since`: each step is held against a run that was made by hand."""

import copy
import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

import assess
from assess.cycle import outputs
from assess.report.bridge import steps_of
from assess.results.estimates import Estimates
from support import RANDOM_EFFECTS, ROOT, SURVEY, TIER5, write_stock
from two_years import (
    CATCH,
    LATER_CATCH,
    LATER_SURVEY,
    accept,
    age_structured,
    as_of,
    bridged,
    by_hand,
    steps,
    until,
    write_a_year_on,
)

NEW_M = TIER5 | {"natural_mortality": 0.05}
ESTIMATORS = [
    RANDOM_EFFECTS,
    {"method": "survey_average", "survey": "survey.csv"},
    {"method": "surplus_production", "survey": "survey.csv", "growth_rate": 0.1},
]


def abc(results, year):
    return results.estimates.value("abc", year=year)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda each: each["method"])
def test_a_year_of_catch_a_survey_a_revision_and_a_new_m_are_each_a_run_by_hand(estimator):
    config = {"estimator": estimator, "catch": "catch.csv", "harvest": TIER5}
    old = accept({"catch": CATCH}, **config)
    config["assessment_year"] = 2019
    tables = {"catch": LATER_CATCH, "survey": LATER_SURVEY}
    runs = {
        "accepted": old,
        "refit": old,
        "catch": by_hand({"catch": LATER_CATCH}, **config),
        "survey": by_hand(tables, **config),
        "harvest.natural_mortality": by_hand(tables, **config | {"harvest": NEW_M}),
    }
    write_stock(tables, **config | {"harvest": NEW_M})
    found = steps(bridged())
    assert list(found) == list(runs)
    assert found == approx({name: abc(run, 2020) for name, run in runs.items()}, rel=1e-9)
    assert len({round(value, 3) for value in found.values()}) >= 3


@pytest.fixture
def aged():
    """The example as it stood in 2023, accepted, and its tables of 2024 with one survey revised."""
    tables, config = age_structured()
    old = as_of(2023, tables)
    accepted = accept(old, **config | {"assessment_year": 2023})
    tables["survey"][2] = [tables["survey"][2][0], 70_000, 0.15]
    return accepted, old, tables, config


def with_m(config, natural_mortality):
    return config | {"estimator": config["estimator"] | {"natural_mortality": natural_mortality}}


def test_each_step_of_an_age_structured_stock_is_a_run_by_hand(aged):
    accepted, old, tables, config = aged
    runs, so_far = {"accepted": accepted, "refit": accepted}, dict(old)
    names = {"catch": "catch", "survey": "survey", "fishery_age": "fishery_ages"}
    for step, name in (names | {"survey_age": "survey_ages"}).items():
        if tables[name] != old[name]:
            so_far[name] = tables[name]
            runs[step] = by_hand(so_far, **config)
    runs["estimator.natural_mortality"] = by_hand(tables, **with_m(config, 0.18))
    write_stock(tables, **with_m(config, 0.18))
    bridge = bridged()
    assert list(steps(bridge)) == list(runs) and len(runs) >= 6
    for quantity in ("abc", "spawning_biomass"):
        expected = {name: run.estimates.value(quantity, year=2025) for name, run in runs.items()}
        assert steps(bridge, quantity) == approx(expected, rel=1e-9)
    assert {row.year for row in bridge.estimates} == {2025}


def test_rows_that_the_accepted_run_left_for_later_are_new_data():
    tables, config = age_structured()
    accept(tables, **config | {"assessment_year": 2021})
    write_stock(tables, **config)
    assert {"catch", "survey", "survey_age"} <= steps(bridged()).keys()


def test_the_author_may_put_a_setting_first(aged):
    _, old, tables, config = aged
    first = by_hand(old, **with_m(config, 0.18) | {"assessment_year": 2023})
    write_stock(tables, **with_m(config, 0.18))
    found = steps(bridged("--order", "natural_mortality"))
    assert list(found)[2:4] == ["estimator.natural_mortality", "catch"]
    assert found["estimator.natural_mortality"] == approx(abc(first, 2025), rel=1e-9)
    assert list(found.values())[-1] == approx(abc(assess.run("stock.yaml"), 2025), rel=1e-12)


def test_a_years_catch_comes_with_the_weights_that_it_needs():
    tables, config = age_structured()
    ages = range(2, 21)
    weights = [[y, *(150 * a + y % 7 for a in ages)] for y in range(2010, 2025)]
    tables["weights"] = [["year", *ages], *weights]
    config["estimator"] |= {"weight_at_age": "weights.csv", "growth": None}
    old = {name: until(2023, rows) for name, rows in tables.items()}
    accept(old, **config | {"assessment_year": 2023})
    both = by_hand(old | {name: tables[name] for name in ("catch", "weights")}, **config)
    write_stock(tables, **config)
    assert steps(bridged())["catch + weight_at_age"] == approx(abc(both, 2025), rel=1e-9)


def test_keys_that_must_change_together_are_one_step(aged):
    _, old, _, config = aged
    config = copy.deepcopy(config) | {"assessment_year": 2023}
    config["estimator"]["fishery"] |= {"catch_weight": 50}
    accept(old, **config)
    del config["estimator"]["fishery"]["catch_weight"]
    config["estimator"]["fishery"] |= {"catch_cv": 0.3, "f_penalty": 0.5}
    write_stock(old, **config)
    names = list(steps(bridged("--order", "catch_cv")))[2:]
    joined = "estimator.fishery.catch_cv + estimator.fishery.catch_weight"
    assert names == [joined, "estimator.fishery.f_penalty"]


@pytest.fixture
def two_years_on():
    """A full assessment of 2022, its update of 2023, and the stock of 2024."""
    tables, config = age_structured()
    config["harvest"]["expected_catch"] = {2023: 7000}
    old = as_of(2022, tables)
    accept(old, **config | {"assessment_year": 2022})
    config["harvest"] = {"rule": "tier3"}
    update = {"assessment_year": 2023, "estimator": None, "update_of": "accepted"}
    projected = accept({"catch": until(2023, tables["catch"])}, "update", **config | update)
    write_stock(tables, **config)
    return projected


@pytest.mark.parametrize("since", ["accepted", "update"])
def test_an_older_run_starts_where_its_update_stood(two_years_on, since):
    bridge = bridged(since=since)
    found = steps(bridge)
    assert [found["accepted"], found["refit"]] == approx([abc(two_years_on, 2025)] * 2, rel=1e-9)
    assert bridge.facts["is_reproduced"] and not bridge.warnings
    assert ("carried forward" in bridge.facts["verdict"]) == (since == "accepted")
    assert list(found)[2:] == ["catch", "survey", "fishery_age", "survey_age"]


def test_weights_that_are_borrowed_from_another_model_are_one_step_and_are_reproduced():
    tables, config = age_structured()
    config["estimator"]["reweighting"] = {"method": "francis", "model": "base"}
    config["alternatives"] = {"other": {"estimator": {"natural_mortality": 0.18}}}
    accept(tables, **config)
    borrower = assess.run("stock.yaml", model="other", out="borrower", report=False)
    found = steps(bridged("--model", "other"))
    assert list(found)[2:] == ["estimator.natural_mortality", "estimator.reweighting"]
    assert found["estimator.reweighting"] == approx(abc(borrower, 2025))
    assert bridged(since="borrower").facts["is_reproduced"]


def test_an_update_is_bridged_with_its_kept_fit():
    accept({"catch": CATCH}, catch="catch.csv", harvest=TIER5)
    update = {"assessment_year": 2019, "update_of": "accepted", "catch": "catch.csv"}
    write_stock({"catch": LATER_CATCH, "survey": LATER_SURVEY}, harvest=NEW_M, **update)
    found = steps(bridged())
    assert list(found) == ["accepted", "refit", "catch", "harvest.natural_mortality"]
    assert list(found.values()) == approx([found["accepted"]] * 3 + [1.25 * found["accepted"]])


def test_tier_6_has_a_step_for_its_catch_and_one_for_its_years():
    config = {"estimator": None, "catch": "catch.csv"}
    catch = [("year", "catch"), (2015, 100), (2016, 200), (2017, 300), (2018, 500)]
    accept({"catch": catch}, harvest={"rule": "tier6", "years": [2015, 2017]}, **config)
    catch[2] = (2016, 260)
    harvest = {"rule": "tier6", "years": [2015, 2018]}
    write_stock({"catch": [*catch, (2019, 9)]}, harvest=harvest, assessment_year=2019, **config)
    means = {"accepted": 200, "refit": 200, "catch": 220, "harvest.years": 290}
    assert steps(bridged()) == approx({name: 0.75 * mean for name, mean in means.items()})


def test_a_new_index_is_data_and_comes_before_the_settings():
    accept({}, harvest=TIER5)
    index = [("year", "value", "cv"), (2014, 90, 0.1), (2016, 70, 0.1), (2018, 80, 0.1)]
    estimator = RANDOM_EFFECTS | {"indices": {"longline": {"data": "index.csv"}}}
    with_index = by_hand({"index": index}, estimator=estimator, harvest=TIER5)
    write_stock({"index": index}, estimator=estimator | {"process_error": "shared"}, harvest=TIER5)
    found = steps(bridge := bridged())
    assert list(found)[2:] == ["estimator.indices.longline", "estimator.process_error"]
    assert [step.label for step in steps_of(bridge)[2:]] == [
        "The longline index, added",
        "Process error, from by area to shared",
    ]
    assert found["estimator.indices.longline"] == approx(abc(with_index, 2019), rel=1e-9)


def test_another_estimator_is_one_step():
    accept({}, estimator=ESTIMATORS[1], harvest=TIER5)
    new = assess.run(write_stock(harvest=TIER5))
    assert steps(bridged())["estimator"] == approx(abc(new, 2019))


def test_files_that_only_moved_or_were_reordered_are_no_change():
    accept({}, harvest=TIER5)
    header, *rows = SURVEY.splitlines()
    moved = "\n".join([header.replace("biomass", "Biomass"), *reversed(rows)]) + "\n"
    write_stock({"moved": moved}, estimator=RANDOM_EFFECTS | {"survey": "moved.csv"}, harvest=TIER5)
    bridge = bridged()
    assert list(steps(bridge)) == ["accepted", "refit"]
    assert "Nothing that affects the ABC has changed" in bridge.facts["verdict"]


def test_a_year_with_no_new_data_is_a_step_of_its_own():
    accept({}, harvest=TIER5)
    write_stock(harvest=TIER5, assessment_year=2019)
    assert list(steps(bridged())) == ["accepted", "refit", "assessment_year"]


def test_a_tables_own_plus_group_and_a_raised_part_year_are_reproduced():
    tables, config = age_structured()
    header, *rows = tables["survey_ages"]
    cut = header.index("12")
    pooled = [[*row[:cut], sum(map(int, row[cut:]))] for row in rows]
    tables["survey_ages"] = [[*header[:cut], "12+"], *pooled]
    halves = [
        (year, f"{year}-{month}-01", float(catch) / 2)
        for year, catch in tables["catch"][1:]
        for month in ("03", "11")
    ]
    tables["catch"] = [("year", "date", "catch"), *halves[:-1]]
    old = accept(tables, **config, full_year_catch={"method": "ratio"})
    assert steps(bridged())["refit"] == approx(abc(old, 2025), rel=1e-12)


@pytest.mark.parametrize("release", ["format_1", "release_2"])
@pytest.mark.parametrize("method", ["age_structured", "random_effects", "surplus_production"])
def test_the_runs_of_earlier_releases_are_reproduced(release, method):
    folder = ROOT / "tests/storage"
    stock, since = folder / "format_1" / method / "stock.yaml", folder / release / method / "run"
    bridge = bridged(stock=stock, since=shutil.copytree(since, "accepted"))
    assert bridge.facts["is_reproduced"] and list(steps(bridge)) == ["accepted", "refit"]


def test_a_run_that_is_not_reproduced_is_warned_of_and_its_own_abc_is_the_start():
    write_a_year_on()
    old = assess.read("accepted")
    old.estimates = Estimates(
        row._replace(estimate=400.0) if row.quantity == "abc" else row for row in old.estimates
    )
    outputs.save(old, Path("accepted"), documents=False)
    bridge = bridged()
    assert [steps(bridge)[name] for name in ("accepted", "refit")] == approx([400, 369])
    assert [notice.code for notice in bridge.notices] == ["refit-differs"]
    assert "gives 369 t instead" in bridge.facts["verdict"]


def test_the_bridge_joins_the_chapters_summary_of_changes(cli):
    write_a_year_on()
    assert cli("run", "stock.yaml", "--no-report", "--out", "outputs/stock").code == 0
    assert (
        cli("compare", "stock.yaml", "--since", "accepted", "--out", "outputs/stock/since").code
        == 0
    )
    page = Path("outputs/stock/report.html").read_text(encoding="utf-8")
    summary = " ".join(page.partition("Summary of Results</h")[0].split())
    assert "2019 added; 2014 revised, by −7.8%" in summary  # 13,590 + 4,300 against 19,400
    assert "This assessment gives 596 t" in summary and "depends on their order" in summary
    assert 'id="tbl-abc-steps"' in page and 'id="fig-abc-steps"' in page
    assert json.loads(Path("outputs/stock/since/run.json").read_text())["kind"] == "bridge"


OTHER_SURVEY = SURVEY.replace("00,", "000,")


@pytest.mark.parametrize(
    ("accepted", "options", "problem"),
    [
        ({"harvest": None}, [], "that run gave no ABC"),
        ({"assessment_year": 2019}, [], "that run is for 2019, after this assessment year"),
        ({"units": "kt"}, [], "this config has other `units`"),
        ({"name": "Skate", "tables": {"survey": OTHER_SURVEY}}, [], "is of 'Skate'"),
        ({"harvest": NEW_M}, ["--order", "mortality"], "'mortality' is not one of the changes"),
        ({"harvest": NEW_M}, ["--order", "natural_mortality," * 2], "is given twice"),
        ({}, ["--leave-out"], "Give only one of"),
    ],
)
def test_what_cannot_be_bridged_is_refused(cli, accepted, options, problem):
    accept(**{"tables": {}, "harvest": TIER5} | accepted)
    done = cli("compare", write_stock(harvest=TIER5), "--since", "accepted", *options)
    assert done.code == 2 and problem in done.err


def test_other_mistakes_of_the_command_line_are_named(cli):
    stock = write_stock(harvest=TIER5)
    assert "there is no run.json here" in cli("compare", stock, "--since", ".").err
    assert "Add --since" in cli("compare", stock, "--order", "catch").err
    synthesis = ROOT / "tests/storage/format_1/stock_synthesis"
    done = cli("compare", synthesis / "stock.yaml", "--since", synthesis / "run")
    assert done.code == 2 and "fitted by Stock Synthesis" in done.err
