"""Advice from made-up reports, against the same stock worked out one age at a time."""

import math
from pathlib import Path
from statistics import NormalDist, fmean, stdev
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

import assess
import ss_report
from ss_model import BENCHMARK, FIRST, LAST, R0, RECRUITS, VIRGIN, Model, bisect, scaled
from ss_report import report, write_run
from support import PEER_DATA, edit, needs_peer_data, refusal, write_stock

SIX_DIGITS = 5e-5
TWELVE_DIGITS = 1e-8
PACIFIC = {"rule": "forecast", "p_star": 0.4, "category": 1}


def run(model=None, **options):
    return assess.run(write_run(model, **options))


def assert_limits(results, model, numbers, year, shares, f40, f35, b100, within=SIX_DIGITS):
    value = results.estimates.value
    assert [value(name) for name in ("f40", "f35", "b100")] == approx([f40, f35, b100], within)
    for full_f, rate, limit in ((f40, "max_f_abc", "max_abc"), (f35, "f_ofl", "ofl")):
        found = [value(rate, year=LAST + 1), value(limit, year=LAST + 1)]
        assert found == approx(model.limit(numbers, year, shares, full_f, 0.4 * b100), within)


def test_a_flat_stock_has_the_closed_forms():
    """From age 1, spawners per recruit are w / (eᶻ − 1). So 40% are left at 2.5 (eᴹ − 1).

    The report gives age 0 an output too, but those fish do not exist at spawning.
    """
    value = run(Model(sexes=1, is_flat=True)).estimates.value
    assert value("f40") == approx(math.log(1 + 2.5 * math.expm1(0.3)) - 0.3, SIX_DIGITS)
    assert value("b100") == approx(fmean(RECRUITS) / 2 * 2 / math.expm1(0.3), SIX_DIGITS)


MODELS = st.builds(
    Model,
    sexes=st.sampled_from([1, 2]),
    month=st.sampled_from([1, 3, 7.5]),
    female_share=st.sampled_from([0.5, 0.6]),
    counts_females=st.booleans(),
    eggs=st.booleans(),
    survives=st.sampled_from([0, 0.5]),
    settles_at=st.sampled_from([0, 1]),
    changes=st.booleans(),
    last_f=st.sampled_from([(0.12, 0.04), (0, 0.2), (3.0, 2.0)]),
)


@settings(max_examples=25)
@given(MODELS)
@example(Model(sexes=2, month=1, eggs=False, survives=0, changes=False, last_f=(3.0, 2.0)))
def test_last_years_biology_gives_the_limits_worked_by_hand(model):
    mean, shares = fmean(RECRUITS), model.last_f
    numbers = model.advance(model.numbers[LAST], LAST, shares, mean)
    f40, f35 = (model.f_for_spr(LAST, share) for share in (0.4, 0.35))
    b100 = mean * model.per_recruit(LAST, (0, 0))
    # These recruits are neither caught nor mature in their first year, unless they settle late.
    years = {"recruitment_years": [LAST, LAST]} if model.settles_at else {}
    if years:
        numbers = model.advance(model.numbers[LAST], LAST, shares, RECRUITS[-1])
        b100 *= RECRUITS[-1] / mean
    # A stock fished at F = 5 magnifies the report's rounding, so this report is written in full.
    with patch.object(ss_report, "DIGITS", 12):
        results = run(model, estimator=years)
    assert_limits(results, model, numbers, LAST, shares, f40, f35, b100, TWELVE_DIGITS)


