"""The arrays of an age-structured model. Years are counted from the model's first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from assess.core.arrays import Flags, Floats, Ints, Symbolic
from assess.estimators.age_structured.settings.model import AgeStructured

Columns = Mapping[str, Symbolic]  # each group of parameters, on the optimiser's scale
Outputs = dict[str, Floats]  # of the equations, at some values of the parameters


@dataclass(frozen=True)
class IndexData:
    years: Ints
    values: Floats
    cv: Floats
    sd: Floats  # of the values if the errors are normal, and else of their logs
    availability: Floats  # [model year]


@dataclass(frozen=True)
class CompositionData:
    fleet: str
    kind: str  # `age` or `length`
    month: float | None  # None for the year's mean numbers
    years: Ints
    bins: Floats
    proportions: Floats  # [year, bin]
    sample_sizes: Floats  # [year], before the weight
    weight: float
    # In order, some of `years` and their ageing-error or age-to-length matrix, as [age, bin].
    periods: list[tuple[Ints, Floats]]
    # [year, (first, last)]: the positions of each year's end bins, which hold the fish beyond them.
    # Outside them, the proportions and the matrix's columns are zero.
    ends: Ints

    @property
    def is_observed(self) -> Flags:
        """[year, bin]: whether a bin is one of that year's."""
        positions = np.arange(len(self.bins))
        return (self.ends[:, :1] <= positions) & (positions <= self.ends[:, 1:])

    def years_by_ends(self) -> Iterator[tuple[Flags, int, int]]:
        """Each set of years that share their end bins, with the first and the last."""
        for first, last in set(map(tuple, self.ends.tolist())):
            yield (self.ends == (first, last)).all(axis=1), first, last


@dataclass(frozen=True)
class MaturitySamples:
    ages: Ints
    sampled: Floats
    mature: Floats
    weights: Floats


@dataclass(frozen=True)
class AgeData:
    settings: AgeStructured
    years: Ints
    ages: Ints
    catch: Floats  # [year]
    catch_weights: Floats  # [year]: the multipliers of its squared log errors
    population_weight: Floats  # [year, age], in biomass per unit of numbers
    fishery_weight: Floats  # [year, age]
    biomass_per_gram: float  # the factor that those weights have been multiplied by
    maturity: Floats | MaturitySamples  # [age], or the samples to fit it to
    indices: dict[str, IndexData]
    compositions: dict[str, CompositionData]
    seed: int

    @property
    def observed_ages(self) -> Ints:
        return self.ages[self.ages <= (self.settings.oldest_observed_age or self.ages[-1])]

    @property
    def recruited_years(self) -> int:
        """How many years have their recruitment estimated."""
        return len(self.years) - self.settings.recruitment.fixed_years
