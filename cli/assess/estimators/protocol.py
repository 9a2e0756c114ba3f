"""What every estimator provides: settings that prepare a model, and a model that fits."""

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar, Protocol, Self

from assess.core.settings import Settings

if TYPE_CHECKING:
    from assess.core.fit import Fit
    from assess.inputs.context import Context


class Model(Protocol):
    """Validated arrays, with no tie to any file. Most models extend `LikelihoodModel`."""

    @property
    def species(self) -> list[str]:
        """[""] for a stock that is not a complex."""

    def fit(self) -> "Fit": ...


class EstimatorSettings(Settings):
    """The `estimator` block. Its module stays light: `prepare` imports the model."""

    method: str
    title: ClassVar[str]
    uses_catch: ClassVar[bool] = False
    gives_population: ClassVar[bool] = False

    @abstractmethod
    def prepare(self, context: "Context") -> Model:
        """Check the tables and turn them into arrays."""

    def optional_sources(self) -> list[str]:
        """The data sets that the model can do without."""
        return []

    def without(self, source: str) -> Self:
        """These settings less one of `optional_sources`."""
        raise KeyError(source)

    def borrowed_model(self) -> str | None:
        """Another model of this stock, whose fit must be passed to `tuned_by` first."""
        return None

    def tuned_by(self, fit: "Fit") -> Self:
        """These settings with whatever a fit tuned, such as data weights, held from now on."""
        return self
