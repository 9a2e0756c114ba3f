"""The made-up files of spm, rearranged as each layout of proj."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.importers.spm.config import Unstated, import_spm
from assess.results.storage.folder import write_new_files
from support import PEER_DATA, edit, needs_peer_data, refusal

MADE_UP = Path(__file__).with_name("made_up")
SPECIES = (MADE_UP / "species.dat").read_text()
SPM = (MADE_UP / "spm.dat").read_text()
SETUP = "made_up\n{tier}7\n1 # a comment\n2 #2\n3\n4\n5\n6\n7\n1\n1\n1\n1\n0.0\n1\n14\n50\n2020\n"
CATCH = "2\n1\n{yields}data\\species.dat\n1\n1\n{spr}1\n1\n2020 900\n2021 800\n"


def write(layout, species=SPECIES):
    Path("data").mkdir(exist_ok=True)
    if layout == "spm":
        Path("spm.dat").write_text(SPM.replace("species.dat", "data/species.dat"))
    else:
        is_early = layout == "early"
        Path("setup.dat").write_text(SETUP.format(tier="3\n" if layout == "late" else ""))
        parts = {"yields": "", "spr": ""} if is_early else {"yields": "0\n2e6\n", "spr": "0.6\n"}
        Path("spp_catch.dat").write_text(CATCH.format(**parts))
        species = species.replace("0 0.6 1 1\n", "") if is_early else species
    Path("data/species.dat").write_text(species)


def imported(path=".", units="t", **unstated):
    return import_spm(Path(path), Unstated(units, **unstated))


def run(**unstated):
    folder = Path(f"out_{len(list(Path().iterdir()))}")
    write_new_files(folder, imported(**unstated).files())
    return assess.run(folder)


@pytest.mark.parametrize(
    ("layout", "recruits"), [("spm", 20), ("late", 20), ("middle", 10), ("early", 10)]
)
def test_each_layout_reads_recruits_as_its_program_does(layout, recruits):
    write(layout)
    value = run().estimates.value
    assert value("mean_recruitment") == recruits
    assert value("catch", scenario="2", year=2021) == approx(800)
    assert any("--recruits" in each for each in (*imported().notes, *imported().warnings))
    for stated, expected in (("total", 10), ("per-sex", 20)):
        assert run(recruits=stated).estimates.value("mean_recruitment") == expected
    # Females of both layouts have the same schedules, so F40% is one.
    write("spm")
    assert value("f40") == run().estimates.value("f40")


def test_the_early_layout_has_its_own_third_and_fourth_scenarios():
    write("early")
    value = run().estimates.value
    half = value("max_f_abc", year=2021) / 2
    assert value("fishing_mortality", scenario="3", year=2021) == approx(half)
    assert value("fishing_mortality", scenario="4", year=2021) == approx(0.1)


@pytest.mark.parametrize(
    ("layout", "recruits", "warning"),
    [
        ("spm", "8 10 10", None),
        ("spm", "30 40 20", "about twice the number of females"),
        ("spm", "20 25 13", "about twice the number of females"),
        ("middle", "30 40 20", None),
        ("middle", "8 12 10", "about the same as the number of females"),
    ],
)
def test_recruits_that_look_like_the_other_reading_are_warned_of(layout, recruits, warning):
    write(layout, SPECIES.replace("8 10 12", recruits))
    found = imported().warnings
    assert [warning in each for each in found] == ([True] if warning else [])


def test_an_off_year_advises_on_the_years_after_it():
    write("middle")
    Path("spp_catch.dat").write_text(
        Path("spp_catch.dat").read_text().replace("2", "4", 1) + "2022 700\n2023 600\n"
    )
    (warning,) = imported().warnings
    assert "advice is for 2021 and 2022" in warning and "--assessment-year" in warning
    on_year, off_year = run().estimates, run(assessment_year=2021)
    assert off_year.advice_years == (2022, 2023) and not imported(assessment_year=2021).warnings
    assert off_year.estimates.value("abc", year=2022) == approx(on_year.value("abc", year=2022))
    assert off_year.estimates.value("catch", scenario="6", year=2021) == approx(800)
    for year in (2019, 2024):
        assert "cannot be used for" in refusal(imported, assessment_year=year)


@pytest.mark.parametrize(
    ("scalar", "given_unit", "unit", "factor"),
    [(1000, "t", "kt", 1e-3), (1000, "kg", "t", 1e-3), (1000, "kt", "kt", 1e-3), (10, "t", "t", 1)],
)
def test_the_label_follows_the_scalar(scalar, given_unit, unit, factor):
    write("spm")
    plain = run().estimates.value("ofl", year=2021)
    edit("spm.dat", "# scalar\n1", f"{scalar}")
    scaled = run(units=given_unit)
    assert scaled.config["units"]["biomass"] == unit
    assert scaled.estimates.value("ofl", year=2021) == approx(factor * plain)


def test_total_biomass_weighs_each_sex_as_the_programs_do():
    write("spm")
    females = 10 * 100 + 8 * 200 + 6 * 300 + 20 * 400
    males = 10 * 135 + 7 * 235 + 5 * 335 + 12 * 435
    assert run().estimates.value("biomass", year=2020) == approx(females + males)
    one_sex = SPECIES.replace("2 # sexes", "1").replace("3.5", "1")  # which spawns in January
    of_males = ("0.3 0.3", "0 0.6", "130 ", "140 ", "0.3 0.7", "0.4 0.8", "10 7")
    write("spm", "\n".join(row for row in one_sex.split("\n") if not row.startswith(of_males)))
    results = run(first_age=3)
    assert results.estimates.value("biomass", year=2020) == approx(females + 44 * 7.5)
    assert results.facts["first_age"] == 3
    spawners = (8 * 0.5 * 200 + 6 * 300 + 20 * 400) / 2
    assert results.estimates.value("spawning_biomass", year=2020) == approx(spawners)


def test_the_summarys_spawners_are_scenario_2s_and_it_says_so(cli):
    write("spm")
    assert cli("import", "spm", "spm.dat", "--units", "t", "--out", "out").code == 0
    value = assess.run("out").estimates.value
    for year in (2021, 2022):
        assert value("spawning_biomass", year=year) == approx(
            value("spawning_biomass", scenario="2", year=year)
        )
    assert "that of scenario 2" in cli("run", "out", "--no-report").out
    edit("out/stock.yaml", "summary_from: scenario_2", "summary_from: max_abc")
    at_most = assess.run("out").estimates.value("spawning_biomass", year=2021)
    assert at_most == approx(value("spawning_biomass", scenario="1", year=2021))
    assert at_most != approx(value("spawning_biomass", year=2021))
    assert "assumes fishing at the maximum ABC" in cli("run", "out", "--no-report").out


def test_without_a_fixed_catch_the_second_year_follows_the_authors_f():
    write("spm", SPECIES.replace("1 # author's F", "0.5"))
    edit("spm.dat", "2020\n2\n", "2020\n1\n")
    value = run().estimates.value
    assert value("abc", year=2022) == approx(value("catch", scenario="2", year=2022))


@pytest.mark.parametrize(("layout", "is_warned"), [("late", True), ("middle", False)])
def test_an_optimum_yield_is_warned_of_only_where_it_caps_the_programs_catch(layout, is_warned):
    write(layout)
    edit("spp_catch.dat", "2e6", "1943")
    assert any("caps scenario 2" in each for each in imported().warnings) == is_warned


@pytest.mark.parametrize(
    ("file", "old", "new", "note"),
    [
        ("data/species.dat", "1 2 3\n", "1\n", None),
        ("data/species.dat", "1 2 3\n", "1 2 3 4 x\n", None),
        ("data/species.dat", "# SSB\n1 2 3\n", "", None),
        ("data/species.dat", "8 10 12", "8 # 1977\n10 # 1978\n12", None),
        ("data/species.dat", "8 10 12", "8 10 12 90 90", "left out 2 of the recruitments"),
        ("data/species.dat", "8 10 12", "8 10 12\n90", "left out 1 of the recruitments"),
        ("spp_catch.dat", "2021 800", "2021 800\n2022 1", "left out the catch rows beyond the 2"),
        ("spp_catch.dat", "data\\species.dat", "..\\{here}\\DATA\\Species.DAT", None),
        ("setup.dat", "2020", "2020\n5", "left out what follows the first year"),
    ],
)
def test_real_oddities_import(file, old, new, note):
    write("middle")
    expected = imported().tables
    edit(file, old, new.format(here=Path.cwd().name))
    result = imported()
    assert result.tables == expected
    left_out = [each for each in result.notes if "left out" in each]
    assert [note in each for each in left_out] == ([True] if note else [])
    assert not result.warnings


@pytest.mark.parametrize(("first", "years_ahead"), [(2021, 3), (2022, 2)])
def test_a_recent_model_takes_the_later_form_of_approaching_overfished(first, years_ahead):
    write("middle")
    edit("setup.dat", "2020", str(first))
    edit("spp_catch.dat", "2020 900\n2021", f"{first} 900\n{first + 1}")
    assert run().facts["verdicts"][1]["year"] == first + years_ahead


@pytest.mark.parametrize(
    ("layout", "file", "old", "new", "message"),
    [
        ("spm", "spm.dat", "0 2e6\n", "", "in the early layout of proj"),
        ("late", "spp_catch.dat", "0\n2e6\n", "", "in the early layout of proj"),
        ("spm", "data/species.dat", "100 200 300 400\n", "1 2 3 4\n5 6 7 8\n", "spawning weights"),
        ("early", "data/species.dat", "0 0.5 1 1\n", "0 0.5 1 1\n0 0.6 1 1\n", "a row more"),
        ("middle", "data/species.dat", "0 0.6 1 1\n", "", "field 'maturity, row 2'"),
        ("middle", "data/species.dat", "8 10 12", "8 10", "fewer than the 3"),
        ("early", "spp_catch.dat", "2021 800", "2019 800", "line 9, field 'year of a fixed catch'"),
        ("early", "spp_catch.dat", "data\\", "elsewhere/", "no file 'elsewhere/species.dat'"),
        ("late", "setup.dat", "3\n7\n1 # a comment\n2 #2\n3\n4\n5\n", "3\n2\n", "tier or without"),
    ],
)
def test_what_the_programs_would_misread_is_refused(layout, file, old, new, message):
    write(layout)
    edit(file, old, new)
    assert message in refusal(imported)


def test_a_missing_catch_file_lists_its_variants(cli):
    write("early")
    Path("spp_catch.dat").rename("data/goa_spcat.dat")
    assert "The folder has data/goa_spcat.dat" in refusal(imported, "setup.dat")
    assert (
        cli("import", "spm", "setup.dat", "--catch", "data/goa_spcat.dat", "--out", "a").code == 0
    )


def test_a_setup_beside_an_spm_file_is_taken_as_stale():
    write("middle")
    write("spm")
    assert "probably out of date" in imported("setup.dat").warnings[0]
    assert "as files of spm" in imported().origin


WORDS = st.sampled_from(
    ["", "0", "-1", "3", "2.5", "nan", "1e400", "9" * 5000, "x", "#", "\n", "²"]
)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["early", "late"])
@given(
    st.sampled_from(["setup.dat", "spp_catch.dat", "data/species.dat"]),
    st.lists(st.tuples(st.integers(0, 300), WORDS | st.text(max_size=4)), min_size=1, max_size=2),
)
def test_any_damage_gives_an_import_or_a_clear_error(layout, file, edits):
    write(layout)
    words = Path(file).read_text().replace("\n", " \n ").split(" ")
    for position, word in edits:
        words[position % len(words)] = word
    Path(file).write_text(" ".join(words), encoding="utf-8")
    try:
        assert "stock.yaml" in imported().files()
    except assess.InputError as error:
        assert ".dat" in str(error)


@needs_peer_data
def test_the_other_reading_of_recruits_gives_the_authors_b40():
    """The author of BSAI flathead sole halved spm's B40% by hand, to 97,315 t."""
    results = run(path=PEER_DATA / "proj-bsai-flathead-2024", recruits="total")
    assert results.estimates.value("b40") == approx(97_315, 1e-5)
