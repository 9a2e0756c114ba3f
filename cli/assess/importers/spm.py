"""Importing the two files of the spm projection program."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from assess.core import limits
from assess.core.units import UNKNOWN
from assess.importers.fields import Fields
from assess.importers.imported import Imported, Noted

_FIXED_FLAGS = {  # each with the one value that is supported
    "recruitment generator": (1, "1, recruits from the mean and variance of the history"),
    "Fmsy = F35": (0, "0"),
    "conditioning": (0, "0"),
}


@dataclass(frozen=True)
class _Setup:
    years: int
    simulations: int
    first_year: int
    species_file: str
    abc_multiplier: float
    scalar: float
    scenario_4_spr: float
    catches: dict[int, float]


def import_spm(path: Path, units: str = UNKNOWN) -> Imported:
    result = Imported(f"Imported from spm's {path.name} and its species file.")
    setup = _read_setup(Fields(path), result)
    fields = Fields(path.parent / setup.species_file.replace("\\", "/"))
    name = fields.word("name")
    sea_lion = fields.integer("sea lion flag", 0, 1)
    buffer = fields.integer("constant-buffer flag", 0, 1)
    gears = fields.integer("number of gears", 1, 50)
    sexes = fields.integer("number of sexes", 1, 2)
    recent_f = fields.number("mean F", 0, 10)
    f_multiplier = fields.number("author's F multiplier", 0, 1)
    abc_spr, ofl_spr = fields.number("ABC SPR", 0.01, 0.99), fields.number("OFL SPR", 0.01, 0.99)
    month = fields.number("spawning month", 1, 12.999)
    estimator = _read_population(fields, gears, sexes, setup.scalar, result)

    catches = {year: catch / setup.scalar for year, catch in setup.catches.items()}
    reductions = {"f_fraction": f_multiplier, "fraction": setup.abc_multiplier}
    reduction: dict[str, Any] = {key: value for key, value in reductions.items() if value != 1}
    if units == UNKNOWN:
        result.warnings.append("spm's files state no units. Give --units, or set `units`.")
    result.config = {
        "name": name.replace("_", " ")[:200].strip() or "Imported stock",
        "assessment_year": setup.first_year,
        "units": {
            "biomass": Noted(units, "that of numbers times weight"),
            "numbers": Noted(UNKNOWN, "while this is unknown, weights are used as they are"),
        },
        "catch": result.table(
            "catch", ["year", "catch"], [(setup.first_year, catches.pop(setup.first_year))]
        ),
        "estimator": {
            "method": Noted("numbers_at_age", "a population from another model; nothing is fitted"),
            **estimator,
            "spawning_month": month,
            "recent_f": Noted(recent_f, "for scenario 3"),
        },
        "harvest": {
            "rule": "tier3",
            "numbering": "spm",
            "expected_catch": Noted(catches or None, "for scenario 2 and the second year's limits"),
            "sea_lion_prey": bool(sea_lion),
            "constant_buffer": bool(buffer),
            "abc_spr": abc_spr,
            "ofl_spr": ofl_spr,
            "scenario_4_spr": setup.scenario_4_spr,
            "years": Noted(setup.years - 1, "after the assessment year"),
            "simulations": setup.simulations,
            "recommended_abc": reduction | {"reason": "The multipliers in spm's files."}
            if reduction
            else None,
        },
    }
    return result


def _read_setup(fields: Fields, result: Imported) -> _Setup:
    fields.word("run name")
    if (tier := fields.integer("tier")) != 3:
        raise fields.unsupported("tier", tier, "Tier 3")
    scenarios = fields.integers("scenarios", fields.integer("number of scenarios", 1, 100))
    if others := sorted(set(scenarios.tolist()) - set(range(1, 8))):
        raise fields.unsupported("scenarios", others[0], "scenarios 1 to 7")
    if (flag := fields.integer("TAC equals ABC")) != 1:
        raise fields.unsupported("TAC equals ABC", flag, "1")
    fields.integer("stock-recruit type")  # no curve is used by the supported generator
    for name, (supported, meaning) in _FIXED_FLAGS.items():
        if (flag := fields.integer(name)) != supported:
            raise fields.unsupported(name, flag, meaning)
    fields.integer("detail")
    years = fields.integer("projection years", 2, limits.PROJECTION_YEARS)
    simulations = fields.integer("simulations", 1, limits.SIMULATIONS)
    first_year = fields.year("first year")
    fixed_years = fields.integer("years of fixed catch", 1, limits.PROJECTION_YEARS)
    if (species := fields.integer("number of species")) != 1:
        raise fields.unsupported("number of species", species, "one species to a file")
    least, most = fields.number("minimum optimum yield"), fields.number("maximum optimum yield")
    if (least, most) != (0, 2e6):
        result.warnings.append(
            f"The optimum yield of {least:g} to {most:g} is not carried over: it bounds the sum "
            "of TACs, and here TAC equals ABC."
        )
    species_file = fields.word("species file")
    abc_multiplier = fields.number("ABC multiplier", 0, 1)
    scalar = fields.number("numbers scalar", 1e-15)
    scenario_4_spr = fields.number("SPR of scenario 4", 0.01, 0.99)
    fields.integer("TAC groups")
    fields.integer("this species' TAC group")
    catches = {}
    for expected in range(first_year, first_year + fixed_years):
        if (year := fields.year("year of a fixed catch")) != expected:
            problem = f"spm would use this row for {expected}, not {year}. Correct the year."
            raise fields.error("year of a fixed catch", problem)
        catches[year] = fields.number("fixed catch")
    if fields.remaining:
        result.warnings.append(
            f"{fields.shown}, line {fields.next_line}: left out what follows the "
            f"{fixed_years} fixed catches that the file counts, as spm does."
        )
    return _Setup(
        years,
        simulations,
        first_year,
        species_file,
        abc_multiplier,
        scalar,
        scenario_4_spr,
        catches,
    )


def _read_population(
    fields: Fields, gears: int, sexes: int, scalar: float, result: Imported
) -> dict[str, Any]:
    ages = fields.integer("number of ages", 2, limits.AGES)
    shares = fields.numbers("each gear's share of F", gears, 0, 1)
    mortality = fields.matrix("natural mortality", sexes, ages, high=10)
    maturity = fields.matrix("maturity", sexes, ages, high=1)
    spawning_weight = fields.numbers("spawning weight", ages)
    weight = fields.matrix("fishery weight", sexes * gears, ages).reshape(sexes, gears, ages)
    selectivity = fields.matrix("selectivity", sexes * gears, ages, high=1e3).reshape(
        sexes, gears, ages
    )
    numbers = fields.matrix("numbers at age", sexes, ages) / scalar
    count = fields.integer("number of recruitments", 1, limits.MODEL_YEARS)
    recruits = fields.numbers("recruitments", count, 1e-30) * sexes / scalar  # given per sex
    fields.numbers("spawning biomasses", count)  # only a stock-recruit curve would use them
    fields.finish("spawning biomasses")

    sex = [["female"], ["male"]] if sexes == 2 else [[]]
    population_weight = [spawning_weight, weight[-1, 0]]  # the file has no other weight for males
    return {
        "population": Noted(
            result.table(
                "population",
                [
                    *["sex"] * (sexes - 1),
                    "age",
                    "numbers",
                    "natural_mortality",
                    "maturity",
                    "weight",
                ],
                (
                    [
                        *sex[s],
                        a + 1,
                        numbers[s, a],
                        mortality[s, a],
                        maturity[s, a],
                        population_weight[s][a],
                    ]
                    for s, a in np.ndindex(sexes, ages)
                ),
            ),
            "spm's files give no ages, so they are numbered from 1",
        ),
        "fishery": result.table(
            "fishery",
            ["gear", *["sex"] * (sexes - 1), "age", "selectivity", "weight"],
            (
                [f"gear_{g + 1}", *sex[s], a + 1, selectivity[s, g, a], weight[s, g, a]]
                for g, s, a in np.ndindex(gears, sexes, ages)
            ),
        ),
        "gear_shares": {f"gear_{g + 1}": share for g, share in enumerate(shares)},
        "recruitment": Noted(
            result.table("recruitment", ["recruitment"], ([value] for value in recruits)),
            "both sexes together",
        ),
    }
