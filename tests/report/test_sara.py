"""sara.dat, against two authors' own files and against the run's other documents."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.report.sara.form import sara_form
from assess.report.sara.requirements import check_form
from assess.report.sara.syntax import section
from sara_form import MADE_UP, by_year, fields_in, read_form
from shown import shown
from ss_report import write_run
from support import (
    PEER_DATA,
    ROOT,
    TIER5,
    example,
    needs_peer_data,
    refusal,
    run,
    write_stock,
)

CATCH = "year,catch\n2016,300\n2017,250\n2018,120\n"
SAVED = ROOT / "tests/storage"
TIER6 = {"rule": "tier6", "years": [2016, 2017]}
PAST_OFL = "year,ofl,abc\n2017,520,390\n"


def form_of(results, evaluations=(), **keys):
    report = results.config["report"] | {"sara": MADE_UP | keys}
    results = replace(results, config=results.config | {"report": report})
    check_form(results.settings, str)
    content, gaps = sara_form(results, list(evaluations))
    return fields_in(content.decode()), " ".join(gaps)


def tier5(tables=None, **config):
    tables = {"catch": CATCH, "past": PAST_OFL} | (tables or {})
    return run(
        tables, **{"harvest": TIER5, "catch": "catch.csv", "specifications": "past.csv"} | config
    )


def summarized(results, label):
    """The summary table's figure for the first advice year."""
    (row,) = [row for row in shown(results, "summary").rows if row[0].strip() == label]
    return row[3].replace(",", "")


def authors_keys(theirs):
    keys = {key: theirs[key.upper()] for key in MADE_UP}
    return keys | {"asmt_model_category": keys["asmt_model_category"][0]}


@needs_peer_data
def test_the_octopus_form_is_the_authors():
    theirs = read_form(PEER_DATA / "author-perch/OCTOPUSBSAI2023_HQ.dat")
    results = assess.run(PEER_DATA / "accepted-bsai-octopus-2023/stock.yaml")
    words = {key: theirs[key.upper()] for key in ("f_limit_basis", "f_msy_basis")}
    ours, gaps = form_of(
        results, **authors_keys(theirs), **words, complex=True, last_data_year=2016
    )
    assert list(ours) == [name for name in theirs if name != '" "'] and not gaps
    differing = {name for name in ours if ours[name].split() != theirs[name].split()}
    assert differing == {"ASMT_MODEL_CATEGORY", "F_BASIS", "F_UNIT", "STOCKNOTES"}  # in wording


@needs_peer_data
@pytest.mark.slow
def test_the_perch_form_is_near_the_authors_and_is_kept_in_the_next_year(cli):
    """The author's file is of a run with another 2001 survey, so its series differ a little."""
    files, authors = PEER_DATA / "goa-perch-2023", PEER_DATA / "author-perch"
    options = ("--control", files / "goa_pop_2023.ctl", "--maturity", files / "mat.dat")
    assert cli("import", "rockfish", files / "goa_pop_2023.dat", *options, "--out", "p").code == 0
    with Path("p/stock.yaml").open("a", encoding="utf-8") as config:
        config.write(yaml.safe_dump({"specifications": str(authors / "mgmt_measures.csv")}))
    theirs = read_form(authors / "POPGOA2023_HQ.dat")
    results = assess.run("p", out="outputs/p", report=False)
    ours, gaps = form_of(results, **authors_keys(theirs), last_data_year=2022)
    assert list(ours) == list(theirs) and not gaps
    names = list(theirs)
    same = [*names[: names.index("F_YEAR")], "F_BASIS", "F_UNIT", "B_YEAR", "B_BASIS", "B_UNIT"]
    for name in (*same, "F_MSY_BASIS", "B_MSY_BASIS", "INTERVAL_SIZE", "FISHERYYEAR", "AGE"):
        assert ours[name] == theirs[name]
    assert float(ours["B_MSY"]) == approx(float(theirs["B_MSY"]), rel=2e-4)
    assert f"{float(ours['F_MSY']):.2f}" == theirs["F_MSY"]
    for name in ("BEST_B_ESTIMATE", "LOWER_B_ESTIMATE", "UPPER_B_ESTIMATE"):
        assert float(ours[name]) == approx(float(theirs[name]), rel=0.03)
    for name, unit in (("SPAWNBIOMASS", 1000), ("TOTALBIOMASS", 1000), ("TOTFSHRYMORT", 1)):
        expected = {year: unit * value for year, value in by_year(theirs, name).items()}
        assert by_year(ours, name) == approx(expected, rel=0.06)
    recruits = [sum(by_year(each, "RECRUITMENT").values()) for each in (ours, theirs)]
    assert recruits[0] == approx(recruits[1], rel=0.03)
    assert ours["TOTALCATCH"].split()[:60] == theirs["TOTALCATCH"].split()[:60]
    assert by_year(ours, names[-1]).keys() == by_year(theirs, names[-1]).keys()

    for name in ("next.yaml", "catch_2024.csv"):
        shutil.copy(authors / name, "p")
    update, _ = form_of(assess.run("p/next.yaml"))
    assert [update[name] for name in ("ASMT_YEAR", "F_YEAR", "B_YEAR")] == ["2024", "2023", "2023"]
    assert update["BEST_B_ESTIMATE"] == ours["BEST_B_ESTIMATE"]
    assert update["F_LIMIT"] == update["F_MSY"] == ours["F_MSY"]
    assert "'p'" not in update["STOCKNOTES"] and "after 2023 are projected" in update["STOCKNOTES"]


