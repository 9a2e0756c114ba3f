"""The base class of every estimator's settings."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import ClassVar, NamedTuple, Self

from assess.core.settings import Settings
from assess.core.words import Paragraph
from assess.results.traits import Has
from assess.stock.settings import SurveyUse


def check_gear_shares(shares: Iterable[float]) -> None:
    if not math.isclose(total := sum(shares), 1, abs_tol=0.01):
        raise ValueError(f"the shares sum to {total:g}. Make them sum to 1")


class Circumstances(NamedTuple):
    """What an estimator's passage needs to know of the run."""

    index_title: Callable[[str], str]
    has_zeros: bool  # among the survey's values
    is_projected: bool
    last_year: int  # of the fit
    recent_process_error: float | None = None  # the mean in numbers at age, if there is any


class EstimatorSettings(Settings):
    """The `estimator` block. The registry finds the code that builds its model."""

    has_many_choices = True
    method: str
    title: ClassVar[str]
    gives: ClassVar[Has]
    uses_catch: ClassVar[bool] = False
    gives_forecast: ClassVar[bool] = False
    is_given: ClassVar[bool] = False  # whether another program fitted it, to a catch of its own
    is_by_species: ClassVar[bool] = True  # whether a species column in its survey makes a complex

    @abstractmethod
    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        """The model in words and equations, for the options that were used."""

    def notes(self, run: Circumstances) -> Iterator[str]:
        """What the summary should say of its options."""
        yield from ()

    @property
    def biomass_note(self) -> str:
        """How projected total biomass differs from the fit's own, if it does."""
        return ""

    @property
    def has_random_recruits(self) -> bool:
        """In projections."""
        return True

    @property
    def gives_msy(self) -> bool:
        """With the standard errors that Tiers 1 and 2 need."""
        return False

    def fishery_names(self) -> list[str]:
        return ["fishery"]

    def index_names(self) -> list[str]:
        """Those that it is fitted to, as far as the config tells."""
        return [use.key.removeprefix("index_") for use in self.survey_uses()]

    def measures_biomass(self, index: str) -> bool:
        """Whether an index is in the stock's unit of biomass."""
        return index == "survey"

    def own_quantities(self) -> list[str]:
        """The parameters that its options bring, which need not be declared."""
        return []

    def survey_uses(self) -> list[SurveyUse]:
        """Its surveys and indices, the main one first. They are read with the stock's tables."""
        return []

    def files(self) -> list[str]:
        """The files that it reads, other than tables."""
        return []

    def optional_files(self) -> list[str]:
        """Of these, it reads the first that exists, though the config names none."""
        return []

    def pools(self) -> dict[str, list[str]]:
        """The strata that it makes by summing others."""
        return {}

    def optional_sources(self) -> list[str]:
        """The data sets that the model can do without."""
        return []

    def scale_free_indices(self) -> list[str]:
        """Those of `optional_sources` that a peel may lose, as they do not set the stock's size."""
        return []

    def borrowers(self) -> list[str]:
        """The fleets whose selectivity is all another's."""
        return []

    def without(self, source: str) -> Self:
        """These settings less one of `optional_sources`."""
        raise KeyError(source)

    def borrowed_model(self) -> str | None:
        """Another model of this stock, whose fit gives the weights for `with_weights`."""
        return None

    def with_weights(self, weights: Mapping[str, float]) -> Self:
        """These settings with the data weights that a fit found, fixed from now on."""
        return self
