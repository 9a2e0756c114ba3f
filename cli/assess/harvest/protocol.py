"""What every harvest rule provides, and the author's reduction of the ABC that all share."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from assess.core.settings import BySpecies, NonNegative, Settings, either

if TYPE_CHECKING:
    from assess.core.fit import Fit
    from assess.harvest.member import Member
    from assess.inputs.context import Context

    EachAdviceYear = float | tuple[float, float]
else:

    def _one_or_two(value: Any) -> str:
        return "two" if isinstance(value, list | tuple) else "one"

    EachAdviceYear = either(_one_or_two, one=NonNegative, two=tuple[NonNegative, NonNegative])

Fraction = Annotated[NonNegative, Field(le=1)]


class RecommendedAbc(Settings):
    """An ABC below the maximum. Give an `amount`, or either fraction, or both."""

    reason: Annotated[str, Field(min_length=1)]
    """Why the ABC is reduced. The summary prints it."""
    fraction: BySpecies[Fraction] | None = None
    """The ABC as a fraction of the maximum ABC."""
    f_fraction: BySpecies[Fraction] | None = None
    """F_ABC as a fraction of its maximum."""
    amount: BySpecies[EachAdviceYear] | None = None
    """The ABC itself: one value, or one for each advice year."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.amount is None) == (self.fraction is None and self.f_fraction is None):
            raise ValueError("give either `amount`, or `fraction` or `f_fraction`")
        return self


class HarvestSettings(Settings):
    """The `harvest` block, or one member's. Its module stays light: `advise` imports the rest."""

    rule: str
    title: ClassVar[str]
    needs_estimator: ClassVar[bool] = True
    needs_population: ClassVar[bool] = False
    recommended_abc: RecommendedAbc | None = None
    """The author's ABC, where it is below the maximum."""

    def species(self, fit: "Fit", context: "Context") -> list[str]:
        """The species that this rule covers when it is the stock's."""
        return fit.species

    def check(self, context: "Context") -> None:
        """Refuse, before any fit, data that this rule cannot work with."""

    @abstractmethod
    def advise(self, member: "Member") -> None:
        """Add one species' limits for the two advice years."""