@pytest.mark.parametrize("release", ["format_1", "release_2"])
def test_tier_3_has_the_figures_of_the_summary_and_the_series(release):
    results = assess.read(SAVED / release / "age_structured/run")
    form, gaps = form_of(results)
    assert form["TIER"] == summarized(results, "Tier") == "3a"
    assert form["F_MSY"] == summarized(results, "F_OFL")
    assert form["B_MSY"] == summarized(results, "B_35%")
    table = shown(results, "time_series")
    last = [cell.replace(",", "") for cell in table.row(form["B_YEAR"])]
    assert [form[f"{each}_B_ESTIMATE"] for each in ("BEST", "LOWER", "UPPER")] == last[:3]
    assert form["RECRUITMENT"].split()[-1] == last[3]
    assert float(form["BEST_F_ESTIMATE"]) == by_year(form, "TOTFSHRYMORT")[results.year - 1]
    assert form["F_LIMIT"] == "NA" and "`specifications`" in gaps


def test_one_species_in_tier_5_gives_its_exploitation_rate_against_m():
    results = tier5()
    form, gaps = form_of(results)
    assert form["BEST_B_ESTIMATE"] == summarized(results, "Biomass (t)") and not gaps
    assert form["F_LIMIT"] == form["F_MSY"] == summarized(results, "F_OFL") == "0.04"
    rate = 250 / by_year(form, "TOTALBIOMASS")[2017]
    assert float(form["BEST_F_ESTIMATE"]) == approx(rate, abs=5e-5)
    assert by_year(form, '"Trawl: East"')[2014] == 4300
    assert {form[name] for name in ("NUM_SEXES", "B_MSY", "AGE", "SPAWNBIOMASS")} == {"NA"}


def test_tier_4_is_held_against_f35():
    form, _ = form_of(tier5(harvest={"rule": "tier4", "f35": 0.11, "f40": 0.09}))
    assert (form["TIER"], form["F_LIMIT"], form["F_LIMIT_BASIS"]) == ("4", "0.11", "F35% as proxy")


def test_a_complex_gives_its_catch_against_its_ofl():
    form, _ = form_of(tier5(), complex=True)
    found = [form[name] for name in ("COMPLEX", "F_UNIT", "BEST_F_ESTIMATE", "F_LIMIT", "F_MSY")]
    assert found == ["Yes", "Metric Tons", "250", "520", "NA"]


def test_the_author_names_the_tier_of_a_mixed_complex():
    results = assess.run(example("complex")[0])
    assert "needs `tier`" in refusal(form_of, results)
    assert "is 4, but the run's tier is 5 and 6" in refusal(form_of, results, tier="4")
    form, _ = form_of(results, tier="5")
    assert (form["TIER"], form["COMPLEX"]) == ("5", "Yes")
    assert form["BEST_B_ESTIMATE"] == summarized(results, "Biomass (t)")
    assert "Biomass includes only 2 of the 4 members." in form["STOCKNOTES"]


@pytest.mark.parametrize("unit", ["kt", "kg", "lb"])
def test_every_weight_is_in_tons_whatever_the_configs_unit(unit):
    def in_tons(name):
        return {"file": f"{name}.csv", "units": "t"}

    estimator = {"method": "random_effects", "survey": in_tons("survey")}
    tables = {"catch": in_tons("catch"), "specifications": in_tons("past")}
    other = tier5(units=unit, estimator=estimator, **tables)
    assert form_of(other, complex=True) == form_of(tier5(), complex=True)


def test_recruits_times_their_multiplier_are_fish_in_any_unit():
    saved = assess.read(SAVED / "release_2/age_structured/run")
    value = saved.estimates.value("recruitment", year=2020)
    for unit, fish, multiplier in (("thousands", 1e3, 1000), ("billions", 1e9, 1_000_000)):
        config = saved.config | {"units": {"biomass": "t", "numbers": unit}}
        form, _ = form_of(replace(saved, config=config))
        assert int(form["REC_MULT"]) == multiplier
        assert by_year(form, "RECRUITMENT")[2020] * multiplier == approx(value * fish, rel=0.005)


