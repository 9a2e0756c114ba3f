"""The data and maturity files of the Gulf of Alaska's rockfish models."""

from dataclasses import dataclass

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.importers.fields import Fields
from assess.importers.rockfish.blocks import (
    Index,
    MaturitySample,
    Samples,
    read_amounts,
    read_indices,
)

SOURCES = ("fishery_age", "survey_age", "fishery_length", "survey_length", "second_survey_length")
END_MARK, NOT_SAMPLED = 42, -9
LEAST_CELL = -0.002  # of a matrix whose last bin was found by subtracting rounded figures
MOST_MATRICES = 100


@dataclass(frozen=True)
class GulfSamples:
    samples: Samples
    fish: Floats  # [year], as are the rest
    hauls: Floats
    matrix_numbers: Ints  # from 1
    given_sizes: Floats | None


@dataclass(frozen=True)
class GulfData:
    years: Ints
    ages: Ints
    bins: dict[str, Ints | Floats]  # by kind: `age` or `length`
    spawning_month: float
    weight: Floats  # [age]
    catch: Floats
    survey: Index
    compositions: dict[str, GulfSamples]  # by source
    matrices: dict[str, list[Floats]]  # by kind, each as [age, bin]


def kind_of(source: str) -> str:
    return source.rpartition("_")[2]


def read_gulf_data(fields: Fields, has_sample_sizes: bool) -> GulfData:
    first = fields.year("styr")
    years = np.arange(first, fields.integer("endyr", first + 2, first + limits.MODEL_YEARS) + 1)
    youngest = fields.integer("age at recruitment", 0, 30)
    observed_ages = youngest + np.arange(fields.integer("number of ages in the data", 3, 200))
    ages = youngest + np.arange(
        fields.integer("number of ages in the model", len(observed_ages), 200)
    )
    length_count = fields.integer("number of length bins", 2, limits.LENGTH_BINS)
    matrix_counts = {
        kind: fields.integer(f"number of {kind} matrices", 1, MOST_MATRICES)
        for kind in ("age", "length")
    }
    bins: dict[str, Ints | Floats] = {
        "age": observed_ages,
        "length": fields.numbers("length bin labels", length_count),
    }
    spawning_month = fields.number("spawning month", 1, 12.999)
    weight = fields.numbers("weight at age", len(ages))
    catch = fields.numbers("catch", len(years))
    _skip_cpue(fields, len(years))
    (survey,) = read_indices(fields, ["the survey"])
    read_indices(fields, ["the second survey"])

    compositions = {}
    for source in SOURCES:
        kind = kind_of(source)
        count = fields.integer(f"number of years with {source}", 0, len(years))
        sampled = fields.years(f"years with {source}", count)
        fish = fields.numbers(f"fish sampled for {source}", count)
        hauls = fields.numbers(f"hauls sampled for {source}", count)
        numbers = fields.integers(f"matrix numbers of {source}", count, 1, matrix_counts[kind])
        samples, sizes = read_amounts(fields, source, sampled, len(bins[kind])), None
        if has_sample_sizes and source == "survey_age":
            sizes = fields.numbers(f"{source} sample sizes", count)
        compositions[source] = GulfSamples(samples, fish, hauls, numbers, sizes)
    matrices = {
        kind: [
            fields.matrix(
                f"{kind} matrix {number + 1}", len(ages), len(bins[kind]), LEAST_CELL, 1.01
            )
            for number in range(matrix_counts[kind])
        ]
        for kind in ("length", "age")
    }
    fields.integer("end of file marker", END_MARK, END_MARK)
    fields.finish("end of file marker")
    return GulfData(
        years, ages, bins, spawning_month, weight, catch, survey, compositions, matrices
    )


def _skip_cpue(fields: Fields, most: int) -> None:
    name = "number of CPUE years"
    if count := fields.integer(name, 0, most):
        fields.refuse(name, count, "0. If this is the count of surveys, add a line with 0 above it")
    fields.years("CPUE years", count)
    fields.numbers("CPUE values", count)


def read_maturity(
    fields: Fields, states_ages: bool, is_weighted: tuple[bool, bool]
) -> list[MaturitySample]:
    count = fields.integer("number of maturity ages", 1, limits.AGES)
    ages = fields.integers("maturity ages", count) if states_ages else np.arange(1, count + 1)
    samples = []
    for collection, has_weights in enumerate(is_weighted, 1):
        name = f"maturity collection {collection}"
        sampled = fields.numbers(f"{name}, fish observed", count, NOT_SAMPLED)
        mature = fields.numbers(f"{name}, fish mature", count, NOT_SAMPLED)
        weights = np.ones(count)
        if has_weights:
            weights = fields.numbers(f"{name}, weights", count, NOT_SAMPLED)
        for age, *row in zip(ages, sampled, mature, weights, strict=True):
            if row[0] == NOT_SAMPLED:
                continue
            if min(row) < 0:
                raise fields.error(name, f"age {age} was sampled, but has a negative value.")
            samples.append((collection, age, row[0], row[1], row[2]))
    return samples
