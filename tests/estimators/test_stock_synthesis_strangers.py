"""What other authors' reports hold, and a reader of the usual ones would get wrong."""

import gzip
import re
from pathlib import Path

import pytest
from pytest import approx

import assess
import ss_report
from assess.core import limits
from assess.report.formats.text import csv
from shown import shown, tables_of
from ss_model import LAST, R0, VIRGIN, Model
from ss_report import changed, report, with_second, write_run
from support import PEER_DATA, needs_peer_data, refusal, write_stock

REPORT = report()
FORECAST = {"rule": "forecast"}
NEXT = LAST + 1


def run(text=None, model=None, **options):
    return assess.run(write_run(model, text=text, **options))


def seasonal(ofl_over_a_seasons_catch, version="#V3.30.16.00;_2020_09_03"):
    """Two seasons, each with the whole of the usual catch."""
    model, text = Model(), with_second("season").replace("#V3.30.25.00", version)
    for year in range(NEXT, model.years.stop):
        catch = model.dead_catch(model.numbers[year], year, model.f(year))
        rows = f" OFLCatch_{year} {ofl_over_a_seasons_catch * catch:.6g} 9\n"
        text = changed(
            rf"^ OFLCatch_{year} .*", f"{rows} ForeCatch_{year} {2 * catch:.6g} 21", text
        )
    return text, model.dead_catch(model.numbers[NEXT], NEXT, model.f(NEXT))


def test_an_ofl_of_the_last_season_becomes_the_sum_of_the_seasons():
    text, catch = seasonal(1)
    results = run(text, harvest=FORECAST)
    assert results.estimates.get("ofl", year=NEXT)[6:8] == approx((2 * catch, 21), 1e-5)
    assert any("the sum of all 2 seasons" in note for note in results.notes)


@pytest.mark.parametrize(
    ("factor", "version"),
    [
        (2, "#V3.30.16.00;_2020_09_03"),
        (2.3, "#V3.30.19.00"),
        (2.3, "#V3.30.xx.yy;_compile_date:_Apr 15 2022"),
    ],
)
def test_an_ofl_that_is_surely_annual_stands(factor, version):
    text, catch = seasonal(factor, version)
    results = run(text, harvest=FORECAST)
    assert results.estimates.get("ofl", year=NEXT)[6:8] == approx((factor * catch, 9), 1e-5)
    assert not any("season" in note for note in results.notes)


@pytest.mark.parametrize("version", ["#V3.30.18.00", "#V3.24U", "#V3.30.xx.yy;_Sep 30 2021"])
@pytest.mark.parametrize("factor", [1.15, 0])
def test_one_seasons_ofl_beside_a_buffered_catch_is_refused(cli, factor, version):
    text, _ = seasonal(factor, version)
    assert "no annual OFL. The model has 2 seasons" in refusal(run, text, harvest=FORECAST)
    assert "2 seasons" in cli("import", "ss3", ".", "--rule", "forecast", "--out", "new").err


def test_a_kept_run_remembers_why_it_has_no_ofl():
    assess.run(write_run(text=seasonal(1.15)[0], harvest=None), out="kept", report=False)
    options = {"assessment_year": NEXT, "harvest": FORECAST, "units": {"numbers": "thousands"}}
    path = write_stock(estimator=None, update_of="kept", **options)
    assert "2 seasons" in refusal(assess.run, path)


def test_a_runs_own_catch_is_never_blamed_on_its_units():
    results = run(changed(r"^(1 \d{4} TIME 1) \S+", r"\1 60"), harvest=FORECAST)
    assert "high-exploitation" in {each.code for each in results.notices}
    assert not any("unit" in each for each in results.warnings)


@pytest.mark.parametrize("harvest", [FORECAST, FORECAST | {"ofl_may_exceed_biomass": True}])
@pytest.mark.parametrize("cells", [r"0 0 \4", r"\2 \3 0"])
def test_a_forecast_with_no_fish_gives_no_advice(cli, cells, harvest):
    text = changed(r"^(1 2022 FORE 1) (\S+) (\S+) (\S+)", rf"\1 {cells}")
    assert "no biomass or no spawning biomass in 2022" in refusal(run, text, harvest=harvest)
    assert cli("check", "stock.yaml").code == 2