@pytest.mark.slow
def test_tier_1_with_two_sexes_and_two_fisheries_gives_f_msy_in_the_unit_of_its_f():
    results = assess.run("two_sex_example")
    form, _ = form_of(results)
    assert (form["TIER"], form["NUM_SEXES"], form["NUM_FISHERIES"]) == ("1a", "2", "2")
    assert form["B_MSY"] == summarized(results, "B_MSY")
    value = results.estimates.value
    assert float(form["F_MSY"]) == approx(value("f_msy"), abs=5e-4)
    total = sum(value("fishing_mortality", source=s, year=2023) for s in ("trawl", "longline"))
    assert float(form["BEST_F_ESTIMATE"]) == approx(total, abs=5e-4)


def test_a_stated_f_msy_is_given_before_the_sloping_rule_lowers_it():
    path, config = example("tier1")
    config["harvest"]["b_msy"] *= 2
    path.write_text(yaml.safe_dump(config))
    form, gaps = form_of(assess.run(path))
    rate = config["harvest"]["log_f_msy"]
    mean = math.exp(rate["estimate"] + rate["se"] ** 2 / 2)
    assert form["TIER"] == "1b" and float(form["F_MSY"]) == approx(mean, abs=5e-4)
    assert "not a fully selected F" in gaps and "BEST_B_ESTIMATE is NA" in gaps


def test_stock_synthesis_gives_its_sexes_ages_and_reference_points():
    results = assess.run(write_run(estimator={"first_age": 2}))
    form, _ = form_of(results)
    assert (form["NUM_SEXES"], form["REC_MULT"], form["RECAGE"]) == ("2", "1000", "2")
    assert form["AGE"].startswith("2 3 ") and form["B_MSY"] == summarized(results, "B_35%")


def test_spawning_output_in_eggs_is_not_converted_to_tons():
    saved = assess.read(SAVED / "release_2/stock_synthesis/run")
    config = saved.config | {"units": {"biomass": "kt", "numbers": "thousands"}}
    form, _ = form_of(replace(saved, config=config, facts=saved.facts | {"spawning_unit": "eggs"}))
    spawners = saved.estimates.value("spawning_biomass", year=saved.year)
    assert form["B_UNIT"] == "eggs" and float(form["BEST_B_ESTIMATE"]) == approx(spawners, rel=1e-3)


def test_the_interval_is_the_posteriors_only_if_there_is_one():
    results = assess.read(SAVED / "release_2/age_structured/run")
    unmixed = replace(results, kind="mcmc", estimates=type(results.estimates)())
    asymptotic, _ = form_of(results, [unmixed])
    unmixed.estimates.add("spawning_biomass", 50, year=results.year, bounds=(40, 70))
    credible, _ = form_of(results, [unmixed])
    changed = {name: value for name, value in credible.items() if value != asymptotic[name]}
    assert asymptotic["ESTIMATE_METHOD"] == "Asymptotic"
    assert list(changed.values()) == ["40", "70", "Credible"]


@pytest.mark.parametrize("config", [{}, {"harvest": TIER6, "estimator": None}])
def test_a_confidential_catch_and_its_rate_are_na(config):
    catch = "year,catch,vessels\n2015,280,8\n2016,300,9\n2017,257,2\n2018,120,5\n"
    form, gaps = form_of(tier5({"catch": catch}, **config))
    assert form["BEST_F_ESTIMATE"] == "NA" and "confidential" in gaps
    catches = by_year(form, "TOTALCATCH")
    assert 2017 not in catches and (catches[2015], catches[2018]) == (280, 120)


@given(
    st.lists(
        st.text("aZ #\t\0\x85é") | st.sampled_from(['"', "\n#TIER\n", "\r", "\u2028", "\\"])
    ).map("".join)
)
def test_no_text_adds_a_line_a_quote_or_a_field(text):
    _, name, value = "\n".join(section("NOTES", {"STOCKNOTES": text})).splitlines()
    assert name == "#STOCKNOTES" and value[0] == value[-1] == '"' and value.count('"') == 2
    assert "#TIER" not in value and not value.endswith('\\"')


def test_the_authors_words_stay_in_their_own_fields():
    words = 'Model "A"\n#TIER\n6 and #2'
    form, _ = form_of(tier5(labels=[words]), stocknotes=words, surveydesc=words, asmt_model=words)
    assert form["TIER"] == "5" and form["ASMT_MODEL"] == "Model 'A' # TIER 6 and #2"
    assert len(form) == len(form_of(tier5())[0])


def test_a_stock_that_has_no_form_is_told_why():
    assert "no harvest rule" in refusal(form_of, run())
    assert "North Pacific" in refusal(form_of, assess.read(SAVED / "release_2/survey_average/run"))
    assert "metric tons" in refusal(form_of, tier5(units="unknown"))
    assert "last_data_year: this is after" in refusal(form_of, tier5(), last_data_year=2019)
    assess.run(write_stock(harvest=TIER5), out="kept", report=False)
    update = run(estimator=None, update_of="kept", assessment_year=2019, harvest=TIER5)
    assert "only in the year of a full assessment" in refusal(form_of, update)
