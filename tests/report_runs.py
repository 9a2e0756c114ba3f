"""Small made-up runs for the tests of the report. Each is made once, saved, and read back.

Their numbers differ by year, area and species, so that one in another's place is noticed.
"""

import contextlib
import functools
import math
import tempfile
from pathlib import Path

import numpy as np

import assess
import by_age
from made_up import LAST_SURVEY, TIER5, Fish, Y, long, table, yearly
from shown import command
from ss_report import write_run
from support import RANDOM_EFFECTS, as_csv, edit, write_stock


def saved(write):
    """Turns a function that writes stock.yaml into one that gives its run, which tests share."""
    runs = {}

    @functools.wraps(write)
    def run(*arguments, **changes):
        key = repr((arguments, changes))
        if key not in runs:
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                write(*arguments, **changes)
                if not Path("out").exists():
                    assess.run("stock.yaml", out="out", report=False)
                runs[key] = assess.read("out")
        return runs[key]

    return run


def write(tables, **config):
    """A stock whose tables are named for their config keys. A table of None is left out."""
    tables = {name: rows for name, rows in tables.items() if rows is not None}
    keys = "catch specifications last_assessment earlier_assessments other_removals species_limits"
    files = {key: f"{key}.csv" for key in keys.split() if key in tables}
    write_stock(tables, **{"assessment_year": Y, "estimator": None} | files | config)


SURVEYED = {
    "survey": table("""year,stratum,biomass,cv
        2016,West,5000,0.3; 2016,East,2000,0.4
        2018,West,4000,0.35
        2020,West,6000,0.2; 2020,East,2000,0.25"""),
    "catch": table("""year,area,gear,target,retention,catch
        2018,West,Trawl,Pollock,Retained,150; 2018,West,Trawl,Pollock,Discarded,50
        2018,East,Pot,Cod,Retained,40
        2019,West,Trawl,Pollock,Retained,270; 2019,West,Trawl,Pollock,Discarded,30
        2019,East,Pot,Cod,Retained,45; 2019,East,Pot,Cod,Discarded,15
        2019,East,Trawl,Cod,Retained,20
        2020,West,Trawl,Pollock,Retained,110; 2020,East,Pot,Cod,Discarded,26"""),
    "specifications": table("""year,area,biomass,ofl,abc,tac
        2019,,6400,640,500,450; 2019,West,,,400,360; 2019,East,,,100,90
        2020,,7100,710,530,470; 2020,West,,,410,365; 2020,East,,,120,105"""),
    "last_assessment": table("""quantity,year,value
        natural_mortality,2020,0.09; natural_mortality,2021,0.08; tier,2020,5; tier,2021,4
        biomass,2020,7000; biomass,2021,7500; f_ofl,2020,0.091; f_ofl,2021,0.081
        max_f_abc,2020,0.068; max_f_abc,2021,0.061; f_abc,2020,0.066; f_abc,2021,0.059
        ofl,2020,710; ofl,2021,625; max_abc,2020,540; max_abc,2021,480
        abc,2020,530; abc,2021,448; overfishing,2018,Yes"""),
}
BY_LAST_SURVEY = {"method": "recent_surveys", "weights": [1]}
LOWERED = TIER5 | {"recommended_abc": {"amount": [560, 520], "reason": "Few young fish."}}


@saved
def surveyed(tables=None, **config):
    """Tier 5 on 8,000 t, three quarters in the West: an OFL of 800 t, and ABCs of 560 and 520 t."""
    usual = {"estimator": LAST_SURVEY, "harvest": LOWERED, "apportionment": BY_LAST_SURVEY}
    write(SURVEYED | (tables or {}), **usual | config)


PAIR = {
    "survey": table("""year,species,stratum,biomass,cv
        2020,Dusky,West,3000,0.1; 2020,Dusky,East,1000,0.4
        2020,Harlequin,West,1200,0.25; 2020,Harlequin,East,4800,0.15"""),
    "catch": table("""year,species,area,catch
        2019,Dusky,West,90; 2019,Dusky,East,30; 2019,Harlequin,West,60; 2019,Harlequin,East,240
        2020,Dusky,West,50; 2020,Dusky,East,14; 2020,Harlequin,West,33; 2020,Harlequin,East,117"""),
}
BY_SPECIES = {"rule": "tier5", "natural_mortality": {"Dusky": 0.1, "Harlequin": 0.2}}


@saved
def pair(tables=None, **config):
    """Tier 5 on 4,000 t of Dusky with an M of 0.1, and 6,000 t of Harlequin with one of 0.2."""
    usual = {"estimator": LAST_SURVEY, "harvest": BY_SPECIES, "apportionment": BY_LAST_SURVEY}
    write(PAIR | (tables or {}), **usual | config)


FISH = Fish(known_f={Y - 1: 0.15, Y: 0.1})


@saved
def projected(abundance=1, tables=None, config=None, **harvest):
    """Tier 3 on given numbers at age and steady recruitment, which FISH works out slowly."""
    fish = FISH.times(abundance)
    estimator = {"method": "numbers_at_age", "year": Y - 1, "recent_f": fish.recent_f}
    estimator |= {name: f"{name}.csv" for name in ("population", "fishery", "recruitment")}
    write(
        fish.tables() | (tables or {}),
        estimator=estimator | {"spawning_month": fish.spawning_month},
        harvest={"rule": "tier3", "simulations": 2} | harvest,
        **config or {},
    )


