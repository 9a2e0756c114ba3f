"""What every estimator builds from a stock's data."""

from typing import Protocol

from assess.core.fit import Fit


class Model(Protocol):
    """Validated arrays, with no tie to any file. Most models extend `LikelihoodModel`."""

    @property
    def species(self) -> list[str]:
        """[WHOLE] for a stock that is not a complex."""

    def fit(self) -> Fit: ...
