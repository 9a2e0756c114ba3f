"""An update, a `last_run` and earlier assessments, against this stock."""

import shutil
from pathlib import Path

import pytest
import yaml

import assess
from made_up import LAST_SURVEY, TIER5, Fish, Y, audit_line, codes, run_tables, yearly
from support import edit, refusal, write_stock

CATCH = [310, 420, 380, 290, 150]
SURVEY = [9000, 8200, 9900, 10_400, 10_000]


def tables(catch=CATCH, survey=SURVEY, more=()):
    rows = [(year, value, 0.1) for year, value in yearly("biomass", survey)[1:]]
    found = {"survey": [("year", "biomass", "cv"), *rows]}
    return found | ({"catch": yearly("catch", [*catch, *more], Y + len(more))} if catch else {})


def accept(harvest=TIER5, **config):
    config = {"name": "Dusky", "assessment_year": Y, "estimator": LAST_SURVEY} | config
    path = write_stock(tables(), "old", catch="catch.csv", harvest=harvest, **config)
    return assess.run(path, out="accepted", report=False)


def update(catch=CATCH, survey=SURVEY, **config):
    config = {"name": "Dusky", "update_of": "accepted", "harvest": TIER5} | config
    return run_tables(tables(catch, survey, [200]), assessment_year=Y + 1, **config)


def following(catch=CATCH, survey=SURVEY, **config):
    last = {"update_of": None, "estimator": LAST_SURVEY, "report": {"last_run": "accepted"}}
    return update(catch, survey, **last | config)


def times(factor, values):
    return [factor * value for value in values]


def test_an_update_with_the_kept_runs_data_may_have_any_title():
    accept()
    for same in ({}, {"catch": times(1.02, CATCH)}, {"catch": None, "estimator": LAST_SURVEY}):
        results = update(name="Autumn projection", **same)
        assert not results.warnings and results.estimates.value("ofl", year=Y + 2) == 1000


def test_the_published_ofl_tells_the_stock_too():
    accept()
    Path("specs.csv").write_text(f"year,ofl\n{Y + 1},1000\n")
    results = update(None, name="Autumn projection", specifications="specs.csv")
    assert audit_line(results, "The accepted run")[1].startswith(
        "Its OFL agrees with this stock's."
    )


def test_an_update_with_other_data_is_queried_whatever_its_title(cli):
    accept()
    assert codes(update(times(2, CATCH))) == ["other-stock-data"]
    message = refusal(update, times(2, CATCH), name="Perch")
    assert (
        "update_of: the accepted run is of 'Dusky', and this stock is 'Perch', and the catch"
        in message
    )
    assert cli("check", "stock.yaml").code == 2


def test_with_no_data_the_name_decides():
    accept()
    assert not update(None).warnings
    assert "One stock's fit cannot set the limits of another stock" in refusal(
        update, None, name="Perch"
    )
    assert codes(following(None, times(1.1, SURVEY), name="Perch")) == ["other-stock-name"]


def test_a_last_run_is_of_this_stock():
    accept()
    assert not following(name="Renamed").warnings
    assert not following(survey=times(1.4, SURVEY), name="A new index").warnings
    message = refusal(following, times(2, CATCH), times(2, SURVEY), name="Perch")
    assert "report.last_run: the last run is of 'Dusky'" in message


def test_a_last_run_in_another_unit_is_converted():
    accept()
    results = following(times(1000, CATCH), times(1000, SURVEY), name="In kg", units="kg")
    assert audit_line(results, "The last run")[0] == "passed"
    assert (
        "100% of the last run's OFL for 2022, 1,000,000 kg"
        in audit_line(results, "OFL against the previous OFL")[1]
    )


def test_a_last_run_that_is_added_to_a_finished_run_is_audited(cli):
    accept()
    following(times(2, CATCH), times(2, SURVEY), name="Perch", report={})
    assert cli("run", "stock.yaml", "--no-report", "--out", "out").code == 0
    edit("stock.yaml", "report: {}", "report: {last_run: accepted}")
    assert cli("run", "stock.yaml", "--no-report", "--out", "out").code == 2


@pytest.mark.parametrize(
    ("then", "now", "words"),
    [
        ({"survey_catchability": 1.2}, {}, "`survey_catchability` (1.2 then, unset now)"),
        ({}, {"natural_mortality": 0.11}, "`natural_mortality` (0.1 then, 0.11 now)"),
        (
            {"recommended_abc": {"fraction": 0.8, "reason": "Risk."}},
            {},
            "`recommended_abc.fraction`",
        ),
        ({"recommended_abc": {"amount": 500, "reason": "Risk."}}, {}, "`recommended_abc.amount`"),
        ({}, {"rule": "tier4", "f35": 0.1, "f40": 0.08}, "`rule` (tier5 then, tier4 now)"),
    ],
)
def test_each_change_of_the_rule_is_warned_of(then, now, words):
    accept(TIER5 | then)
    results = update(harvest=TIER5 | now)
    assert codes(results) == ["other-rule"] and words in results.warnings[0]


