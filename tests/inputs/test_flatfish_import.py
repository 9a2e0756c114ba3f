"""The flatfish program's files, made up here from the simulated stock with two sexes."""

import contextlib
import math
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.importers.flatfish.config import import_flatfish
from support import PEER_DATA, model_of, needs_peer_data
from two_sexes import AGES, TRUTH, WEIGHT, YEARS, usual_tables

CONTROL = {
    "growth option": 1, "fishable age": 4, "growth": -1, "first year": 2, "recruitment": "1 2",
    "mean F": 2, "F40": -6, "F": 3, "projections": 7, "selectivity": 4, "deviations": 4,
    "male selectivity": 5, "constant q": 5, "ln q": -0.1, "intercept": -4, "effect": 0.05,
    "covariates": -5, "female M": -6, "male M": 6, "curve": 6, "environment": -4, "sigma": -5,
    "future weights": -4, "future SD": 0.05, "SDs": "0.1 0.15", "q prior": "1.1 0.8",
    "M prior": "0.2 0.3", "sigma R": "0.4 0.1", "constant from": 12, "weights": "1 1 300",
    "offset": 3, "weights of ages": "1 0.5 1 1 1 1", "curve years": "1983 2020",
    "weight years": "2000 2001", "catches": "65 65", "peel": 0, "downweighting": 0,
    "unused": "10 1", "end": 123456,
}  # fmt: skip


def ages_of(name):
    """Of the combined rows and then the split ones: the years, sample sizes and rows."""
    rows = usual_tables()[name][1:]
    combined = [row for row in rows if row[1] == "both"]
    split = [(*f, *m[3:]) for f, m in zip(*[iter(rows[len(combined) :])] * 2, strict=True)]
    return [
        [[row[0] for row in kind] for kind in (combined, split)],
        [[row[2] for row in kind] for kind in (combined, split)],
        [np.array(row[3:]) / 170 for row in combined + split],  # which need not sum to one
    ]


def data_fields():
    catch = [
        sum(c for y, _, c in usual_tables()["catch"][1:] if y == year) / 1000 for year in YEARS
    ]
    years, biomass, _ = np.array(usual_tables()["survey"][1:]).T
    fishery, survey = ages_of("trawl_ages"), ages_of("survey_ages")
    by_year = np.repeat(WEIGHT / 1000, len(YEARS), axis=0)
    return {
        "years": [[1980, 2024, 15, 1e-5, 3, 1e-5, 3]],
        "fisheries": [[1]],
        "catch": [catch],
        "fishery ages": [list(map(len, fishery[0])), *fishery[0], *fishery[2]],
        "fishery weights": [1.1 * WEIGHT.ravel() / 1000] * len(YEARS),
        "fishery sizes": fishery[1],
        "surveys": [[1]],
        "survey": [[len(years)], years.astype(int), [6], biomass / 1000, 0.12 * biomass / 1000],
        "survey ages": [list(map(len, survey[0])), *survey[0], *survey[1], *survey[2]],
        "survey weights": by_year,
        "population weights": by_year,
        "maturity": [TRUTH["MATURITY"].round(4)] * len(YEARS),
        "flag": [[1]],
        "covariates": [[1], [x + 3 for _, x in usual_tables()["temperature"][1:]]],
        "months": [[3, 7]],
        "unused": [np.zeros(15), np.zeros(15), np.zeros(len(YEARS))],
        "end": [[123456]],
    }


def write(control=None, data=None):
    lines = (f"# {name}\r\n{value}\r\n" for name, value in (CONTROL | (control or {})).items())
    Path("mod.ctl").write_bytes("".join(lines).encode())
    blocks = (
        "\n".join([f"# {name}", *("\t".join(map(str, row)) for row in rows)])
        for name, rows in (data_fields() | (data or {})).items()
    )
    Path("sole.dat").write_text("\n".join(blocks))
    Path("future.dat").write_text("30.5\n28\n99\n")


def run_import(cli, control=None, data=None, future=("--future-catch", "future.dat")):
    write(control, data)
    return cli("import", "flatfish", "mod.ctl", "--data", "sole.dat", *future, "--out", "out")


def imported(cli, control=None, data=None):
    done = run_import(cli, control, data)
    assert done.code == 0, done.err
    return yaml.safe_load(Path("out/stock.yaml").read_text())


