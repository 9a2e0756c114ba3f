"""Compositions from a database's export and from single fish, and their sample sizes."""

import copy
import csv
import math
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from assess.estimators.registry import build_model
from every_table import TABLES, age_structured
from shown import command
from support import PEER_DATA, ROOT, model_of, needs_peer_data, refusal, write_stock

HEADER = ["area_id", "year", "sex", "age", "population_count"]
EXPORT = [
    HEADER,
    *([99903, 2018, sex, age, count] for sex, age, count in [(1, 0, 8), (1, 1, 10), (2, 1, 20)]),
    *([99903, 2018, sex, age, count] for sex, age, count in [(3, 2, 5), (2, 3, 25), (1, 4, 15)]),
    *([99903, 2018, sex, age, count] for sex, age, count in [(2, 9, 25), (1, -9, 7), (2, -99, 3)]),
]
SHARES = [0.3, 0.05, 0.25, 0.4]  # of the 100 fish of ages 1 to 4+
COUNTS = [["year", "fish", "hauls"], [2016, 900, 36], [2017, 100, 4], [2018, 400, 25]]
ROOT_OF_FISH = {"rule": "sqrt_fish", "data": "counts.csv"}
OLD = [["year", "sample_size", 1, 2, 3, 4], [2016, 30, 0.1, 0.2, 0.3, 0.4], [2017, 10, *[0.25] * 4]]


def stock(rows=EXPORT, kind="ages", tables=None, estimator=None, **keys):
    config = copy.deepcopy(age_structured(**estimator or {}))
    keys = {"export": "export.csv", "sample_sizes": ROOT_OF_FISH} | keys
    config["estimator"]["surveys"]["survey"][kind] = {k: v for k, v in keys.items() if v}
    return write_stock(
        TABLES | {"export": rows, "counts": COUNTS, "old": OLD} | (tables or {}), **config
    )


def read(*arguments, kind="ages", **keys):
    """The survey's samples, and the reader."""
    assessment = read_assessment(assess.load(stock(*arguments, kind=kind, **keys)))
    samples = assessment.model.data.compositions[f"survey_{kind[:-1]}"]
    return samples[0] if len(samples) == 1 else samples, assessment.stock.reader


def warnings(reader, code):
    return [str(each) for each in reader.warnings if each.code == code]


def test_old_ages_are_folded_the_sexes_summed_and_the_young_and_unknown_left_out():
    data, reader = read()
    assert data.proportions.tolist() == [approx(SHARES)]
    assert data.sample_sizes.tolist() == [20]
    account = reader.records["survey_age_export"].account
    assert account["used"] == {"rows": 6, "amounts": {"count": 100}}
    left_out = {each["reason"]: each["amounts"]["count"] for each in account["rows_left_out"]}
    assert left_out == {"of unknown age": 10, "of fish below age 1": 8}
    assert not warnings(reader, "unexplained-figures")


def test_young_fish_may_be_added_to_the_first_bin():
    data, _ = read(export={"file": "export.csv", "smallest": "added"})
    assert data.proportions[0] == approx(np.array([38, 5, 25, 40]) / 108)


def test_the_surveys_export_needs_no_key_of_its_own():
    assert read(export=None, data="export.csv")[0].proportions[0] == approx(SHARES)


LONG = ["year", "sample_size", "age", "population_count"]
AS_PROPORTION = {"columns": {"proportion": "population_count"}}


def long_rows(ages, *counts):
    return [[2018, 20, *cells] for cells in zip(ages, *counts, strict=True)]


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        ([["# year", "age", "population_count"], OLD[0], [2018, 20, *SHARES]], {}),
        ([[*LONG, "proportion"], *long_rows([1, 2, 3, 4], [9, 8, 7, 6], SHARES)], {}),
        ([LONG, *long_rows([1, 2, 3, "4+"], [30, 5, 25, 40])], AS_PROPORTION),
        ([LONG, *long_rows([1, 2, 3, 4, 9], [30, 5, 25, 15, 25])], AS_PROPORTION),
    ],
)
def test_the_surveys_heading_makes_an_export_only_of_what_is_not_binned(rows, keys):
    data, _ = read(rows, export=None, sample_sizes=None, data={"file": "export.csv", **keys})
    assert data.proportions[0] == approx(SHARES)