@settings(max_examples=25)
@given(MODELS)
def test_the_benchmarks_set_the_reference_points_and_the_forecast_the_limits(model):
    results = run(model, estimator={"basis": "forecast"})
    f40, f35 = (model.f_for_spr(BENCHMARK, share) for share in (0.4, 0.35))
    b100, shares = R0 * model.per_recruit(BENCHMARK, (0, 0)), model.f(LAST + 1)
    assert_limits(results, model, model.numbers[LAST + 1], LAST + 1, shares, f40, f35, b100)
    f = scaled(shares, results.estimates.value("max_f_abc", year=LAST + 1))
    later = model.advance(model.numbers[LAST + 1], LAST + 1, f, R0)
    _, second = model.limit(later, LAST + 2, shares, f40, 0.4 * b100)
    assert results.estimates.value("max_abc", year=LAST + 2) == approx(second, SIX_DIGITS)
    # Some of these stocks are near enough to B35% for the two conventions to disagree.
    # Others are fished at rates that the audit rightly finds odd.
    odd = {line.notice.code for line in results.audit if line.notice}
    assert odd <= {"high-exploitation", "projection-jump"} and (max(model.last_f) > 1 or not odd)
    assert {each.code for each in results.notices} - odd <= {"status-convention"}


@pytest.mark.parametrize("model", [Model(), Model(sexes=1), Model(survives=0.5, forecast_years=0)])
def test_the_oldest_layout_gives_what_the_newest_does(model):
    old, new = (run(model, old=is_old) for is_old in (True, False))
    assert {row.key: row.estimate for row in old.estimates} == approx(
        {row.key: row.estimate for row in new.estimates}, SIX_DIGITS
    )
    assert old.details["index_fits"] == new.details["index_fits"]
    assert [row["se"] for row in old.details["parameters"]] == [None, None, 0.11, 0.25]


@pytest.mark.parametrize(
    "model", [Model(), Model(sexes=1, month=4), Model(sexes=1, counts_females=True, month=4)]
)
def test_the_history_counts_females_and_keeps_its_errors(model):
    results = run(model)
    get, year, numbers = results.estimates.get, 2016, model.numbers[2016]
    spawners = model.females_output(numbers, year, model.f(year))
    assert get("spawning_biomass", year=year)[6:8] == approx((spawners, 0.1 * spawners), SIX_DIGITS)
    assert get("recruitment", year=year)[6:8] == approx((800, 80))
    assert get("spawning_biomass", year=FIRST + 1).se is None
    assert get("biomass", year=year).estimate == approx(model.biomass(numbers), SIX_DIGITS)
    assert get("fishing_mortality", year=year).estimate == approx(0.13)
    catch = model.dead_catch(numbers, year, model.f(year))
    assert get("catch", year=year).estimate == approx(catch, SIX_DIGITS)
    assert any("halved" in note for note in results.notes) == (
        model.sexes == 1 and not model.counts_females
    )


def test_the_fit_reaches_the_tables():
    results = run()
    value, errors = results.estimates.value, list(ss_report.SURVEY_ERRORS.values())
    assert (value("nll", source="total"), value("nll", source="indices")) == (61.5, -8.5)
    assert value("sdnr", source="Survey") == approx(stdev(errors) / 0.2)
    fits = results.details["index_fits"]
    assert [row["year"] for row in fits if row["observed"]] == list(ss_report.SURVEY_ERRORS)
    assert (fits[0]["residual"], fits[0]["cv"]) == approx((1, math.sqrt(math.expm1(0.04))))
    curves = {(r["source"], r["age"]): r["selectivity"] for r in results.details["selectivity"]}
    assert (curves["Trawl, males", 3], curves["Pot", 5]) == (0.81, 0.7)
    assert results.details["life_history"][2] == {"age": 2, "weight": approx(640), "maturity": 0.4}
    assert results.facts["recruited_until"] == 2018
    assert value("fishing_mortality", scenario="3", year=LAST + 1) == approx(
        (0.13 + 0.14 + 0.15 + 0.16 + 0.16) / 5
    )
    assert [check.outcome for check in results.checks] == ["passed"] * 4


