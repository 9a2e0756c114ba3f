"""Evaluations of made-up Stock Synthesis runs, against the stocks that they were written from."""

import gzip
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.commands.app import _may_expand
from drawn import chart
from shown import command, shown
from ss_model import LAST, RECRUITS, Model
from ss_report import UNCONVERGED, moved_back, report, with_second, write_finished, write_run
from support import edit, example

FULL = Model()
M = "NatM_p_1_Fem_GP_1"
ESTIMATED_M = {f"{M} 0.3 _ -1 0.1 0.9 0.3 0.3 NA": f"{M} 0.3 3 1 0.1 0.9 0.3 0.3 OK"}


@pytest.fixture(autouse=True)
def stock():
    write_run(harvest={"rule": "tier3", "simulations": 2})


@pytest.fixture
def evaluate(cli):
    """The command's outcome, with its words on one line, and its results if it saved any."""

    def call(*arguments, runs="run*/Report.sso"):
        name, *rest = arguments
        done = cli(name, "stock.yaml", *rest, "--runs", runs, "--no-report", "--out", "out")
        words = " ".join((done.out + done.err).split()).replace("\\", "/")  # as on Windows
        return done.code, words, assess.read("out") if done.code == 0 else None

    return call


def errors_of(peel):
    """Its last estimates over the full run's, less one."""
    year, model = LAST - peel, Model(peel=peel)
    spawners = [m.females_output(m.numbers[year], year, m.f(year)) for m in (model, FULL)]
    biomass = [m.biomass(m.numbers[year]) for m in (model, FULL)]
    ratios = {"spawning_biomass": spawners[0] / spawners[1], "biomass": biomass[0] / biomass[1]}
    return {"recruitment": 0.1 * peel, "fishing_mortality": 0} | {
        k: v - 1 for k, v in ratios.items()
    }


def rhos(results):
    return {row.source: row.estimate for row in results.estimates.select("mohns_rho")}


def mean_errors(*peels):
    return approx({q: fmean(errors_of(p)[q] for p in peels) for q in errors_of(1)}, abs=1e-5)


@pytest.mark.parametrize("old", [False, True])
def test_mohns_rho_is_the_mean_error_of_the_peels_that_the_files_name(evaluate, old):
    """The oldest layout names none, so the data that each fits must show it."""
    write_run(old=old, harvest=None)
    for folder, peel in (("run_a", 4), ("run_b", 1), ("run_c", 2)):
        write_finished(folder, Model(peel=peel), old)
    _, words, results = evaluate("retro")
    assert rhos(results) == mean_errors(1, 2, 4)
    assert [(row["scenario"], row["year"], row["file"]) for row in results.details["refits"]] == [
        ("peel_1", 2019, "run_b/Report.sso"),
        ("peel_2", 2018, "run_c/Report.sso"),
        ("peel_4", 2016, "run_a/Report.sso"),
    ]
    assert max(results.estimates.series("biomass", scenario="peel_4")) == 2016
    assert "over 3 peels" in words and not results.warnings


def test_an_older_peel_whose_year_cannot_be_told_is_refused(evaluate):
    write_run(text=report(old=True, samples=[]), harvest=None)
    Path("run").mkdir()
    Path("run/Report.sso").write_text(report(Model(peel=2), old=True, samples=[]))
    code, words, _ = evaluate("retro")
    assert code == 2 and "run/Report.sso: this version does not name its peel" in words
    assert "any of 2018-2019" in words


def test_a_run_that_did_not_converge_is_marked_and_stops_nothing(evaluate):
    write_finished("run1", Model(peel=1), edits=UNCONVERGED)
    write_finished("run2", Model(peel=2))
    write_finished("run3", Model(peel=3), edits={"TOTAL 61.5": "TOTAL nan"})
    write_finished("run4", Model(peel=4), edits={"2e-05": "nan", " TIME 1 ": " TIME 1 nan "})
    Path("run5").mkdir()
    Path("run5/Report.sso").touch()
    _, words, results = evaluate("retro")
    assert rhos(results) == mean_errors(2) and "over 1 of 5 peels" in words
    table = shown(results, "retrospective")
    assert [row[0] for row in table.rows if "failed" in row] == [
        *("To 2019", "To 2017", "Unknown", "Unknown")
    ]
    assert "peel_1 (run1/Report.sso) failed. Stock Synthesis's final gradient is 0.5" in table.notes
    assert "Its report is empty" in table.notes


