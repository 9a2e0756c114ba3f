"""A CompReport.sso, against the samples that it was written from."""

import gzip
import math
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

import assess
from assess.core import limits
from assess.core.rows import grouped
from assess.cycle.outputs import save
from assess.report.contents import figures_of
from assess.report.figures.layout import paint
from assess.results.traits import Has
from ss_model import LAST, Model
from ss_report import changed, report, write_run, write_with_compositions
from ss_samples import SURVEY, TRAWL, comp_report, drawn, samples_of
from support import PEER_DATA, edit, needs_peer_data, refusal

SAMPLES = samples_of(Model())
TEXT = comp_report(SAMPLES)
NAMED = {"comp_report": "CompReport.sso"}
SIX_DIGITS = {"rel": 1e-5, "abs": 1e-9}


def run(model=None, text=None, **options):
    path = write_with_compositions(model, **options)
    if text is not None:
        Path("CompReport.sso").write_text(text, encoding="utf-8")
    return assess.run(path)


def rows_of(results, source):
    return [row for row in results.details["compositions"] if row["source"] == source]


@pytest.mark.parametrize("old", [False, True])
def test_each_fitted_sample_fills_the_rows_that_our_own_model_has(old):
    results = run(old=old)
    found = grouped(results.details["compositions"], "source", "year", "length", "sample_size")
    fitted = [each for each in SAMPLES if each.is_used]
    assert sum(map(len, found.values())) == sum(len(each.cells) for each in fitted)
    for each in fitted:
        at_length = each.kind == "AGE" and each.fleet == SURVEY
        source = {
            TRAWL: "Trawl_age",
            SURVEY: "Survey_age_at_length" if at_length else "Survey_length",
        }
        rows = found[source[each.fleet], each.year, each.lengths[0] if at_length else "", each.size]
        sexes = {1: "female" if each.sexes else "both", 2: "male"}
        cells = {(row["sex"], row["bin"]): row for row in rows}
        own = [cells[sexes[sex], at] for sex, at in each.cells]
        assert [row["observed"] for row in own] == approx(each.observed, **SIX_DIGITS)
        assert [row["predicted"] for row in own] == approx(each.expected, **SIX_DIGITS)
        assert [row["residual"] for row in own] == approx(each.pearson, **SIX_DIGITS)
        assert own[0]["effective_sample_size"] == approx(each.effective_size, **SIX_DIGITS)
    assert "left out 1 of its 20 samples" in " ".join(results.notes) and not results.warnings


def test_the_statistics_are_those_of_the_samples():
    value, own = run().estimates.value, [s for s in SAMPLES if s.fleet == TRAWL and s.is_used]
    errors = [o - e for each in own for o, e in zip(each.observed, each.expected, strict=True)]
    expected = {
        "rmse": math.sqrt(fmean(error**2 for error in errors)),
        "sdnr": stdev(residual for each in own for residual in each.pearson),
        "input_sample_size": fmean(each.size for each in own),
        "effective_sample_size": fmean(each.effective_size for each in own),
    }
    assert {name: value(name, source="Trawl_age") for name in expected} == approx(expected, 1e-4)


def test_compositions_move_no_limit_and_a_one_sex_model_has_no_sex():
    results = run(Model(sexes=1))
    assert "sex" not in results.details["compositions"][0]
    without = run(Model(sexes=1), estimator={"comp_report": False})
    assert "compositions" not in without.details and "comp_report" not in without.inputs
    assert results.estimates.select("abc") == without.estimates.select("abc")


def simulated(count, theta):
    rng, shares = np.random.default_rng(2), {(1, age): 7 - age for age in range(6)}
    return [drawn(rng, 60, TRAWL, "AGE", 2015, shares, sexes=0, theta=theta) for _ in range(count)]


@pytest.mark.parametrize("theta", [None, 0.4])
def test_a_one_step_residual_lies_within_its_counts_step_of_the_distribution(theta):
    samples = simulated(5, theta)
    found = grouped(rows_of(run(samples=samples), "Trawl_age"), "sample").values()
    for each, rows in zip(samples, found, strict=True):
        assert rows[-1]["osa_residual"] is None
        for i, row in enumerate(rows[:-1]):
            left, p, rest = sum(each.counts[i:]), each.expected[i], sum(each.expected[i + 1 :])
            law = stats.binom(left, p / (p + rest))
            if theta:
                law = stats.betabinom(left, theta * each.size * p, theta * each.size * rest)
            low, high = law.cdf([each.counts[i] - 1, each.counts[i]])
            assert low - 1e-4 < stats.norm.cdf(row["osa_residual"]) < high + 1e-4