@pytest.mark.parametrize("age", [1, ss_report.SUMMARY_AGE, 3])
@pytest.mark.parametrize("old", [False, True])
def test_the_first_age_sets_the_biomass_and_the_recruits(age, old):
    model = Model()
    options = {"first_age": age, "recruitment_years": [2014, 2019]}
    results = run(model, old=old, estimator=options)
    value = results.estimates.value
    recruits = {year: sum(row[age] for row in model.numbers[year]) for year in range(2014, 2020)}
    assert value("mean_recruitment") == approx(fmean(recruits.values()), SIX_DIGITS)
    assert results.estimates.get("recruitment", year=2019)[6:8] == approx(
        (recruits[2019], 0.1 * recruits[2019]), SIX_DIGITS
    )
    assert value("biomass", year=2015) == approx(model.biomass(model.numbers[2015], age), 1e-4)
    assert results.facts["year_classes"] == [2014 - age, 2019 - age]
    assert any(f"younger than age {age}" in each for each in results.warnings) == (age > 1)


def test_the_authors_choices_replace_the_runs():
    model, shares = Model(), (0.25, 0.75)
    options = {"spawning_month": 6, "gear_shares": {"Pot": 0.75, "Trawl": 0.25}}
    results = run(model, estimator=options, full_year_catch=100)
    late = Model(month=6)
    f = bisect(lambda f: 100 - late.dead_catch(late.numbers[LAST], LAST, scaled(shares, f)))
    numbers = late.advance(late.numbers[LAST], LAST, scaled(shares, f), fmean(RECRUITS))
    f40, f35 = (late.f_for_spr(LAST, share, shares) for share in (0.4, 0.35))
    b100 = fmean(RECRUITS) * late.per_recruit(LAST, (0, 0))
    assert_limits(results, late, numbers, LAST, shares, f40, f35, b100)
    assert "in month 6" in results.facts["spawning_note"]


def test_maturity_by_length_ignores_that_by_age():
    plain, by_length = (run(estimator={"maturity": kind}) for kind in ("model", "length"))
    at_age_1 = fmean(RECRUITS) / 2 * math.exp(-0.3) * 1e-5 * 25**3 * 0.1
    gain = by_length.estimates.value("b100") - plain.estimates.value("b100")
    assert gain == approx(at_age_1, 1e-3)


def test_an_m_that_changed_in_the_last_year_is_warned_of():
    (warning,) = run(Model(changes=True)).warnings
    assert "0.45" in warning and "0.33" in warning and "basis: forecast" in warning
    assert not run(Model(changes=True), harvest={"rule": "forecast"}).warnings


def test_benchmarks_that_the_report_does_not_explain_are_warned_of():
    """The oldest layout lacks their fleets' shares."""
    results = run(Model(), old=True, estimator={"basis": "forecast"})
    assert [each for each in results.warnings if "yield at the biomass target" in each]


@pytest.mark.parametrize(
    ("model", "numbers", "per_thousand"),
    [(Model(), "millions", 1e-3), (Model(grams=True), "thousands", 1), (Model(), "unknown", 1)],
)
def test_the_fishs_weights_show_the_unit_of_numbers(model, numbers, per_thousand):
    usual = run().estimates.value("abc", year=LAST + 1)
    value = run(model, units={"biomass": "t", "numbers": numbers}).estimates.value
    assert value("abc", year=LAST + 1) == approx(usual, SIX_DIGITS)
    assert value("recruitment", year=2016) == approx(800 * per_thousand)
    assert value("mean_recruitment") == approx(fmean(RECRUITS) * per_thousand)


def test_a_biomass_unit_other_than_tonnes_is_warned_of():
    assert "taken as kt, unconverted" in run(units="kt").warnings[0]


def test_the_pacific_limits_read_the_ofl_and_apply_the_buffer():
    model = Model(eggs=True, last_f=(3.0, 2.0), forecast_years=3)
    results = run(model, assessment_year=LAST + 1, harvest=PACIFIC)
    value, virgin = results.estimates.value, ss_report.spawners(model, VIRGIN)
    for year, sigma in ((LAST + 2, 0.5), (LAST + 3, 0.5375)):
        depletion = ss_report.spawners(model, year) / virgin
        abc = ss_report.ofl(model, year) * math.exp(sigma * NormalDist().inv_cdf(0.4))
        acl = abc * min(1, 4 / 3 * (depletion - 0.1) / depletion)
        found = [value(name, year=year) for name in ("depletion", "abc", "acl")]
        assert found == approx([depletion, abc, acl], SIX_DIGITS)
    assert value("acl", year=LAST + 2) < value("abc", year=LAST + 2)
    assert value("b100") == approx(virgin, SIX_DIGITS)
    assert "assumes the 2022 catch of the Stock Synthesis forecast" in results.warnings[0]
    assert results.facts["spawning_unit"].startswith("eggs")


