"""The simulated stock with compositions, written in each layout of the ADMB rockfish models.

A file is a list of labelled fields, so that a test can change any one of them.
"""

from pathlib import Path

import numpy as np

from by_age import AGES, LENGTHS, TRUTH, WEIGHT, YEARS, logistic, usual_tables

TABLES = {name: np.array(rows[1:]) for name, rows in usual_tables().items() if name != "truth"}
CATCH, SURVEY = TABLES["catch"][:, 1], TABLES["survey"]
INDEX = [SURVEY[:, 0], SURVEY[:, 1], SURVEY[:, 1] * SURVEY[:, 2], 0 * SURVEY[:, 0], SURVEY[:, 1]]
SAMPLES = {
    "fishery_age": TABLES["fishery_ages"],
    "fishery_length": TABLES["fishery_lengths"],
    "survey_age": TABLES["survey_ages"],
    "survey_length": TABLES["fishery_lengths"][:1],
}
MATURE = np.round(40 * logistic(0.65 * AGES - 5.5))
SAMPLED = np.full(len(AGES), 40)


def write(name, fields, **changes):
    """A change of None leaves a field out."""
    labels = {label for label, _ in fields}
    lines = []
    for label, values in fields:
        if (values := changes.get(label, values)) is not None:
            rows = np.atleast_2d(np.array(values, dtype=object))
            lines += [f"# {label}", *(" ".join(map(str, row)) for row in rows)]
    Path(name).write_text("\n".join(lines) + "\n")
    return labels


def index(copies=1):
    return [("index_count", [len(SURVEY)] * copies), *(("index", [row] * copies) for row in INDEX)]


def block(source, copies=1):
    rows = SAMPLES[source]
    return [
        (f"{source}_count", [len(rows)] * copies),
        (f"{source}_years", [rows[:, 0]] * copies),
        (source, np.tile(rows[:, 2:], (copies, 1))),
    ]


def sizes(source, copies=1):
    return [(f"{source}_sizes", [SAMPLES[source][:, 1]] * copies)]


HEAD = [
    ("styr", 1990),
    ("styr_fish", 1990),
    ("endyr", 2024),
    ("yrs_r", 0),
    ("nages", [[len(AGES)]] * 2),
    ("ages", AGES),
    ("observed_ages", AGES),
    ("nselages", 17),
    ("recage", 2),
    ("nlen", len(LENGTHS)),
    ("lengths", LENGTHS),
    ("nyear", len(YEARS)),
    ("years", YEARS),
    ("catch", CATCH),
]
MATRICES = [("ageing", TRUTH["AGEING"].T), ("to_length", TRUTH["TO_LENGTH"].T)]
FISHERY = [*block("fishery_age"), *block("fishery_length")]
SURVEYED = [*block("survey_age"), *block("survey_length")]
WEIGHTS = [("weight", WEIGHT), ("fishery_weight", WEIGHT * 1.01)]
FIRST_YEAR = [("month", 3), ("initial", 3), ("historical_catch", 0)]
RECRUITS = [("stock_recruit", 1), ("fixed_recruits", 2), ("sigma", 0.6)]
Q, M = ("q_prior", [0.9, 0.1]), ("m_prior", [0.15, 0.2])
FORM, BINS, STARTS = ("form", 1), ("bins", 1), ("starts", 1990)
FITTED = [("first_fitted", 1990), ("fixed_selectivity", 0)]
NODES = [("sigmas", [0.1] * 4), ("nodes", [3, 4])]
SELECTIVITY = [FORM, BINS, *FITTED, STARTS, *NODES]
TIE = [("tie", 0), ("tie_sds", [0.05, 0.03])]
MATURITY_AGES = [("maturity_count", len(AGES)), ("maturity_ages", AGES)]
COLLECTION = [("count", len(AGES)), ("samples", [AGES, SAMPLED, MATURE])]
LAMBDAS = ("maturity_weights", [50] + [1] * (len(AGES) - 1))
TWO_COLLECTIONS = [*MATURITY_AGES, *COLLECTION, *COLLECTION, LAMBDAS, ("plots", [5.5] * 9)]
RAGGED_MATURITY = [*MATURITY_AGES, ("maturity_switch", 0), ("collections", 1), *COLLECTION, LAMBDAS]

NORTHERN = [*HEAD, *index(), *MATRICES, *FISHERY, *SURVEYED]
NORTHERN += [(label, np.tile(grams, (len(YEARS), 1))) for label, grams in WEIGHTS]
NORTHERN += [*FIRST_YEAR, *RECRUITS]
OF_2018 = [*HEAD, *index(), *index(), *MATRICES, *FISHERY, *SURVEYED, *SURVEYED, *WEIGHTS]
REST_OF_2018 = [*FIRST_YEAR, *RECRUITS, Q, ("share", [0.8] * len(YEARS)), M, *SELECTIVITY]
OF_2024 = [*HEAD, ("surveys", 2), ("names", "north%south"), *index(2), *index(2), *MATRICES]
OF_2024 += [*FISHERY, *block("survey_age", 2), *block("survey_length", 2), *WEIGHTS, *FIRST_YEAR]

