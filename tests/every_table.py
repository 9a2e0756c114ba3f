"""Small made-up stocks that between them have every kind of table that a config can name."""

import re

import numpy as np

import assess
from assess.assessment.runner import check_config
from support import TIER5, write_stock

YEARS, AGES, AREAS = range(2011, 2019), range(1, 5), ("West", "East")
TIER6 = {"rule": "tier6", "years": [2011, 2013]}
AVERAGE = {"method": "survey_average", "survey": "survey.csv"}


def figures(seed, low, high):
    return np.random.default_rng(seed).integers(low, high, 200).tolist()


def by(header, keys, seed, low, high, *rest):
    rows = zip(keys, figures(seed, low, high), strict=False)
    return [header.split(), *([*key, value, *rest] for key, value in rows)]


def across(header, keys, seed, low, high):
    header, values = header.split(), iter(figures(seed, low, high))
    return [header, *([*key, *(next(values) for _ in header[len(key) :])] for key in keys)]


def matrix(label, columns):
    return [[label, *columns], *([age, *np.eye(4)[age - 1]] for age in AGES)]


YEARLY = [[year] for year in YEARS]
BY_AREA = [[year, area] for year in YEARS for area in AREAS]
SIZED = [[year, 50] for year in YEARS]
FISH = [(age, round(50 - 50 * 0.7**age) + gap) for age in range(1, 7) for gap in (-2, 0, 2)]
TABLES = {
    "survey": by("year stratum biomass cv", BY_AREA, 1, 6000, 9000, 0.2),
    "index": by("year value cv", YEARLY, 2, 60, 90, 0.2),
    "wide_survey": across("year West East", YEARLY, 3, 6000, 9000),
    "split": by("year stratum biomass", [[y, s] for y in YEARS for s in "AB"], 4, 600, 900),
    "catch": by("year catch", YEARLY, 5, 200, 300),
    "wide_catch": across("year West East", YEARLY, 6, 100, 150),
    "partial": by("year catch", YEARLY, 7, 100, 190),
    "removals": by("year catch", YEARLY, 8, 2, 9),
    "specifications": by("year ofl abc", YEARLY, 9, 600, 700, 450),
    "named_limits": by("year name value", [[year, "OFL"] for year in YEARS], 10, 600, 700),
    "summary": by("quantity year value", [["ofl", 2018], ["ofl", 2019]], 11, 600, 700),
    "earlier": by("assessment year biomass", [[2016, 2014], [2016, 2015]], 12, 14000, 16000),
    "sampling": by("year hauls", YEARLY, 13, 20, 40),
    "frequencies": by("year length count", [[2018, 20], [2018, 30]], 14, 20, 40),
    "observed": by("year species observed", [[y, s] for y in YEARS for s in "PQ"], 15, 20, 90),
    "ages": across("year sample_size 1 2 3 4", SIZED, 16, 5, 40),
    "long_ages": by(
        "year sample_size age count", [[*k, a] for k in SIZED for a in AGES], 17, 5, 40
    ),
    "lengths": across("year sample_size 10 20 30 40", SIZED, 18, 5, 40),
    "weights": [["age", "weight"], *([age, 200 * age] for age in AGES)],
    "wide_weights": [["year", *AGES], *([year, 210, 400, 610, 800] for year in YEARS)],
    "maturity": [["age", "maturity"], *([age, age / 4] for age in AGES)],
    "samples": [["age", "sampled", "mature"], *([age, 50, 11 * age] for age in AGES)],
    "ageing_error": matrix("true_age", AGES),
    "age_to_length": matrix("age", (10, 20, 30, 40)),
    "availability": [["year", "availability"], *([year, 0.8] for year in YEARS)],
    "geared_catch": by("year gear catch", [[y, g] for y in YEARS for g in "XY"], 20, 100, 150),
    "sexed_ages": across(
        "year sex sample_size 1 2 3 4", [[y, s, 50] for y in YEARS for s in "FM"], 21, 5, 40
    ),
    "sexed_weights": [["sex", *AGES], ["F", 210, 400, 610, 800], ["M", 200, 380, 550, 700]],
    "mortality": [["sex", "age", "m"], *([s, age, 0.4 - age / 20] for s in "FM" for age in AGES)],
    "covariate": [["year", "value"], *([year, year % 3 - 1] for year in YEARS)],
    "population": [
        ["age", "numbers", "m", "maturity", "weight"],
        *([age, 10 - age, 0.2, age / 4, 200 * age] for age in AGES),
    ],
    "fishery": [["age", "selectivity", "weight"], *([age, age / 4, 210 * age] for age in AGES)],
    "measures": [["year", "measures"], [2012, "A plan began."], [2016, "Quotas began."]],
    "bycatch": by("year species catch", [[y, s] for y in YEARS for s in "PQ"], 22, 20, 90),
    "export": by("year age count", [[y, a] for y in YEARS for a in range(1, 7)], 23, 5, 40),
    "fish_and_hauls": by("year fish hauls", YEARLY, 24, 400, 900, 30),
    "specimens": [
        ["age", "length (cm)", "weight (kg)"],
        *([age, length, round(length**3 * w / 1e5, 4)] for age, length in FISH for w in (0.9, 1.1)),
    ],
    "measured": [
        ["length (cm)", "frequency"],
        *([cm, 40] for cm in sorted({cm for _, cm in FISH})),
    ],
    "readings": [
        ["read_age", "test_age"],
        *([a + (i < a), a] for a in range(1, 7) for i in range(12)),
    ],
    "recruitment": by("year recruitment", YEARLY, 19, 8, 14),
}
WIDE_SURVEY = {"file": "wide_survey.csv", "across": "stratum", "missing_cv": 0.2}


