"""The simulated stock with two sexes and two fisheries, and variations of its config."""

import copy
from functools import cache

import numpy as np
import pytest
import yaml

import assess
from support import ROOT, simulator, write_stock

TRUTH = simulator("two_sex_example")
AGES, YEARS, SEXES, WEIGHT = (TRUTH[name] for name in ("AGES", "YEARS", "SEXES", "WEIGHT"))
usual_tables = cache(TRUTH["tables"])
LENGTHS = np.arange(15, 56, 5)


def changed(config, changes):
    """Each change is under a dotted key, and None removes that key."""
    config = copy.deepcopy(config)
    for key, value in changes.items():
        *parents, last = key.split(".")
        block = config
        for name in parents:
            block = block.setdefault(name, {})
        block.pop(last, None)
        if value is not None:
            block[last] = copy.deepcopy(value)
    return config


@cache
def _bundled():
    text = (ROOT / "configs/two_sex_example.yaml").read_text()
    return yaml.safe_load(text.replace("../inputs/two_sex_example/", ""))


def estimator(changes=None):
    return changed(_bundled()["estimator"], changes or {})


def stock(changes=None, tables=None, folder=".", **config):
    config = {"assessment_year": 2024, "catch": "catch.csv"} | config
    every = usual_tables() | TABLES | (tables or {})
    return write_stock(every, folder, estimator=estimator(changes), **config)


@cache
def example():
    return assess.run("two_sex_example")


def _by_sex_and_year(values):
    """`values` are [sex, year, age]."""
    rows = [(s, y, *values[i, t]) for i, s in enumerate(SEXES) for t, y in enumerate(YEARS)]
    return [("sex", "year", *AGES), *rows]


def _lengths(seed=1):
    """Each sex has a sample size of its own."""
    rng, shares = np.random.default_rng(seed), np.array([1, 2, 5, 9, 12, 10, 6, 3, 1]) / 49
    rows = [
        (year, sex, size, *rng.multinomial(size, shares))
        for year in (1995, 2005, 2015)
        for sex, size in (("F", 30), ("M", 20))
    ]
    return [("year", "sex", "sample_size", *LENGTHS), *rows]


def _to_length():
    rows = []
    for sex, longest in zip(SEXES, (52, 44), strict=True):
        for age in AGES:
            density = np.exp(-(((LENGTHS - longest * (1 - np.exp(-0.3 * age))) / 7) ** 2) / 2)
            rows.append((sex, age, *density / density.sum()))
    return [("sex", "age", *LENGTHS), *rows]


def _pooled_from_12(table):
    header, *rows = table
    return [(*header[:14], "12+"), *((*row[:14], sum(row[14:])) for row in rows)]


_TREND = np.linspace(0.9, 1.1, len(YEARS))[:, None]
_GROWING = WEIGHT[:, None] * _TREND
_MATURITY = 1 / (1 + np.exp(-1.3 * (AGES - 5 * _TREND)))
TABLES = {
    "growing": _by_sex_and_year(_GROWING),
    "heavier": _by_sex_and_year(1.1 * _GROWING[:, ::-1]),
    "ripe": [("year", *AGES), *((y, *w) for y, w in zip(YEARS, 1.2 * _GROWING[0], strict=True))],
    "mortality": _by_sex_and_year((TRUTH["M"] + 0.3 / AGES**2)[:, None] * _TREND),
    "maturing": [("year", *AGES), *((y, *m) for y, m in zip(YEARS, _MATURITY, strict=True))],
    "lengths": _lengths(),
    "to_length": _to_length(),
    "pooled_ages": _pooled_from_12(usual_tables()["survey_ages"]),
    "second": [usual_tables()["survey"][0], *usual_tables()["survey"][1::3]],
}

