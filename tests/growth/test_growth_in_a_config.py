"""A config that names its single fish, in place of the curves that `assess growth` prints."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

import assess
from simulated_fish import FISH, TABLES
from support import model_of, refusal, write_stock
from two_years import accept, age_structured, bridged, steps

FROM_FISH = {"specimens": "fish.csv", "lengths": "lengths.csv"}


def stock(tables=None, growth=FROM_FISH, **keys):
    own, config = age_structured()
    keys = {"growth": growth, "ageing_error": {"readings": "readings.csv"}} | keys
    return own | TABLES | (tables or {}), config | {"estimator": config["estimator"] | keys}


def written(*arguments, **keys):
    tables, config = stock(*arguments, **keys)
    return write_stock(tables, **config)


def test_the_run_is_that_of_the_blocks_that_the_command_prints(cli):
    ours = assess.run(written())
    both = ["--lengths", "lengths.csv", "--readings", "readings.csv", "--ages", "2,20"]
    assert cli("growth", "fish.csv", *both, "--out", "out", "--no-report").code == 0
    blocks = yaml.safe_load(Path("out/attachments/growth.yaml").read_text())["estimator"]
    typed = assess.run(written(**blocks))
    abc = typed.estimates.value("abc", year=2025)
    assert ours.estimates.value("abc", year=2025) == approx(abc, rel=1e-4)
    command = assess.read("out").estimates
    for quantity, source in (("l_infinity", "growth_specimens"), ("ageing_sd_oldest", "readings")):
        assert ours.estimates.value(quantity, source=source) == approx(command.value(quantity))


HEAVIER = [TABLES["fish"][0], *((age, length, 1.1 * weight) for age, length, weight in FISH)]


def test_new_specimens_change_the_weights_on_a_rerun_and_are_a_step_of_the_bridge(cli):
    tables, config = stock()
    accept(tables, **config)
    before = model_of("stock.yaml").data.population_weight
    assert cli("run", "stock.yaml", "--no-report").code == 0
    path = written({"fish": HEAVIER})
    assert "fish.csv changed" in cli("run", path, "--no-report", "--changed").err
    assert model_of(path).data.population_weight == approx(1.1 * before, rel=1e-5)
    bridge = bridged()
    assert bridge.facts["is_reproduced"] and list(steps(bridge))[2:] == ["growth_specimens"]


def test_the_weights_are_those_of_the_simulated_truth_in_any_unit_of_length():
    truth = 1e-5 * (60 * (1 - np.exp(-0.2 * (np.arange(2, 21) + 0.5)))) ** 3
    in_cm, in_mm = (
        model_of(written(growth=FROM_FISH | {"length_unit": unit})).data for unit in ("cm", "mm")
    )
    assert in_cm.population_weight[0, 0] / in_cm.biomass_per_gram / 1000 == approx(truth, rel=0.06)
    assert in_mm.population_weight == approx(in_cm.population_weight)
    assert in_mm.settings.growth.l_infinity == approx(600, rel=0.02)


def test_males_may_have_specimens_of_their_own():
    rows = [(*TABLES["fish"][0], "sex")]
    rows += [(*row, sex) for sex, own in (("F", FISH), ("M", HEAVIER[1:])) for row in own]

    def of(sex):
        return FROM_FISH | {"specimens": {"file": "fish.csv", "where": {"sex": sex}}}

    model = model_of(written({"fish": rows}, of("F") | {"male": of("M")}, sexes=2))
    females, males = model.data.population_weight
    assert males == approx(1.1 * females, rel=1e-5)


def test_fish_of_later_years_are_left_out():
    rows = [(*TABLES["fish"][0], "year"), *((*row, 2024) for row in FISH)]
    usual = model_of(written({"fish": rows})).data.population_weight
    later = model_of(written({"fish": [*rows, *((*row, 2025) for row in HEAVIER[1:])]}))
    assert later.data.population_weight == approx(usual)


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"growth": FROM_FISH | {"k": 0.2}}, "`k` is fitted to the `specimens`"),
        (
            {"growth": {"k": 0.2, "length_weight": [1e-5, 3]}},
            "add `l_infinity`, or the `specimens`",
        ),
        (
            {"growth": {"l_infinity": 9, "k": 1, "lengths": "lengths.csv"}},
            "is used only with `specimens`",
        ),
        ({"ageing_error": {"readings": "readings.csv", "sd": [1, 1]}}, "or else `readings`"),
        ({"tables": {"fish": [row[:2] for row in TABLES["fish"]]}}, "no aged fish has a weight"),
    ],
)
def test_a_doubtful_block_is_refused(keys, problem):
    assert problem in refusal(model_of, written(**keys))
