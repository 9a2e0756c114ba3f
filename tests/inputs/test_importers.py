from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assess
from assess.importers.admb_re import import_admb_re
from assess.importers.spm.config import Unstated, import_spm
from assess.results.storage.folder import write_new_files
from support import PEER_DATA, edit, needs_peer_data, refusal

# Made-up files in each tool's layout.
FILES = {file.name: file.read_text() for file in Path(__file__).with_name("made_up").iterdir()}
IMPORTERS = {
    "spm": lambda: import_spm(Path("spm.dat"), Unstated()),
    "re": lambda: import_admb_re(Path("re.dat")),
    "rwout": lambda: import_admb_re(Path("rwout.rep")),
}


@pytest.fixture(autouse=True)
def files(working_folder):
    for name, text in FILES.items():
        Path(name).write_text(text)


def imported(kind, folder="out"):
    write_new_files(Path(folder), IMPORTERS[kind]().files())
    return assess.load(folder)


def test_spm_rows_go_to_their_sex_and_gear():
    results = assess.run(imported("spm"))
    males = [
        r
        for r in results.data["fishery"]
        if (r["gear"], r["sex"], r["age"]) == ("gear_1", "male", 2)
    ]
    assert (males[0]["weight"], males[0]["selectivity"]) == (230, 0.7)
    assert results.estimates.value("mean_recruitment") == 20  # the file gives each sex's
    assert results.estimates.value("catch", scenario="2", year=2021) == pytest.approx(800)


def test_spm_multipliers_and_scalar_change_the_answer_as_they_should():
    plain = assess.run(imported("spm", "plain")).estimates
    edit("spm.dat", "# ABC multiplier\n1\n# scalar\n1", "0.9\n10")
    scaled = assess.run(imported("spm", "scaled")).estimates
    assert scaled.value("ofl", year=2021) == pytest.approx(plain.value("ofl", year=2021) / 10)
    assert scaled.value("abc", year=2021) == pytest.approx(0.9 * plain.value("abc", year=2021) / 10)
    edit("species.dat", "1 # author's F", "0.5")
    assert imported("spm", "halved").config.harvest.recommended_abc.f_fraction == 0.5


def test_random_effects_files():
    assert [row["cv"] for row in assess.run(imported("re", "one")).data["survey"]] == pytest.approx(
        [0.2, 1 / 6, 1 / 6, 0.25]
    )
    results = assess.run(imported("rwout"))
    assert (
        results.year,
        len(results.data["survey"]),
        len(results.estimates.select("catchability")),
    ) == (2008, 5, 2)
    assert results.data["survey"][0]["cv"] == pytest.approx(np.expm1(0.04) ** 0.5)


@pytest.mark.parametrize(
    ("kind", "file", "old", "new", "message"),
    [
        ("spm", "spm.dat", "# tier\n3", "1", "field 'tier': 1 is not supported"),
        (
            "spm",
            "spm.dat",
            "1 1 0 0 0",
            "1 2 0 0 0",
            "field 'recruitment generator': 2 is not supported",
        ),
        ("spm", "spm.dat", "2021 800", "2023 800", "would use this row for 2021"),
        (
            "spm",
            "species.dat",
            "100 200 300 400",
            "100 200 300",
            "field 'spawning weight': expected 4 values",
        ),
        (
            "spm",
            "species.dat",
            "10 8 6 20",
            "10 8 6 20 1",
            "field 'numbers at age, row 1': expected 4 values",
        ),
        ("spm", "species.dat", " 12\n# SSB\n1 2 3", "", "field 'recruitments': the file ends"),
        ("re", "re.dat", "90 140", "90", "field 'biomass'"),
        (
            "rwout",
            "rwout.rep",
            " 90 70\n",
            "",
            "block 'srv_est': expected a row for each of 3 years",
        ),
    ],
)
def test_unsupported_and_misaligned_files_name_the_field(kind, file, old, new, message):
    edit(file, old, new)
    assert message in refusal(IMPORTERS[kind])


WORDS = st.sampled_from(
    ["", "0", "-1", "1", "2.5", "-9", "nan", "inf", "1e400", "99999999", "x", "#", "\n", "1 1", "é"]
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "file"),
    [
        ("spm", "spm.dat"),
        ("spm", "species.dat"),
        ("re", "re.dat"),
        ("rwout", "rwout.rep"),
    ],
)
@given(st.lists(st.tuples(st.integers(0, 300), WORDS), min_size=1, max_size=2))
def test_any_damage_gives_an_import_or_a_clear_error(kind, file, edits):
    words = FILES[file].replace("\n", " \n ").split(" ")
    for position, word in edits:
        words[position % len(words)] = word
    Path(file).write_text(" ".join(words), encoding="utf-8")
    try:
        assert "stock.yaml" in IMPORTERS[kind]().files()
    except assess.InputError as error:
        assert (
            "field" in str(error)
            or "block" in str(error)
            or "cannot be read" in str(error)
            or "not a file" in str(error)
        )


def test_an_import_never_overwrites_an_edited_file(cli):
    assert cli("import", "admb-re", "re.dat", "--out", "out").code == 0
    edit("out/stock.yaml", "name: re", "name: Mine")
    assert cli("import", "admb-re", "re.dat", "--out", "out").code == 2
    assert "Mine" in Path("out/stock.yaml").read_text()


@needs_peer_data
def test_the_real_report_file_gives_remas_fit(cli):
    assert (
        cli("import", "admb-re", PEER_DATA / "goa-shortraker/rwout.rep", "--out", "out").code == 0
    )
    # rema's biomass with a longline weight of 1.
    assert assess.run("out").estimates.value("biomass", year=2021) == pytest.approx(
        32_106.83, rel=0.001
    )
