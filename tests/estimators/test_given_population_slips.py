"""Slips of unit, scale and year in a given population."""

import numpy as np
import pytest

import assess
from assess.assessment.read import read_assessment
from support import write_stock

RNG = np.random.default_rng(3)
AGES, YEARS = np.arange(1, 16), np.arange(1995, 2025)
RECRUITS = RNG.lognormal(5, 0.6, len(YEARS))
GRAMS = 2000 * (1 - np.exp(-0.25 * (AGES + 0.5))) ** 3
CURVE = 1 / (1 + np.exp(4.0 - AGES))
COLUMNS = {
    "population": {
        "age": AGES,
        "numbers": RECRUITS[::-1][:15] * np.exp(-0.3 * (AGES - 1)) * np.where(AGES < 15, 1, 4),
        "natural_mortality": np.full(15, 0.2),
        "maturity": CURVE,
        "weight": GRAMS,
        "spawning_weight": 0.9 * GRAMS,
    },
    "fishery": {"age": AGES, "selectivity": CURVE, "weight": 1.1 * GRAMS},
    "recruitment": {"year": YEARS, "recruitment": RECRUITS},
}


def read(table="population", keys=None, **columns):
    tables = COLUMNS | {table: COLUMNS[table] | columns}
    rows = {name: [tuple(own), *zip(*own.values(), strict=True)] for name, own in tables.items()}
    estimator = {"method": "numbers_at_age", "recent_f": 0.1} | {n: f"{n}.csv" for n in tables}
    path = write_stock(rows, assessment_year=2024, estimator=estimator | (keys or {}))
    return read_assessment(assess.load(path))


def told(*arguments, **columns):
    """The refusal, or each warning's code and subject."""
    try:
        warnings = read(*arguments, **columns).stock.reader.warnings
    except assess.InputError as error:
        return f"refused: {error}"
    return "; ".join(f"{each.code}: {each.subject.name}" for each in warnings)


def with_slip(table, column, cells, factor):
    values = COLUMNS[table][column].copy()
    values[cells] *= factor
    return told(table, **{column: values})


def test_a_clean_population_and_a_strong_year_class_are_quiet():
    assert told() == ""
    assert with_slip("recruitment", "recruitment", 7, 25) == ""
    for age in (0, 1, 7, 13):
        assert with_slip("population", "numbers", age, 25) == ""


@pytest.mark.parametrize("factor", [1e3, 1e-3])
@pytest.mark.parametrize(
    ("table", "column"),
    [
        (table, name)
        for table, own in COLUMNS.items()
        for name in own
        if name not in ("age", "year")
    ],
)
def test_any_column_or_cell_a_thousand_times_off_is_told(table, column, factor):
    # The youngest fish may truly be all but absent from the spawners and the catch.
    may_be_tiny = factor < 1 and column in ("maturity", "selectivity")
    for cells in (slice(None), int(may_be_tiny), 2, 7, -2, -1):
        assert with_slip(table, column, cells, factor), cells


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        (("population", "numbers", 4, 1e3), "Check the numbers of age 5"),
        (("population", "numbers", 11, 1e3), "odd-at-age: population, numbers, age 12"),
        (("population", "numbers", 4, 0), "odd-at-age: population, numbers, age 5"),
        (("population", "spawning_weight", slice(None), 0), "(age 9-15) is zero"),
        (("fishery", "selectivity", slice(None), 0), "odd-at-age: fishery, selectivity"),
        (("population", "weight", -1, 0), "line 16: the weight (age 15) is zero"),
        (("population", "spawning_weight", slice(None), 1e-3), "'spawning_weight': these weights"),
        (("population", "spawning_weight", slice(None), 40), "weight-scale: population, spawning"),
        (("population", "natural_mortality", 3, 10), "population, natural_mortality, age 4"),
        (("fishery", "weight", slice(None), 10), "fishery.csv: these weights are 11 times"),
        (("fishery", "selectivity", slice(None), 100), "odd-at-age: fishery, selectivity"),
        (("recruitment", "recruitment", 5, 1e3), "odd-value: recruitment, 2000"),
        (("recruitment", "recruitment", slice(None), 20), "recruitment-scale: recruitment"),
    ],
)
def test_the_slip_is_named(slip, said):
    assert said in with_slip(*slip)


def test_weights_that_no_gear_takes_may_be_placeholders():
    placeholders = np.where(AGES < 13, GRAMS, 0)
    assert told("fishery", selectivity=CURVE * (AGES < 13), weight=placeholders) == ""


def test_logged_recruitment_is_told_in_any_base_and_unit():
    for logs in (np.log(RECRUITS), np.log10(RECRUITS)):
        assert "look like logarithms" in told("recruitment", recruitment=logs)
    assert told("recruitment", recruitment=np.log(1e6 * RECRUITS)).startswith("recruitment-scale")


def test_recruitment_after_the_assessment_year_is_left_out():
    assessment = read("recruitment", year=YEARS + 3)
    (warning,) = assessment.stock.reader.warnings
    assert (warning.code, warning.subject.name) == ("late-rows", "recruitment, 2025-2027")
    assert assessment.model.population.recruitments.tolist() == RECRUITS[:-3].tolist()
    assert "every row is after" in told("recruitment", year=YEARS + 40)


def test_a_populations_year_must_be_the_one_that_is_taken():
    assert told(year=[2024] * 15) == told(year=["2024/25"] * 15) == told(year=2024 - AGES) == ""
    assert "line 2: the table says that these numbers are for 2025" in told(year=[2025] * 15)
    assert "give the estimator `year: 2023`" in told(Year=[2023] * 15)
    assert "line 16" in told(year=[2024] * 14 + [2023])
    assert told(keys={"year": 2024}, year=[2023] * 15) == "population-year: population, 2023"


def test_a_plus_group_must_be_the_last_age():
    assert told(age=[*AGES[:-1], "15+"]) == ""
    assert "'10+' is a plus group" in told(age=["10+" if age == 10 else age for age in AGES])


def test_one_sex_in_another_unit_is_warned_of():
    both = {name: np.tile(values, 2) for name, values in COLUMNS["population"].items()}
    both |= {"sex": ["f"] * 15 + ["m"] * 15}
    assert told(**both) == ""
    both["numbers"][15:] /= 1000
    assert told(**both) == "odd-at-age: population, numbers"


def test_a_recent_f_in_percent_is_warned_of():
    assert told(keys={"recent_f": 8}) == "odd-setting: estimator.recent_f"
