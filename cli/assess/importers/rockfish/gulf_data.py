"""The data and maturity files of the Gulf of Alaska's rockfish models."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.frozen import frozen
from assess.importers.fields import Fields
from assess.importers.rockfish import blocks

SOURCES = ("fishery_age", "survey_age", "fishery_length", "survey_length", "second_survey_length")
END_MARK, NOT_SAMPLED = 42, -9
LEAST_CELL = -0.002  # of a matrix whose last bin was found by subtracting rounded figures
MOST_MATRICES = 100


@frozen
class GulfSamples:
    samples: blocks.Samples
    fish: Floats  # [year], as are hauls and sizes
    hauls: Floats
    matrix_numbers: dict[int, int]  # by year, from 1
    given_sizes: Floats | None


def kind_of(source: str) -> str:
    return source.rpartition("_")[2]


class GulfData:
    """The fields are read in the file's order."""

    def __init__(self, fields: Fields, has_sample_sizes: bool) -> None:
        first = fields.year("styr")
        last = fields.integer("endyr", first + 2, first + limits.MODEL_YEARS)
        youngest = fields.integer("age at recruitment", 0, 30)
        observed_count = fields.integer("number of ages in the data", 3, 200)
        age_count = fields.integer("number of ages in the model", observed_count, 200)
        length_count = fields.integer("number of length bins", 2, limits.LENGTH_BINS)
        matrix_counts = {
            kind: fields.integer(f"number of {kind} matrices", 1, MOST_MATRICES)
            for kind in ("age", "length")
        }
        self.years, self.ages = np.arange(first, last + 1), youngest + np.arange(age_count)
        self.bins: dict[str, Ints | Floats] = {
            "age": youngest + np.arange(observed_count),
            "length": fields.numbers("length bin labels", length_count),
        }
        self.spawning_month = fields.number("spawning month", 1, 12.999)
        self.weight = fields.numbers("weight at age", age_count)
        self.catch = fields.numbers("catch", len(self.years))
        _skip_cpue(fields, len(self.years))
        (self.survey,) = blocks.read_indices(fields, ["the survey"])
        blocks.read_indices(fields, ["the second survey"])

        self.compositions: dict[str, GulfSamples] = {}  # by source
        for source in SOURCES:
            kind = kind_of(source)
            count = fields.integer(f"number of years with {source}", 0, len(self.years))
            sampled = fields.years(f"years with {source}", count)
            fish = fields.numbers(f"fish sampled for {source}", count)
            hauls = fields.numbers(f"hauls sampled for {source}", count)
            numbers = fields.integers(f"matrix numbers of {source}", count, 1, matrix_counts[kind])
            by_year = dict(zip(sampled.tolist(), numbers.tolist(), strict=True))
            samples, sizes = blocks.read_amounts(fields, source, sampled, self.bins[kind]), None
            if has_sample_sizes and source == "survey_age":
                sizes = fields.numbers(f"{source} sample sizes", count)
            self.compositions[source] = GulfSamples(samples, fish, hauls, by_year, sizes)

        self.matrices: dict[str, list[Floats]] = {}  # by kind, each as [age, bin]
        for kind in ("length", "age"):
            bin_count = len(self.bins[kind])
            self.matrices[kind] = [
                fields.matrix(f"{kind} matrix {i + 1}", age_count, bin_count, LEAST_CELL, 1.01)
                for i in range(matrix_counts[kind])
            ]
        fields.integer("end of file marker", END_MARK, END_MARK)
        fields.finish("end of file marker")


def _skip_cpue(fields: Fields, most: int) -> None:
    name = "number of CPUE years"
    if count := fields.integer(name, 0, most):
        fields.refuse(name, count, "0. If this is the count of surveys, add a line with 0 above it")
    fields.years("CPUE years", count)
    fields.numbers("CPUE values", count)


def read_maturity(
    fields: Fields, states_ages: bool, is_weighted: tuple[bool, bool]
) -> list[blocks.MaturitySample]:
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
