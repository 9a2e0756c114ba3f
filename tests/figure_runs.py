"""The small runs whose figures are tested. Each is made once, saved, and read back.

Their inputs differ by year, area and species, so that a series in the wrong place shows.
"""

import io
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import cache, wraps
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from pytest import approx

import assess
import by_age
from made_up import LAST_SURVEY, TIER5, Y
from ss_report import write_run
from support import as_csv, write_stock

Z95 = 1.959963984540054


def saved(write):
    """Turn a function that saves results in `out` into one that returns them."""

    @cache
    @wraps(write)
    def results(*arguments):
        with TemporaryDirectory() as folder, chdir(folder):
            write(*arguments)
            return assess.read("out")

    return results


def save(path, out="out"):
    assess.run(path, out=out, report=False)


def command(*arguments):
    """The `cli` fixture lasts for one test, and these runs serve many."""
    from assess.commands.app import main

    words, said = ["assess", *map(str, arguments), "--no-report", "--out", "out"], io.StringIO()
    with patch.object(sys, "argv", words), patch("signal.signal"):
        try:
            with redirect_stdout(said), redirect_stderr(said):
                main()
        except SystemExit as stop:
            assert not stop.code, said.getvalue()


def estimated(results, quantity, years, end="estimate", **key):
    """{year: the estimate, or one end of its interval}. Each of the years must have one."""
    return {y: getattr(results.estimates.get(quantity, year=y, **key), end) for y in years}


def intervals(results, quantity, years, **key):
    return tuple(estimated(results, quantity, years, end, **key) for end in ("lower", "upper"))


def near(expected, **tolerance):
    """`approx`, of each of a band's two edges."""
    return tuple(approx(edge, **tolerance) for edge in expected)


def column(results, table, name, by="year", **key):
    """{year: a cell} of a saved table's rows that have some key. Empty cells are left out."""
    rows = [row for row in results.details[table] if key.items() <= row.items()]
    assert rows
    return {row[by]: row[name] for row in rows if row[name] is not None}


def rows_of(header, series):
    """A table from {name: {year: a value, or a tuple of them}}."""
    return [
        header.split(),
        *(
            (year, name, *(cells if isinstance(cells, tuple) else [cells]))
            for name, by_year in series.items()
            for year, cells in by_year.items()
        ),
    ]


# Two strata and a second index. The East is first surveyed in 2012, and is missed in 2016.

SURVEY = {
    "West": {
        2010: (8200, 0.21),
        2012: (12_900, 0.18),
        2014: (15_100, 0.22),
        2016: (9400, 0.17),
        2018: (7100, 0.19),
        2020: (8800, 0.15),
    },
    "East": {2012: (2100, 0.28), 2014: (4300, 0.23), 2018: (5200, 0.2), 2020: (3900, 0.25)},
}
LONGLINE = {
    "West": {2013: (150, 0.1), 2015: (115, 0.12), 2017: (90, 0.14), 2019: (72, 0.11)},
    "East": {2013: (28, 0.2), 2017: (55, 0.16), 2019: (41, 0.13)},
}
CATCH = """year,area,gear,target,retained_or_discarded,catch
2017,West,Trawl,Pollock,R,300
2017,West,Trawl,Cod,D,40
2017,East,Pot,Cod,R,70
2018,West,Pot,Cod,R,210
2018,East,Trawl,Pollock,D,90
2019,West,Trawl,Pollock,R,260
2019,East,Trawl,Cod,R,120
2020,West,Trawl,Pollock,R,110
2020,East,Pot,Cod,D,30
"""
STRATA_TABLES = {
    "survey": rows_of("year stratum biomass cv", SURVEY),
    "longline": rows_of("year stratum value cv", LONGLINE),
    "catch": CATCH,
    "limits": "year,ofl,abc\n2017,1500,1100\n2019,1300,950\n2020,1250,900\n",
    "removals": "year,source,catch\n2018,Research,3\n2019,Research,5\n2019,Sport,8\n",
    "lengths": "year,length,count\n2018,30,10\n2018,35,30\n2020,30,120\n2020,35,60\n2020,40,20\n",
    "earlier": rows_of(
        "year assessment biomass",
        {"2016 model": {2014: 18_000, 2016: 15_500}, "2018 model": {2016: 14_000, 2018: 12_500}},
    ),
}
STRATA = {
    "assessment_year": Y,
    "estimator": {
        "method": "random_effects",
        "survey": "survey.csv",
        "process_error": "shared",
        "indices": {"longline": "longline.csv"},
    },
    "harvest": TIER5,
}


@saved
def two_strata():
    config = {
        "catch": "catch.csv",
        "catch_as_of": "2020-08-15",
        "specifications": "limits.csv",
        "other_removals": "removals.csv",
        "earlier_assessments": "earlier.csv",
        "length_frequencies": {"survey": "lengths.csv"},
    }
    save(write_stock(STRATA_TABLES, **STRATA, **config))