def age_structured(**keys):
    survey = {"data": "survey.csv", "ages": "long_ages.csv", "availability": "availability.csv"}
    fishery = {"ages": "ages.csv", "lengths": "lengths.csv", "weight_at_age": "wide_weights.csv"}
    estimator = {"method": "age_structured", "ages": [1, 4], "natural_mortality": 0.2}
    estimator |= {"weight_at_age": "weights.csv", "maturity": "maturity.csv"}
    estimator |= {"ageing_error": "ageing_error.csv", "age_to_length": "age_to_length.csv"}
    estimator |= {"fishery": fishery, "surveys": {"survey": survey}}
    return {"estimator": estimator | keys, "catch": "catch.csv"}


STOCKS = [
    {
        "estimator": {
            "method": "random_effects",
            "survey": "survey.csv",
            "indices": {"line": {"data": "index.csv"}},
        },
        "harvest": TIER5,
        "catch": "catch.csv",
        "full_year_catch": {"method": "remainder", "partial_catch": "partial.csv"},
        "other_removals": "removals.csv",
        "specifications": "specifications.csv",
        "species_limits": "named_limits.csv",
        "last_assessment": "summary.csv",
        "earlier_assessments": "earlier.csv",
        "management_measures": "measures.csv",
        "bycatch": {"skates": "bycatch.csv"},
        "sampling": {"fishery": "sampling.csv"},
        "length_frequencies": {"fishery": "frequencies.csv"},
        "apportionment": {
            "method": "recent_surveys",
            "survey": WIDE_SURVEY,
            "split": {"East": "split.csv"},
        },
    },
    {
        "estimator": AVERAGE | {"survey": WIDE_SURVEY},
        "harvest": TIER5,
        "subareas": {"survey": "survey.csv", "catch": {"file": "wide_catch.csv", "across": "area"}},
    },
    {"estimator": None, "harvest": TIER6 | {"series": "partial.csv"}, "catch": "catch.csv"},
    {"estimator": None, "harvest": TIER6, "catch": "catch.csv", "species_split": "observed.csv"},
    {
        "estimator": {"method": "surplus_production", "growth_rate": 0.1, "survey": "survey.csv"},
        "catch": "catch.csv",
    },
    age_structured(),
    {
        "catch": "geared_catch.csv",
        "estimator": {
            "method": "age_structured",
            "ages": [1, 4],
            "sexes": 2,
            "natural_mortality": "mortality.csv",
            "weight_at_age": "sexed_weights.csv",
            "spawning_weight_at_age": "weights.csv",
            "maturity": "maturity.csv",
            "fisheries": {"X": {"ages": "sexed_ages.csv"}, "Y": {"selectivity": {"same_as": "X"}}},
            "surveys": {
                "survey": {
                    "data": "survey.csv",
                    "weight_at_age": "wide_weights.csv",
                    "catchability": {"value": 1, "covariates": "covariate.csv"},
                }
            },
        },
    },
    age_structured(
        weight_at_age=None,
        age_to_length=None,
        growth={"specimens": "specimens.csv", "lengths": "measured.csv"},
        ageing_error={"readings": "readings.csv"},
        fishery={
            "ages": {
                "export": "export.csv",
                "sample_sizes": {"rule": "hauls", "data": "fish_and_hauls.csv"},
            }
        },
    ),
    age_structured(maturity={"samples": "samples.csv"})
    | {"harvest": {"rule": "tier3"}, "added_region": {"name": "North", "catch": "removals.csv"}},
    {
        "estimator": {"method": "numbers_at_age", "recent_f": 0.1}
        | {name: f"{name}.csv" for name in ("population", "fishery", "recruitment")}
    },
]
EVERY_TABLE = [
    (number, name)
    for number, stock in enumerate(STOCKS)
    for name in dict.fromkeys(re.findall(r"(\w+)\.csv", str(stock)))
]


def read(tables=None, **config):
    return check_config(assess.load(write_stock(tables, **config))).stock.reader