def test_what_is_restated_each_year_is_no_change_of_the_rule():
    accept(TIER5 | {"recommended_abc": {"amount": 500, "reason": "Risk."}})
    assert not update(
        harvest=TIER5 | {"recommended_abc": {"amount": 520, "reason": "Less."}}
    ).warnings


def test_a_setting_of_the_estimator_that_an_update_ignores_is_warned_of():
    accept()
    results = update(estimator=LAST_SURVEY | {"weighting": "equal"})
    assert codes(results) == ["unused-setting"] and "(last then, equal now)" in results.warnings[0]


@pytest.mark.parametrize(("year", "expected"), [(Y + 1, []), (Y + 2, ["other-rule"])])
def test_a_dropped_expected_catch_matters_only_until_its_catch_is_known(year, expected):
    Fish().run(expected_catch={year: 9000})
    assess.run("stock.yaml", out="accepted", report=False)
    config = yaml.safe_load(Path("stock.yaml").read_text())
    del config["harvest"]["expected_catch"]
    config |= {"assessment_year": Y + 1, "update_of": "accepted"}
    Path("stock.yaml").write_text(yaml.safe_dump(config))
    with Path("catch.csv").open("a") as file:
        file.write(f"{Y + 1},9000\n")
    assert codes(assess.run("stock.yaml")) == expected


@pytest.mark.parametrize("group", ["Slow", "326", "2010"])
def test_a_species_code_in_a_changed_key_is_not_taken_for_a_past_year(group):
    def rule(mortality):
        return {"rule": "tier5", "weighted_mortality": {"groups": {group: mortality, "Fast": 0.1}}}

    rows = [(Y, species, 3000, 0.1) for species in (group, "Fast", "Rest")]
    survey = {"survey": [("year", "species", "biomass", "cv"), *rows]}
    path = write_stock(survey, "old", assessment_year=Y, estimator=LAST_SURVEY, harvest=rule(0.05))
    assess.run(path, out="accepted", report=False)
    results = run_tables({}, assessment_year=Y + 1, update_of="accepted", harvest=rule(0.07))
    assert "other-rule" in codes(results)


def test_the_estimators_other_tables_are_held_against_the_kept_runs(cli):
    Fish().run(expected_catch={Y + 1: 9000})
    assess.run("stock.yaml", out="accepted", report=False)
    edit("stock.yaml", f"assessment_year: {Y}", f"assessment_year: {Y + 1}\nupdate_of: accepted")
    edit("stock.yaml", f"{Y + 1}: 9000", f"{Y + 2}: 9500")
    edit("stock.yaml", "simulations: 2", "simulations: 3")
    with Path("catch.csv").open("a") as file:
        file.write(f"{Y + 1},9000\n")
    shutil.move("population.csv", "moved.csv")
    edit("stock.yaml", "population.csv", "moved.csv")
    assert not assess.run("stock.yaml", out="out", report=False).warnings

    edit("moved.csv", "1,90,", "1,60,")
    done = cli("run", "stock.yaml", "--no-report", "--out", "out", "--changed")
    assert "moved.csv: the population is new or has changed since the accepted run" in done.err


def test_revised_catch_that_moves_an_updates_tier_6_limit_is_warned_of():
    rule = {"rule": "tier6", "years": [Y - 4, Y - 1]}
    accept(rule, estimator=None)
    assert not update([*CATCH[:-1], 400], harvest=rule).warnings
    results = update([450, *CATCH[1:]], harvest=rule)
    assert "385 t, is 110% of the accepted run's OFL for 2022, 350 t" in results.warnings[0]


def with_earlier(values, first=Y - 3):
    rows = [("2018", year, value) for year, value in enumerate(values, first)]
    earlier = {"earlier": [("assessment", "year", "biomass"), *rows]}
    estimator = {"method": "random_effects", "survey": "survey.csv"}
    given = tables(None, [9000, 5200, 12_900, 7400, 10_000]) | earlier
    return run_tables(given, estimator=estimator, earlier_assessments="earlier.csv")


@pytest.mark.parametrize(
    ("values", "first", "words"),
    [
        ([5.2, 12.9, 7.4], Y - 3, "is typically 0.09"),
        ([5.2, 12.9, 7.4], Y - 30, "is typically 0.08"),
        ([5200, 12_900_000, 7400], Y - 3, "times this assessment's in 2018"),
    ],
)
def test_an_earlier_assessment_in_another_unit_is_named(values, first, words):
    (warning,) = with_earlier(values, first).warnings
    assert (
        warning.startswith("earlier.csv: the biomass of the assessment '2018'") and words in warning
    )
    assert not with_earlier([11_000, 20_000, 16_000], first).warnings