PENALTIES = [("penalties", [8, 9, 10, 11])]
UNUSED = ("unused", [1, 1, 1, 1])
LAST_PHASES = [("last_phases", [-1, 6, 7]), ("historic_f", -1), ("harmonic", 1)]
ALL_SIZES = [field for source in SAMPLES for field in sizes(source)]
NORTHERN_PHASES = [("phases", [-1, 1, 3, 3]), *LAST_PHASES, ("constraint", 3)]
NORTHERN_LAMBDAS = [*ALL_SIZES, ("lambdas", [2, 3, 150]), UNUSED, *PENALTIES, UNUSED]
CONTROL_2018 = [("phases", [-1, 1, 3, 3]), ("ebs_phases", [3, 4]), *LAST_PHASES, *ALL_SIZES]
CONTROL_2018 += [*sizes("survey_age"), *sizes("survey_length")]
OF_COMPOSITIONS, OF_EBS = ("of_compositions", [1, 1, 1, 0, 1, 0]), ("of_ebs", 1)
FLAGS = [("harmonic", 1), ("biomass_flags", [1, 1]), ("numbers_flags", [0, 0])]
FLAGS += [("survey_flags", [1, 1, 0, 0]), ("fishery_flags", [1, 1, 1])]


def ragged_sizes(times):
    return [field for s in SAMPLES for field in sizes(s, 2 if "survey" in s else 1) * times]


BSAI = {
    "BSAI northern 2019": (
        [*NORTHERN, Q, M, *SELECTIVITY, *TIE, *TWO_COLLECTIONS],
        [*NORTHERN_PHASES, *NORTHERN_LAMBDAS],
        [1.5, 2, 0.5, 0],
    ),
    "BSAI northern 2023": (
        [*NORTHERN, ("q_option", 1), Q, ("q_ages", [5, 9]), M, ("survey_form", 1), *SELECTIVITY]
        + [*TIE, *TWO_COLLECTIONS],
        [*NORTHERN_PHASES, ("full", [12, 0.003]), *NORTHERN_LAMBDAS],
        [1.5, 2, 0.5, 0],
    ),
    "BSAI perch 2018": (
        [*OF_2018, *REST_OF_2018, *TWO_COLLECTIONS],
        [*CONTROL_2018, ("lambdas", [2, 3, 0, 150]), OF_COMPOSITIONS, *PENALTIES, OF_EBS],
        [1.5, 2, 0.5, 1, 0.25, 1],
    ),
    "BSAI rougheye 2018": (
        [*OF_2018, ("maturity", MATURE / 40), *REST_OF_2018, *TIE, ("plots", [5.5] * 9)],
        [*CONTROL_2018, ("lambdas", [2, 3, 150]), UNUSED, *PENALTIES, OF_COMPOSITIONS, OF_EBS],
        [1.5, 2, 0.5, 1, 0.25, 1],
    ),
    "BSAI rougheye 2024": (
        [*OF_2024, *RECRUITS, *SELECTIVITY, ("survey_form", [1, 1]), ("q_means", [0.9, -1])]
        + [("q_cvs", [0.1, 0.3]), M, *RAGGED_MATURITY, *TIE],
        [("phases", [-1, 1, 1]), ("survey_phases", [[3, 3]] * 6), ("q_phases", [4, 4])]
        + [("projection", 7), ("historic_f", -1), *FLAGS, *ragged_sizes(1)]
        + [("lambdas", [2, 150]), UNUSED, *PENALTIES],
        [1.5, 2, 0.5, 0.25, 1, 1],
    ),
    "BSAI perch 2024": (
        [*OF_2024, ("m_multiplier", 1), *RECRUITS, FORM, *FITTED, BINS, STARTS, *NODES]
        + [("survey_form", [1, 1]), ("survey_fitted", [1990, 0]), ("survey_bins", [1, 1])]
        + [("survey_starts", [1990, 1990]), ("survey_sigmas", [[0.1, 0.1]] * 8)]
        + [("q_bins", [1, 1]), ("q_starts", [1990, 1990]), ("q_switches", [1, -1])]
        + [("q_means", [0.9, 1]), ("q_cvs", [0.1, 0.3]), ("m_bins", [[1], [1990]]), ("m_switch", 1)]
        + [
            M,
            ("m_deviations", [0, 0.25]),
            ("blocks", 2),
            ("years", [1990, 2005]),
            *RAGGED_MATURITY,
        ],
        [("phases", [[-1]]), ("survey_phases", [3, 3]), ("fishery_phase", 3), ("q_phases", [4, 4])]
        + [("projection", 7), ("historic_f", -1), ("m_phase", 4), ("others", [4, 1, 2, 2, 2])]
        + [("likelihood", 1), ("dirichlet", [1] * 6), *FLAGS, *ragged_sizes(2)]
        + [("lambdas", [2, 150]), *PENALTIES],
        [1.5, 2, 0.5, 0.25, 1, 1],
    ),
}


