"""`assess import rockfish`, on a simulated stock in every layout, and on the real files."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.importers.rockfish.layouts import LAYOUTS, import_rockfish
from by_age import AGES, TRUTH, usual_tables
from rockfish_files import BSAI, GULF, MATURE, SAMPLES, write_files
from support import PEER_DATA, edit, model_of, needs_peer_data

P18, R18, P24, R24 = (f"BSAI {s} {year}" for year in (2018, 2024) for s in ("perch", "rougheye"))
N19, N23 = "BSAI northern 2019", "BSAI northern 2023"


@pytest.fixture
def attempt(cli):
    return lambda layout, **changes: cli(*write_files(layout, **changes), "--out", "out")


@pytest.fixture
def model(attempt):
    def imported(layout, **changes):
        done = attempt(layout, **changes)
        assert done.code == 0, done.err
        return assess.load("out").config.estimator

    return imported


def table(name):
    with Path("out", f"{name}.csv").open() as file:
        return np.array(list(csv.reader(file))[1:], dtype=float)


@pytest.mark.parametrize("layout", [*BSAI, *GULF])
def test_each_layout_is_found_and_its_config_recovers_the_simulated_stock(model, layout):
    model(layout, **{"share": [0.9] * 35} if layout in (P18, R18) else {})
    text = Path("out/stock.yaml").read_text()
    assert layout in " ".join(text.split()).replace("# ", "")
    assert "ASSUMED" in text and len(text.splitlines()) < 85
    assert "\n# specifications: " in text and "\n# last_assessment: " in text
    truth = usual_tables()["truth"][-1][2]
    assert assess.run("out").estimates.value("biomass", year=2024) == approx(truth, rel=0.35)


@pytest.mark.parametrize("layout", BSAI)
def test_the_bsai_settings_are_carried_over(model, layout):
    found = model(layout, form=3, first_fitted=1994, bins=2, starts=[1994, 2005], yrs_r=2)
    assert assess.load("out").config.assessment_year == 2022
    (name, survey), *others = found.surveys.items()
    assert (found.spawning_month, found.fishery.catch_weight) == (3, 150)
    assert found.natural_mortality.prior.model_dump() == {"mean": 0.15, "median": None, "cv": 0.2}
    assert (survey.catchability.prior.mean, survey.catchability.prior.cv) == (0.9, 0.1)
    assert survey.weight == (1 if "2024" in layout else 3)
    recruitment = found.recruitment
    assert (recruitment.sigma, recruitment.fixed_years, recruitment.weight) == (0.6, 2, 2)
    assert recruitment.bias_correction == ("northern" in layout)
    assert recruitment.last_year_class.seen_by == name
    curve = found.fishery.selectivity
    assert (curve.first_year, curve.year_nodes, curve.age_nodes) == (1994, 3, 4)
    assert (curve.decline_penalty, curve.age_curvature_penalty) == (8, 9)
    assert (curve.year_change_penalty, curve.year_curvature_penalty) == (10, 11)
    assert curve.constant_from_age == survey.selectivity.constant_from_age == 18
    weights = [each.weight for _, _, each in found.compositions().values()]
    assert weights == ([1.5, 2, 0.5, 0.25] if others else [1.5, 2, 0.5])
    assert all(each.catchability.estimate for _, each in others)
    ages = SAMPLES["fishery_age"]
    assert table("fishery_ages")[:, :2].tolist() == ages[:, :2].tolist()
    assert table("fishery_ages")[:, 2:] == approx(ages[:, 2:] / ages[:, 2:].sum(axis=1)[:, None])
    assert table("age_to_length")[:, 1:] == approx(TRUTH["TO_LENGTH"])


def test_what_one_bsai_layout_has_alone(model):
    def afresh(layout, **changes):
        for file in Path("out").glob("*"):
            file.unlink()
        return model(layout, **changes)

    assert afresh(N19).surveys["survey"].selectivity.full_selection.model_dump() == {
        "age": 15,
        "sd": 0.03,
    }
    assert afresh(N23).surveys["survey"].selectivity.full_selection.model_dump() == {
        "age": 12,
        "sd": 0.003,
    }
    assert afresh(N19, weights=[1, 1, 1, 1]).surveys["survey"].lengths.month == 1
    assert afresh(N19, form=4).fishery.selectivity.spline_ends == "clamped"
    assert afresh(R18, form=2).fishery.selectivity.second_limb == "either"
    assert table("maturity")[:, 1] == approx(MATURE / 40)
    assert afresh(P18, initial=2).initial_ages.form == "equilibrium"
    assert (table("AI_survey_availability")[0, 1], table("EBS_survey_availability")[0, 1]) == (
        0.8,
        0.2,
    )
    assert table("maturity_samples")[0].tolist() == [1, 2, 40, MATURE[0], 50]
    assert list(
        afresh(R18, of_ebs=0, of_compositions=[1, 1, 1, 1, 0, 0], ebs_phases=[-1, -1]).surveys
    ) == ["AI_survey"]
    assert afresh(P24, m_switch=0).natural_mortality.estimate
    assert afresh(R24, maturity_switch=[1, *MATURE / 40]).maturity.table.file == "maturity.csv"


def test_the_gulfs_settings_are_carried_over(model):
    found = model("northern", m_prior=[0.14, 0.1, -4], survey_form=2)
    survey, recruitment = found.surveys["survey"], found.recruitment
    assert (found.natural_mortality.value, found.natural_mortality.prior) == (0.14, None)
    assert (survey.catchability.prior.median, recruitment.sigma.prior.median) == (0.9, 1.2)
    assert (survey.errors, survey.weight, survey.month) == ("exact_lognormal", 1.5, 1)
    assert (found.fishery.catch_weight, found.fishery.f_penalty) == ({1990: 5, 2000: 50}, 0.2)
    assert (recruitment.bias_correction, recruitment.last_year_class.at_age) == (True, 4)
    assert [each.weight for _, _, each in found.compositions().values()] == [0.5, 1, 2]
    assert assess.load("out").config.harvest.expected_catch_fraction == 0.7
    assert table("maturity_samples")[0].tolist() == [1, 2, 40, MATURE[0], 50]


HAULS = {source: rows[:, 1] for source, rows in SAMPLES.items()}


@pytest.mark.parametrize(
    ("layout", "changes", "source", "sizes"),
    [
        ("dusky", {}, "fishery_age", 100 * HAULS["fishery_age"] / HAULS["fishery_age"].max()),
        ("perch", {}, "survey_age", 2 * np.sqrt(HAULS["survey_age"])),
        (
            "perch",
            {"phases": [2, 1, 2, 3, 3, -3]},
            "fishery_length",
            100 * HAULS["fishery_length"] / HAULS["fishery_length"].max(),
        ),
        (
            "northern",
            {"survey_age_sizes": HAULS["survey_age"] + 7},
            "survey_age",
            HAULS["survey_age"] + 7,
        ),
    ],
)
def test_each_gulf_model_has_its_own_sample_sizes(model, layout, changes, source, sizes):
    model(layout, **changes)
    assert table(f"{source}s")[:, 1] == approx(sizes)
    (fitted,) = model_of("out").data.compositions[source]
    assert fitted.sample_sizes == approx(sizes)


def test_a_fixed_gulf_catchability_is_one_whatever_its_centre(model):
    assert model("perch", q_prior=[0.9, 0.1, -3]).surveys["survey"].catchability.value == 1


def test_each_years_matrix_is_the_models_unless_two_compositions_differ(model, attempt):
    numbers = {"fishery_length_matrices": [1, 1, 2, 2, 2, 1, 1, 1, 1]}
    files = {year: each.file for year, each in model("dusky", **numbers).age_to_length.items()}
    assert files == {
        1990: "age_to_length_1.csv",
        1999: "age_to_length_2.csv",
        2011: "age_to_length_1.csv",
    }
    assert table("age_to_length_2").min() == 0
    Path("out").rename("first")
    found = model("dusky", survey_length_matrices=2, of_compositions=[1, 1, 1, 1], **numbers)
    assert found.age_to_length is None and list(found.fishery.lengths.matrix) == list(files)
    assert found.surveys["survey"].lengths.matrix.file == "age_to_length_2.csv"


@pytest.mark.parametrize(
    ("layout", "changes", "message"),
    [
        (R18, {"ages": [*AGES[:-2], 18, 20]}, "have 18 in place of 19"),
        (R24, {"ageing": TRUTH["AGEING"]}, "matrix looks transposed"),
        (N19, {"fishery_length_sizes": [0, *[9] * 8]}, "fishery_length of 1991, whose sample size"),
        (N19, {"yrs_r": 31}, "Left out fishery_age, which has no sample up to 1993"),
        (P24, {"biomass_flags": [1, 0], "survey_flags": [1, 0, 0, 0]}, "Left out south"),
        ("dusky", {}, "assumes that fish recruit at age 4"),
        ("perch", {"ratio": 1.4}, "is not a fraction of the ABC"),
    ],
)
def test_what_is_mended_or_left_out_is_said_and_the_config_is_sound(
    attempt, cli, layout, changes, message
):
    assert message in attempt(layout, **changes).err
    assert cli("check", "out").code == 0


@pytest.mark.parametrize(
    ("layout", "changes", "field"),
    [
        (N19, {"initial": 1}, "option for the initial age comps"),
        (N19, {"historical_catch": 500}, "historical catch"),
        (N19, {"bins": 2, "starts": [1990, 2000]}, "number of selectivity bins"),
        (N19, {"constraint": 2}, "survey selectivity constraint"),
        (N19, {"tie": 1}, "option to constrain the fishery"),
        (N23, {"q_option": 2}, "option for the prior on survey q"),
        (N23, {"survey_form": 3}, "selectivity form of survey"),
        (P18, {"stock_recruit": 2}, "stock-recruitment option"),
        (P18, {"ebs_phases": [3, -4]}, "phase of EBS_survey catchability"),
        (R18, {"historic_f": 2}, "phase of historic F"),
        (R24, {"fixed_selectivity": 3}, "sel_fixedyrs"),
        (R24, {"numbers_flags": [0, 1]}, "flag of south numbers"),
        (R24, {"fishery_flags": [0, 1, 1]}, "flag of catch"),
        (P24, {"form": 4, "bins": 2, "starts": [1990, 2000]}, "number of selectivity bins"),
        (P24, {"m_multiplier": 1.2}, "M multiplier"),
        (
            P24,
            {"survey_bins": [2, 1], "survey_starts": [1990, 2000, 1990]},
            "number of bins of survey",
        ),
        (
            P24,
            {"m_bins": [2, 1990, 2000], "m_prior": [[0.1, 0.1]] * 2},
            "number of bins of natural",
        ),
        (P24, {"likelihood": 2}, "composition likelihood"),
        (P24, {"m_phase": -4}, "phase of M"),
        ("northern", {"recruitment_type": 1}, "recruitment type"),
        ("northern", {"size_phase": 2}, "phase of sample sizes"),
        ("dusky", {"types": [2, 1, 2]}, "selectivity type of the survey"),
        ("dusky", {"of_unfished": 1}, "weight of unfished recruitment"),
        ("dusky", {"cpue": [[1], [2000], [5]]}, "number of CPUE years"),
        ("perch", {"of_second": 1}, "weight of the second survey"),
        ("perch", {"phases": [2, 1, 2, -2, 3, 3, -3]}, "phase of maturity"),
        ("perch", {"of_compositions": [1, 1, 1, 1]}, "weight of survey_length"),
    ],
)
def test_what_is_not_offered_is_refused_by_name(attempt, layout, changes, field):
    done = attempt(layout, **changes)
    assert (done.code, Path("out").exists()) == (2, False)
    assert f"field '{field}" in done.err and "none of the layouts" not in done.err


def test_compositions_without_their_surveys_biomass_are_refused(attempt):
    assert "the compositions of south are fitted" in attempt(P24, biomass_flags=[1, 0]).err


def test_a_file_of_no_known_layout_is_told_the_known_ones_and_where_the_nearest_fails(attempt, cli):
    short = attempt(P18, share=[0.8] * 34).err
    assert all(name in short for name in LAYOUTS)
    assert f"closest match is {P18}" in short and "field 'proportion of biomass" in short
    assert "add a line with 0 above it" in attempt("northern", cpue=None).err
    arguments = write_files(N19)
    Path("stock.dat").write_text("year,catch\n2020,5\n")
    foreign = cli(*arguments, "--out", "out").err
    assert all(name in foreign for name in LAYOUTS) and "furthest" not in foreign


def test_files_that_do_not_go_together_are_named(attempt, cli):
    assert "that assess can read have 64 for northern" in attempt("northern", ratio=None).err
    assert f"read as the control file of {P24}" in attempt(P24, harmonic=None).err
    *gulf, _, third = write_files("perch")
    assert "with --maturity" in cli(*gulf, "--out", "out").err
    assert "--weights: " in cli(*gulf, "--weights", third, "--out", "out").err
    write_files(N19)
    assert "--maturity: " in cli(*gulf, "--maturity", third, "--out", "out").err


def test_comments_line_ends_and_bare_points_change_nothing(attempt, cli):
    attempt(P24)
    for name in ("stock.dat", "stock.ctl"):
        text = re.sub(r"(?m)^#.*\n", "", Path(name).read_text()).replace(" 150\n", " 150. ## 50\n")
        Path(name).write_bytes(text.replace("\n", "\r\n").encode())
    assert (
        cli(
            "import",
            "rockfish",
            "stock.dat",
            "--control",
            "stock.ctl",
            "--weights",
            "third.ctl",
            "--out",
            "out",
        ).code
        == 0
    )


def test_a_surveys_name_stays_text_and_takes_no_other_tables_file(model):
    assert list(model(R24, names="../a:{b}%Catch").surveys) == ["a_b", "Catch_2"]
    assert table("catch").shape == (35, 2)


WORDS = st.sampled_from(["", "0", "-1", "1", "2", "2.5", "-9", "nan", "1e400", "9999999", "x", "#"])


@pytest.mark.slow
@pytest.mark.parametrize("layout", [N23, R18, P24, "northern", "perch"])
@settings(max_examples=settings().max_examples // 4)
@given(st.sampled_from(["stock.dat", "stock.ctl", "third.ctl"]), st.integers(0, 999), WORDS)
def test_any_damage_gives_an_import_or_a_clear_error(layout, file, position, word):
    option = write_files(layout)[-2].removeprefix("--")
    fields = Path(file).read_text().split("\n# ")
    label, values = fields[position % len(fields)].split("\n", 1)
    fields[position % len(fields)] = label + "\n" + re.sub(r"\S+", word, values, count=1)
    Path(file).write_text("\n# ".join(fields))
    try:
        found = import_rockfish(Path("stock.dat"), Path("stock.ctl"), **{option: Path("third.ctl")})
        assert "stock.yaml" in found.files()
    except assess.InputError as error:
        assert re.search(r"stock\.dat|stock\.ctl|third\.ctl", str(error))


@pytest.mark.slow
@needs_peer_data
@pytest.mark.parametrize(
    "files",
    [
        "bsai-perch-2024 pop24.dat pop24.ctl --weights compweights.ctl",
        "goa-perch-2023 goa_pop_2023.dat goa_pop_2023.ctl --maturity mat.dat",
    ],
)
def test_ten_peels_of_each_real_perch_converge(cli, files):
    folder, data, control, option, third = files.split()
    data, control, third = (PEER_DATA / folder / name for name in (data, control, third))
    cli("import", "rockfish", data, "--control", control, option, third, "--out", "out")
    assert cli("retro", "out", "--peels", 10, "--no-report", "--out", "retro").code == 0
    assert [row["failure"] for row in assess.read("retro").details["refits"]] == [""] * 10


def import_peel_with_two_optima(cli):
    data, control, third = (
        PEER_DATA / "goa-northern-2022" / name
        for name in ("goa_nr_2022.dat", "goa_nr_2022.ctl", "mat.dat")
    )
    cli("import", "rockfish", data, "--control", control, "--maturity", third, "--out", "out")
    edit("out/stock.yaml", "assessment_year: 2022", "assessment_year: 2018")


@needs_peer_data
def test_of_two_optima_the_better_is_kept_and_the_other_is_named(cli):
    import_peel_with_two_optima(cli)
    results = assess.run("out")
    assert results.estimates.value("selectivity_a50", source="survey") < 10  # and not 19
    assert [w for w in results.warnings if "only 0.54 higher" in w and "16% lower" in w]


@pytest.mark.slow
@needs_peer_data
def test_a_reweighted_fit_names_an_optimum_that_is_better_at_its_last_weights(cli):
    import_peel_with_two_optima(cli)
    edit("out/stock.yaml", "\nestimator:", "\nestimator:\n  reweighting: francis")
    rivals = [w for w in assess.run("out").warnings if w.startswith("Other starting")]
    assert len(rivals) == 1 and "0.57 lower" in rivals[0] and "11% higher" in rivals[0]
