"""A clean stock of each kind, with its tables disguised, gets the same advice or a refusal."""

import csv
import os
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

import assess
from assess.core.names import spelling
from made_up import Fish, Y
from support import example, write_stock

TRIALS = int(os.environ.get("EXAMPLES", "100")) // 8
ADVICE = ("ofl", "max_abc", "abc", "acl", "overfishing", "overfished", "full_year_catch")
AREAS, SPECIES = ["EBS slope", "Aleutian Islands"], ["Dusky rockfish", "Tiger rockfish"]
LABELS = ("species", "stratum", "area", "gear")
WEIGHTS = ("biomass", "se", "catch", "ofl", "abc")
TOTALS = ["Total", "TOTAL", "All", "", "Grand total", "Sub-total", "BSAI", "Combined", "Zed"]
# Each heading, and how many of its unit make one of ours.
OF_WEIGHT = {"{} (kg)": 1e3, "{}_kt": 1e-3, "{} (1000 t)": 1e-3, "{} in lbs": 1e3 / 0.45359237}
OF_FISH = {"{} (thousands)": 1e3, "{} (x1000)": 1e3, "{}_billions": 1e-3}


def rows_of(rng, years, amount, level, **labels):
    """A row for each year and each combination of names, with a made-up amount."""
    rows = [{"year": year} for year in years]
    for label, names in labels.items():
        rows = [row | {label: name} for row in rows for name in names]
    return [row | {amount: round(level * rng.lognormal(0, 0.4))} for row in rows]


def survey(rng, **labels):
    rows = rows_of(rng, range(Y - 10, Y + 1, 2), "biomass", 6000, **labels)
    return [row | {"se": row["biomass"] / 8} for row in rows]


def dated_catch(rng, level, **labels):
    rows = rows_of(rng, range(Y - 10, Y + 1), "catch", level, date=["03-01", "12-20"], **labels)
    rows = [row for row in rows if (row["year"], row["date"]) != (Y, "12-20")]
    return [row | {"date": f"{row['year']}-{row['date']}"} for row in rows]


def limits(rng, level, **labels):
    rows = rows_of(rng, range(Y - 3, Y + 1), "ofl", level, **labels)
    return [row | {"abc": round(0.75 * row["ofl"])} for row in rows]


def as_rows(table):
    header, *rows = map(list, table)
    return [dict(zip(header, row, strict=True)) for row in rows]


def estimator(method, **settings):
    return {"method": method, "survey": "survey.csv", **settings}


def by_area(rng):
    tables = {"survey": survey(rng, stratum=AREAS), "catch": dated_catch(rng, 100, area=AREAS)}
    return tables | {"specifications": limits(rng, 200, area=AREAS)}, {
        "estimator": estimator("random_effects"),
        "harvest": {"rule": "tier5", "natural_mortality": 0.05},
        "full_year_catch": {"method": "share_of_abc" if rng.random() < 0.2 else "ratio"},
    }


def complex_with_a_tier_6_member(rng):
    every = [*SPECIES, "Yelloweye"]
    tables = {"survey": survey(rng, species=SPECIES, stratum=AREAS)}
    tables["catch"] = rows_of(rng, range(Y - 6, Y + 1), "catch", 90, species=every, area=AREAS)
    return tables | {"specifications": limits(rng, 180, species=every)}, {
        "estimator": estimator("survey_average"),
        "harvest": {
            "rule": "tier5",
            "natural_mortality": dict(zip(SPECIES, (0.09, 0.05), strict=True)),
        },
        "members": {"Yelloweye": {"rule": "tier6", "years": [Y - 5, Y - 1]}},
        "apportionment": "recent_surveys",
    }


def tier_6(rng):
    tables = {
        "catch": rows_of(rng, range(Y - 6, Y + 1), "catch", 150, gear=["Pot", "Bottom trawl"])
    }
    harvest = {"rule": "tier6", "years": [Y - 5, Y - 1]}
    return tables | {"specifications": limits(rng, 300)}, {"estimator": None, "harvest": harvest}


def production(rng):
    return {"survey": survey(rng, stratum=AREAS), "catch": dated_catch(rng, 100, area=AREAS)}, {
        "estimator": estimator("surplus_production", growth_rate=0.1),
        "harvest": {"rule": "tier5", "natural_mortality": 0.1},
        "full_year_catch": {"method": "remainder"},
    }


def distribution(rng):
    harvest = {"rule": "ofl_distribution", "natural_mortality": {"mean": 0.2, "cv": 0.4}}
    harvest |= {"f_msy_ratio": 0.8, "draws": 500, "p_star": 0.4, "category": 2, "depletion": 0.3}
    tables = {"survey": survey(rng, stratum=AREAS)}
    return tables, {"estimator": estimator("survey_average"), "harvest": harvest}