@pytest.mark.parametrize("arguments", [["retro"], ["jitter"], ["profile", "M"]])
def test_with_no_run_that_converged_there_is_no_result(evaluate, arguments):
    model = {"retro": Model(peel=1), "jitter": FULL, "profile": Model(female_m=0.2)}[arguments[0]]
    write_finished("run", model, edits=UNCONVERGED)
    code, words, _ = evaluate(*arguments)
    assert code == 3 and "run/Report.sso: Stock Synthesis's final gradient is 0.5" in words


def test_a_failed_run_is_never_taken_for_another_model_or_for_a_repeat(evaluate):
    write_finished("run1", Model(peel=1), edits=UNCONVERGED | {" 0.2 0.2 0 1": " 0.2 nan 0 1"})
    write_finished("run1_again", Model(peel=1))
    _, _, results = evaluate("retro")
    assert rhos(results) == mean_errors(1)
    assert [bool(row["failure"]) for row in results.details["refits"]] == [False, True]


def test_a_large_gradient_is_used_and_warned_of_once(evaluate):
    for peel in (1, 2):
        write_finished(f"run{peel}", Model(peel=peel), edits={"2e-05": "0.004"})
    _, _, results = evaluate("retro")
    (warning,) = results.warnings
    assert "2 had a final gradient above" in warning and "run1/Report.sso, run2/" in warning


OTHER_MODELS = [
    (Model(sexes=1), {}, "its count of sexes is 1, and not 2"),
    (Model(female_m=0.25), {}, f"it fixes {M} at 0.25, and not 0.3"),
    (FULL, {"1 1 Pot": "1 1 Longline"}, "its list of fleets is Trawl, Longline, Survey"),
    (FULL, {"3 Survey 2014 ": "3 Survey 2014 1"}, "its index differs in 2014"),
    (Model(survives=0.5), {}, "its catch differs in 2011"),
    (FULL, {"SR_LN(R0)": "SR_BH_steep"}, "it estimates SR_BH_steep; it does not have SR_LN(R0)"),
]


@pytest.mark.parametrize("kind", ["retro", "jitter"])
@pytest.mark.parametrize(("model", "edits", "reason"), OTHER_MODELS)
def test_a_run_of_another_model_is_refused_by_name(evaluate, kind, model, edits, reason):
    peel = int(kind == "retro")
    write_finished("run1", Model(peel=2 * peel))
    write_finished("run2", replace(model, peel=peel), edits=edits)
    code, words, _ = evaluate(kind)
    assert code == 2 and "run2/Report.sso: this is not the stock's model" in words
    assert reason in words and "run1" not in words


def test_a_run_that_does_not_suit_the_keys_is_refused_as_another_model_if_it_is_one(evaluate):
    write_run(estimator={"first_age": 1})
    Path("run").mkdir()
    Path("run/Report.sso").write_text(with_second("area", report(Model(peel=1))))
    assert "its count of areas is 2, and not 1" in evaluate("retro")[1]
    write_finished("run", Model(peel=1), edits={"Asel2 3 2015 1 1 1 x": "Asel2 3 2015 1 1 1 x nan"})
    code, words, _ = evaluate("retro")
    assert code == 2 and "run/Report.sso, line" in words


@pytest.mark.parametrize("floats", [0, 1])
def test_a_catchability_that_is_solved_for_may_differ_and_a_fixed_one_may_not(evaluate, floats):
    def with_q(value):
        row = f"5 LnQ_base_Survey(3) {value} _ -1 -9 9 {value} {value} NA _ No_prior"
        summary = f"INDEX_1\nFleet Link Float\n3 1 {floats}\n\nINDEX_2"
        return {"\n4 Main_RecrDev": f"\n{row}\n4 Main_RecrDev", "INDEX_2": summary}

    write_finished(".", FULL, edits=with_q(0.1))
    write_finished("run", Model(peel=1), edits=with_q(0.2))
    code, words, _ = evaluate("retro")
    assert (code, "it fixes LnQ_base_Survey(3) at 0.2" in words) == (
        (0, False) if floats else (2, True)
    )


def test_a_later_assessment_is_no_peel(evaluate):
    Path("run").mkdir()
    Path("run/Report.sso").write_text(moved_back(report(), -1))
    assert "it ends in 2021, after 2020" in evaluate("retro")[1]


def test_peels_with_other_weights_are_warned_of_and_jitters_are_refused(evaluate):
    reweighted = {"effN_mult_Agecomp 1 1 1": "effN_mult_Agecomp 0.4 1 1"}
    write_finished("run", Model(peel=1), edits=reweighted)
    assert "differ from the full run in the weights" in evaluate("retro")[2].warnings[0]
    write_finished("run", FULL, edits=reweighted)
    assert "it differs in the weights of the data" in evaluate("jitter")[1]


