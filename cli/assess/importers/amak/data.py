"""AMAK's data file. Each item is given for every fleet before the next item starts."""

from typing import NamedTuple

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import year_spans
from assess.core.frozen import frozen
from assess.core.names import spelling
from assess.importers.fields import NO_MINIMUM, Fields

MOST_FLEETS, LEAST_AGES, LEAST_YEARS = 30, 4, 5
LATEST_MONTH = 50
HALVED, WHOLE = 0.5, 0.9  # the largest maturity must be at most HALVED, or above WHOLE


class Ages(NamedTuple):
    years: Ints
    sample_sizes: Floats
    amounts: Floats  # [year, age]


@frozen
class Fleet:
    name: str
    ages: Ages
    weight: Floats  # [model year, age]


@frozen
class Fishery(Fleet):
    catch: Floats  # [model year]
    cv: Floats


@frozen
class Index(Fleet):
    years: Ints
    month: float
    values: Floats
    se: Floats


@frozen
class AmakData:
    years: Ints
    ages: Ints
    fisheries: list[Fishery]
    indices: list[Index]
    population_weight: Floats
    maturity: Floats  # of females, so that it rises to one
    spawning_month: float
    ageing_error: Floats


def read_data(fields: Fields) -> AmakData:
    first = fields.year("first year")
    last = fields.integer("last year", first + LEAST_YEARS, first + limits.MODEL_YEARS)
    youngest = fields.integer("age at recruitment", 0, limits.AGES)
    oldest = fields.integer("oldest age", youngest + LEAST_AGES - 1, limits.AGES)
    years, ages = np.arange(first, last + 1), np.arange(youngest, oldest + 1)
    fields.skip("length bins", fields.integer("number of length bins", 0, 10_000))

    fisheries = _fisheries(fields, years, ages)
    indices = _indices(fields, years, ages, [each.name for each in fisheries])
    weight = fields.numbers("population weights", len(ages))
    maturity = fields.numbers("maturity", len(ages), high=1)
    if HALVED < maturity.max() <= WHOLE:
        problem = (
            f"the largest is {maturity.max():g}, so it is unclear whether these values were halved "
            "to count only females. Give the proportion of females that are mature, which rises to "
            "1."
        )
        raise fields.error("maturity", problem)
    return AmakData(
        years=years,
        ages=ages,
        fisheries=fisheries,
        indices=indices,
        population_weight=weight,
        maturity=maturity if maturity.max() > WHOLE else 2 * maturity,
        spawning_month=fields.number("spawning month", 1, 12.999),
        ageing_error=fields.matrix("aging error", len(ages), len(ages), low=NO_MINIMUM),
    )


def _fisheries(fields: Fields, years: Ints, ages: Ints) -> list[Fishery]:
    names = _names(fields, "fisheries", [])
    catch = fields.matrix("catch", len(names), len(years))
    cv = fields.matrix("CV of the catch", len(names), len(years), 1e-6, 100)
    fleets = _compositions(fields, names, years, ages)
    return [Fishery(**vars(own), catch=catch[i], cv=cv[i]) for i, own in enumerate(fleets)]


def _indices(fields: Fields, years: Ints, ages: Ints, taken: list[str]) -> list[Index]:
    names = _names(fields, "indices", taken if len(taken) > 1 else [])
    counts = fields.integers("number of index values", len(names), 1, len(years))
    surveyed = _years(fields, "years of the indices", counts, years)
    months = fields.numbers("months of the indices", len(names), 1, LATEST_MONTH)
    values = fields.ragged("index values", counts)
    se = fields.ragged("standard errors of the indices", counts, 1e-30)
    return [
        Index(**vars(own), years=surveyed[i], month=months[i], values=values[i], se=se[i])
        for i, own in enumerate(_compositions(fields, names, years, ages))
    ]


def _names(fields: Fields, kind: str, taken: list[str]) -> list[str]:
    count, field = fields.integer(f"number of {kind}", 1, MOST_FLEETS), f"names of the {kind}"
    names = [name for name in fields.word(field).split("%") if name]
    if len(names) < count:
        problem = f"expected {count} names in one word, joined by %, and found {len(names)}."
        raise fields.error(field, problem)
    names = names[:count]  # the program reads no more
    if len({spelling(name) for name in (*names, *taken)}) < count + len(taken):
        raise fields.error(field, "two fleets have the same name. Rename one of them.")
    return names


def _years(fields: Fields, field: str, counts: Ints, years: Ints) -> list[Ints]:
    found = []
    for count in counts:
        found.append(own := fields.integers(field, count, years[0], years[-1]))
        if twice := [year for year in own if (own == year).sum() > 1]:
            raise fields.error(field, f"a fleet has {year_spans(twice)} twice. Keep one of them.")
    return found


def _compositions(fields: Fields, names: list[str], years: Ints, ages: Ints) -> list[Fleet]:
    counts = fields.integers("number of years of ages", len(names), 0, len(years))
    field = "number of years of lengths"
    if fields.integers(field, len(names), 0, len(years)).any():
        raise fields.unsupported(field, "fitting length compositions", "age compositions")
    sampled = _years(fields, "years of ages", counts, years)
    sizes = fields.ragged("sample sizes of ages", counts)
    amounts = [
        fields.matrix(f"ages of {name}", count, len(ages))
        for name, count in zip(names, counts, strict=True)
    ]
    weights = [fields.matrix(f"weights of {name}", len(years), len(ages)) for name in names]
    return [
        Fleet(name, Ages(sampled[i], sizes[i], amounts[i]), weights[i])
        for i, name in enumerate(names)
    ]
