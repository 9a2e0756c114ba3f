"""No key, word or sign of a config is lost in silence."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import assess
from support import SURVEY, refusal

GOOD = (
    "name: Test\nassessment_year: 2018\nestimator:\n"
    "  method: random_effects\n  survey: survey.csv\n"
)
TIER5 = "harvest: {rule: tier5, natural_mortality: {dusky: 0.07, yelloweye: 0.02}}\n"


def load(text, model=None):
    Path("survey.csv").write_text(SURVEY)
    Path("stock.yaml").write_text(text, encoding="utf-8")
    return assess.load("stock.yaml", model)


def doubts(config):
    return [(each.code, each.subject.name) for each in config.yaml_file.warnings]


def alternative(changes, base=GOOD + TIER5):
    return load(f"{base}alternatives:\n  other: {changes}\n", "other")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("name: ", "name:\xa0"),
        ("method: ", "method:\t"),
        ("  survey", "\xa0\xa0survey"),
        ("rule: ", "rule:\u202f"),
        ("2018", "2018\xa0# a comment"),
        ("2018", "2018\t"),
    ],
)
def test_any_space_serves_where_yaml_needs_one(old, new):
    config = load((GOOD + TIER5).replace(old, new))
    assert config.settings == load(GOOD + TIER5).settings and not doubts(config)


def test_a_no_break_space_within_a_text_is_kept():
    assert load(GOOD.replace("Test", "Rockfish:\xa0dusky")).settings.name == "Rockfish:\xa0dusky"


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ("seed:2\nlabels: []", "line 6: put a space after the colon, as in `seed: 2`."),
        ("harvest: {rule: tier5, natural_mortality:0.07}", "as in `natural_mortality: 0.07`"),
        ("harvest: {rule: tier3, expected_catch: {2025: 9,500}}", "no comma, as 9500."),
        ("harvest: {rule: tier3, expected_catch: {2025: 1,250,000}}", "comma, as 1250000."),
        (
            "harvest: {rule: tier5, natural_mortality: 0,05}",
            "0,05 ends the value. Write it with no comma, as 0.05.",
        ),
        ("harvest: {rule: tier5, natural_mortality: 5%}", "write 5% as the fraction 0.05"),
        ("harvest: {rule: carried_over, source: A, ofl: [1,250, 9]}", "1,250 was read as two"),
        ("harvest: {rule: carried_over, ofl: 9, source: Report, 2022}", "text with a comma"),
        ("harvest: {rule: tier3, expected_catch: {2025: 9, 2025.0: 8}}", "is repeated"),
        ("catch_as_of: 20241012", "that is, 2024-10-12"),
        ("catch_as_of: 1728691200", "is a number, not a date"),
        ("catch_as_of: 2024\u201310\u201312", "(en dash)"),
        ("catch: \u201csurvey.csv\u201d", "Type straight quotation marks"),
        ("labels: \u201cDraft: one\u201d", "Type straight quotation marks"),
        ("units: kt\u200b\u200bx", "invisible character"),
        ("seed: 2.5", "not a whole number"),
        ("seed: 12:30", "not a whole number"),
    ],
)
def test_a_slip_is_refused_by_its_cause(added, message):
    problems = refusal(load, GOOD + added)
    assert message in problems and "too small" not in problems


@pytest.mark.parametrize(
    ("typed", "meant"), [("010", 10.0), ("1_000", 1e3), ("1e3", 1e3), ("+5", 5.0), ("-0", 0.0)]
)
def test_a_number_is_decimal(typed, meant):
    config = load(GOOD + f"harvest: {{rule: carried_over, source: A, ofl: {typed}}}")
    assert str(config.settings.harvest.ofl) == str(meant)


CARRIED = "harvest:\n  rule: carried_over\n  ofl: 100\n"


@pytest.mark.parametrize(
    ("added", "code", "subject"),
    [
        ("labels:\n  - Area #2", "misread-setting", "labels.0"),
        (CARRIED + "  source: The largest # of fish", "misread-setting", "harvest.source"),
        (CARRIED + "  source: |\n    Old.\n    abc: 50", "misread-setting", "harvest.source"),
        (CARRIED + "  source: Old\n    abc:50", "misread-setting", "harvest.source"),
        ("distinct:\n  \u2013 West\n  \u2013 East", "misread-setting", "distinct"),
        ("labels:\n  - Draft\n   - Made up", "misread-setting", "labels.0"),
        (
            "apportionment: {method: recent_surveys, weights: [1,100, 2]}",
            "misread-setting",
            "apportionment.weights",
        ),
        ("catch: # survey.csv", "unused-setting", "catch"),
        ("catch_as_of: 2018-10-01", "unused-setting", "catch_as_of"),
        ("report: {indices: {trawl: A title}}", "unused-setting", "report.indices.trawl"),
        ("  zeros: {constant: 1}", "unused-setting", "estimator.zeros.constant"),
        ("  extra_cv_form: quadrature", "unused-setting", "estimator.extra_cv_form"),
        (
            "catch: survey.csv\nfull_year_catch: {amount: 5, years: 2}",
            "unused-setting",
            "full_year_catch.years",
        ),
    ],
)
def test_what_is_typed_and_not_held_is_warned_of(added, code, subject):
    assert doubts(load(GOOD + added)) == [(code, subject)]


@pytest.mark.parametrize(
    "added",
    [
        'labels: ["Area #2"]',
        "labels:\n  - Draft #2024 version\n  - Other #a note\n  - Third  #3",
        "seed: 2 #1 was used before",
        "catch: survey.csv #2",
        "catch: null",
        "report: {indices: {survey: A title}}",
        "apportionment: {method: recent_surveys, weights: [4,6,9]}",
        "areas: {All: [610,620, 630]}",
        CARRIED + "  source: See\n    https://example.org/a",
        "  extra_cv_form: quadrature\nalternatives: {wide: {estimator: {extra_cv: true}}}",
    ],
)
def test_ordinary_typing_is_quiet(added):
    assert not doubts(load(GOOD + added))


def test_a_run_gives_the_warning_and_its_config_can_accept_it():
    text = GOOD.replace("Test", "Area #2")
    assert "line 1, name: '#2' was read as a comment" in assess.run(load(text)).warnings[0]
    text += "accept: [{code: misread-setting, subject: name, reason: It is a comment.}]"
    assert not assess.run(load(text)).warnings


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("{harvest: {natural_mortality:0.07}}", "put a space after the colon"),
        ("{harvest: {natural_mortality: {dusky: 0,09}}}", "the comma in 0,09"),
        ("{harvest: {natural_mortalty: null}}", "Did you mean 'natural_mortality'?"),
        ("{harvest: {natural_mortality: {duskey: null}}}", "to remove. Did you mean 'dusky'?"),
        ("{members: {dusky: null}}", "no such entry to remove"),
        ("{harvest: {natural_mortality: {Dusky: 9}}}", "9 is too large"),
    ],
)
def test_an_alternatives_slip_is_refused_on_its_own_line(changes, message):
    problem = refusal(alternative, changes)
    assert problem.startswith("stock.yaml, line 8") and message in problem


def test_changed_drops_a_warning_once_its_slip_is_corrected(cli):
    for added, warnings in (("catch:", 1), ("catch: null", 0)):
        load(GOOD + added)
        assert cli("run", "stock.yaml", "--changed", "--no-report", "--out", "out").code == 0
        assert len(assess.read("out").warnings) == warnings


def test_null_removes_a_key_quietly_and_any_other_removal_is_warned_of():
    removed, empty = alternative("{harvest: null}"), alternative("{harvest: }")
    assert removed.settings.harvest is None and not doubts(removed)
    assert empty.settings.harvest is None and doubts(empty) == [("unused-setting", "harvest")]
    in_vain = alternative("{estimator: {extra_cv: null}}")
    assert in_vain.settings == in_vain.with_model("base").settings
    assert doubts(in_vain) == [("unused-setting", "estimator.extra_cv")]
    assert not doubts(in_vain.with_model("base"))


@given(st.tuples(*(st.sampled_from([letter, letter.upper()]) for letter in "dusky")).map("".join))
def test_an_alternative_finds_a_name_in_any_letter_case(name):
    def mortality(value):
        changes = f"{{harvest: {{natural_mortality: {{{name}: {value}}}}}}}"
        return alternative(changes).settings.harvest.natural_mortality

    assert mortality(0.09) == {"dusky": 0.09, "yelloweye": 0.02}
    assert mortality("null") == {"yelloweye": 0.02}


def test_an_alternative_adds_to_a_rule_that_was_named_alone():
    config = alternative("{harvest: {statistic: maximum}}", GOOD + "harvest: tier6\n")
    assert (config.settings.harvest.rule, config.settings.harvest.statistic) == ("tier6", "maximum")