@pytest.mark.parametrize("theta", [None, 0.4])
def test_one_step_residuals_of_a_true_model_are_standard_normal(theta):
    results = run(samples=simulated(300, theta))
    residuals = [row["osa_residual"] for row in rows_of(results, "Trawl_age") if row["bin"] < 5]
    assert stats.kstest(residuals, "norm").pvalue > 0.01
    assert results.estimates.value("osa_sdnr", source="Trawl_age") == approx(1, abs=0.05)


def test_parts_of_the_catch_are_data_sets_of_their_own():
    one = SAMPLES[1]
    others = [replace(one, part=part) for part in (1, 2)] + [replace(one, kind="SIZE")]
    sources = grouped(run(samples=others).details["compositions"], "source", "kind")
    assert list(sources) == [
        ("Trawl_discarded_age", "age"),
        ("Trawl_retained_age", "age"),
        ("Trawl_size", "size"),
    ]


def test_a_data_set_never_takes_the_name_of_an_index():
    path = write_with_compositions()
    edit("Report.sso", "3 3 1 1 Survey", "3 3 1 1 Trawl_age")
    assert {"Trawl_(1)_age", "Trawl_age"} < set(assess.run(path).estimates.names("rmse", "source"))


def test_a_fleet_with_no_weight_and_other_kinds_of_data_are_left_out_with_notes():
    path = write_with_compositions(samples=[*SAMPLES, replace(SAMPLES[1], kind="L@A")])
    edit("Report.sso", "Length_lambda: _ 1 1 1", "Length_lambda: _ 1 1 0")
    results = assess.run(path)
    assert not rows_of(results, "Survey_length") and rows_of(results, "Survey_age_at_length")
    notes = " ".join(results.notes)
    assert "left out 4 of its 20 samples" in notes and "not age or size compositions: L@A" in notes
    kinds = {(row["source"], row["kind"]) for row in results.details["data_years"]}
    assert kinds == {("Trawl", "age"), ("Trawl", "mean_length_at_age"), ("Survey", "age_at_length")}


def test_the_audit_doubts_a_large_sample_that_is_far_off_and_not_a_few_fish():
    def one(fish):
        return replace(SAMPLES[1], counts=(0,) * 9 + (fish,))

    assert not run(samples=[one(3)]).warnings
    assert "far from the model's" in run(samples=[one(50)]).warnings[0]


