"""Single fish that are far from the curves, and rows that count several fish."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from assess.growth.results import Request, fit_growth
from support import as_csv

HEADER = ("age", "length (cm)", "weight (kg)")


def drawn(seed, count=400):
    rng = np.random.default_rng(seed)
    age = rng.integers(1, 17, count)
    length = np.round(60 * (1 - np.exp(-0.2 * (age + 0.5))) * rng.lognormal(0, 0.09, count))
    return np.column_stack([age, length, 1e-5 * length**3 * rng.lognormal(0, 0.1, count)])


def fit(fish, header=HEADER, **tables):
    """The estimates, and the warnings by code."""
    for name, rows in {"fish": [header, *fish], **tables}.items():
        Path(f"{name}.csv").write_text(as_csv(rows))
    results = fit_growth(Request(Path("fish.csv"), **{n: Path(f"{n}.csv") for n in tables}))
    warnings = {each.code: str(each) for each in results.notices}
    warnings.pop("no-length-frequencies", None)
    return [row.estimate for row in results.estimates], warnings


@pytest.mark.parametrize("seed", range(5))
def test_clean_fish_are_quiet_and_a_tenth_in_mm_are_all_left_out(seed):
    fish = drawn(seed, [120, 400, 3000][seed % 3])
    assert fit(fish)[1] == {}
    # The slips fall on the oldest fish in some trials, where a fit to all would follow them.
    order = np.argsort(-fish[:, 0]) if seed % 2 else np.arange(len(fish))
    slips = order[: len(fish) // 10]
    fish[slips, 1] *= 10
    estimates, warnings = fit(fish)
    assert estimates == approx(fit(np.delete(fish, slips, axis=0))[0])
    assert f"left out {len(slips)} fish whose length" in warnings["odd-fish"]


def test_weights_in_grams_are_left_out_and_their_lengths_are_kept():
    fish = drawn(1)
    fish[:40, 2] *= 1000
    estimates, warnings = fit(fish)
    fish[:40, 2] = 0
    assert estimates == approx(fit(fish)[0])
    assert "lines 2-41: left out the weights of 40 fish" in warnings["odd-fish"]


@pytest.mark.parametrize(("column", "factor"), [(1, 1 / 2.54), (2, 2.5)])
def test_a_fish_that_is_far_but_possible_is_named_and_kept(column, factor):
    fish = drawn(1)[:, : column + 1]
    fish[7, column] = round(fish[7, column] * factor, 2 * (column - 1))
    estimates, warnings = fit(fish, HEADER[: column + 1])
    assert "fish.csv, line 9: the fit includes 1 fish" in warnings["odd-fish"]
    assert estimates != approx(fit(np.delete(fish, 7, axis=0), HEADER[: column + 1])[0])


def test_an_age_of_99_is_left_out_and_one_old_fish_is_not():
    fish = drawn(1)
    fish[:30, 0] = 99
    estimates, warnings = fit(fish)
    assert estimates == approx(fit(fish[30:])[0])
    assert "lines 2-31: left out 30 fish whose age is 99" in warnings["odd-fish"]
    assert fit([*drawn(1), (35, 61, 2.3)])[1] == {}


def readings():
    rng = np.random.default_rng(2)
    test_age = rng.integers(2, 15, 900)
    return np.column_stack([test_age + (rng.random(900) < test_age / 25), test_age]).tolist()


def test_a_reading_of_99_does_not_stretch_the_line_of_aging_error():
    header = ("read_age", "test_age")
    estimates, warnings = fit(drawn(1), readings=[header, (9, 99), *readings()])
    assert estimates == approx(fit(drawn(1), readings=[header, *readings()])[0])
    assert "readings.csv, line 2: left out 1 fish whose test age is 99" in warnings["odd-fish"]


def test_length_frequencies_in_mm_among_cm_are_named():
    lengths = [("length (cm)", "frequency"), (450, 9), *((cm, 500) for cm in range(5, 90))]
    assert "lengths.csv, line 2" in fit(drawn(1), lengths=lengths)[1]["odd-fish"]


def tally(rows):
    return [(*row, count) for row, count in Counter(map(tuple, rows)).items()]


@pytest.mark.parametrize("heading", ["count", "Frequency", "n"])
def test_tallies_give_what_their_single_fish_give(heading):
    fish, pairs = drawn(1, 2000)[:, :2].tolist(), ("read_age", "test_age")
    singly = fit(fish, HEADER[:2], readings=[pairs, *readings()])
    tallied = fit(
        tally(fish), (*HEADER[:2], heading), readings=[(*pairs, heading), *tally(readings())]
    )
    assert tallied[0] == approx(singly[0], rel=1e-5) and tallied[1] == {}


def test_a_column_that_may_not_count_fish_is_named_and_not_used():
    fish = drawn(1)[:, :2]
    usual, some = fit(fish, HEADER[:2])[0], np.random.default_rng(1).integers(1, 5, len(fish))
    of_its_length = [(fish[:, 1] == length).sum() for length in fish[:, 1]]
    doubtful = [("number", some), ("count", fish[:, 0].astype(int)), ("freq", of_its_length)]
    for heading, column in [*doubtful, ("count", some / 7)]:
        rows = [(*row, cell) for row, cell in zip(fish, column, strict=True)]
        estimates, warnings = fit(rows, (*HEADER[:2], heading))
        assert estimates == usual and f"'{heading}' was not used" in warnings["unused-counts"]
    numbered = [(*row, i) for i, row in enumerate(fish)]
    assert fit(numbered, (*HEADER[:2], "number")) == (usual, {})


def test_the_account_gives_the_reason_for_each_fish_that_is_left_out():
    rows = [(99, 50, 1.2), (5, 400, 0.6), ("", 40, 0.6), *drawn(1)]
    Path("fish.csv").write_text(as_csv([HEADER, *rows]))
    account = fit_growth(Request(Path("fish.csv"))).inputs["specimens"].account
    assert account["used"]["rows"] == 400
    assert {each["reason"]: each["rows"] for each in account["rows_left_out"]} == {
        "with no age or length": 1,
        "with an age far above the others": 1,
        "with an impossible length for the age": 1,
    }