def test_a_forecasts_ofl_above_its_biomass_is_refused():
    text = changed(r"^ OFLCatch_2021 \S+", " OFLCatch_2021 9000")
    assert "larger than its biomass. Check the run's forecast" in refusal(
        run, text, harvest=FORECAST
    )


MATURITY = r"^(1 [12] \d 0\.35? \d+ \S+) \S+ \S+"


@pytest.mark.parametrize(
    "text",
    [
        changed("^End_year", "Empirical_wt_at_age(0,1): 1\nEnd_year"),
        changed("^End_year", "Maturity: 4 # read age-fecundity\nEnd_year"),
        changed(MATURITY, r"\1 0.5 -1"),
        changed(MATURITY, r"\1 0.5 0.5", report(old=True)),
        changed(r"^(1 [12] \d 0\.35? \d+ (\S+)) \S+ \S+", r"\1 1 \2", report(old=True)),
    ],
)
def test_a_stand_in_for_maturity_is_left_out_and_moves_no_limit(text):
    results = run(text)
    assert {row["maturity"] for row in results.details["life_history"]} == {None}
    assert any("maturity is left out" in note for note in results.notes)
    table = shown(results, "life_history")
    assert "Mature" not in table.header and "maturity" not in table.caption
    assert results.estimates.value("abc", year=NEXT) == approx(
        run().estimates.value("abc", year=NEXT)
    )


def test_depletion_names_the_level_that_it_is_relative_to():
    virgin = f"{ss_report.spawners(Model(), VIRGIN):,.0f} t"
    same = shown(run(harvest=FORECAST), "forecast").notes
    assert same == f"The unfished female spawning biomass is {virgin}."
    other = shown(
        run(changed(r"SSB_unfished \S+", "SSB_unfished 777"), harvest=FORECAST), "forecast"
    )
    assert f"virgin female spawning biomass, {virgin}" in other.notes and "777" not in other.notes


def test_a_forecast_may_count_its_recruits_as_spawners_and_we_still_do_not():
    model, options = Model(sexes=1, is_flat=True), {"estimator": {"basis": "forecast"}}
    counted = ss_report.spawners(model, NEXT) + R0 * model.fecundity(0)
    text = changed(r"^(1 2021 FORE 1 \S+ \S+) \S+", rf"\1 {counted:.6g}", report(model))
    expected = run(model=model, **options).estimates
    assert list(run(text, **options).estimates) == list(expected)


def test_predators_are_blamed_only_if_there_are_some():
    wrong = changed(r"^(Fecund NA 2020 .*) \S+$", r"\1 2.2")
    assert "predators" not in refusal(run, wrong)
    assert "has predators, Survey" in refusal(
        run, changed("^3 3 1 1 Survey", "3 4 1 1 Survey", wrong)
    )
    ahead = changed(r"^(Fecund NA 2021 .*) \S+$", r"\1 2.2")
    message = refusal(run, ahead, estimator={"basis": "forecast"})
    assert "Try `basis: last_year`" in message and "predators" not in message


def test_years_that_are_not_calendar_years_are_refused(cli):
    Path("Report.sso").write_text(ss_report.moved_back(REPORT, 2000))
    done = cli("import", "ss3", "Report.sso")
    assert done.code == 2 and "11 to 20, are not calendar years" in done.err
    assert not Path("stock.yaml").exists()


def brief():
    text = changed("^Y NUMBERS_AT_AGE", "N NUMBERS_AT_AGE")
    return changed("^NUMBERS_AT_AGE", "Kobe_Plot", text)


@pytest.mark.parametrize("text", [brief(), changed(r"^1 2 1 2 (\d{4} [BM])", r"\g<0>\n1 2 2 3 \1")])
def test_f_is_kept_without_one_population(text):
    results = run(text, harvest=FORECAST)
    assert results.estimates.value("fishing_mortality", year=2016) == approx(0.13)


def test_a_brief_report_is_told_only_what_it_lacks():
    assert "needs the rows of NUMBERS_AT_AGE. " in refusal(run, brief())


@pytest.mark.parametrize("gradient", ["0.000100004", "0.000104", "0.00012"])
def test_a_gradient_has_the_digits_that_put_it_above_the_usual(gradient):
    assert f"is {gradient}, above the usual 0.0001." in run(changed("2e-05", gradient)).warnings[0]


