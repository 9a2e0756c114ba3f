"""What every form of selectivity has. Only a fit imports CasADi, so the forms do so late."""

from abc import abstractmethod
from typing import ClassVar, Literal

from assess.core.arrays import Ints, Symbolic
from assess.core.estimable import Estimable
from assess.core.settings import Settings, Year
from assess.estimators.fitting.parameters import Parameter, estimable

# Whether it is divided by its highest value, or, in the fishery alone, by the middle age's.
Scaling = Literal["none", "peak", "middle"]


class Curve(Settings):
    words: ClassVar[str]  # as in "Its selectivity is ..."
    least_years: ClassVar[int] = 1  # that it must be fitted in; more only if it varies by year
    form: str
    first_year: Year | None = None
    """The first year that is fitted and penalized. Earlier years copy its curve."""

    @abstractmethod
    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        """`a50` is a first guess at the age of half selection."""

    @abstractmethod
    def logs(self, values: Symbolic, ages: Ints, years: int) -> Symbolic:
        """[year, age], with one row unless it varies by year. `values` are on natural scales."""

    def scaling(self, in_blocks: bool) -> Scaling:
        """Blocks share one catchability, and one penalty on F, so they must share a scale."""
        return "peak" if in_blocks else "none"

    def penalties(self, logs: Symbolic, years: int) -> list[Symbolic]:
        return []

    def penalty_weights(self) -> dict[str, float]:
        """The multipliers that the config can change."""
        return {}

    def fault(self, youngest_age: int) -> tuple[str, str] | None:
        """A key that does not suit the model's ages, and what to do about it."""
        return None

    @classmethod
    def estimable_keys(cls) -> list[str]:
        return [
            key for key, each in cls.model_fields.items() if each.annotation == Estimable | None
        ]

    def shape(self, key: str, source: str, guess: float, bounds: tuple[float, float]) -> Parameter:
        """One of its keys as a parameter, which is estimated unless the config says otherwise."""
        setting = getattr(self, key) or Estimable(estimate=True)
        return estimable(f"selectivity_{key}", setting, guess, bounds, source=source)


def declines(logs: Symbolic, years: int, weight: float) -> list[Symbolic]:
    """A penalty across ages counts once for every fitted year, as in the ADMB model."""
    import casadi

    falls = casadi.fmin(casadi.diff(logs, 1, 1), 0)
    return [years / logs.shape[0] * weight * casadi.sumsqr(falls)] if weight else []
