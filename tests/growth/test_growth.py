"""`assess growth`, on simulated fish."""

import math
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy.optimize import minimize

import assess
from by_age import stock
from simulated_fish import AGED, FISH, FREQUENCIES, LENGTH, TABLES
from support import as_csv, contents

BOTH = ("--lengths", "lengths.csv", "--readings", "readings.csv")


@pytest.fixture
def growth(cli):
    def run(*options, report=False, **tables):
        for name, rows in (TABLES | tables).items():
            Path(f"{name}.csv").write_text(as_csv(rows))
        return cli("growth", "fish.csv", *options, "--out", "out", *["--no-report"][report:])

    return run


def estimates():
    return {row.quantity: row.estimate for row in assess.read("out").estimates}


def test_the_simulated_truth_is_recovered(growth):
    done = growth(*BOTH)
    assert (done.code, "Warning" in done.err) == (0, False)
    found = estimates()
    assert (found["l_infinity"], found["growth_k"]) == approx((60, 0.2), rel=0.02)
    assert found["growth_t0"] == approx(-0.5, abs=0.1)
    assert found["length_sd_factor"] * 8 ** found["length_sd_power"] == approx(
        2 * 8**0.25, rel=0.05
    )
    assert found["length_weight_a"] * 45 ** found["length_weight_b"] == approx(0.911, rel=0.01)
    assert found["length_weight_b"] == approx(3, abs=0.02)
    assert (found["ageing_sd_youngest"], found["ageing_sd_oldest"]) == approx((0.4, 1), rel=0.06)


def test_the_growth_curve_matches_a_slow_calculation(growth):
    growth(*BOTH)
    frequency, points = dict(FREQUENCIES), []
    for age in range(2, 21):
        lengths = [length for own, length, _ in FISH if own == age]
        u = [frequency[length] / np.sum(LENGTH[AGED] == length) for length in lengths]
        mean = np.average(lengths, weights=u)
        points.append((age, mean, np.dot(u, (lengths - mean) ** 2) / (sum(u) - 1)))

    def criterion(x):
        return sum(
            math.log(x[0] * (1 - math.exp(-x[1] * (age - x[2]))) / mean) ** 2
            / math.log(1 + variance / mean**2)
            for age, mean, variance in points
        )

    best = minimize(criterion, [60, 0.2, -0.5], method="Nelder-Mead", tol=1e-12).x
    assert list(estimates().values())[:3] == approx(best, rel=1e-5)


def test_without_lengths_the_bias_is_warned_of_and_is_real(growth):
    assert "biases the lengths at age" in growth().err
    assert estimates()["l_infinity"] > 62 and "ageing_sd_oldest" not in estimates()


def test_the_printed_blocks_are_at_the_models_ages_and_make_a_config_that_runs(growth):
    printed = growth(*BOTH, "--ages", "2,20").out
    blocks = yaml.safe_load(printed[printed.index("estimator:") :])["estimator"]
    assert blocks == yaml.safe_load(Path("out/attachments/growth.yaml").read_text())["estimator"]
    low, high = estimates()["ageing_sd_youngest"], estimates()["ageing_sd_oldest"]
    step = (high - low) / 12
    assert blocks["ageing_error"]["sd"] == approx([low - 2 * step, high + 4 * step], rel=1e-3)
    true_cv = [2 * age**0.25 / (60 * (1 - math.exp(-0.2 * (age + 0.5)))) for age in (2, 20)]
    assert blocks["growth"]["length_cv"] == approx(true_cv, rel=0.12)
    ours, truth = (assess.run(stock(**each)).estimates for each in (blocks, {}))
    assert ours.value("biomass", year=2024) == approx(truth.value("biomass", year=2024), rel=0.05)


def test_units_order_and_incomplete_rows_change_nothing(growth):
    growth(*BOTH)
    expected = estimates()
    fish = [(1, 10 * length, age, 1000 * kg) for age, length, kg in reversed(FISH)]
    fish += [(1, 300, "", 250), (1, 0, 5, ""), (2, 900, 3, 9000), (2, 910, 3, 9000)]
    lengths = [("Sex", "LENGTH", "Freq"), (2, 300, 10**6)]
    lengths += [(1, 10 * length, part * n) for length, n in FREQUENCIES for part in (0.25, 0.75)]
    options = ("--where", "sex=1", "--length-unit", "mm", "--weight-unit", "g")
    done = growth(
        *BOTH, *options, fish=[("SEX", "length_mm", "AGE", "WEIGHT"), *fish], lengths=lengths
    )
    assert estimates() == approx(expected, rel=1e-6)
    assert "left out 2 rows that have no age or length" in done.err