def test_billions_of_eggs_are_named_and_keep_their_value():
    text = changed(r"^(1 2021 FORE 1 \S+ \S+) \S+", r"\1 1.089495e+11", report(Model(eggs=True)))
    results = run(text, harvest=FORECAST)
    row = shown(results, "forecast").row("Spawning output (eggs, in the model's unit)")
    assert row[0] == "108.9 billion"
    assert b",108949500000," in csv(tables_of(results)["forecast"], [])
    assert results.estimates.value("spawning_biomass", year=NEXT) == 1.089495e11


@pytest.mark.parametrize("sexes", [1, 2])
def test_spms_total_biomass_weighs_males_as_the_fisheries_do_and_moves_no_limit(sexes):
    model = Model(sexes=sexes)
    own, spm = (run(model=model, estimator={"total_biomass": each}) for each in ("model", "spm"))
    numbers = model.advance(model.numbers[LAST], LAST, model.last_f, 1030)
    caught = 1.15  # the mean of the two fisheries' weights, over the population's
    factors = [1, caught] if sexes == 2 else [(1 + caught) / 2]
    expected = sum(numbers[s][a] * model.weight(s, a) * factors[s] for s, a in model.cells())
    assert spm.estimates.value("biomass", year=NEXT) == approx(expected, 1e-3)
    for quantity, year in (("abc", NEXT), ("ofl", NEXT + 1), ("biomass", LAST)):
        assert spm.estimates.value(quantity, year=year) == own.estimates.value(quantity, year=year)
    assert "basis of the spm program" in shown(spm, "summary").notes
    assert "basis of the spm program" in shown(spm, "population").notes
    assert "uses the model's weights" in shown(own, "summary").notes


@needs_peer_data
def test_spms_basis_gives_the_flathead_authors_biomass():
    """That run of spm took the recruits of both sexes as each sex's, and so had them twice."""
    source = PEER_DATA / "ss3-flathead-2024"
    config = (source / "stock.yaml").read_text()
    keys = f"report: {(source / 'Report.sso').as_posix()}\n  total_biomass: spm"
    Path("stock.yaml").write_text(config.replace("report: Report.sso", keys))
    value = assess.run("stock.yaml").estimates.value
    second_count = value("mean_recruitment") * (0.0208 + 0.0441) / 2  # the weights at age 3
    assert value("biomass", year=2025) + second_count == approx(801418, 2e-3)


def write_gzipped(content):
    path = write_run()
    Path("Report.sso").unlink()
    Path("Report.sso.gz").write_bytes(content)
    Path(path).write_text(Path(path).read_text().replace("Report.sso", "Report.sso.gz"))
    return path


def test_a_gzipped_report_gives_the_same_and_is_found_in_its_folder(cli):
    expected = list(run().estimates)
    assert list(assess.run(write_gzipped(gzip.compress(REPORT.encode()))).estimates) == expected
    assert cli("import", "ss3", ".", "--out", "mine").code == 0
    assert "Report.sso.gz" in Path("mine/stock.yaml").read_text()


def test_the_limit_is_on_the_unpacked_text(monkeypatch):
    packed = gzip.compress(REPORT.encode())
    monkeypatch.setattr(limits, "SS_REPORT_BYTES", len(REPORT) - 1)
    assert len(packed) < limits.SS_REPORT_BYTES
    assert "unpacked, the file is over the limit" in refusal(assess.run, write_gzipped(packed))


@pytest.mark.parametrize("damage", [lambda b: b[:-9], lambda b: b[:40] + b[90:], lambda b: b[:2]])
def test_a_damaged_gzip_file_is_refused(damage):
    path = write_gzipped(damage(gzip.compress(REPORT.encode())))
    assert "Report.sso.gz: this gzip file is damaged" in refusal(assess.run, path)


@pytest.mark.parametrize(
    ("old", "new", "subject", "detail"),
    [
        (r"^(Lsel 1 2015 1 x) \S+", r"\1 nan", "selectivity at length", "length_selectivity"),
        (r"^(1 2015 TIME.*) \S+ (\S+)$", r"\1 x \2", "retained catch", "landings"),
    ],
)
def test_a_damaged_block_that_no_limit_rests_on_stops_nothing(old, new, subject, detail):
    results = run(changed(old, new))
    (warning,) = results.warnings
    assert re.match(f"The run's {subject} was not read. Report.sso, line \\d+", warning)
    assert detail not in results.details and "growth" in results.details
    assert results.estimates.select("abc") == run().estimates.select("abc")
