"""The arrays of an age-structured model. Years are counted from the model's first."""

from collections.abc import Iterator
from dataclasses import field

import numpy as np

from assess.core.arrays import Flags, Floats, Ints
from assess.core.frozen import frozen
from assess.core.varying import Deviations
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.named import Named, Stated
from assess.estimators.fitting.parameters import Parameter
from assess.results.estimates import Estimate


@frozen
class FisheryData:
    catch: Floats  # [year]
    catch_weights: Floats  # [year]: the multipliers of its squared log errors
    weight: Floats  # [sex, year, age]
    bias: Floats  # [year]: from its logs' mean up to the log of the prediction
    has_cv: bool = False  # so that the likelihood has the log of each SD too


@frozen
class IndexData:
    years: Ints
    values: Floats
    cv: Floats
    sd: Floats  # of the values if the errors are normal, and else of their logs
    bias: Floats  # from their logs' mean up to the log of the prediction
    availability: Floats  # [model year]
    weight: Floats  # [sex, model year, age]


@frozen
class CompositionData:
    """The samples of a data set that treat the sexes alike, one for each of some years.

    A sample has a cell for each bin of each of its `sexes`.
    """

    fleet: str
    kind: str  # `age` or `length`
    month: float | None  # None for the year's mean numbers
    years: Ints
    sexes: tuple[str, ...]  # `both`, `female` or `male` alone, or else the last two
    bins: Floats
    proportions: Floats  # [year, cell]
    sample_sizes: Floats  # [year], before the weight
    weight: float
    # In order, some of `years` and their ageing-error or age-to-length matrix. It has a row for
    # each age of each of the model's sexes, and a column for each cell.
    periods: list[tuple[Ints, Floats]]
    # [year, (first, last)]: the positions of each year's end bins, which hold the fish beyond them.
    # Outside them, the proportions and the matrix's columns are zero.
    ends: Ints
    is_rescaled: bool = True  # whether the predictions are made to sum to one after the matrix

    @property
    def weighted_sizes(self) -> Floats:
        return self.weight * self.sample_sizes

    @property
    def cell_bins(self) -> Floats:
        return np.tile(self.bins, len(self.sexes))

    @property
    def is_observed(self) -> Flags:
        """[year, cell]: whether a cell is one of that year's."""
        positions = np.tile(np.arange(len(self.bins)), len(self.sexes))
        return (self.ends[:, :1] <= positions) & (positions <= self.ends[:, 1:])

    @property
    def log_ratios(self) -> tuple[Ints, Ints, Ints]:
        """Each ratio's year, cell and divisor, which is that year's last cell with fish."""
        t, cell = np.nonzero(self.proportions)
        last = cell[np.searchsorted(t, t, "right") - 1]
        return t[cell != last], cell[cell != last], last[cell != last]

    def years_by_ends(self) -> Iterator[tuple[Ints, Ints]]:
        """The positions of each set of years that share their end bins, as a column, and of their
        cells.
        """
        for ends in set(map(tuple, self.ends.tolist())):
            years = np.argwhere((self.ends == ends).all(axis=1))
            yield years, np.flatnonzero(self.is_observed[years[0, 0]])


@frozen
class MaturitySamples:
    ages: Ints
    sampled: Floats
    mature: Floats
    weights: Floats


@frozen
class Yearly:
    """A parameter's deviations or its walk. Each of `terms` @ effects has the SD of `settings`."""

    name: Named
    settings: Deviations
    effects: list[Parameter]
    terms: Floats  # [term, effect], square and triangular


@frozen
class Variation:
    """`design` @ effects is added to a parameter's log, or to its value where `is_added`."""

    effects: list[Parameter]
    design: Floats  # [year, effect]
    is_added: Flags  # [effect]
    yearly: list[Yearly]  # the effects that have a penalty, or a density


@frozen
class InUse:
    """A parameter that can be shared or vary in time."""

    stated: Stated
    years: Ints  # those in which it affects the fit
    variation: Variation | None


@frozen
class AgeData:
    settings: AgeStructured
    years: Ints
    ages: Ints
    fisheries: dict[str, FisheryData]
    population_weight: Floats  # [sex, year, age], in biomass per unit of numbers
    spawning_weight: Floats  # [year, age]
    biomass_per_gram: float  # the factor that all weights have been multiplied by
    maturity: Floats | MaturitySamples  # [year, age], or the samples to fit it to
    mortality_table: Floats | None  # [sex, year, age]
    indices: dict[str, IndexData]
    compositions: dict[str, list[CompositionData]]
    seed: int
    fitted_curves: tuple[Estimate, ...]  # of growth and ageing error, from single fish
    varying: dict[Named, InUse] = field(default_factory=dict)

    @property
    def sexes(self) -> range:
        """Sex 0 is female, or is all fish."""
        return range(self.settings.sexes)

    @property
    def catch(self) -> Floats:
        """[year], of all the fisheries."""
        return np.asarray(np.sum([each.catch for each in self.fisheries.values()], axis=0))

    @property
    def samples(self) -> list[CompositionData]:
        """Of every data set."""
        return [each for own in self.compositions.values() for each in own]

    @property
    def observed_ages(self) -> Ints:
        return self.settings.observed_ages

    @property
    def recruited_years(self) -> int:
        """How many of the model's years have their recruitment estimated."""
        return len(self.years) - self.settings.recruitment.fixed_years

    @property
    def run_in(self) -> int:
        """How many years are run before the first."""
        return self.settings.initial_ages.run_in_years(self.settings.ages)

    @property
    def recruit_years(self) -> Ints:
        """The calendar years whose recruitment is estimated, with those of any run-in."""
        return int(self.years[0]) + np.arange(-self.run_in, self.recruited_years)

    def of_fishery(self, name: str) -> str:
        """A fishery's `source`. It is empty if the model has only one fishery."""
        return name if len(self.fisheries) > 1 else ""

    def component(self, fishery: str, name: str) -> str:
        """A fishery's own component of the likelihood, such as its `catch`."""
        return f"{fishery}_{name}" if self.of_fishery(fishery) else name