def headed(*header, scale=(1, 1, 1)):
    return {"fish": [header, *(np.multiply(row, scale) for row in FISH)]}


@pytest.mark.parametrize(
    ("options", "tables", "message"),
    [
        ((), headed("age", "length", "weight (kg)", scale=(1, 10, 1)), "Give --length-unit"),
        ((), headed("age", "length (cm)", "weight", scale=(1, 1, 1000)), "give --weight-unit"),
        ((), headed("age", "length (ft)", "weight (kg)"), "names no unit that assess knows"),
        ((), headed("years", "length (cm)", "weight (kg)"), "no column 'age'"),
        ((), headed("age", "length (cm)", "weight (kg)", scale=(0.5, 1, 1)), "must be whole years"),
        (("--length-unit", "mm"), {}, "is not in mm"),
        (("--length-unit", "ells"), {}, "--length-unit: 'ells'"),
        (("--ages", "20,2"), {}, "--ages: '20,2'"),
        (("--where", "sex"), {}, "--where: 'sex'"),
        (BOTH, {"lengths": [("length (mm)", "frequency"), *FREQUENCIES]}, "the same length bins"),
        (
            BOTH,
            {"lengths": [("length (cm)", "n"), *((x, n / 6e4) for x, n in FREQUENCIES)]},
            "not proportions",
        ),
        (BOTH, {"readings": [("read_age", "test_age"), (4, 4), (5, 6)]}, "needs 3 test ages"),
        (
            (),
            {"fish": [("age", "length (cm)"), (3, 30), (3, 31), (4, 35), (4, 37)]},
            "needs 4 ages",
        ),
        (
            (),
            {"fish": [("species", "age", "length (cm)"), ("a", 3, 30), ("b", 3, 31)]},
            "--where 'species=a'",
        ),
    ],
)
def test_doubtful_input_is_refused(growth, options, tables, message):
    done = growth(*options, **tables)
    assert (done.code, Path("out").exists()) == (2, False)
    assert message in done.err


def test_units_that_no_heading_states_are_named(growth):
    warnings = growth(*BOTH, **headed("age", "length", "weight")).err
    assert "'length' was taken as cm" in warnings and "'weight' was taken as kg" in warnings


def test_fish_that_never_stop_growing_give_no_curve_and_leave_earlier_results(growth):
    growth()
    before = contents(Path("out"))
    fish = [("age", "length (cm)"), *((age, 3 * age + d) for age in range(2, 12) for d in (0, 1))]
    done = growth(fish=fish)
    assert (done.code, contents(Path("out"))) == (3, before)
    assert "growth did not converge" in done.err and "earlier run" in done.err


def test_each_fit_is_drawn_and_the_report_can_be_rebuilt(growth, cli):
    growth(*BOTH, report=True)
    drawn = {file.stem for file in Path("out/figures").iterdir()}
    assert drawn == {"length_at_age", "length_sd", "weight_at_length", "agreement"}
    assert cli("report", "out").code == 0
    assert (cli("roll", "out").code, cli("diff", "out", "out").code) == (2, 2)


def test_where_reaches_the_readings_that_have_its_column(growth):
    growth(*BOTH)
    usual = estimates()
    readings = [
        ("read_age", "test_age", "region"),
        *((*row, "GOA") for row in TABLES["readings"][1:]),
    ]
    readings += [(age + 3, age, "BS") for age in range(4, 17)] * 200
    tables = {
        name: [(*rows[0], "region", "gear"), *((*row, "GOA", "net") for row in rows[1:])]
        for name, rows in TABLES.items()
    }
    done = growth(
        *BOTH, "--where", "region=GOA", "--where", "gear=net", **tables | {"readings": readings}
    )
    assert estimates() == approx(usual)
    assert (
        "readings.csv: there is no column 'gear', so the readings are not filtered by it."
        in done.err
    )