def test_the_tables_are_the_files_in_tonnes(cli):
    imported(cli)
    data = model_of("out/stock.yaml").data
    assert data.catch == approx(1000 * np.array(data_fields()["catch"][0]))
    assert data.indices["survey"].values.tolist() == [
        row[1] for row in usual_tables()["survey"][1:]
    ]
    assert data.indices["survey"].cv == approx(0.12)
    assert data.population_weight[:, 7] == approx(WEIGHT)
    assert data.fisheries["fishery"].weight[:, 7] == approx(1.1 * WEIGHT)
    combined, joint = data.compositions["fishery_age"]
    rows = np.array([row[3:] for row in usual_tables()["trawl_ages"][1:]]) / 150
    assert combined.proportions == approx(rows[:4])
    assert joint.proportions == approx(rows[4:].reshape(-1, 2 * len(AGES)))
    (survey,) = data.compositions["survey_age"]
    assert (survey.month, survey.weight, data.settings.surveys["survey"].month) == (1, 0.5, 7)


def test_the_imported_stock_runs_to_tier_1_near_its_truth(cli):
    config = imported(cli, {"covariates": 5, "intercept": 4})
    assert config["harvest"]["expected_catch"] == {2025: 30500, 2026: 28000}
    assert len(config["estimator"]["as_published"]) == 3
    assert len(Path("out/stock.yaml").read_text().splitlines()) < 75
    found = assess.run("out/stock.yaml").estimates
    assert found.value("tier", year=2025) == 1
    assert found.value("spawning_biomass", year=2024) == approx(
        usual_tables()["truth"][-1][3], rel=0.3
    )
    assert found.value("catchability_effect", source="survey_covariate_1") == approx(0.15, abs=0.04)


PRIOR = {"yearly_prior": {"median": 1.1, "cv": 0.8}}
COVARIATES = {"covariates": {"data": "covariates.csv", "names": ["covariate_1"]}}


@pytest.mark.parametrize(
    ("control", "catchability"),
    [
        ({}, PRIOR),
        ({"constant q": -5, "intercept": 4}, approx(math.exp(-0.1))),
        ({"covariates": 5, "intercept": 4, "constant q": -5}, PRIOR | COVARIATES),
        ({"covariates": 5}, PRIOR | COVARIATES | {"value": approx(math.exp(-0.1))}),
    ],
)
def test_the_phases_choose_the_form_of_catchability(cli, control, catchability):
    assert imported(cli, control)["estimator"]["surveys"]["survey"]["catchability"] == catchability
    assert cli("check", "out/stock.yaml").code == 0


def test_without_a_male_phase_the_sexes_share_their_curves_and_that_is_marked(cli):
    model = imported(cli, {"male selectivity": -5, "offset": -1, "male M": -1})["estimator"]
    curve = {"a50": {"deviations": 0.1}, "slope": {"deviations": 0.15}, "constant_from_age": 12}
    assert model["fishery"]["selectivity"] == curve and model["natural_mortality"] == 0.2
    assert "selectivity:  # ASSUMED" in Path("out/stock.yaml").read_text()
    assert "msy_without_male_multiplier" not in model["as_published"]


def test_a_peel_moves_the_curves_years_and_the_future_catch_but_not_the_covariates_mean(cli):
    config = imported(cli, {"peel": 5, "covariates": 5})
    assert config["assessment_year"] == 2019
    assert config["estimator"]["recruitment"]["penalties"][1]["years"] == [1983, "Y-4"]
    assert list(config["harvest"]["expected_catch"]) == [2020, 2021]
    x = np.array(data_fields()["covariates"][1])
    assert np.loadtxt("out/covariates.csv", delimiter=",", skiprows=1)[:, 1] == approx(
        (x - x.mean())[:-5]
    )
    assert "Warning" not in cli("check", "out/stock.yaml").err


def test_a_surveys_own_weights_are_written_only_if_they_differ(cli):
    heavier = {"survey weights": 1.05 * data_fields()["survey weights"]}
    imported(cli, data=heavier)
    assert model_of("out/stock.yaml").data.indices["survey"].weight[:, 9] == approx(1.05 * WEIGHT)


def test_future_catches_that_are_not_imported_get_a_note(cli):
    said = " ".join(run_import(cli).err.split())
    assert "only the first two catches were imported" in said and "2025 and 2026" in said


def test_without_a_file_of_future_catch_none_is_expected(cli):
    assert run_import(cli, future=()).code == 0
    assert not assess.load("out/stock.yaml").settings.harvest.expected_catch


