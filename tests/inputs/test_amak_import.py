"""AMAK's files, made up from a simulated stock, against that program's own objective."""

import contextlib
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from amak_files import CATCH, DATA, LONG, PROGRAMS, READ, SPAWNERS, WEIGHT, YEARS, objective, write
from assess.importers.amak.config import import_amak
from slow_general import natural_values
from support import model_of

TWO_INDICES = {
    "whose": "1 2 1 1 1 1",
    "q": "1 0.001 0.2 1 4 2",
    "power": "1 1 0.2 0.2 -4 -4",
    "q by year": "-1 -1 0 0",
    "q ages": "4 0 7 0",
    "index": "2 3 1 2005 0.4 1 3   1 0 -3 0 0 0" + " 1" * 8,
}


def two_indices(names):
    return {
        "indices": [[2], [names]],
        "surveyed": [[15, 15], *DATA["surveyed"][1:] * 2],
        "month": [[7, 6]],
        "index": [each * times for each in DATA["index"] for times in (1, 0.001)],
        "index counts": [[15, 0, 0, 0]],
        "index weights": DATA["index weights"] * 2,
    }


def run_import(cli, control=None, data=None, *flags):
    write(control, data)
    return cli("import", "amak", "amak.dat", *flags, "--out", "out")


def imported(cli, control=None, data=None, *flags):
    done = run_import(cli, control, data, *flags)
    assert done.code == 0, done.err
    return yaml.safe_load(Path("out/stock.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("program", "month"), [*((name, 7) for name in PROGRAMS), ("classic", 16)])
def test_each_programs_objective_is_that_of_its_config(cli, program, month):
    layout = LONG if program.startswith("202") else {}
    imported(cli, layout, {"month": [[month]]}, "--program", program)
    model, rng = model_of("out/stock.yaml"), np.random.default_rng(1)
    draws = model.values_from({}) + rng.normal(0, 0.15, (4, len(model.parameters)))
    theirs = [objective(natural_values(model, each), program, month) for each in draws]
    # The config's weights are rounded to seven figures.
    assert np.diff([model.value(each) for each in draws]) == approx(np.diff(theirs), abs=0.001)


def test_the_imported_stock_runs_to_tier_3_near_its_truth_and_its_slips_can_go(cli):
    config = imported(cli, None, None, "--program", "pollock-2022", "--units", "t")
    assert config["units"] == {"biomass": "t", "numbers": "millions"}
    slipped = assess.run("out/stock.yaml")
    assert "rows and columns swapped" in cli("run", "out/stock.yaml", "--no-report").out.replace(
        "\n", " "
    )
    del config["estimator"]["as_published"]
    Path("out/sound.yaml").write_text(yaml.safe_dump(config))
    sound = assess.run("out/sound.yaml").estimates
    spawners = [row.estimate for row in sound.series("spawning_biomass").values()]
    assert spawners[:30] == approx(SPAWNERS, rel=0.2)
    assert sound.value("tier", year=2020) == 3
    assert sound.value("nll", source="fishery_age") < slipped.estimates.value(
        "nll", source="fishery_age"
    )


@pytest.mark.parametrize(("layout", "program"), [({}, "classic"), (LONG, "2024")])
def test_without_a_program_the_layouts_default_is_marked_and_warned_of(cli, layout, program):
    assert f"so {program} is ASSUMED" in run_import(cli, layout).err
    assert (
        f"recruitment:  # ASSUMED: as in the program {program}"
        in Path("out/stock.yaml").read_text()
    )
    stated = cli("import", "amak", "amak.dat", "--program", program, "--out", "stated")
    assert stated.code == 0 and "--program" not in stated.err


@pytest.mark.parametrize(
    ("unit", "scale", "numbers", "tons"),
    [("kt", 1, "billions", 1000), ("t", 0.001, "thousands", 1), ("lb", 1, None, 0.00045359237)],
)
def test_with_units_the_numbers_are_the_programs(cli, unit, scale, numbers, tons):
    keys = ("weights", "fishery weights", "index weights")
    config = imported(cli, None, {k: scale * np.array(DATA[k]) for k in keys}, "--units", unit)
    assert config["units"].get("numbers") == numbers
    per_number = WEIGHT * scale if numbers else WEIGHT / tons
    assert model_of("out/stock.yaml").data.population_weight[0, 0] == approx(per_number)


@pytest.mark.parametrize("name", ["fishery", "Fishery"])
def test_an_index_named_like_the_fishery_does_not_overwrite_its_tables(name):
    write()
    usual = import_amak(Path("amak.dat"), "classic", "t").tables
    write(None, {"indices": [[1], [name]]})
    tables = import_amak(Path("amak.dat"), "classic", "t").tables
    assert list(tables.values()) == list(usual.values())
    assert len({file.lower() for file in tables}) == len(usual)


def test_a_peel_drops_the_last_years_ages_and_changes_and_moves_the_curves_end(cli):
    done = run_import(cli, {"peel": 9}, None, "--program", "classic")
    assert "Left out the changes in the selectivity of fishery in 2010" in done.err
    data = model_of("out/stock.yaml").data
    assert data.catch == approx(CATCH[:21])
    assert data.years[data.compositions["fishery_age"][0].years].max() == 2009
    curve = data.settings.recruitment.penalties[0]
    assert (curve.years, curve.weight) == ((1993, "Y-3"), approx(1 + 1 / 30))
    assert data.settings.fishery.selectivity.random_walk.changes_in == [2000]


def test_m_by_age_is_a_table_with_a_multiplier(cli):
    imported(cli, {"M by age": "2  2 8  0.5 0.4  -5"})
    data = model_of("out/stock.yaml").data
    assert data.mortality_table[0, 0] == approx([0.3] + [0.5] * 6 + [0.4])
    prior = data.settings.natural_mortality.multiplier.prior
    assert (prior.median, prior.cv) == (1, 0.1)


def test_a_logistic_curve_may_walk_and_an_index_may_borrow(cli):
    surveys = imported(cli, TWO_INDICES, two_indices("Summer%CPUE"))["estimator"]["surveys"]
    walk = {"sd": 0.4, "changes_in": [2005]}
    assert surveys["Summer"]["selectivity"] == {"form": "logistic", "random_walk": walk}
    assert surveys["CPUE"]["selectivity"] == {"same_as": "fishery"}
    assert cli("run", "out/stock.yaml", "--no-report").code == 0


@pytest.mark.parametrize("names", ["../up%con", "*a:%yes", "catch%Süd", "{x}%1991"])
def test_a_fleets_name_stays_text_and_names_no_file_outside_the_folder(cli, names):
    surveys = imported(cli, TWO_INDICES, two_indices(names))["estimator"]["surveys"]
    assert list(surveys) == names.split("%")
    assert sorted(path.name for path in Path().iterdir()) == ["amak.dat", "out", "stock.dat"]
    values = [
        np.loadtxt(f"out/{each['data']}", delimiter=",", skiprows=1) for each in surveys.values()
    ]
    assert values[0][:, 1] == approx(1000 * values[1][:, 1])
    assert np.loadtxt("out/catch.csv", delimiter=",", skiprows=1)[:, 1] == approx(CATCH)


def test_the_data_files_path_may_be_spelled_as_on_windows(cli):
    write({"data": "..\\STOCK.dat"})
    Path("model").mkdir()
    Path("amak.dat").rename("model/amak.dat")
    assert cli("import", "amak", "model/amak.dat", "--out", "out").code == 0


def test_a_matrix_that_is_off_or_is_used_the_right_way_round_is_no_slip(cli):
    model = imported(cli, {"ageing": 0, "sigma": "0.5 0.3 -4"}, {"ageing": -7 * READ})["estimator"]
    assert not {"ageing_error", "as_published"} & model.keys()
    write(None, {"ageing": READ.T})
    assert "transposed" not in cli("import", "amak", "amak.dat", "--out", "right").err
    ((_, matrix),) = model_of("right/stock.yaml").data.compositions["Summer_age"][0].periods
    assert matrix == approx(READ)


def test_what_may_be_a_slip_in_the_files_is_warned_of(cli):
    said = run_import(cli, None, {"month": [[13]], "extra": [[1, 2]]}).err
    assert "The month of Summer is 13" in said and "2 values follow the aging error" in said
    assert "uses the aging error matrix transposed" in said and "The files state no units" in said


def test_a_year_of_ages_with_no_sample_is_left_out_with_a_note(cli):
    sizes = np.where(YEARS == 1994, 0, 100)
    done = run_import(cli, None, {"fishery ages": [YEARS, sizes, *DATA["fishery ages"][2:]]})
    assert "Left out the ages of fishery in 1994" in done.err
    assert cli("check", "out/stock.yaml").code == 0


FIXED = "1 6 -3 0.9 0.4 0" + " 1" * 8


@pytest.mark.parametrize(
    ("control", "data", "said"),
    [
        ({}, {"index counts": [[15, 1]]}, "fitting length compositions is not supported"),
        ({"growth": "70 0.1 -4 " * 3 + "1 1 2"}, {}, "estimating growth is not supported"),
        ({"fishery": "3 6 3 0 1 2 5"}, {}, "type 3, the double logistic, is not supported"),
        (LONG | {"index": "4"}, {}, "type 4, the spline, is not supported"),
        ({"curve": 1}, {}, "amak.dat, line 8, field 'stock-recruit curve': curve 1 is not"),
        ({"curve": 3}, {}, "curve 3 is not supported"),
        ({"M by year": "4 1 2000 0.1"}, {}, "M by year, a random walk, is not supported"),
        ({"q by year": "4 1 2000 0.1"}, {}, "q by year, a random walk, is not supported"),
        ({"power": "0.8 0.2 -4"}, {}, "'power on biomass': 0.8 is not supported"),
        ({"power": "1 0.2 4"}, {}, "estimating the power is not supported"),
        ({"M by age": "1 2 0.4 5"}, {}, "estimating M by age is not supported"),
        ({"M by age": "2 3 2 0.4 0.3 -5"}, {}, "list these in increasing order"),
        ({"downweighting": "1 100 0.01"}, {}, "'downweighting of the last survey': 1 is not"),
        ({"fishery": FIXED}, {}, "a fleet's own selectivity that is fixed is not supported"),
        ({"whose": "1 1 1 1"}, {}, "taken from another fleet is not supported"),
        ({"whose": "2 2 1 1", "fishery": FIXED}, {}, "a fishery that uses an index's selectivity"),
        ({"whose": "1 2 1 2"}, {}, "a fleet that the data file does not have"),
        ({}, {"maturity": [np.full(8, 0.7)]}, "the largest is 0.7"),
        (LONG, {"years": [[1990, 2019, 2, 9]]}, "with an age at recruitment of 2"),
        ({"end": "0 123456789"}, {}, "expected 123456789"),
        ({"data": "other.dat"}, {}, "there is no file 'other.dat'"),
        ({"q ages": "4 9"}, {}, "the ages for Summer are 4 to 9"),
        ({"curve years": "1970 2016"}, {}, "before the first recruitment, which is in 1983"),
        ({"curve years": "1993 2020"}, {}, "last year of the curve"),
        ({}, {"ageing": -READ}, "the aging error switch is on"),
        ({}, {"surveyed": [[15], [1991] * 15]}, "a fleet has 1991 twice"),
        ({}, {"catch": [["1,200", *CATCH[1:]]]}, "stock.dat, line 10, field 'catch, row 1'"),
        (TWO_INDICES, two_indices("Summer"), "expected 2 names in one word"),
        (TWO_INDICES, two_indices("Summer%summer"), "two fleets have the same name"),
    ],
)
def test_what_cannot_be_imported_is_refused_by_name(cli, control, data, said):
    done = run_import(cli, control, data)
    assert done.code == 2 and said in done.err and not Path("out").exists()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--program", "2024"), "has the short layout, which 2024 cannot read"),
        (("--program", "atka"), "'atka' is not an option"),
        (("--units", "tonz"), "'tonz' is not a known unit"),
    ],
)
def test_a_wrong_option_is_refused(cli, flags, said):
    done = run_import(cli, None, None, *flags)
    assert done.code == 2 and said in done.err


@pytest.mark.slow
@given(
    st.sampled_from(["amak.dat", "stock.dat"]),
    st.floats(0, 1),
    st.sampled_from(["", "0", "-1", "1e9", "2.5", "x", "1 1", "2", "nan"]),
)
def test_any_one_wrong_word_is_imported_or_refused_and_never_crashes(file, place, word):
    write()
    words = [
        w for line in Path(file).read_text().splitlines() for w in line.partition("#")[0].split()
    ]
    words[round(place**2 * (len(words) - 1))] = word
    Path(file).write_text(" ".join(words))
    with contextlib.suppress(assess.InputError):
        files = import_amak(Path("amak.dat"), None, "t").files()
        assert yaml.safe_load(files["stock.yaml"])["estimator"]["initial_ages"]["form"] == "run_in"
