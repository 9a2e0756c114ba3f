import json
import pickle
from pathlib import Path

import jsonschema
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import assess
from assess.config.overlay import overlay
from assess.config.schema import json_schema
from assess.config.yaml_file import parse_yaml
from support import ROOT, SURVEY, edit, refusal, write_stock

GOOD = (
    "name: Test\nassessment_year: 2018\nestimator:\n"
    "  method: random_effects\n  survey: survey.csv\n"
)


def load(text, encoding="utf-8", model=None):
    Path("survey.csv").write_text(SURVEY)
    Path("stock.yaml").write_bytes(text.encode(encoding, "replace"))
    return assess.load("stock.yaml", model)


def test_all_of_a_files_errors_come_at_once_with_line_key_and_fix():
    text = """name: Test
assessment_year: 20x8
estimator:
  method: random_effects
  survey: survy.csv
  proces_error: shared
  zeros: tweedy
harvest: {rule: tier5, natural_mortality: -1}
name: Again
alternatives:
  other:
    harvest: {rule: teir4}
"""
    expected = [
        "line 2, assessment_year: '20x8' is not a whole number",
        (
            "line 5, estimator.survey: there is no file 'survy.csv' "
            "(relative to the config). Did you mean 'survey.csv'?"
        ),
        "line 6, estimator.proces_error: this key is unknown. Did you mean 'process_error'?",
        "line 7, estimator.zeros: 'tweedy' is not an option. Did you mean 'tweedie'?",
        "line 8, harvest.natural_mortality: -1 is too small",
        "line 9: the key `name` is repeated from line 1",
        "line 12, harvest.rule: 'teir4' is not a known rule. Did you mean 'tier4'?",
    ]
    lines = refusal(load, text).splitlines()
    assert len(lines) == len(expected)
    for line, start in zip(lines, expected, strict=True):
        assert line.startswith(f"stock.yaml, {start}")


def test_misspelt_stocks_and_models_suggest_the_nearest():
    assert "Did you mean 'bsai_shortraker'?" in refusal(assess.load, "bsai_shortrakr")
    assert "Did you mean 'half_weight'?" in refusal(
        assess.load, "multi_index_example", "half_wieght"
    )


def test_a_local_config_comes_before_a_bundled_one():
    write_stock(folder="configs").rename("configs/bsai_shortraker.yaml")
    assert assess.load("bsai_shortraker").config.name == "Test"


def test_overlays_merge_remove_and_replace():
    base = {"a": {"method": "x", "keep": 1, "drop": 2}, "b": {"rule": "y", "old": 3}, "c": [1, 2]}
    changes = {"a": {"drop": None, "new": 4}, "b": {"rule": "z"}, "c": [3]}
    assert overlay(base, changes) == {
        "a": {"method": "x", "keep": 1, "new": 4},
        "b": {"rule": "z"},
        "c": [3],
    }


