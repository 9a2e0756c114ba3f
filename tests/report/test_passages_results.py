"""The passages on convergence and the evaluations, and those that lead a reader to the tables."""

import re
from dataclasses import replace
from pathlib import Path

import assess
from assess.core.notices import Notice, about
from assess.report import nodes
from assess.report.chapter.exhibits import offered
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import part_names, written
from assess.report.contents import tables_of
from made_up import table
from report_runs import DRAWN, evaluated, pair, smoothed, surveyed, synthesis
from shown import passage, places


def test_a_fit_is_said_to_have_converged_only_if_its_gradient_and_hessian_show_it():
    assert passage(smoothed(), "evaluation") == (
        "The model converged: the gradient is near zero, the Hessian is positive definite and no "
        "parameter is on a bound."
    )
    said = passage(synthesis(edits={"Level: 2e-05": "Level: 0.003"}), "evaluation")
    assert said.startswith("The Hessian is positive definite and no parameter is on a bound. ")
    assert "final gradient is 0.003, above the usual" in said and "converged" not in said
    assert passage(surveyed(), "evaluation") == ""


def test_each_evaluation_gives_its_own_verdict_and_cites_its_own_tables():
    retro, jitter = (
        evaluated(smoothed, "retro", "--peels", 3),
        evaluated(smoothed, "jitter", "--starts", 3),
    )
    _, first, second = passage(smoothed(), "evaluation", [retro, jitter]).splitlines()
    (rho,) = places(3, retro.estimates.value("mohns_rho", source="biomass"))
    assert first.startswith(
        f"Retrospective analysis. Mohn's rho for biomass is {rho}, the mean over 3 peels"
    )
    assert first.endswith("See @tbl-retrospective.") and "Warning" not in first
    assert "Of 3 starts, 3 reached the run's optimum" in second and second.endswith("@tbl-jitter.")


def test_an_evaluation_whose_table_is_omitted_keeps_its_verdict():
    jitter = [evaluated(smoothed, "jitter", "--starts", 3)]
    said = passage(smoothed(), "evaluation", jitter, omitted=["tbl-jitter"])
    assert "Of 3 starts, 3 reached the run's optimum" in said
    assert passage(smoothed(), "evaluation", jitter) == f"{said} See @tbl-jitter."


def test_an_evaluations_own_warning_follows_its_verdict():
    later = {"assessment_year": 2022}
    retro = evaluated(smoothed, "retro", "--peels", 2, config=later)
    said = passage(smoothed(config=later), "evaluation", [retro])
    assert "\nWarning: There is no survey after 2020" in said and said.count("Warning") == 1


def test_an_evaluations_own_label_stands_before_its_warning():
    later = {"assessment_year": 2022, "labels": ["Draft"]}
    retro = evaluated(smoothed, "retro", "--peels", 2, config=later)
    retro = replace(retro, labels=[*retro.labels, "Not final"])
    said = passage(smoothed(config=later), "evaluation", [retro])
    assert "\nNot final.\nWarning: There is no survey after" in said and "Draft" not in said


def test_a_compared_models_warning_is_a_note_to_the_table_and_not_in_the_prose():
    config = {"alternatives": {"low": {"harvest": {"natural_mortality": 0.05}}}}
    run, compared = smoothed(config=config), evaluated(smoothed, "compare", config=config)
    notice = Notice("on-bound", about("x"), "a parameter is on its bound.").of("low")
    compared = replace(compared, notices=[notice])
    exhibits = offered(run, [compared], tables_of(run))
    said = nodes.words_of(written("evaluation", Context(run, [compared], exhibits, set())))
    assert "its bound" not in said and "give each model's warnings" in said
    assert "low: A parameter is on its bound." in exhibits["tbl-comparison"].notes
    omitted = [name for name in exhibits if name.startswith("tbl-comparison")]
    assert "\nWarning: low: A parameter" in passage(run, "evaluation", [compared], omitted)


def test_a_pointer_cites_only_the_tables_that_the_run_has_and_each_once():
    assert passage(pair(), "fishery") == (
        "The catch history is shown in @tbl-catch. "
        "Breakdowns of the catch are given in @tbl-catch-by-species and @tbl-catch-by-area."
    )
    said = passage(surveyed(), "fishery")
    assert "in @tbl-catch-by-area, @tbl-catch-by-gear, @" in said and "in @tbl-discards." in said
    assert passage(surveyed(), "distribution") == passage(surveyed(), "removals") == ""
    assert (
        "in @tbl-ofl-factors. The distribution of the OFL is shown in @tbl-ofl-distribution."
        in passage(pair(harvest=DRAWN), "distribution")
    )
    removals = surveyed({"other_removals": table("year,catch; 2018,1.25; 2019,14")})
    assert passage(removals, "removals").endswith("are given in @tbl-other-removals.")


def test_the_biomass_is_cited_in_one_table_only():
    assert " (@tbl-biomass). " in passage(smoothed(), "time-series")
    assert " (@tbl-mean-biomass)." in passage(pair(), "time-series")
    said = passage(synthesis(), "time-series")
    assert "Annual estimates are given in @tbl-population." in said and "@tbl-biomass" not in said


def test_every_part_that_an_exhibit_names_is_in_some_outline():
    files = Path(assess.__file__).parent.glob("report/**/*.md")
    outlines = " ".join(file.read_text(encoding="utf-8") for file in files)
    assert set(part_names()) == set(re.findall(r"{{part ([\w-]+)}}", outlines))