NEW_SURVEY = {"West": {2021: (11_000, 0.3)}, "East": {2021: (3000, 0.1)}}


@saved
def update():
    save(write_stock(STRATA_TABLES, **STRATA), "kept")
    survey = {name: SURVEY[name] | NEW_SURVEY[name] for name in SURVEY}
    tables = STRATA_TABLES | {"survey": rows_of("year stratum biomass cv", survey)}
    save(write_stock(tables, **STRATA | {"assessment_year": Y + 1}, update_of="kept"))


@saved
def of_two_strata(*arguments):
    """An evaluation, whose arguments are its command's."""
    alternatives = {"alone": {"estimator": {"indices": None}}}
    path = write_stock(STRATA_TABLES, **STRATA, alternatives=alternatives)
    command(arguments[0], path, *arguments[1:], "--jobs", 1)


@saved
def jitter_from_a_poor_fit():
    """The run's own fit is held away from the optimum, so that each start improves on it."""

    def poor_fit(assessment):
        return assessment.model.fit(held={"process_error_sd": 0.0})

    with patch("assess.evaluation.refit.fit_assessment", poor_fit):
        command("jitter", write_stock(STRATA_TABLES, **STRATA), "--starts", 3, "--jobs", 1)


@saved
def with_a_zero():
    survey = SURVEY | {"East": SURVEY["East"] | {2016: (0, 0)}}
    tables = STRATA_TABLES | {"survey": rows_of("year stratum biomass cv", survey)}
    save(write_stock(tables, **STRATA))


@saved
def with_catch(rows):
    """Tier 6, on a catch table that is given as text."""
    harvest = {"rule": "tier6", "years": [Y - 1, Y]}
    config = {"assessment_year": Y, "estimator": None, "catch": "catch.csv", "harvest": harvest}
    save(write_stock({"catch": rows}, **config))


@saved
def with_strata(count):
    """Stratum n, from 1, has about n thousand tonnes."""
    survey = {
        f"S{n}": {year: (1000 * n + 150 * ((n + year) % 5), 0.05) for year in range(Y - 4, Y + 1)}
        for n in range(1, count + 1)
    }
    tables = {"survey": rows_of("year stratum biomass cv", survey)}
    estimator = {"method": "random_effects", "survey": "survey.csv", "process_error": "shared"}
    save(write_stock(tables, **STRATA | {"estimator": estimator}))


# Two species under a surplus-production model, with finer areas and a separate apportionment.

SPECIES_YEARS = range(2013, Y + 1)
SPECIES_CATCH = {
    "Dusky": dict(zip(SPECIES_YEARS, (400, 2600, 2800, 2200, 500, 300, 350, 450), strict=True)),
    "Harlequin": dict(zip(SPECIES_YEARS, (90, 500, 700, 650, 200, 60, 80, 110), strict=True)),
}
SPECIES_SURVEY = {
    "Dusky": {2013: (21_000, 0.05), 2015: (16_900, 0.06), 2018: (15_600, 0.07), Y: (17_100, 0.05)},
    "Harlequin": {2013: (6000, 0.08), 2016: (4500, 0.07), 2018: (4400, 0.06), Y: (4900, 0.09)},
}
MORTALITY = {"Dusky": 0.1, "Harlequin": 0.06}
SPECIES_TABLES = {
    "survey": rows_of("year species biomass cv", SPECIES_SURVEY),
    "catch": rows_of("year species catch", SPECIES_CATCH),
    "earlier": "year,assessment,species,biomass\n2015,Old,Dusky,18000\n2016,Old,Harlequin,5100\n",
}
PRODUCTION = {
    "method": "surplus_production",
    "survey": "survey.csv",
    "growth_rate": 0.15,
    "process_sd": 0.03,
}


def write_species():
    return write_stock(
        SPECIES_TABLES,
        assessment_year=Y,
        estimator=PRODUCTION,
        catch="catch.csv",
        harvest=TIER5 | {"natural_mortality": MORTALITY},
        earlier_assessments="earlier.csv",
    )


@saved
def two_species():
    save(write_species())


@saved
def peels_of_two_species():
    command("retro", write_species(), "--peels", 1, "--jobs", 1)


NORTHERN_CATCH = dict(zip(SPECIES_YEARS, (30, 200, 310, 180, 60, 20, 45, 35), strict=True))
SUBAREA_SURVEY = {"Inner": {2016: 3000, 2019: 4000}, "Outer": {2016: 9000, 2019: 6000}}
SUBAREA_CATCH = {"Inner": {2018: 100, 2019: 150}, "Outer": {2018: 200, 2019: 200}}