def test_two_sexes_are_kept_by_the_surveys_codes_or_summed():
    two = {"sexes": 2}
    joint, reader = read(estimator=two)
    assert joint.proportions[0] * 95 == approx([20, 0, 25, 25, 10, 0, 0, 15])
    assert any("fish of unknown sex, 5% of the total" in note for note in reader.notes)
    females, males = read(estimator=two, sexes="apart")[0]
    assert [*females.proportions[0] * 70, *males.proportions[0] * 25] == approx(
        [20, 0, 25, 25, 10, 0, 0, 15]
    )
    assert read(estimator=two, sexes="together")[0].proportions[0] == approx(SHARES)


FISH = [
    ["year", "haul", "vessel", "sex", "age", "length_mm"],
    *([2018, 1, "A", 1, age, 100 * age] for age in (1, 1, 2, 3)),
    *([2018, 1, "B", 2, age, 100 * age] for age in (2, 2, 5, 6)),
    [2018, 2, "B", 2, 3, 249],
    [2018, 3, "B", 2, "NA", 250],
]


@pytest.mark.parametrize(
    ("rule", "size"),
    [("fish", 9), ("sqrt_fish", 3), ("hauls", 3), ("sqrt_fish_times_hauls", 27**0.5)],
)
def test_single_fish_are_counted_and_so_are_their_hauls(rule, size):
    data, reader = read(FISH, sample_sizes=rule)
    assert data.proportions[0] * 9 == approx([2, 3, 2, 2])
    assert data.sample_sizes[0] == approx(size)
    assert len(reader.data()["survey_age_export"]) == 4


def test_the_codes_of_single_fish_must_be_explained_if_the_sexes_are_kept():
    assert "the sexes 1, 2 are not known" in refusal(read, FISH, estimator={"sexes": 2})
    export = {"file": "export.csv", "combine": {"sex": {"female": 1, "male": 2}}}
    data, _ = read(FISH, estimator={"sexes": 2}, export=export)
    assert data.proportions[0] * 9 == approx([2, 1, 1, 0, 0, 2, 1, 2])


@pytest.mark.parametrize(
    ("bins_are", "counts"), [("centers", [2, 4, 2, 2]), ("lower_edges", [2, 5, 1, 2])]
)
def test_millimeters_go_into_the_bins_of_the_matrix(bins_are, counts):
    data, _ = read(FISH, kind="lengths", export={"file": "export.csv", "bins_are": bins_are})
    assert data.bins.tolist() == [10, 20, 30, 40]
    assert data.proportions[0] * 10 == approx(counts)