TRAWL, LONGLINE, SURVEY = "fisheries.trawl", "fisheries.longline", "surveys.survey"
BY_SEX = {"female": "logistic", "male": "logistic"}
STEADY = {f"{TRAWL}.selectivity": BY_SEX}  # with no yearly deviations, a fit is quick
_SECOND = {"data": "second.csv", "month": 4, "selectivity": {"same_as": "survey"}}
_OPTIONS = {
    "a Ricker curve in some years": {
        "recruitment": {
            "curve": "ricker",
            "sigma": 0.5,
            "weight": 1.5,
            "bias_correction": False,
            "penalties": [
                {"about": "mean", "weight": 0.5},
                {"about": "curve", "years": [1985, "Y-4"], "sigma": 0.4},
            ],
        },
        "initial_ages": {"form": "flat", "by_sex": True, "sex_difference_sd": 0.3},
    },
    "no curve, and a sigma for each period": {
        "recruitment": {
            "fixed_years": 2,
            "penalties": [
                {"about": "mean", "years": [1980, 1999], "sigma": 0.3},
                {"about": "mean", "years": [2000, "Y"]},
            ],
        },
        "initial_ages": {"form": "shared_mean", "by_sex": True},
        "msy": None,
    },
    "the males' M as a ratio": {
        "natural_mortality.male": {"same_as": "female", "times": {"estimate": True}},
        "initial_ages": "equilibrium",
    },
    "the males' M as a difference from one that changes": {
        "natural_mortality.female": {"value": 0.2, "changes_in": [2005], "random_walk": 0.02},
        "natural_mortality.male": {"same_as": "female", "plus": 0.06},
    },
    "M by spans of ages": {
        "natural_mortality.male": {"from_age": {1: 0.3, 4: {"estimate": True}}},
        "initial_ages": {"by_sex": True},
    },
    "schedules by year": {
        "natural_mortality": {
            "table": "mortality.csv",
            "multiplier": {"prior": {"median": 1, "cv": 0.1}},
        },
        "weight_at_age": "growing.csv",
        "spawning_weight_at_age": "ripe.csv",
        "maturity": "maturing.csv",
        f"{TRAWL}.weight_at_age": "heavier.csv",
        f"{SURVEY}.weight_at_age": "weights.csv",
        "msy": {
            "weight": 3,
            "maturity": {"years": 4, "with_last_year": False},
            "natural_mortality": 2,
        },
    },
    "the sexes apart, together and in a plus group": {
        f"{TRAWL}.ages.sexes": "apart",
        f"{LONGLINE}.ages.sexes": "together",
        f"{LONGLINE}.selectivity": "logistic",
        f"{SURVEY}.ages": {"data": "pooled_ages.csv", "month": 1, "weight": 0.5},
        "multinomial_constant": 0.001,
    },
    "lengths by sex": {
        f"{LONGLINE}.lengths": {"data": "lengths.csv", "sexes": "apart", "weight": 0.1},
        "age_to_length": "to_length.csv",
    },
    "shared curves and a shared catchability": {
        f"{TRAWL}.selectivity": {
            "female": {"blocks": {1980: "logistic", 2000: {"slope": {"same_as": "trawl_1980"}}}},
            "male": {"a50": {"same_as": "trawl_2000", "plus": 0.8}},
        },
        f"{LONGLINE}.f_level": {"center": 0.05, "weight": 20},
        "surveys.second": _SECOND | {"catchability": {"same_as": "survey", "times": 1.05}},
        "surveys.third": _SECOND
        | {"selectivity": {"same_as": "trawl_1980"}, "catchability": {"estimate": True}},
        "surveys.fourth": _SECOND
        | {"selectivity": {"same_as": "longline"}, "catchability": {"estimate": True}},
    },
    "parameters that walk": {
        f"{LONGLINE}.selectivity": {"a50": {"random_walk": 0.03}, "slope": {"changes_in": [2010]}},
        f"{SURVEY}.catchability": {"yearly_prior": {"median": 1, "cv": 0.9}, "deviations": 0.05},
        "surveys.second": _SECOND | {"catchability": {"random_walk": 0.05, "changes_in": [2005]}},
    },
    "a prior in every year": {f"{SURVEY}.catchability": {"yearly_prior": {"mean": 1.1, "cv": 0.5}}},
    "selectivity by age, and whole curves that walk": {
        f"{TRAWL}.selectivity": {
            "form": "by_age",
            "constant_from_age": 8,
            "scaled_to": "mean",
            "curvature_sd": 0.5,
            "decline_sd": 0.01,
            "decline_from_age": 5,
            "random_walk": {
                "sd": {1980: 0.2, 2005: 0.1},
                "changes_in": [1995, 2005, 2024],
                "until": "Y-1",
            },
        },
        f"{LONGLINE}.selectivity.random_walk": {"sd": 0.1, "changes_in": [2010]},
        f"{SURVEY}.selectivity": {"form": "by_age", "constant_from_age": 6, "scaled_to": [5, 9]},
    },
    "a power curve, a walk in years of age and an unbiased index": {
        f"{TRAWL}.selectivity": BY_SEX | {"scaled_to": 9},
        f"{LONGLINE}.selectivity.a50": {"random_walk": {"sd": 0.1, "scale": "natural"}},
        f"{SURVEY}.bias_correction": True,
        "surveys.second": _SECOND
        | {
            "selectivity": {"form": "power", "exponent": {"prior": {"median": 0.1, "cv": 0.3}}},
            "catchability": {"estimate": True},
        },
    },
    "a ramp, and fishing before the first year": {
        "recruitment": {
            "sigma": 0.5,
            "fixed_years": 1,
            "bias_ramp": [1974, 1990, "Y-5", "Y-1"],
            "penalties": [
                {"about": "mean", "years": [1980, 1985], "sigma": 0.3},
                {"about": "mean", "years": [1986, "Y"]},
            ],
        },
        "initial_ages": {"form": "shared_mean", "sigma": 0.35},
        f"{TRAWL}.initial_f": {"times_mean": 0.2},
        f"{LONGLINE}.initial_f": 0.01,
        "msy": None,
    },
    "a run-in": {
        "recruitment.curve.sd_from_mean": 0.8,
        "recruitment.sum_to_zero": False,
        "recruitment.bias_correction": False,
        "recruitment.penalties": [
            {"about": "mean", "years": [1950, 1980]},
            {"about": "curve", "years": [1960, "Y"], "bias_correction": True},
        ],
        "initial_ages": {"form": "run_in", "years": 16},
        f"{TRAWL}.initial_f": 0.02,
    },
    "the Dirichlet-multinomial": {
        f"{TRAWL}.ages.likelihood": "dirichlet_multinomial",
        f"{SURVEY}.ages": {
            "data": "pooled_ages.csv",
            "weight": 2,
            "likelihood": "dirichlet_multinomial",
            "theta": 1.5,
        },
        "multinomial_constant": 0.0001,
    },
}
OPTIONS = {"as bundled": {}} | {name: STEADY | own for name, own in _OPTIONS.items()}
each_option = pytest.mark.parametrize("option", OPTIONS)