@saved
def with_other_areas():
    """One species, with subareas, an added region, and shares from a fit of their own."""
    tables = {
        "survey": rows_of("year species biomass cv", {"Dusky": SPECIES_SURVEY["Dusky"]}),
        "catch": [("year", "catch"), *SPECIES_CATCH["Dusky"].items()],
        "north": [("year", "catch"), *NORTHERN_CATCH.items()],
        "fine_survey": rows_of("year stratum biomass", SUBAREA_SURVEY),
        "fine_catch": rows_of("year area catch", SUBAREA_CATCH),
        "strata": STRATA_TABLES["survey"],
        "removals": "year,catch\n2017,4\n2019,7\n",
    }
    shares = {"method": "random_effects", "survey": "strata.csv", "process_error": "shared"}
    config = {
        "estimator": PRODUCTION | {"catchability": {"estimate": True}},
        "added_region": {"name": "North", "catch": "north.csv"},
        "subareas": {"survey": "fine_survey.csv", "catch": "fine_catch.csv"},
        "apportionment": {"method": "random_effects", "estimator": shares},
        "other_removals": "removals.csv",
    }
    save(write_stock(tables, assessment_year=Y, catch="catch.csv", harvest=TIER5, **config))


@saved
def distribution():
    """M is uniform, the ratio is fixed, and biomass is lognormal."""
    harvest = {
        "rule": "ofl_distribution",
        "natural_mortality": {"minimum": 0.1, "maximum": 0.3},
        "f_msy_ratio": 0.8,
    }
    tables = {"survey": f"year,biomass,cv\n{Y},10000,0.3\n"}
    save(write_stock(tables, assessment_year=Y, estimator=LAST_SURVEY, harvest=harvest))


# The simulated stock of by_age.py, whose fishery changes its selectivity in 2010.

BLOCKS = {1990: {"a50": 5.5, "slope": 1.1}, 2010: {"a50": 6.5, "slope": 1.4}}
SURVEY_CURVE = {"a50": 3.5, "slope": 1.5}
AGE_WEIGHT = 2  # of the survey's ages


def write_by_age(**config):
    ages = {"data": "survey_ages.csv", "weight": AGE_WEIGHT}
    harvest = {"rule": "tier3", "simulations": 20, "sea_lion_prey": True}
    harvest["recommended_abc"] = {"f_fraction": 0.8, "reason": "So that scenarios 1 and 2 differ."}
    return by_age.stock(
        selectivity={"blocks": BLOCKS},
        survey={"selectivity": SURVEY_CURVE, "ages": ages},
        config={"harvest": harvest, "earlier_assessments": "truth.csv"} | config,
    )


@saved
def aged():
    save(write_by_age())


@saved
def of_aged(*arguments):
    """An evaluation, whose arguments are its command's."""
    path = write_by_age(alternatives={"high_m": {"estimator": {"natural_mortality": 0.2}}})
    command(arguments[0], path, *arguments[1:], "--jobs", 1)


@saved
def posterior():
    """Chains that are long enough to mix are slow, so these short ones are let through."""
    lengths = ("--chains", 2, "--draws", 10, "--warmup", 10, "--jobs", 1)
    with patch("assess.evaluation.sampler.Mixing.is_enough", True):
        command("mcmc", write_by_age(harvest=None), *lengths)


@saved
def synthesis():
    """Its recruits are counted at age 2."""
    save(write_run(estimator={"first_age": 2}))


# Single fish: three of each age, whose lengths are the mean and one SD to each side of it.

MEAN_LENGTH = {2: 24, 3: 30, 5: 40, 8: 49, 12: 55, 16: 58}
LENGTH_SD = {2: 2, 3: 2, 5: 3, 8: 3, 12: 4, 16: 5}
WEIGHT_SPREAD = 0.1  # each fish has a twin, and they lie this share to each side of their mean
READINGS = {3: (18, 20), 6: (28, 40), 9: (6, 10), 12: (14, 30)}  # pairs that agree, and all pairs


def mean_weight(length):
    return 1e-5 * length**3 * (1 + 0.02 * np.sin(length))


FISH = [
    (age, length, mean_weight(length) * (1 + side * WEIGHT_SPREAD))
    for age, mean in MEAN_LENGTH.items()
    for length in (mean - LENGTH_SD[age], mean, mean + LENGTH_SD[age])
    for side in (-1, 1)
]


@saved
def growth():
    pairs = [
        (age + (pair >= agree), age) for age, (agree, n) in READINGS.items() for pair in range(n)
    ]
    Path("fish.csv").write_text(as_csv([("age", "length (cm)", "weight (kg)"), *FISH]))
    Path("readings.csv").write_text(as_csv([("read_age", "test_age"), *pairs]))
    command("growth", "fish.csv", "--readings", "readings.csv")