def given_population(rng):
    tables = {name: as_rows(table) for name, table in Fish().tables().items()}
    tables["catch"] = dated_catch(rng, 2000, area=AREAS)
    files = {name: f"{name}.csv" for name in ("population", "fishery", "recruitment")}
    return tables | {"specifications": limits(rng, 4000, area=AREAS)}, {
        "estimator": {"method": "numbers_at_age", "recent_f": 0.1, **files},
        "harvest": {"rule": "tier3", "simulations": 2},
        "full_year_catch": {"method": "ratio"},
    }


def age_structured(rng):
    _, config = example("age_structured")
    tables = {}
    for file in Path("inputs/example").glob("*.csv"):
        rows = csv.DictReader(file.read_text().splitlines())
        tables[file.stem] = [{name: float(cell) for name, cell in row.items()} for row in rows]
    model = config["estimator"]
    model["fishery"]["ages"] = "fishery_ages.csv"
    model["surveys"]["survey"] |= {"data": "survey.csv", "ages": "survey_ages.csv"}
    harvest = {"rule": "tier3", "simulations": 2}
    return tables, {"assessment_year": 2024, "estimator": model, "harvest": harvest}


def pick(rng, options):
    return list(options)[rng.integers(len(options))]


def with_totals(rows, rng):
    """Across one column of names. A catch that has none is first split in two."""
    if "catch" in rows[0] and not set(LABELS) & set(rows[0]):
        parts = [(row, rng.uniform(0.2, 0.8)) for row in rows]
        rows = [
            row | {"gear": gear, "catch": row["catch"] * share}
            for row, first in parts
            for gear, share in (("Pot", first), ("Trawl", 1 - first))
        ]
    labels = [label for label in LABELS if label in rows[0]]
    if not labels:
        return rows
    label, name = pick(rng, labels), pick(rng, TOTALS)
    totals = defaultdict(lambda: defaultdict(float))
    for row in rows:
        key = tuple((k, name if k == label else v) for k, v in row.items() if k not in WEIGHTS)
        for column in set(WEIGHTS) & set(row):
            totals[key][column] += row[column]
    return rows + [dict(key) | sums for key, sums in totals.items()]


def with_later_rows(rows, rng):
    if "year" not in rows[0] or "recruitment" in rows[0]:
        return rows
    last = max(row["year"] for row in rows)
    # Compositions end two years before the assessment's.
    year = int(last) + (3 if "sample_size" in rows[0] else 1)
    later = [row | {"year": year} for row in rows if row["year"] == last]
    if "date" in rows[0]:
        later = [row | {"date": f"{year}-0{rng.integers(1, 10)}-05"} for row in later]
    return rows + later


def respelt(rows, rng):
    ways = [str.upper, str.lower, str.title, lambda name: name.replace(" ", "_"), " {} ".format]
    return [row | {k: pick(rng, ways)(row[k]) for k in LABELS if k in row} for row in rows]


def shuffled(rows, rng):
    columns = rng.permutation(list(rows[0])).tolist()
    return [{name: rows[i][name] for name in columns} for i in rng.permutation(len(rows))]


def in_other_units(rows, rng):
    weight, fish = pick(rng, OF_WEIGHT.items()), pick(rng, OF_FISH.items())
    units = dict.fromkeys(WEIGHTS, weight) | {"numbers": fish, "recruitment": fish}
    units |= {"weight": ("{} (kg)", 1e-3), "cv": ("{} (%)", 100)}

    def cell(name, value):
        heading, factor = units.get(name, ("{}", None))
        return heading.format(name), value if factor is None else value * factor

    return [dict(cell(name, value) for name, value in row.items()) for row in rows]


DISGUISES = (with_totals, with_later_rows, respelt, shuffled, in_other_units)


def advice(tables, config):
    files = {
        name: [rows[0], *([row[k] for k in rows[0]] for row in rows)]
        for name, rows in tables.items()
    }
    given = {key: f"{key}.csv" for key in ("catch", "specifications") if key in tables}
    results = assess.run(write_stock(files, **{"assessment_year": Y} | given | config))
    return {
        (row.quantity, spelling(row.species), spelling(row.area), row.year): row.estimate
        for row in results.estimates
        if row.quantity in ADVICE and not row.source and not row.scenario
    }


KINDS = (
    by_area,
    complex_with_a_tier_6_member,
    tier_6,
    production,
    distribution,
    given_population,
    age_structured,
)


@pytest.mark.parametrize("kind", KINDS)
def test_disguised_tables_never_give_another_number(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    tables, config = kind(rng)
    clean, answered = advice(tables, config), 0
    trials = TRIALS // 3 if kind is age_structured else TRIALS
    for _ in range(trials):
        disguised = dict(tables)
        for disguise in DISGUISES:
            for name in tables:
                if rng.random() < 0.5:
                    disguised[name] = disguise(disguised[name], rng)
        try:
            found = advice(disguised, config)
        except assess.InputError:
            continue
        assert found == pytest.approx(clean, rel=1e-6)
        answered += 1
    assert answered >= 0.75 * trials