def with_word(field, row, column, word):
    rows = [list(each) for each in data_fields()[field]]
    rows[row][column : column + 1] = word.split()
    return {field: rows}


@pytest.mark.parametrize(
    ("control", "data", "said"),
    [
        ({"growth option": 2}, {}, "mod.ctl, line 2, field 'growth option': 2 is not supported"),
        ({"growth": 3}, {}, "'phase of growth increments': estimating this is not supported"),
        ({"F40": 3}, {}, "phase of F40"),
        ({"sigma": 3}, {}, "phase of sigma R"),
        ({"future weights": 3}, {}, "phase of future weights"),
        ({"deviations": -4}, {}, "'phase of selectivity deviations': fixing this is not supported"),
        ({"curve": -6}, {}, "phase of the stock-recruit curve"),
        ({"downweighting": 1}, {}, "downweighting of the last survey"),
        ({"unused": "", "end": ""}, {}, "this has 52 and no 123456. The program's older control"),
        ({"peel": 43}, {}, "leaves too little data"),
        ({}, {"fisheries": [[2]]}, "field 'number of fisheries': 2 is not supported"),
        ({}, {"surveys": [[2]]}, "number of surveys"),
        ({}, {"flag": [[0]]}, "first-year flag"),
        ({}, with_word("maturity", 3, 4, "0.6"), "maturity that varies by year is not supported"),
        (
            {},
            with_word("catch", 0, 3, "0.21.5108"),
            "line 6: '0.21.5108' is not a number. ADMB reads it as 0.21,",
        ),
        ({}, with_word("catch", 0, 3, "1_000"), "'1_000' is not a number"),
        ({}, with_word("unused", 0, 3, "0 0"), "field 'end marker': expected 123456"),
    ],
)
def test_what_cannot_be_imported_is_refused_by_name(cli, control, data, said):
    done = run_import(cli, control, data)
    assert done.code == 2 and said in done.err and not Path("out").exists()


def test_a_value_that_has_slipped_into_the_next_row_is_warned_of(cli):
    rows = [list(each) for each in data_fields()["fishery weights"]]
    rows[5].append(rows[6].pop(0))
    assert (
        "field 'fishery weights': a row ends within"
        in run_import(cli, data={"fishery weights": rows}).err
    )


@pytest.mark.slow
@given(
    st.sampled_from(["mod.ctl", "sole.dat"]),
    st.floats(0, 1),
    st.sampled_from(["", "0", "-1", "1e9", "2.5", "x", "1 1"]),
)
def test_any_one_wrong_word_is_imported_or_refused_and_never_crashes(file, place, word):
    write()
    words = [
        w for line in Path(file).read_text().splitlines() for w in line.partition("#")[0].split()
    ]
    words[round(place**3 * (len(words) - 1))] = word
    Path(file).write_text(" ".join(words))
    with contextlib.suppress(assess.InputError):
        files = import_flatfish(Path("mod.ctl"), Path("sole.dat"), None).files()
        assert yaml.safe_load(files["stock.yaml"])["estimator"]["sexes"] == 2


@needs_peer_data
@pytest.mark.slow
def test_ten_peels_of_yellowfin_converge_and_its_slips_cost_what_its_notes_say(cli):
    folder = PEER_DATA / "flatfish-yellowfin-2024"
    files = (
        "--data",
        folder / "yfs_2024_EBSNBS_VAST.dat",
        "--future-catch",
        folder / "future_catch.dat",
    )
    assert cli("import", "flatfish", folder / "mod.ctl", *files, "--out", "sole").code == 0
    assert cli("retro", "sole/stock.yaml", "--peels", 10, "--no-report", "--out", "retro").code == 0
    retro = assess.read("retro").estimates
    assert retro.value("peel_count", source="spawning_biomass") == 10
    # The authors' program gives this for its own peel of five years.
    assert retro.value("spawning_biomass", scenario="peel_5", year=2019) == approx(
        1_090_760, rel=0.002
    )

    config = yaml.safe_load(Path("sole/stock.yaml").read_text())
    del config["estimator"]["as_published"]
    Path("sole/sound.yaml").write_text(yaml.safe_dump(config))
    sound = assess.run("sole/sound.yaml").estimates.value("max_abc", year=2025)
    assert sound / retro.value("max_abc", scenario="base", year=2025) - 1 == approx(
        -0.039, abs=0.001
    )