@settings(max_examples=25)
@given(
    st.lists(st.integers(60, 440), min_size=30, max_size=60),
    st.sampled_from([("mm", 1), ("cm", 0.1), ("in", 1 / 25.4)]),
)
def test_lengths_in_any_unit_give_what_a_slow_count_does(millimeters, unit):
    millimeters *= 2
    name, factor = unit
    rows = [["year", f"Length ({name})"], *([2018, f"{mm * factor:.12g}"] for mm in millimeters)]
    counts = Counter(min((mm + 50) // 100, 4) for mm in millimeters)
    expected = [counts[each] / len(millimeters) for each in (1, 2, 3, 4)]
    assert read(rows, kind="lengths")[0].proportions[0] == approx(expected)


GROWTH = {"l_infinity": 45, "k": 0.5, "length_cv": [0.1, 0.1]}


def test_with_a_matrix_from_growth_the_bins_are_another_tables_or_the_configs():
    estimator = {"age_to_length": None, "growth": GROWTH}
    assert read(FISH, kind="lengths", estimator=estimator)[0].bins.tolist() == [10, 20, 30, 40]
    estimator["fishery"] = {}
    assert "add `bins`" in refusal(read, FISH, kind="lengths", estimator=estimator)
    estimator["growth"] = GROWTH | {"length_unit": "cm"}
    export = {"file": "export.csv", "bins": [100, 300, 500], "bin_unit": "mm"}
    data, _ = read(FISH, kind="lengths", estimator=estimator, export=export)
    assert data.bins.tolist() == [10, 30, 50] and data.proportions[0] * 10 == approx([2, 6, 2])


def test_lower_edges_beside_a_matrix_from_growth_get_a_warning_if_they_move_any_fish():
    def found(rows, bins_are, **estimator):
        export = {"file": "export.csv", "bins_are": bins_are}
        reader = read(rows, kind="lengths", estimator=estimator, export=export)[1]
        return warnings(reader, "odd-setting")

    of_growth = {"age_to_length": None, "growth": GROWTH}
    rows = [["year", "length (cm)"], *([2018, cm] for cm in (10, 12, 18, 20, 20, 26, 31, 48))]
    (warning,) = found(rows, "lower_edges", **of_growth)
    assert "25% of the fish are in a shorter bin" in warning and "`bins_are`" in warning
    assert not found(rows, "centers", **of_growth)
    assert not found(rows, "lower_edges")
    at_edges = [rows[0], *([2018, cm] for cm in (10, 20, 20, 30, 40))]
    assert not found(at_edges, "lower_edges", **of_growth)


def test_a_table_gives_the_old_years_and_the_export_the_new():
    data, reader = read(data="old.csv")
    assert data.proportions == approx(np.array([OLD[1][2:], OLD[2][2:], SHARES]))
    assert data.sample_sizes.tolist() == [30, 10, 20]
    assert not reader.warnings


def test_a_table_of_percents_or_counts_takes_an_export_too():
    for row in ([10, 20, 30, 40], [10.5, 19.5, 30, 40], [3, 6, 9, 12]):
        old = [OLD[0], [2016, 30, *row], [2017, 10, *row]]
        data, reader = read(data="old.csv", tables={"old": old})
        assert data.proportions[-1] == approx(SHARES) and not reader.warnings


def with_2017(*counts):
    return [*EXPORT, *([99903, 2017, 1, age, count] for age, count in enumerate(counts, 1))]


def test_where_they_overlap_the_difference_is_given_and_the_table_stands():
    data, reader = read(with_2017(25, 25, 29, 21), data="old.csv")
    assert data.proportions[1] == approx([0.25] * 4)
    (warning,) = warnings(reader, "export-differs")
    assert "in 2017, by at most 0.04 in a proportion, at age" in warning
    _, reader = read(with_2017(250, 250, 252, 248), data="old.csv")
    assert any("they differ by at most 0.002" in note for note in reader.notes)
    _, reader = read(with_2017(7, 7, 7, 3, 4), data="old.csv")
    assert any("both have 2017, where they agree" in note for note in reader.notes)


def test_from_year_gives_the_shared_years_to_the_export():
    export = {"file": "export.csv", "from_year": 2017}
    data, reader = read(with_2017(25, 25, 29, 21), data="old.csv", export=export)
    assert data.proportions[1] == approx([0.25, 0.25, 0.29, 0.21])
    (left_out,) = reader.records["survey_age"].account["rows_left_out"]
    assert (left_out["years"], left_out["reason"]) == ("2017", "as the export has those years")


def test_sizes_are_scaled_to_the_largest_of_all_the_years():
    rule = {"rule": "sqrt_fish_times_hauls", "data": "counts.csv", "largest": 100}
    data, reader = read(data="old.csv", sample_sizes=rule)
    assert data.sample_sizes == approx([100, 100 * 20 / 180, 100 * 100 / 180])
    assert len(warnings(reader, "sample-sizes-differ")) == 1  # the table's own are √fish


def test_a_year_with_no_counts_keeps_the_tables_size_unless_they_are_scaled():
    tables = {"counts": [COUNTS[0], COUNTS[3]]}
    assert read(data="old.csv", tables=tables)[0].sample_sizes.tolist() == [30, 10, 20]
    problem = refusal(
        read, data="old.csv", tables=tables, sample_sizes=ROOT_OF_FISH | {"largest": 9}
    )
    assert "needs the fish of 2016-2017. Add them to counts.csv." in problem


def test_a_count_of_fish_that_is_mapped_as_the_sample_size_is_warned_of():
    old = [["year", "n_s", 1, 2, 3, 4], [2016, 1378, *OLD[1][2:]], [2017, 641, *OLD[2][2:]]]
    data = {"file": "old.csv", "columns": {"sample_size": "n_s"}}
    _, reader = read(data=data, export=None, sample_sizes=None, tables={"old": old})
    assert "the number of fish, typically 641" in warnings(reader, "odd-sample-size")[0]


def test_any_known_heading_names_its_column_under_columns():
    long = [["year", "sample_size", "age", "seen"], *([2018, 9, age, age] for age in (1, 2, 3, 4))]
    data = {"file": "old.csv", "columns": {"count": "seen"}}
    samples, _ = read(data=data, export=None, sample_sizes=None, tables={"old": long})
    assert samples.proportions[0] == approx([0.1, 0.2, 0.3, 0.4])


TALLY = [[year, age, 5 * age] for year in (2016, 2017, 2018) for age in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("rows", "keys", "problem"),
    [
        ([*EXPORT, [805, 2018, 1, 2, 9]], {}, "'area_id' has 99903, 805, which would be added"),
        ([*EXPORT, EXPORT[2]], {}, "line 11: this row repeats another"),
        ([*EXPORT, [99903, 2018, 4, 2, 100]], {}, "the sexes 4 are not known"),
        ([*EXPORT, [99903, 2018, 1, 999, 1]], {}, "line 11: write the age as whole years"),
        ([*EXPORT, [99903, 2018, 1, -5, 1]], {}, "-5 is negative"),
        ([*EXPORT, [99903, 2015, 1, 2, 1]], {}, "needs the fish of 2015"),
        (EXPORT, {"sample_sizes": None}, "there is no sample size for 2018. Add `sample_sizes`"),
        (EXPORT, {"sample_sizes": "hauls"}, "Add them to a table under `sample_sizes.data`"),
        ([["year", "age", "seen"], *TALLY], {}, "this looks like a tally"),
        ([["year", "age", "n"], *TALLY, *TALLY], {}, "'n' may count each row's fish"),
        ([["year", "age", "species"], [2018, 1, "A"], [2018, 1, "B"]], {}, "'species' has A, B"),
        ([["year", "length"], *[[2018, 250]] * 3], {"kind": "lengths"}, "outside the bins"),
        (EXPORT, {"export": {"file": "export.csv", "bins": [1, 2]}}, "`bins` is for lengths"),
        (EXPORT, {"export": None}, "add `data`, `export` or both"),
        (
            EXPORT,
            {"tables": {"counts": [COUNTS[0], [2018, 25, 400]]}},
            "Check whether the columns are swapped.",
        ),
        (EXPORT, {"tables": {"counts": [["year", "hauls"], [2018, 4]]}}, "a column of fish"),
    ],
)
def test_a_doubtful_export_is_refused(rows, keys, problem):
    assert problem in refusal(read, rows, **keys)


def test_many_fish_that_are_left_out_are_warned_of():
    _, reader = read([*EXPORT, [99903, 2018, 3, -9, 90], [99903, 2018, 3, 0, 60]])
    unknown, young = warnings(reader, "fish-left-out")
    assert "of 2018 have no age" in unknown and "of 2018 are below age 1" in young


def test_a_code_far_above_the_other_fish_is_left_out_with_a_warning():
    for kind, row in (("ages", [99, 250]), ("lengths", ["NA", 9999])):
        data, reader = read([*FISH, [2018, 3, "B", 2, *row]], kind=kind)
        assert data.proportions[0] == approx(read(FISH, kind=kind)[0].proportions[0])
        assert "line 12: left out the fish of" in warnings(reader, "odd-fish")[0]


def test_one_year_in_another_unit_is_refused():
    rows = [["year", "length_mm"], *[[2017, 25]] * 10, *[[2018, 250]] * 30]
    assert "most of the lengths of 2017 lie outside" in refusal(read, rows, kind="lengths")


def test_a_surveys_total_is_never_added_to_its_areas_and_nor_is_a_second_download():
    areas = [HEADER, *([area, *row[1:]] for area in (803, 805) for row in EXPORT[1:])]
    summed = {"file": "export.csv", "sum_over": "area_id"}
    assert read(areas, export=summed)[0].proportions[0] == approx(SHARES)
    assert "which would be added" in refusal(read, [*areas, *EXPORT[1:]], export=summed)
    both, again = {"file": ["export.csv", "again.csv"]}, {"again": [*FISH, FISH[1]]}
    _, reader = read(FISH, export=both, tables=again)
    assert "have rows for 2018, which were added" in warnings(reader, "overlapping-files")[0]
    later = {"again": [*FISH, [2017, *FISH[1][1:]]]}
    assert "those fish could count twice" in refusal(read, FISH, export=both, tables=later)


def test_a_peel_needs_no_file():
    assessment = read_assessment(assess.load(stock(data="old.csv")))
    Path("export.csv").unlink()
    peel = build_model(assessment.settings.estimator, assessment.stock.peeled(2017))
    assert peel.data.compositions["survey_age"][0].sample_sizes.tolist() == [30, 10]


@pytest.fixture
def perch():
    files = PEER_DATA / "goa-perch-2023"
    others = ["--control", files / "goa_pop_2023.ctl", "--maturity", files / "mat.dat"]
    assert not command("import", "rockfish", files / "goa_pop_2023.dat", *others, "--out", "perch")
    for kind in ("age", "size"):
        shutil.copy(PEER_DATA / f"author-perch/goa_total_bts_{kind}comp_data.csv", "perch")
    return Path(shutil.copy(ROOT / "docs/examples/goa_perch_2023.yaml", "perch"))


@needs_peer_data
def test_the_example_gives_the_perch_authors_own_proportions_and_the_imported_abc(perch):
    (data,) = model_of(perch).data.compositions["survey_age"]
    with (PEER_DATA / "author-perch/goa_bts_age_comp.csv").open() as file:
        authors = list(csv.DictReader(file))
    assert (data.years[1:] + 1961).tolist() == [int(row["year"]) for row in authors]
    theirs = [[float(row[str(age)]) for age in range(2, 26)] for row in authors]
    assert np.abs(data.proportions[1:] - theirs).max() < 1e-9
    assert data.sample_sizes[1:] == approx([math.sqrt(int(row["n_s"])) for row in authors])
    ours, imported = (assess.run(each) for each in (perch, "perch"))
    assert ours.inputs["survey_age"].account["used"]["rows"] == 24  # 1990 alone
    abc = imported.estimates.value("abc", year=2024)
    assert ours.estimates.value("abc", year=2024) == approx(abc, rel=1e-8)


@needs_peer_data
def test_the_perchs_lengths_in_millimeters_give_the_authors_own_proportions(perch):
    """The author's data file has them, though the model gives them no weight."""
    lengths = (
        "      lengths: {export: {file: goa_total_bts_sizecomp_data.csv, set: {sample_size: 9}}}"
    )
    text = perch.read_text().replace("      month: 1\n", f"      month: 1\n{lengths}\n")
    perch.write_text(text)
    (data,) = model_of(perch).data.compositions["survey_length"]
    lines = (PEER_DATA / "goa-perch-2023/goa_pop_2023.dat").read_text().splitlines()
    first = next(i for i, line in enumerate(lines) if "Observed survey size comp" in line) + 1
    theirs = np.array([line.split() for line in lines[first : first + 15]], dtype=float)
    assert np.abs(data.proportions - theirs).max() < 1e-9