def test_the_full_run_among_the_peels_is_noted_and_a_repeated_peel_is_refused(evaluate):
    write_finished("run0", FULL)
    assert "none of these is a peel" in evaluate("retro")[1]
    write_finished("run1", Model(peel=1))
    _, words, results = evaluate("retro", runs="**/Report.sso")
    assert "run0/Report.sso is not a peel" in words and "own run is the base" in words
    assert rhos(results) == mean_errors(1)
    write_finished("run2", Model(peel=1))
    assert "end in 2019, as do those of run1/Report.sso" in evaluate("retro")[1]


@pytest.mark.parametrize("pattern", ["run?", "'run*/Report.sso*'", "run[12]/*", "{here}/run*"])
def test_a_pattern_may_name_folders_and_gzipped_files(evaluate, pattern):
    write_finished("run1", Model(peel=1))
    Path("run2").mkdir()
    Path("run2/Report.sso.gz").write_bytes(gzip.compress(report(Model(peel=2)).encode()))
    assert rhos(evaluate("retro", runs=pattern.format(here=Path.cwd()))[2]) == mean_errors(1, 2)


def test_patterns_may_be_several_and_lie_beside_the_config(cli):
    write_run(folder="stock", harvest=None)
    write_finished("stock/a [1]", Model(peel=1))
    write_finished("b", Model(peel=2))
    runs = ["--runs", "a [1]/Report.sso", "--runs", "b", "--runs", "b/*"]
    assert cli("retro", "stock", *runs, "--no-report", "--out", "out").code == 0
    assert rhos(assess.read("out")) == mean_errors(1, 2)


def test_typer_leaves_the_pattern_to_us_on_windows():
    assert _may_expand(["assess", "run", "*.yaml"])
    assert not _may_expand(["assess", "retro", "stock", "--runs", "retro*"])


@pytest.mark.parametrize(
    ("arguments", "runs", "message"),
    [
        (["retro"], "nowhere*", "no file matches 'nowhere*'"),
        (["retro"], "", "no file matches ''"),
        (["retro"], "r**n/x", "no file matches"),
        (["retro"], "empty", "there is no empty/Report.sso"),
        (["retro"], "*.yaml", "stock.yaml: this is not a Report.sso file"),
        (["retro"], "Report.sso", "only the stock's own run"),
        (["retro", "--peels", "10"], "run", "--peels sets refits"),
        (["jitter", "--spread", "1"], "run", "--spread sets refits"),
        (["profile", "M", "--prior-cv", "1"], "run", "--prior-cv sets refits"),
        (
            ["profile", "M"],
            "run",
            "not a profile over 'M': run/Report.sso. They vary no parameter",
        ),
        (["jitter"], "run", "its data end in 2019, and not 2020"),
    ],
)
def test_bad_options_are_refused(evaluate, arguments, runs, message):
    write_finished("run", Model(peel=1))
    Path("empty").mkdir()
    code, words, _ = evaluate(*arguments, runs=runs)
    assert code == 2 and message in words


def test_only_a_stock_synthesis_stock_takes_runs_and_it_is_told_so(cli):
    assert "--runs" in cli("retro", "stock.yaml").err
    done = cli("retro", example("surplus_production")[0], "--runs", "Report.sso")
    assert done.code == 2 and "whose method is `stock_synthesis`" in " ".join(done.err.split())


def write_profile(edits=None, offset=0):
    """A normal likelihood, about 0.3 with an SD of 0.02."""
    for number, m in enumerate((0.36, 0.24, 0.28, 0.32, 0.26, 0.34)):
        nll = 61.5 + offset + ((m - 0.3) / 0.02) ** 2 / 2
        write_finished(f"run{number}", Model(female_m=m, nll=nll), edits=edits)


@pytest.mark.parametrize("name", ["M", M.lower(), "natm"])
def test_a_profile_takes_its_values_from_the_files_and_has_the_normal_interval(evaluate, name):
    write_profile()
    write_finished("run9", Model(female_m=0.31, nll=1), edits=UNCONVERGED)
    for old, new in ESTIMATED_M.items():
        edit("Report.sso", old, new)
    _, words, results = evaluate("profile", name)
    assert f"{M} is estimated as 0.3. Its 95% profile interval runs from 0.2608 to 0.3392" in words
    curve = {m / 100: ((m - 30) / 2) ** 2 / 2 for m in range(24, 37, 2)}
    assert chart(results, f"profile_{M}").line("Total") == approx(curve)
    table = shown(results, f"profile_{M}")
    assert table.column("Change in NLL") == {
        **{"0.24": "4.50", "0.26": "2.00", "0.28": "0.50", "0.31": "n/a"},
        **{"0.32": "0.50", "0.34": "2.00", "0.36": "4.50"},
    }
    low, mean = Model(female_m=0.24), fmean(RECRUITS)
    numbers = low.advance(low.numbers[LAST], LAST, low.last_f, mean)
    b40 = 0.4 * mean * low.per_recruit(LAST, (0, 0))
    _, abc = low.limit(numbers, LAST, low.last_f, low.f_for_spr(LAST, 0.4), b40)
    assert results.estimates.value("abc", scenario="point_1", year=LAST + 1) == approx(abc, 5e-5)
    assert not results.warnings