OTHER_RUNS = [
    (
        TEXT.replace("10:00:00", "10:00:01"),
        "Its run started at Tue Jan 5 10:00:01 2021, and the report's at",
    ),
    (comp_report([replace(each, counts=each.counts[::-1]) for each in SAMPLES]), "in their fit"),
    (comp_report([replace(SAMPLES[1], year=1999)]), "which has no year 1999"),
    (comp_report([replace(SAMPLES[1], fleet=2)]).replace("StartTime", "#"), "nothing shows that"),
]
DAMAGED = [
    ("", "no line 'Composition_Database'"),
    (report(), "this is not a CompReport.sso file"),
    (TEXT[: len(TEXT) // 2], "cut off at line"),
    (TEXT.partition(" End_comp")[0], "cut off at line"),
    (
        TEXT.replace(" Pearson", ""),
        "line 5, block Composition_Database: the header is missing pearson",
    ),
    (changed(r"^(2013 .* 1 10 60 2) \S+", r"\1 0.9", TEXT), "line 18, block Composition_Database"),
    (changed(r"^(2013 .* 1 10 60 2) \S+", r"\1 x", TEXT), "line 19, block Composition_Database"),
    (
        changed(r"^(2013 .* 1 10 60 2) \S+", r"\1", TEXT),
        "this row has 24 cells, but the header has 25",
    ),
    (changed(r"^2013 .* 1 10 60 2 .*\n", "", TEXT), "proportions of the sample that starts here"),
]


@pytest.mark.parametrize(("text", "reason"), [*OTHER_RUNS, *DAMAGED])
def test_a_bad_file_is_refused_if_it_is_named_and_stops_nothing_if_it_is_not(text, reason):
    message = refusal(run, text=text, estimator=NAMED)
    assert message.startswith("CompReport.sso") and reason in message
    results = run(text=text)
    (warning,) = results.warnings
    assert reason in warning and "`comp_report: false`" in warning
    assert "compositions" not in results.details and results.estimates.select("abc")


def test_another_runs_file_beside_a_renamed_report_is_only_noted():
    path = write_with_compositions()
    Path("Report.sso").rename("peel.sso")
    edit(path, "Report.sso", "peel.sso")
    assert "compositions" in assess.run(path).details
    Path("CompReport.sso").write_text(OTHER_RUNS[0][0])
    results = assess.run(path)
    assert not results.warnings and "not from the same run as peel.sso" in results.notes[0]


@pytest.mark.parametrize("name", ["CompReport.sso.gz", "CompReport_7.sso", "else/where.txt"])
def test_the_file_may_be_gzipped_share_the_reports_number_or_be_named(name):
    expected = run().details["compositions"]
    path = write_run(estimator={"comp_report": name} if "/" in name else {})
    Path("CompReport.sso").unlink()
    Path("else").mkdir()
    Path(name).write_bytes(gzip.compress(TEXT.encode()) if "gz" in name else TEXT.encode())
    Path("Report.sso").rename("Report_7.sso")
    edit(path, "Report.sso", "Report_7.sso")
    assert assess.run(path).details["compositions"] == expected


def test_a_file_with_too_many_rows_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "COMPOSITION_ROWS", 100)
    assert "over the limit of 100 rows" in refusal(run, estimator=NAMED)


def test_a_file_that_arrives_or_changes_later_is_noticed(cli):
    def rerun():
        return cli("run", "stock.yaml", "--no-report", "--changed", "--out", "out").err

    write_run()
    rerun()
    Path("CompReport.sso").write_text(TEXT)
    assert "CompReport.sso is new" in rerun()
    assert "nothing changed" in rerun()
    Path("CompReport.sso").write_text(TEXT + "\n")
    assert "CompReport.sso changed" in rerun()


@needs_peer_data
def test_flatheads_samples_give_the_likelihood_of_its_report():
    folder = PEER_DATA / "ss3-flathead-2020"
    files = {
        "report": (folder / "Report.sso").as_posix(),
        "comp_report": (PEER_DATA / "author-flathead/CompReport.sso").as_posix(),
    }
    results = assess.run(write_run(estimator=files))
    nll = {
        source: sum(
            r["sample_size"] * r["observed"] * math.log(r["observed"] / r["predicted"])
            for r in rows
        )
        for (source,), rows in grouped(results.details["compositions"], "source").items()
    }
    # The likelihood by fleet, in Report.sso.
    stated = [54.2963, 50.0416, 147.418, 1531.49]
    sources = ["Fishery_length", "Fishery_age", "Survey_length", "Survey_age_at_length"]
    assert nll == approx(dict(zip(sources, stated, strict=True)), 1e-4)
    assert not results.warnings


WORDS = [
    "",
    "0",
    "-1",
    "1",
    "2",
    "2.5",
    "1e-300",
    "1e29",
    "1e400",
    "nan",
    "_",
    "NA",
    "x",
    "²",
    "\n",
]
WORDS += ["1 1", str(LAST), "99999999", "AGE", "LEN", "SIZE", "TAG1", "skip", "End_comp_data", "\0"]
FEW = [SAMPLES[1], SAMPLES[9], *SAMPLES[-2:]]


@pytest.mark.slow
@given(
    st.booleans(),
    st.randoms(use_true_random=False),
    st.lists(
        st.tuples(st.sampled_from(WORDS), st.sampled_from([1, 3, 99])), min_size=1, max_size=3
    ),
)
def test_any_damage_gives_a_result_or_a_clear_error(old, random, damage):
    """A word takes the place of a cell, in one row or down a column."""
    lines = [each.split(" ") for each in comp_report(FEW, old).split("\n")]
    for word, rows in damage:
        first = random.randrange(len(lines))
        column = random.randrange(len(lines[first]))
        for cells in lines[first : first + rows]:
            if column < len(cells):
                cells[column] = word
    text = "\n".join(map(" ".join, lines))
    try:
        results = run(text=text, old=old, samples=FEW, estimator=NAMED, harvest=None)
    except assess.InputError as error:
        assert str(error).startswith("CompReport.sso")
    else:
        save(results, Path("out"), documents=False)
        for declared, figure in figures_of(assess.read("out")):
            if Has.COMPOSITIONS in declared.needs or "{composition}" in declared.name:
                assert paint(figure.grid, Figure(), "")
