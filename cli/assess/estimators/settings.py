"""What every estimator's settings say of themselves."""

import math
from collections.abc import Iterable, Mapping
from typing import ClassVar, Self

from assess.core.settings import Settings
from assess.stock.settings import SurveyUse


def check_gear_shares(shares: Iterable[float]) -> None:
    if not math.isclose(total := sum(shares), 1, abs_tol=0.01):
        raise ValueError(f"the shares sum to {total:g}. Make them sum to 1")


class EstimatorSettings(Settings):
    """The `estimator` block. The registry finds the code that builds its model."""

    method: str
    title: ClassVar[str]
    uses_catch: ClassVar[bool] = False
    gives_population: ClassVar[bool] = False
    gives_forecast: ClassVar[bool] = False
    is_given: ClassVar[bool] = False  # whether another program fitted it, to a catch of its own
    is_by_species: ClassVar[bool] = True  # whether a species column in its survey makes a complex

    def survey_uses(self) -> list[SurveyUse]:
        """Its surveys and indices, the main one first. They are read with the stock's tables."""
        return []

    def files(self) -> list[str]:
        """Those that it reads, and that are no tables."""
        return []

    def pools(self) -> dict[str, list[str]]:
        """The strata that it makes by summing others."""
        return {}

    def optional_sources(self) -> list[str]:
        """The data sets that the model can do without."""
        return []

    def without(self, source: str) -> Self:
        """These settings less one of `optional_sources`."""
        raise KeyError(source)

    def borrowed_model(self) -> str | None:
        """Another model of this stock, whose fit gives the weights for `with_weights`."""
        return None

    def with_weights(self, weights: Mapping[str, float]) -> Self:
        """These settings with the data weights that a fit found, held from now on."""
        return self