def test_flatfish_have_their_own_control_rule(cli):
    model = Model(last_f=(3.0, 2.0))
    depletion = ss_report.spawners(model, LAST + 1) / ss_report.spawners(model, VIRGIN)
    assert 0.05 < depletion < 0.25
    path = write_run(model, harvest=PACIFIC | {"control_rule": "25-5"})
    value = assess.run(path).estimates.value
    expected = 1.25 * (depletion - 0.05) / depletion
    assert value("acl", year=LAST + 1) / value("abc", year=LAST + 1) == approx(expected, 1e-4)
    assert "The 25-5 rule sets the ACL" in " ".join(cli("run", path, "--no-report").out.split())


def catch_table(model, years, factor=1.0):
    amounts = {y: factor * model.dead_catch(model.numbers[y], y, model.f(y)) for y in years}
    return [["year", "catch"], *amounts.items()]


def test_a_catch_table_is_held_against_the_runs():
    rows = catch_table(Model(), range(FIRST, LAST + 1))
    assert not run(tables={"catch": rows}, catch="catch.csv").warnings
    rows[3] = (2013, 2 * rows[3][1])
    (warning,) = run(tables={"catch": rows}, catch="catch.csv").warnings
    assert "the catch of 2013 differs from the dead catch of the run" in warning
    in_kg = {"catch": catch_table(Model(), range(FIRST, LAST + 1), 1000)}
    assert "times that of Report.sso" in refusal(run, tables=in_kg, catch="catch.csv")


@pytest.mark.parametrize("basis", ["last_year", "forecast"])
def test_an_off_year_takes_the_new_catch_from_the_file_or_from_a_kept_run(basis):
    model, options = Model(changes=basis == "forecast"), {"basis": basis}
    assess.run(write_run(model, estimator=options), out="kept", report=False)
    later = {
        "tables": {"catch": catch_table(model, range(FIRST, LAST + 2))},
        "catch": "catch.csv",
        "assessment_year": LAST + 1,
    }
    direct = run(model, estimator=options, **later).estimates
    config = {"harvest": {"rule": "tier3", "simulations": 20}, "units": {"numbers": "thousands"}}
    kept = assess.run(write_stock(estimator=None, update_of="kept", **config, **later)).estimates
    assert kept.value("abc", year=LAST + 2) == direct.value("abc", year=LAST + 2)
    if basis == "forecast":  # the catch is the forecast's own, so its numbers follow
        expected = model.females_output(model.numbers[LAST + 2], LAST + 2, (0, 0))
        assert direct.value("spawning_biomass", year=LAST + 2) == approx(expected, SIX_DIGITS)


def test_the_runs_last_catch_may_be_a_part_years():
    assert "treats 2020 as a complete year" in run(catch_as_of="2020-09-30").warnings[0]
    later = {
        "assessment_year": LAST + 1,
        "harvest": {"rule": "forecast"},
        "tables": {"limits": [["year", "ofl"], [LAST, 900]]},
        "specifications": "limits.csv",
    }
    assert "last year of catch, which may be incomplete" in run(**later).facts["unknown_status"]
    assert run(catch_as_of="2021-02-01", **later).estimates.value("overfishing", year=LAST) == 0


def test_a_kept_run_keeps_its_forecast():
    assess.run(write_run(harvest=PACIFIC), out="kept", report=False)
    options = {"assessment_year": LAST + 2, "harvest": PACIFIC, "units": {"numbers": "thousands"}}
    kept = assess.run(write_stock(estimator=None, update_of="kept", **options))
    expected = ss_report.ofl(Model(), LAST + 4)
    assert kept.estimates.value("ofl", year=LAST + 4) == approx(expected, SIX_DIGITS)