def test_an_overlay_keeps_what_a_shorthand_said():
    text = GOOD + "  zeros: tweedie\nalternatives:\n  wide: {estimator: {zeros: {cv: 2}}}\n"
    zeros = load(text, model="wide").config.estimator.zeros
    assert (zeros.method, zeros.cv) == ("tweedie", 2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("path", [r"tables\new.csv", r'"tables\new.csv"', r'"tables\\new.csv"'])
def test_configs_from_windows_editors(encoding, path):
    Path("tables").mkdir()
    Path("tables/new.csv").write_text(SURVEY)
    text = GOOD.replace("Test", "Côte").replace("survey.csv", path)
    text += "areas: {NO: West, 541: [East, 010]}\nharvest: {rule: tier5, natural_mortality: 1e-3}\n"
    config = load(text.replace("\n", "\r\n"), encoding).config
    assert (config.name, config.estimator.survey.file) == ("Côte", "tables/new.csv")
    assert config.areas == {"NO": ["West"], "541": ["East", "010"]}
    assert config.harvest.natural_mortality == 0.001


@pytest.mark.parametrize(
    ("line", "path"),
    [
        (r'catch: "\\server\share\catch.csv"', "//server/share/catch.csv"),
        (r'catch: "\\\\server\\share\\catch.csv"', "//server/share/catch.csv"),
        (r'catch: "\\server/share/catch.csv"', "//server/share/catch.csv"),
        (r'catch: "\data\catch.csv"', "/data/catch.csv"),
        (r'catch: "\\data\\catch.csv"', "/data/catch.csv"),
        (r'catch: "C:\\data\catch.csv"', "C:/data/catch.csv"),
        (r'update_of: "\\server\accepted\rockfish"', "//server/accepted/rockfish"),
        (r'update_of: "..\accepted\rockfish\"', "../accepted/rockfish/"),
    ],
)
def test_windows_paths_in_double_quotes(line, path):
    assert list(parse_yaml(line, "stock.yaml").data.values()) == [path]


def test_a_guessed_encoding_is_named_where_it_matters():
    (warning,) = map(str, load(GOOD.replace("Test", "Côte"), "mac_roman").yaml_file.warnings)
    assert "line 1" in warning and "Windows-1252" in warning and "name: C™te" in warning
    assert not load(GOOD.replace("Test", "Côte")).yaml_file.warnings
    assert not load(GOOD + "# Côte\nseed: 2  # Côte\n", "cp1252").yaml_file.warnings
    assert "Windows-1252" in refusal(load, GOOD.replace("survey.csv", "côte.csv"), "mac_roman")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_one_pasted_character_does_not_garble_a_name(encoding):
    load(GOOD.replace("Test", "Côte"), encoding)
    with Path("stock.yaml").open("ab") as file:
        file.write("# 5 °C\n".encode("cp1252"))
    assert assess.load("stock.yaml").config.name == "Côte"


def test_a_list_of_merges_follows_yaml():
    text = "a: &a {x: one, y: one}\nb: &b {y: two, z: two}\nc: {x: own, <<: [*a, *b]}\nd: {<<: *b}"
    assert parse_yaml(text, "stock.yaml").data == yaml.safe_load(text)
    assert "line 6: `<<` merges blocks of keys" in refusal(load, GOOD + "<<: [seed]")


def test_a_place_travels_without_a_path():
    stock = load(GOOD + "alternatives:\n  other:\n    seed: 2\n", model="other")
    pickled = pickle.dumps(stock.place)
    assert b"pathlib" not in pickled
    assert pickle.loads(pickled)("seed") == "stock.yaml, line 8, seed"


def test_the_signature_covers_every_models_tables_and_kept_runs():
    assess.run(write_stock(), out="kept", report=False)
    alternatives = {
        "indexed": {"estimator": {"indices": {"longline": "index.csv"}}},
        "update": {"update_of": "kept"},
    }
    stock = assess.load(write_stock({"index": SURVEY}, alternatives=alternatives))
    signatures = {stock.signature(), stock.with_model("indexed").signature()}
    assert len(signatures) == 1
    for file in ("index.csv", "survey.csv", "kept/estimates.csv"):
        edit(file, "2010", "2009")
        signatures.add(stock.signature())
    assert len(signatures) == 4


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a config"),
        (GOOD + "format: 2", "format 2, and this version of assess reads up to format 1"),
        (GOOD + "\tseed: 1", "line 6: a tab is used here"),
        (GOOD + "seed: true", "write a number here"),
        (GOOD + "---\nseed: 2\n", "a second YAML document"),
        (GOOD + "seed: !!python/object/apply:os.getcwd []", "tags are not used"),
        (GOOD + "areas: {A: [West], B: [West]}", "listed twice"),
        (GOOD + "harvest: {rule: tier3}", "needs numbers at age"),
        (GOOD + "labels: &loop [*loop]", "refers to &loop, which is not defined"),
        ("name: Test\nassessment_year: 2018", "add `estimator`"),
        (LAUGHS, "over the limit"),
        ("a: " + "[" * 5000, "nested deeper"),
        ("#" * 1_000_001, "over the limit of 1 MB"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_configs_are_refused_by_cause(text, message):
    assert message in refusal(load, text)


@given(
    st.integers(0, len(GOOD)),
    st.integers(0, 12),
    st.text("{}[]:,-&*!|>'\"\\#\n\t 01ae.?%\x00é", max_size=8),
)
def test_any_damage_gives_a_config_or_a_clear_error(position, cut, inserted):
    try:
        assert load(GOOD[:position] + inserted + GOOD[position + cut :]).config.estimator.survey
    except assess.InputError as error:
        assert str(error).startswith("stock.yaml")


def test_the_schema_accepts_our_configs_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json_schema())
    examples = [*(ROOT / "configs").glob("*.yaml"), *(ROOT / "cli").rglob("example/stock.yaml")]
    for path in examples:
        # As an editor's YAML 1.2 reads it: 1e-5 is a number, and dates and keys are text.
        text = path.read_text(encoding="utf-8").replace("1e-5", "1.0e-5")
        validator.validate(json.loads(json.dumps(yaml.safe_load(text), default=str)))
    assert len(examples) == 14
    assert not validator.is_valid(yaml.safe_load(GOOD + "  proces_error: shared"))
