"""After an edit, an evaluation keeps only numbers that it would give if it were made again."""

from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from lxml import html
from pytest import approx

import assess
from assess.cycle.joining import joined
from shown import shown
from support import RANDOM_EFFECTS, TIER5, edit, example, write_stock

SHARED = RANDOM_EFFECTS | {"process_error": "shared"}
EACH = {"alternatives": {"each": {"estimator": {"process_error": "by_stratum"}}}}
OPTIONS = {
    "retro": ["--peels", 1],
    "profile": ["process_error_sd", "--points", 3],
    "jitter": ["--starts", 2],
    "simulate": ["--replicates", 2],
    "compare": [],
}
LOWERED = {"recommended_abc": {"fraction": 0.8, "reason": "Few young fish."}}


def write(**config):
    return write_stock(**{"estimator": SHARED, "harvest": TIER5} | EACH | config)


def evaluate(cli, kind, path, *options, out="evaluation"):
    done = cli(kind, path, *options, "--no-report", "--jobs", 1, "--out", out)
    assert done.code == 0, done.err
    return assess.read(out)


def assert_none_is_stale(kept, fresh):
    """But for a simulation's measures, which are shown from its details."""
    now = {row.key: row.estimate for row in fresh.estimates}
    for row in kept.estimates:
        if row.quantity not in ("median_bias", "mean_bias", "coverage"):
            assert row.estimate == approx(now[row.key]), row
    for name in ("performance", "replicates"):
        assert all(row in fresh.details[name] for row in kept.details.get(name, []))


def limits_in(results):
    return [name for name in ("ofl", "abc") if results.estimates.select(name)]


@pytest.mark.parametrize("kind", OPTIONS)
@pytest.mark.parametrize(
    ("config", "limits"),
    [
        ({"harvest": TIER5 | {"natural_mortality": 0.06}}, []),
        ({"harvest": TIER5 | LOWERED}, ["ofl"]),
        ({"apportionment": "recent_surveys"}, ["ofl", "abc"]),
    ],
    ids=["rule", "abc", "shares"],
)
def test_an_edit_of_the_advice_withholds_only_what_it_moves(cli, kind, config, limits):
    old = evaluate(cli, kind, write(), *OPTIONS[kind])
    kept, withheld = joined(old, assess.run(write(**config)))
    fresh = evaluate(cli, kind, "stock.yaml", *OPTIONS[kind])
    assert_none_is_stale(kept, fresh)
    assert limits_in(kept) == limits
    assert kept.estimates.select("nll") == old.estimates.select("nll")
    is_whole = kind == "retro" or ("abc" in limits and kind != "compare")
    assert bool(withheld) != is_whole
    assert ("The highest" in kept.facts["verdict"]) == (kind == "compare" and "abc" in limits)


def test_an_edit_of_the_fit_or_its_data_leaves_it_out(cli):
    old = evaluate(cli, "retro", write(), *OPTIONS["retro"])
    assert joined(old, assess.run(write(estimator=RANDOM_EFFECTS))) is None
    path = write()
    edit("survey.csv", "8200", "8300")
    assert joined(old, assess.run(path)) is None


def test_tables_that_the_fit_and_its_rule_do_not_use_change_nothing(cli):
    old = evaluate(cli, "profile", write(), *OPTIONS["profile"])
    tables = {"catch": "year,catch\n2017,250\n2018,120\n", "past": "year,ofl\n2017,520\n"}
    run = assess.run(write(tables=tables, catch="catch.csv", specifications="past.csv"))
    kept, withheld = joined(old, run)
    assert list(kept.estimates) == list(old.estimates) and not withheld


def test_a_comparison_follows_its_alternatives_and_a_sequence_its_abcs(cli):
    old = evaluate(cli, "compare", write())
    sequence = evaluate(cli, "compare", "stock.yaml", "--bridge", "base,each")
    own_rule = {"each": EACH["alternatives"]["each"] | {"harvest": {"natural_mortality": 0.06}}}
    run = assess.run(write(alternatives=own_rule))
    assert not limits_in(joined(old, run).evaluation) and joined(sequence, run) is None
    assert joined(old, assess.run(write(alternatives=None))) is None


def test_an_evaluation_with_no_stages_joins_only_its_own_config(cli):
    old = evaluate(cli, "retro", write(), *OPTIONS["retro"])
    older = replace(old, facts={k: v for k, v in old.facts.items() if k != "stages"})
    assert joined(older, assess.run("stock.yaml")).evaluation is older
    assert joined(older, assess.run(write(harvest=TIER5 | LOWERED))) is None


def expecting(path, config, catch):
    config["harvest"] |= {"expected_catch": {config["assessment_year"] + 1: catch}}
    path.write_text(yaml.safe_dump(config))
    return path


def test_an_expected_catch_moves_only_the_later_years_and_its_own_warning_goes(cli):
    path, config = example("numbers_at_age")
    config["alternatives"] = {"other": {"harvest": {"sea_lion_prey": True}}}
    old = evaluate(cli, "compare", expecting(path, config, 1))
    kept, _ = joined(old, assess.run(expecting(path, config, 15_000)))
    fresh = evaluate(cli, "compare", path)
    assert_none_is_stale(kept, fresh)
    assert shown(kept, "comparison") == shown(fresh, "comparison")
    second = {"scenario": "base", "year": old.year + 2}
    assert old.estimates.value("abc", **second) > fresh.estimates.value("abc", **second)
    assert "tiny" in " ".join(old.warnings) and not kept.warnings


@pytest.mark.slow
def test_in_tier_1_an_expected_catch_can_move_the_first_limits(cli):
    assert cli("new", "sole", "--from", "two_sex_example").code == 0
    path = Path("configs/sole.yaml")
    old = evaluate(cli, "jitter", path, "--starts", 1)
    run = assess.run(expecting(path, yaml.safe_load(path.read_text()), 9000))
    assert not limits_in(joined(old, run).evaluation)


@pytest.mark.slow
def test_the_retrospective_and_the_profile_stay_in_the_chapter(cli):
    path, config = example("age_structured")
    profile = ("catchability", "--points", 3)
    evaluate(cli, "retro", expecting(path, config, 500), "--peels", 1, out="out/retro")
    old = evaluate(cli, "profile", path, *profile, out="out/profile")
    done = cli("run", expecting(path, config, 900), "--out", "out")
    words = " ".join(html.parse("out/report.html").getroot().text_content().split())
    assert "out/" not in done.err and "Mohn" in words and "ABC at each value of" in words
    assert_none_is_stale(
        joined(old, assess.read("out"))[0], evaluate(cli, "profile", path, *profile)
    )

    config["harvest"] |= LOWERED
    done = cli("run", expecting(path, config, 900), "--out", "out")
    words = " ".join(html.parse("out/report.html").getroot().text_content().split())
    assert "without its ABCs" in done.err and "ABC at each value of" not in words
    assert "Mohn" in words and "profile interval" in words
