"""Made-up files of the ADMB random-effects model. Whatever imports must also run."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from assess.importers.admb_re import import_admb_re
from assess.results.storage.folder import write_new_files
from support import refusal

YEARS = [2010, 2012, 2014, 2016]
BIOMASS = np.array([[800, 90, -9], [1300, 140, 2100], [700, -9, 3300], [950, 60, 2000]])


def lines(*rows):
    return "".join(" ".join(map(str, np.atleast_1d(row))) + "\n" for row in rows)


def several(pointers, biomass=BIOMASS, cv=0.2, as_se=False):
    spread = np.where(biomass < 0, -9, cv * biomass if as_se else cv)
    return lines(
        [2009, 2017], len(pointers), max(pointers), pointers, len(YEARS), YEARS, *biomass, *spread
    )


def imported(text, uncertainty=None, folder="out"):
    Path("old.dat").write_text(text)
    result = import_admb_re(Path("old.dat"), uncertainty)
    write_new_files(Path(folder), result.files())
    return assess.load(folder), result.warnings


def cvs(stock):
    return read_assessment(stock).stock.survey("survey")["cv"]


@pytest.mark.parametrize(
    ("pointers", "owners"),
    [
        ([1, 1, 1], [""]),
        ([1, 2, 3], ["stratum_1", "stratum_2", "stratum_3"]),
        ([2, 1, 2], ["area_2", "area_1"]),
    ],
)
@pytest.mark.parametrize("as_se", [False, True])
def test_several_areas_share_process_errors_as_their_pointers_say(pointers, owners, as_se):
    stock, warnings = imported(several(pointers, as_se=as_se))
    results = assess.run(stock)
    assert [row.area for row in results.estimates.select("process_error_sd")] == owners
    assert sorted(row["value"] for row in results.data["survey"]) == sorted(BIOMASS[BIOMASS > 0])
    assert (
        cvs(stock) == approx(0.2)
        and not warnings
        and min(results.estimates.series("biomass")) == 2009
    )


def test_stand_ins_for_zero_keep_their_huge_cvs():
    stock, _ = imported(
        lines([2010, 2016, 4], YEARS, [0.01, 0.01, 0.01, 350], [400, 400, 400, 175])
    )
    assert cvs(stock) == approx([40_000] * 3 + [0.5]) and assess.run(stock).estimates.select(
        "biomass"
    )


def test_a_small_stocks_standard_errors_are_taken_as_that_model_takes_them(cli):
    text = lines([2010, 2016, 4], YEARS, [4.7, 1.6, 5.3, 3.1], [3.4, 1.1, 4.4, 3.0])
    stock, (warning,) = imported(text)
    assert cvs(stock) == approx([3.4, 1.1, 4.4, 3.0]) and "--uncertainty se" in warning
    done = cli("import", "admb-re", "old.dat", "--uncertainty", "se", "--out", "se")
    assert "Warning" not in done.err and cvs(assess.load("se"))[0] == approx(3.4 / 4.7)
    assert cli("import", "admb-re", "old.dat", "--uncertainty", "sd", "--out", "sd").code == 2


def test_a_value_with_no_uncertainty_is_left_out_with_a_warning():
    stock, warnings = imported(
        lines([2010, 2016, 4], YEARS, [470, 160, 530, 310], [0.2, 0, -9, 0.3])
    )
    assert warnings == ["Left out of survey.csv: values of 2012, 2014 that have no uncertainty."]
    assert cvs(stock).tolist() == [0.2, 0.3]


def test_a_report_with_huge_sds_and_a_coarser_index_runs():
    sd = np.where(BIOMASS < 100, 4.0, 0.2)[:, [0, 1, 2, 0]]
    blocks = {
        "yrs_srv": [YEARS],
        "srv_est": np.column_stack([BIOMASS, [410, 620, 380, 550]]),
        "srv_sd": sd,
    }
    blocks |= {"yrs": [range(2010, 2018)], "yrs_srv_LL": [YEARS], "srv_sd_LL": np.full((4, 2), 0.2)}
    blocks["srv_est_LL"] = [[9, 30], [14, 27], [8, 37], [10, 25]]
    text = "".join(f"{name}\n{lines(*map(list, rows))}" for name, rows in blocks.items())
    stock, warnings = imported(text)
    assert stock.config.areas == {
        "region_1": ["stratum_1", "stratum_2"],
        "region_2": ["stratum_3", "stratum_4"],
    }
    assert "check `areas`" in warnings[0] and assess.run(stock).estimates.select("catchability")
    assert "is a report" in refusal(imported, text, "cv", "other")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (several([1, 1, 1]).replace("1 1 1", "1 2 1"), "each area's process error"),
        (several([1, 1, 1]).replace("1300 140 2100", "1300 140"), "biomass, row 2"),
        (several([1, 1, 1]).replace("1300", "-3"), "is not the missing-value code -9"),
        (several([1, 1, 1]).replace("2012", "2010"), "a year is given twice"),
        (several([1, 1, 1], 0 * BIOMASS), "old.dat: no survey value is above zero"),
    ],
    ids=range(5),
)
def test_a_faulty_file_is_refused_by_its_field(text, message):
    assert message in refusal(imported, text)


CELLS = st.sampled_from([-9, 0, 0.01, 0.5, 2, 3, 5, 400, 1000, 2000, 3000, 7e6])


@settings(max_examples=60)
@given(
    st.integers(1, 3).flatmap(
        lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n), min_size=8, max_size=8)
    )
)
def test_any_file_that_imports_passes_the_checks(tmp_path_factory, rows):
    head = (
        [[2010, 2016, 4]]
        if len(rows[0]) == 1
        else [[2010, 2016], len(rows[0]), 1, [1] * len(rows[0]), 4]
    )
    try:
        stock, _ = imported(lines(*head, YEARS, *rows), folder=tmp_path_factory.mktemp("out"))
    except assess.InputError as error:
        assert "no survey value is above zero" in str(error)
    else:
        assert read_assessment(stock).model.parameters


INDEX = np.array([[400, 45, 1000], [650, 70, 1100], [350, 50, 1600], [470, 30, 1000]])


def with_longline(pointers, index=INDEX, catchabilities=None, weight=0.5, survey_weight=1):
    head = [max(pointers), len(pointers), pointers, len(YEARS)]
    if catchabilities:
        head = [head[0], catchabilities, *head[1:], survey_weight]
    regions = index.shape[1]
    survey = [YEARS, *BIOMASS, *np.where(BIOMASS < 0, -9, 0.2)]
    longline = [regions, range(1, regions + 1), len(YEARS), weight, YEARS, *index, *0.1 * index]
    return lines([2009, 2017], *head, *survey, *longline)


@pytest.mark.parametrize("pointers", [[1, 1, 1], [1, 2, 1], [1, 2, 3]])
@pytest.mark.parametrize("catchabilities", [None, 1])
def test_a_longline_index_follows_the_survey(pointers, catchabilities):
    stock, warnings = imported(with_longline(pointers, catchabilities=catchabilities))
    results = assess.run(stock)
    index = results.data["index_longline"]
    assert sorted(row["value"] for row in index) == sorted(INDEX.ravel())
    assert [row["cv"] for row in index] == approx([0.1] * INDEX.size)
    assert len(results.estimates.select("process_error_sd")) == max(pointers)
    assert stock.settings.estimator.indices["longline"].weight == 0.5
    assert len(warnings) == (catchabilities is None)


def test_a_longline_layout_gives_its_catchabilities_and_what_has_no_config_is_refused():
    stock, _ = imported(with_longline([1, 1, 1], catchabilities=3))
    assert len(assess.run(stock).estimates.select("catchability")) == 3
    unweighted, _ = imported(with_longline([1, 1, 1], weight=0), folder="unweighted")
    assert not unweighted.settings.estimator.indices
    halved = with_longline([1, 1, 1], catchabilities=3, survey_weight=0.5)
    assert "the survey's weight': 0.5 is not supported" in refusal(imported, halved)
    assert "one set of areas" in refusal(imported, with_longline([1, 2, 1], INDEX[:, :2]))


def test_values_that_the_model_never_reads_get_a_note(cli):
    Path("old.dat").write_text(several([1, 1, 1]) + lines(4, YEARS, [5, 6, 7, 8]))
    done = cli("import", "admb-re", "old.dat", "--out", "out")
    assert "Note: old.dat, line 15: left out the 9 values" in done.err and "Warning" not in done.err


def report(log_q, index=INDEX):
    blocks = {"yrs_srv": [YEARS], "srv_est": BIOMASS, "srv_sd": np.full((4, 3), 0.2)}
    blocks |= {"yrs_srv_LL": [YEARS], "srv_est_LL": index, "srv_sd_LL": np.full((4, 3), 0.1)}
    blocks |= {"yrs": [[2010, 2016]], "log_q_LL": [log_q], "biom_TOT": [[3000, 12345.6]]}
    return "".join(f"{name}\n{lines(*map(list, rows))}" for name, rows in blocks.items())


def test_a_log_catchability_of_zero_was_held_and_the_files_own_biomass_is_printed(cli):
    Path("rwout.rep").write_text(report([0, 0, 0]))
    assert "in 2016 is 12,346 t" in cli("import", "admb-re", "rwout.rep", "--out", "held").err
    held = assess.run("held").estimates
    free = assess.run(imported(report([-0.7] * 3))[0]).estimates
    assert held.value("catchability", source="longline") == 1
    assert free.value("catchability", source="longline") == approx(0.5, rel=0.2)
    assert held.value("biomass", year=2016) < 0.7 * free.value("biomass", year=2016)


def test_a_fixed_catchability_must_suit_the_survey():
    odd, _ = imported(report([0, 0, 0], 20 * INDEX))
    assert any("catchability is fixed at 1" in each for each in assess.run(odd).warnings)
    wrong, _ = imported(report([0, 0, 0], 1000 * INDEX), folder="wrong")
    assert "the units of both tables" in refusal(assess.run, wrong)
