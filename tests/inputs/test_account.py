"""Every row and column of figures is used, or named with the reason why not."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.assessment.runner import check_config
from assess.config.settings import RunSettings
from assess.core import limits
from assess.core.settings import Settings
from assess.estimators.registry import ESTIMATORS, settings_class
from assess.estimators.survey_average import model as survey_average
from assess.inputs import columnar
from assess.stock import surveys
from every_table import (
    AREAS,
    AVERAGE,
    EVERY_TABLE,
    STOCKS,
    TABLES,
    TIER6,
    YEARS,
    age_structured,
    read,
)
from support import SURVEY, refusal, run, write_stock


def left_out(account):
    return {
        each["reason"]: (each["rows"], *each["amounts"].values())
        for each in account["rows_left_out"]
    }


def as_large(monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_BYTES", 0)
    monkeypatch.setattr(columnar, "WORTHWHILE_BYTES", 0)


def test_the_stocks_here_have_every_key_that_takes_a_table():
    def below(parent):
        return [parent, *(each for child in parent.__subclasses__() for each in below(child))]

    estimators = {settings_class(method) for method in ESTIMATORS}  # which imports them all
    classes = below(Settings)
    assert {RunSettings, *estimators} <= set(classes)
    fields = [item for each in classes for item in each.model_fields.items()]
    keys = {key for key, field in fields if "TableFile" in str(field.annotation)}
    shorthands = {"table", "matrix", "observed"}  # which are given here without their keys
    assert len(keys) > 15 and keys - shorthands <= set(re.findall(r"'(\w+)':", str(STOCKS)))


@pytest.mark.parametrize("is_large", [False, True], ids=["small", "large"])
@pytest.mark.parametrize(("stock", "name"), EVERY_TABLE)
def test_a_column_of_figures_that_is_added_to_any_table_is_found(
    stock, name, is_large, monkeypatch
):
    if is_large:
        as_large(monkeypatch)
    rng = np.random.default_rng([stock, is_large, *name.encode()])
    header, *rows = TABLES[name]
    for heading in rng.permutation(["Extra", "", "Hauls made", "OFL share", "Discards"])[
        :2
    ].tolist():
        position = int(rng.integers(1, len(header) + 1))
        form = rng.choice(["{}", "{}.5", "{} t"])
        cells = [heading, *map(form.format, rng.integers(20, 90, len(rows)))]
        table = [
            [*r[:position], c, *r[position:]] for r, c in zip(TABLES[name], cells, strict=True)
        ]
        shown = heading or f"column {position + 1}"
        try:
            reader = read(TABLES | {name: table}, **STOCKS[stock])
        except assess.InputError as error:
            assert name.startswith("wide_") or header[-1] in ("4", "40", 4, 40)
            assert shown in str(error) or " t' is not a number" in str(error)
            continue
        record = next(each for each in reader.records.values() if each.file == f"{name}.csv")
        named = [each for own in record.account["columns_left_out"].values() for each in own]
        is_used = record.account["read"]["rows"] == 3 * len(rows) and shown in str(record.columns)
        assert (shown in named) != is_used
        assert heading or any(shown in str(warning) for warning in reader.warnings)


@pytest.mark.parametrize("stock", STOCKS)
def test_a_clean_stock_uses_all_that_it_reads(stock):
    reader = read(TABLES, **stock)
    for record in reader.records.values():
        assert record.account["read"] == record.account["used"]
        assert not record.account["columns_left_out"]
    assert not {"unexplained-figures", "unread-column"} & {each.code for each in reader.warnings}


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), is_large=st.booleans(), is_stacked=st.booleans())
def test_the_rows_read_are_those_used_and_those_named(seed, is_large, is_stacked):
    rng = np.random.default_rng(seed)
    rows, expected = [], {}
    for year in range(2008, 2021):
        for area in (*AREAS, "North"):
            parts = [
                rng.choice([0, math.nan, rng.uniform(900, 1900)], p=[0.1, 0.1, 0.8]) for _ in "ab"
            ]
            parts = parts if year % 4 else rng.uniform(900, 1900, 2).tolist()
            for depth, value in zip("ab", parts, strict=True):
                rows.append([year, area, depth, "NA" if math.isnan(value) else value, 0.2])
                reasons = {
                    "by `where_not` on 'stratum'": area == "North",
                    "with no value": math.isnan(value),
                    "after the assessment year": year > 2018,
                    "before the model starts": year < 2010,
                    "with a value of zero": not np.nansum(parts),
                    "used": True,
                }
                expected.setdefault(next(r for r in reasons if reasons[r]), []).append(value)
    header = ["year", "stratum", "depth", "biomass", "cv"]
    tables = {"a": [header, *rows[:30]], "b": [header, *rows[30:]], "whole": [header, *rows]}
    survey = {"file": ["a.csv", "b.csv"] if is_stacked else "whole.csv", "sum_over": "depth"}
    survey["where_not"] = {"stratum": "North"}
    with pytest.MonkeyPatch.context() as patch:
        if is_large:
            as_large(patch)
        estimator = {"method": "random_effects", "survey": survey, "start_year": 2010}
        accounts = [each.account for each in read(tables, estimator=estimator).records.values()]
    found = {}
    for account in accounts:
        parts = [account["used"] | {"reason": "used"}, *account["rows_left_out"]]
        assert account["read"]["rows"] == sum(each["rows"] for each in parts)
        for each in parts:
            tally = np.array([each["rows"], each["amounts"]["biomass"]])
            found[each["reason"]] = found.get(each["reason"], 0) + tally
    assert found == {r: approx([len(own), np.nansum(own)]) for r, own in expected.items()}
    read_in_all = sum(account["read"]["amounts"]["biomass"] for account in accounts)
    assert read_in_all == approx(sum(np.nansum(own) for own in expected.values()))


CATCH = """Catch by area
Year,Area,Date,Catch (kg),Haul,
2011,West,2011-03-01,"100,000",1,
2011,East,2011-03-01,50000,2,
2011,Total,,150000,,
2012,West,2012-03-01,90000,3,
2012,East,2012-03-01,-9999,4,
2013,West,2013-03-01,70000,5,
2013,Gulf,2013-03-01,8000,6,
2018,West,2018-11-01,3000,7,
2019,West,,2000,8,
Total,,,473000,,
"""


def test_check_prints_the_account_and_the_run_saves_it(cli):
    catch = {"file": "catch.csv", "where_not": {"area": "Gulf"}}
    config = {"estimator": None, "harvest": TIER6, "catch_as_of": "2018-10-01"}
    results = assess.run(
        write_stock({"catch": CATCH}, catch=catch, **config), out="out", report=False
    )
    printed = [line.strip() for line in cli("check", "stock.yaml").out.splitlines()]
    first = printed.index("Read: 10 rows (catch 946 t)")
    assert printed[first + 1 : first + 9] == [
        "Used: 4 rows (catch 310 t)",
        "Left out: 1 row by `where_not` on 'Area' (catch 8 t)",
        "Left out: 1 row as a summary row (catch 473 t)",
        "Left out: 1 row dated after `catch_as_of`, in 2018 (catch 3 t)",
        "Left out: 1 row after the assessment year, in 2019 (catch 2 t)",
        "Left out: 1 row as totals of other rows, in 2011 (catch 150 t)",
        "Left out: 1 row as confidential, in 2012 (catch 0 t)",
        "Columns left out, as this table has no use for them: Haul",
    ]
    assert assess.read("out").inputs["catch"].account == results.inputs["catch"].account


def test_a_wide_table_is_counted_by_its_values():
    catch = {"file": "catch.csv", "across": "area", "where_not": {"year": 2014}}
    text = "Year,W,E,Total,TAC\n2011,10,5,15,90\n2012,20,7,27,90\n2013,30,9,39,90\n2014,1,2,3,90\n"
    account = (
        read({"catch": text}, estimator=None, harvest=TIER6, catch=catch).records["catch"].account
    )
    assert account["is_wide"] and account["used"] == {"rows": 6, "amounts": {"catch": 81}}
    assert left_out(account) == {
        "by `where_not` on 'Year'": (3, 6),
        "as totals of other rows": (3, 81),
    }
    assert account["columns_left_out"] == {"as they hold no catch": ["TAC"]}


def test_the_rows_that_an_age_structured_model_drops_are_named():
    survey = [row for row in TABLES["survey"] if row[:2] != [2015, "East"]]
    late = [*TABLES["wide_weights"], [2019, 210, 400, 610, 800]]
    reader = read(
        TABLES | {"survey": survey, "wide_weights": late}, **age_structured(start_year=2012)
    )
    rows = {
        record.file: {reason: tally[0] for reason, tally in left_out(record.account).items()}
        for record in reader.records.values()
    }
    early = "before the model starts"
    assert rows["survey.csv"] == {early: 2, "of surveys that lack a stratum": 1}
    assert rows["wide_weights.csv"] == {early: 4, "after the assessment year": 4}
    assert rows["catch.csv"] == {early: 1} and rows["ages.csv"] == rows["long_ages.csv"] == {
        early: 4
    }


def test_a_model_of_surveys_alone_does_not_start_with_the_catch():
    survey = "year,biomass,cv\n2010,900,0.1\n2012,0,0\n2014,800,0.1\n2018,700,0.1\n"
    tables = {"survey": survey, "catch": "year,catch\n2017,20\n2018,25\n"}
    stock = {
        "estimator": {"method": "random_effects", "survey": "survey.csv"},
        "catch": "catch.csv",
    }
    assert left_out(read(tables, **stock).records["survey"].account) == {
        "with a value of zero": (1, 0)
    }


def test_a_second_kind_of_uncertainty_is_named():
    survey = "year,biomass,cv,se\n2016,900,0.1,90\n2017,800,0.1,80\n2018,700,0.1,70\n"
    account = read({"survey": survey}).records["survey"].account
    assert account["columns_left_out"] == {"as another gives the uncertainty": ["se"]}


@pytest.mark.parametrize("module", [surveys, survey_average], ids=["reading", "an estimator"])
def test_rows_that_any_code_drops_without_a_reason_are_warned_of(module, monkeypatch):
    name = "_of_species" if module is surveys else "sum_strata"
    sound = getattr(module, name)
    monkeypatch.setattr(module, name, lambda t, *rest: sound(t.where(t["year"] != 2012), *rest))
    results = run(estimator=AVERAGE)
    assert left_out(results.inputs["survey"].account) == {"with no reason given": (2, 15_000)}
    assert [(each.code, each.finding) for each in results.notices] == [
        ("unexplained-figures", "we did not use 2 rows of 2012, and no reason was recorded.")
    ]


def test_a_table_that_is_rebuilt_without_some_rows_and_columns_is_warned_of():
    reader = read(TABLES, specifications="specifications.csv")
    table = reader.kept("specifications").without("abc")
    columns = {name: cells[1:] for name, cells in table.columns.items()}
    reader.keep("specifications", replace(table, lines=table.lines[1:], columns=columns))
    assert "we did not use 1 row of 2011, 'abc', and no reason" in reader.warnings[-1].finding


def test_a_peel_leaves_the_account_as_it_was():
    from assess.estimators.registry import build_model

    assessment = check_config(assess.load(write_stock(TABLES, **age_structured())))
    build_model(assessment.settings.estimator, assessment.stock.peeled(2016))
    assert not any(r.account["rows_left_out"] for r in assessment.stock.reader.records.values())


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize(
    ("header", "cells", "named"),
    [
        ("year,catch,discards", lambda c: [c, c % 7 + 1], "discards"),
        ("year,catch,Longline (t)", lambda c: [c, f"{c % 7 + 1} t"], "Longline (t)"),
        ("year,catch,discards", lambda c: [c, c / 10], "discards"),
        ("year,catch,catch.1", lambda c: [c, c % 7 + 1], "catch.1"),
        ("year,catch,", lambda c: [c, c % 7 + 1], "column 3"),
        ("year,catch,retained,discarded", lambda c: [c, c - 9, 9], None),
        ("year,catch,catch_lb", lambda c: [c, round(c * 2204.6)], None),
        (
            "year,catch,catch_report_id,hauls,discard rate,TAC (t)",
            lambda c: [c, 7, 8, 0.1, 900],
            None,
        ),
    ],
)
def test_only_a_column_that_could_be_catch_is_warned_of(
    header, cells, named, is_large, monkeypatch
):
    if is_large:
        as_large(monkeypatch)
    rows = [header.split(","), *([year, *cells(catch)] for year, catch in TABLES["catch"][1:])]
    warnings = read({"catch": rows}, catch="catch.csv").warnings
    assert [each.subject.name for each in warnings] == ([f"catch, {named}"] if named else [])
    if named and named != "column 3":
        assert not read({"catch": rows}, catch={"file": "catch.csv", "ignore": named}).warnings


def test_rs_row_names_are_named_and_not_warned_of():
    lines = SURVEY.splitlines()
    reader = read({"survey": "\n".join(f"{2 * i or ''},{line}" for i, line in enumerate(lines))})
    assert not reader.warnings
    assert reader.records["survey"].account["columns_left_out"] == {
        "as they have no heading": ["column 1"]
    }


@pytest.mark.parametrize("is_large", [False, True])
def test_a_file_of_any_size_is_checked_for_its_unit_and_its_stocks(is_large, monkeypatch):
    if is_large:
        as_large(monkeypatch)

    def check(heading, *cells, **config):
        rows = [[year, 100 + year % 7 + 31 * i, c] for year in YEARS for i, c in enumerate(cells)]
        return read({"catch": [["year", "catch", heading], *rows]}, catch="catch.csv", **config)

    for heading in ("units", "Catch units", "UOM"):
        assert "the text mentions kg" in refusal(check, heading, "kg")
    assert [each.code for each in check("Stock name", "Cod", "Sole").warnings] == ["added-stocks"]
    assert "GOA is outside the region" in refusal(check, "FMP area", "BSAI", "GOA", name="BSAI cod")


def test_the_non_commercial_export_is_known_and_its_codes_are_no_totals():
    header = "Collection Year,Collection Name,ADFG Statistical Area,Weight"
    rows = ["2011,Trawl,555701,0.9", "2011,Trawl,615508,0.7", "2011,Trawl,545632,0.2"]
    rows += ["2012,Trawl,555701,1311.75", "2012,Trawl,615508,801.5", "2012,Trawl,545632,510.25"]
    tables = TABLES | {"removals": "\n".join([header, *rows, "2013,Line,,940"])}
    mapped = {"file": "removals.csv", "columns": {"year": "Collection Year", "catch": "Weight"}}
    for source, factor in (("removals.csv", 1e-3), (mapped, 1e-3), (mapped | {"units": "g"}, 1e-6)):
        reader = read(tables, catch="catch.csv", other_removals=source)
        used = reader.records["other_removals"].account["used"]
        assert used == {"rows": 7, "amounts": {"catch": approx(3565.3 * factor)}}
        assert not reader.warnings