SMOOTHED = {
    "survey": long(
        "stratum",
        "biomass",
        {
            "West": [8200, 12_900, 15_100, 9400, 7100, 9900],
            "East": [None, 2100, 4300, 5900, 5200, 3100],
        },
        step=2,
        cv=0.15,
    ),
    "longline": [("year", "value", "cv"), (2015, 21.5, 0.1), (2017, 13.25, 0.12), (2019, 12, 0.14)],
    "catch": yearly("catch", [310, 420, 180]),
}
WITH_LONGLINE = RANDOM_EFFECTS | {
    "process_error": "shared",
    "indices": {"longline": {"data": "longline.csv", "catchability": "shared"}},
}


@saved
def smoothed(tables=None, config=None, **estimator):
    """Tier 5 on a random-effects fit to two strata and an index."""
    usual = {"estimator": WITH_LONGLINE | estimator, "harvest": TIER5}
    write(SMOOTHED | (tables or {}), **usual | (config or {}))


@saved
def evaluated(stock, name, *options, **changes):
    """An evaluation of one of these stocks."""
    stock.__wrapped__(**changes)
    command(name, "stock.yaml", *options, "--jobs", 1, "--out", "out", "--no-report")


PRODUCED = {
    "survey": [
        ("year", "biomass", "cv"),
        *(
            (y, b, 0.05)
            for y, b in enumerate(
                [21_000, 19_800, 16_900, 15_200, 14_500, 15_600, 16_300, 17_100], Y - 7
            )
        ),
    ],
    "catch": yearly("catch", [400, 2600, 2800, 2200, 500, 300, 350, 450]),
    "region": yearly("catch", [40, 260, 280, 220, 50, 30, 35, 45]),
}
PRODUCTION = {
    "method": "surplus_production",
    "survey": "survey.csv",
    "growth_rate": {"prior": {"mean": 0.15, "cv": 0.3}},
    "process_sd": 0.01,
    "catchability": {"estimate": True},
}


TWO_SPECIES = {
    "survey": long(
        "species",
        "biomass",
        {"Dusky": [9000, 8100, 7600, 7900], "Harlequin": [4000, 3900, 3300, 3600]},
        cv=0.1,
    ),
    "catch": long(
        "species", "catch", {"Dusky": [900, 700, 300, 200], "Harlequin": [150, 600, 100, 120]}
    ),
}


@saved
def produced(tables=None, config=None, **estimator):
    """Tier 5 on a production model. A region that may be added has a tenth as much catch."""
    usual = {"estimator": PRODUCTION | estimator, "harvest": TIER5}
    write(PRODUCED | (tables or {}), **usual | (config or {}))


@saved
def aged(config=None, selectivity="logistic", tables=None, **estimator):
    """Tier 3 on the age-structured model of 1990 to 2024, with its samples reweighted."""
    config = {"harvest": {"rule": "tier3", "simulations": 20}} | (config or {})
    by_age.stock(tables, selectivity, config, **{"reweighting": {"method": "sdnr"}} | estimator)


@saved
def synthesis(model=None, edits=None, **config):
    """A made-up report of Stock Synthesis, by default in Tier 3."""
    write_run(model, **config)
    for old, new in (edits or {}).items():
        edit("Report.sso", old, new)


TIER1 = {
    "rule": "tier1",
    "log_f_msy": {"estimate": math.log(0.2), "se": 0},
    "b_msy": 1000,
    "b0": 2600,
    "fishable_biomass": {Y + 1: {"estimate": 5000, "se": 0}, Y + 2: {"estimate": 4000, "se": 0}},
    "spawning_biomass": {Y + 1: 1500, Y + 2: 525},
}
FORECAST = {"rule": "forecast", "p_star": 0.4, "category": 1}
DRAWN = {
    "rule": "ofl_distribution",
    "natural_mortality": {"Dusky": {"mean": 0.1, "cv": 0.4}, "Harlequin": {"maximum_age": 26}},
    "f_msy_ratio": {"Dusky": {"minimum": 0.6, "maximum": 1.1}, "Harlequin": 0.8},
    "draws": 2000,
}
RISK = {
    "assessment": {"level": 1, "reasons": "The fit is good."},
    "population_dynamics": {"level": 3, "reasons": "The OFL is {{ofl year=Y+1}} t."},
    "ecosystem": {"level": 2, "reasons": "The sea is warm."},
    "fishery": {"level": 1, "reasons": "Catches are steady."},
}


@saved
def following(stock, last=None, **changes):
    """One of these stocks, beside the folder `last` of a run that had the changes in `last`."""
    stock.__wrapped__(**last or {})
    assess.run("stock.yaml", out="last", report=False)
    stock.__wrapped__(**changes)


@saved
def with_member():
    """The pair, and a Skate in Tier 3 that has a quarter of the numbers of FISH."""
    Path("skate").mkdir()
    with contextlib.chdir("skate"):
        projected.__wrapped__(0.25)
    pair.__wrapped__(members={"Skate": {"rule": "from_config", "config": "skate/stock.yaml"}})


@saved
def grown():
    """Curves through simulated fish, some of which were aged twice at ages 4 to 12."""
    rng = np.random.default_rng(1)
    age, tested = rng.integers(2, 16, 400), rng.integers(4, 13, 600)
    length = np.round(rng.normal(60 * (1 - np.exp(-0.2 * (age + 0.5))), 2 * age**0.25))
    weight = 1e-5 * length**3 * rng.lognormal(0, 0.1, len(age))
    read = tested + (rng.random(len(tested)) < 0.04 * tested)
    fish = [("age", "length (cm)", "weight (kg)"), *zip(age, length, weight, strict=True)]
    Path("fish.csv").write_text(as_csv(fish))
    Path("read.csv").write_text(as_csv([("read_age", "test_age"), *zip(read, tested, strict=True)]))
    command("growth", "fish.csv", "--readings", "read.csv", "--out", "out", "--no-report")