def gulf_block(source, label=None):
    rows, label = SAMPLES[source], label or source
    return [
        (f"{label}_count", len(rows)),
        (f"{label}_counts", [rows[:, 0], 4 * rows[:, 1], rows[:, 1]]),
        (f"{label}_matrices", np.ones(len(rows), dtype=int)),
        (label, rows[:, 2:] / rows[:, 2:].sum(axis=1, keepdims=True)),
        (f"{label}_sizes", None),
    ]


GULF_DATA = [
    ("dimensions", [[1990], [2024], [2], [len(AGES)], [len(AGES)], [len(LENGTHS)], [1], [2]]),
    ("lengths", LENGTHS),
    ("month", 3),
    ("weight", WEIGHT),
    ("catch", CATCH),
    ("cpue", 0),
    *index(),
    ("second_survey", [[1], [1999], [1000], [100], [10], [10000]]),
    *(field for source in ("fishery_age", "survey_age") for field in gulf_block(source)),
    *gulf_block("fishery_length"),
    *gulf_block("survey_length"),
    *gulf_block("survey_length", "second_length"),
    ("to_length", TRUTH["TO_LENGTH"]),
    ("to_length_2", TRUTH["TO_LENGTH"].round(4) - 1e-4 * (LENGTHS[-1] == LENGTHS)),
    ("ageing", TRUTH["AGEING"]),
    ("end", 42),
]
NAMES = [("model", "Model_1"), ("file", "stock.dat")]
GULF_M, GULF_SIGMA = ("m_prior", [0.15, 0.1, 2]), ("sigma_prior", [1.2, 0.2, 2])
GULF_Q = [("q_prior", [0.9, 0.1, 3]), ("second_q", [1, 0.4, -3])]
GULF_WEIGHTS = [("catch_weights", [1999, 5, 50]), ("of_cpue", 1), ("of_survey", 1.5)]
GULF_WEIGHTS += [("of_second", 0), ("of_compositions", [0.5, 2, 1, 0]), ("last_weights", [0, 1])]
NORTHERN_START = [*NAMES, ("recruitment_type", 3), ("years", [1990, 2024]), ("penalty_form", 2)]
NORTHERN_START += [("types", [2, 2, 2]), ("counts", [9, 9, 9]), ("phases", [2, 1, 2, 3, 3, -3])]
NORTHERN_START += [GULF_M, ("steepness", [0.9, 0.1, -5]), GULF_SIGMA, *GULF_Q]
NORTHERN_END = [*GULF_WEIGHTS, ("penalties", [1] * 6), ("f_penalty", [0.2, 1]), ("survey_form", 1)]
NORTHERN_END += [("start", 3), ("of_unfished", 0), ("styles", [6, 6]), ("ratio", 0.7)]
PERCH_END = [GULF_M, GULF_SIGMA, *GULF_Q, *GULF_WEIGHTS, ("f_penalty", [0.2, 1]), ("start", 3)]
PERCH_END += [("ratio", 0.7)]
FROM_ONE = [[-9, *SAMPLED], [-9, *MATURE]]
HEAVY = [-9, 50, *[1] * (len(AGES) - 1)]
GULF = {
    "northern": (
        [*NORTHERN_START, ("size_phase", -1), ("switches", [0, 0, 1, 1]), *NORTHERN_END],
        [("count", len(AGES) + 1), ("samples", [*FROM_ONE, HEAVY, *FROM_ONE, HEAVY])],
    ),
    "dusky": (
        [*NORTHERN_START, *NORTHERN_END],
        [("count", len(AGES) + 1), ("samples", [*FROM_ONE, *FROM_ONE, HEAVY])],
    ),
    "perch": (
        [*NAMES, ("years", [1990, 2024]), ("phases", [2, 1, 2, 2, 3, 3, -3]), *PERCH_END],
        [("count", len(AGES)), ("samples", [AGES, SAMPLED, MATURE, SAMPLED, MATURE])],
    ),
}


def write_files(layout, **changes):
    """Write a layout's three files, and return the arguments that import them."""
    if layout in BSAI:
        data, control, weights = BSAI[layout]
        third, option = [("weights", weights)], "--weights"
    else:
        data, (control, third), option = GULF_DATA, GULF[layout], "--maturity"
    files = {"stock.dat": data, "stock.ctl": control, "third.ctl": third}
    labels = set().union(*(write(name, fields, **changes) for name, fields in files.items()))
    assert changes.keys() <= labels
    return ["import", "rockfish", "stock.dat", "--control", "stock.ctl", option, "third.ctl"]