def test_the_f_for_last_years_ofl_uses_that_years_fish():
    model = Model()
    ofl = model.dead_catch(model.numbers[LAST - 1], LAST - 1, scaled(model.f(LAST - 1), 0.5))
    limits = {"limits": [["year", "ofl"], [LAST - 1, ofl]]}
    value = run(tables=limits, specifications="limits.csv").estimates.value
    assert value("f_for_ofl", year=LAST - 1) == approx(0.5, SIX_DIGITS)
    assert value("overfishing", year=LAST - 1) == 0


def test_a_new_report_is_noticed_and_compared(cli):
    path = write_run()
    assert cli("run", path, "--no-report", "--out", "first").code == 0
    cli("run", path, "--no-report", "--out", "out")
    assert "nothing changed" in cli("run", path, "--no-report", "--changed", "--out", "out").err
    Path("Report.sso").write_text(report(Model(last_f=(0.2, 0.04))))
    assert "Report.sso changed" in cli("run", path, "--no-report", "--changed", "--out", "out").err
    assert "year 2020, gear Trawl" in cli("diff", "first", "out").out


@pytest.mark.parametrize("harvest", [{"rule": "tier3", "simulations": 20}, PACIFIC])
def test_the_report_shows_the_run(harvest):
    options = {"spawning_unit": "billions of eggs"}
    assess.run(write_run(Model(eggs=True), estimator=options, harvest=harvest), out="out")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "Spawning output (billions of eggs)" in page and "Female spawning biomass" not in page
    assert "Log unfished recruitment" in page and "SR_LN(R0)" not in page
    assert "SR_LN(R0)" in Path("out/tables/parameters.csv").read_text(encoding="utf-8")
    assert "None" not in page.partition("</style>")[2].split("base64")[0]
    figures = {file.stem for file in Path("out/figures").iterdir()}
    assert {"spawning_biomass", "recruitment", "selectivity", "Survey_fit"} <= figures


def test_alternatives_can_be_compared_and_nothing_can_be_refitted(cli):
    path = write_run(alternatives={"own": {"estimator": {"basis": "forecast"}}})
    assert "The highest 2021 ABC" in cli("compare", path, "--no-report").out
    assert "is fitted by Stock Synthesis" in cli("retro", path).err


@pytest.mark.parametrize(
    ("model", "options", "rule"),
    [
        (Model(), [], "tier3"),
        (Model(changes=True), ["--basis", "forecast"], "tier3"),
        (Model(eggs=True), [], "forecast"),
        (Model(grams=True), ["--rule", "forecast"], "forecast"),
    ],
)
def test_an_imported_config_runs(cli, model, options, rule):
    Path("a run").mkdir()
    Path("a run/Report.sso").write_text(report(model))
    assert cli("import", "ss3", "a run", "--out", "configs/mine", *options).code == 0
    results = assess.run("configs/mine")
    assert (results.config["harvest"]["rule"], results.name) == (rule, "a run")
    assert results.year == (LAST + 2 if rule == "forecast" else LAST)
    assert results.config["units"]["numbers"] == ("millions" if model.grams else "thousands")
    assert not results.warnings and not results.notes


def test_an_imports_examples_are_valid_once_their_marks_are_removed(cli):
    Path("Report.sso").write_text(report())
    assert cli("import", "ss3", "Report.sso").code == 0
    for key in ("recent_f_years", "recruitment_years", "spawning_month", "expected_catch"):
        edit("stock.yaml", f"# {key}:", f"{key}:")
    assert assess.run("stock.yaml").config["estimator"]["recruitment_years"] == [FIRST, LAST]


@needs_peer_data
@pytest.mark.parametrize("folder", sorted(PEER_DATA.glob("ss3-*")), ids=lambda path: path.name)
def test_every_real_report_imports_and_runs(cli, folder):
    assert cli("import", "ss3", folder, "--out", "mine").code == 0
    assert assess.run("mine").estimates.select("ofl")
