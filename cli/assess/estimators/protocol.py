"""What every estimator builds from a stock's data."""

from typing import Protocol

from assess.inputs.table import InputTable
from assess.results.fit import Fit


class Model(Protocol):
    """Validated arrays, with no tie to any file. Most models extend `LikelihoodModel`."""

    @property
    def species(self) -> list[str]:
        """[WHOLE] for a stock that is not a complex."""

    def fit(self) -> Fit: ...


class GivenModel(Model, Protocol):
    """One that another program fitted. Its file holds the catch too, so it is read first."""

    @property
    def catch(self) -> InputTable: ...