def test_a_profile_that_beats_the_estimate_says_so(evaluate):
    write_profile(offset=-1)
    for old, new in ESTIMATED_M.items():
        edit("Report.sso", old, new)
    assert "A better fit lies at" in evaluate("profile", "M")[1]


def test_a_profile_with_other_weights_is_measured_from_its_own_best(evaluate):
    reweighted = {"effN_mult_Agecomp 1 1 1": "effN_mult_Agecomp 0.4 1 1"}
    write_profile(reweighted, offset=-30)
    _, words, results = evaluate("profile", "M")
    assert "A better fit" not in words and f"The best of these runs has {M} at 0.28" in words
    assert shown(results, f"profile_{M}").column("Change in NLL")["0.24"] == "4.00"
    assert "differ from the stock's own in the weights" in results.warnings[0]
    write_finished("run7", Model(female_m=0.2))
    assert "run7/Report.sso: it differs from run0/Report.sso in" in evaluate("profile", "M")[1]


def test_a_profile_refuses_a_run_that_moves_another_parameter_too(evaluate):
    write_profile()
    write_finished(
        "run7", Model(female_m=0.2), edits={"FracFemale_GP_1 0.5": "FracFemale_GP_1 0.6"}
    )
    code, words, _ = evaluate("profile", "M")
    assert code == 2 and "run7/Report.sso" in words and "fixes FracFemale_GP_1 at 0.6" in words
    assert f"They vary {M}, FracFemale_GP_1" in evaluate("profile", "R0")[1]


def test_a_jitter_counts_the_optima_to_the_digits_that_are_printed(evaluate):
    write_run(Model(nll=12345.6), harvest={"rule": "tier3", "simulations": 2})
    for number, nll in enumerate((12345.6, 12345.5, 12348.1)):
        write_finished(f"run{number}", Model(nll=nll))
    write_finished("run3", Model(nll=9), edits=UNCONVERGED)
    _, words, results = evaluate("jitter")
    tally = "Of 4 starts, 2 reached the run's optimum, 1 reached another"
    assert f"No start found a better optimum. {tally}" in words
    assert [row[:2] for row in shown(results, "jitter").rows] == [["0.000", "2"], ["2.500", "1"]]
    write_finished("run10", Model(nll=12340.6))
    (warning,) = evaluate("jitter")[2].warnings
    assert "start 5 (run10/Report.sso) is lower by 5" in warning


@pytest.mark.slow
def test_finished_runs_join_the_chapter(cli):
    write_finished("peel", Model(peel=1))
    write_finished("start", FULL)
    write_profile()
    assert cli("run", "stock.yaml", "--out", "out").code == 0
    for folder, *arguments in (("peel", "retro"), ("start", "jitter"), ("run*", "profile", "M")):
        name, *rest = arguments
        done = cli(name, "stock.yaml", *rest, "--runs", folder, "--out", f"out/{name}")
        assert "Added it to the report" in done.err
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Mohn", "No start found", "profile interval"))
    assert str(Path.cwd()) not in page


WORDS = ["", "0", "-1", "1", "2.5", "1e29", "1e400", "nan", "_", "NA", "x", "\n", "2019", "act"]
KINDS = {"retro": Model(peel=1), "jitter": FULL, "profile": Model(female_m=0.25)}
REPORTS = {kind: report(model) for kind, model in KINDS.items()}


@pytest.mark.slow
@given(
    st.sampled_from(list(KINDS)),
    st.randoms(use_true_random=False),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=4),
)
def test_any_damage_to_a_finished_run_gives_a_result_or_a_clear_error(kind, random, words):
    lines = [each.split(" ") for each in REPORTS[kind].split("\n")]
    # The rows at age are most of the file, and another test damages those.
    read = [cells for cells in lines if not {"x", "B", "M"} & {*cells}]
    for word in words:
        cells = random.choice(read)
        cells[random.randrange(len(cells))] = word
    Path("run.sso").write_text("\n".join(map(" ".join, lines)))
    arguments = [kind, "stock.yaml", *["M"] * (kind == "profile"), "--runs", "run.sso"]
    assert command(*arguments, "--no-report", "--out", kind) in (0, 2, 3)
