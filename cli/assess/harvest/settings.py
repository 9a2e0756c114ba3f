"""The settings that every harvest rule has."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import Field

from assess.core.settings import (
    BySpecies,
    NonNegative,
    Positive,
    Settings,
    checks,
    either,
    of_species,
)
from assess.core.table_file import TableFile
from assess.core.words import Paragraph
from assess.results.traits import Has

if TYPE_CHECKING:
    EachAdviceYear = float | tuple[float, float]
else:

    def _one_or_two(value: Any) -> str:
        return "two" if isinstance(value, list | tuple) else "one"

    EachAdviceYear = either(_one_or_two, one=NonNegative, two=tuple[NonNegative, NonNegative])

Fraction = Annotated[NonNegative, Field(le=1)]


class RecommendedAbc(Settings):
    """An ABC below the maximum permissible. Give `amount`, or else `fraction`, `f_fraction` or
    both.
    """

    reason: Annotated[str, Field(min_length=1)]
    """Why the ABC is reduced. The summary prints it."""
    fraction: BySpecies[Fraction] | None = None
    """The ABC as a fraction of the maximum ABC."""
    f_fraction: BySpecies[Fraction] | None = None
    """F_ABC as a fraction of its maximum."""
    amount: BySpecies[EachAdviceYear] | None = None
    """The ABC itself: one value, or one for each advice year."""

    @checks()
    def _one_way(self) -> None:
        if (self.amount is None) == (self.fraction is None and self.f_fraction is None):
            raise ValueError("give either `amount`, or `fraction` or `f_fraction`")

    @property
    def words(self) -> str:
        return "below the maximum"


class HarvestSettings(Settings):
    """The `harvest` block, or one member's. The registry finds the code that applies it."""

    has_many_choices = True
    rule: str
    title: ClassVar[str]
    gives: ClassVar[Has] = Has.TIERS
    needs_estimator: ClassVar[bool] = True
    is_for_one_stock: ClassVar[bool] = False  # its figures cannot serve several species
    covers: ClassVar[Literal["estimated", "caught"]] = "estimated"  # the species, as `harvest`
    sets_ofl: ClassVar[str] = "rule"  # the key to look at when the OFL is too large
    to_lower_ofl: ClassVar[str] = "Write a rate of 3% as 0.03."  # the likeliest fix
    # The keys that an update may change without a warning.
    restated_yearly: ClassVar[tuple[str, ...]] = ()
    moves_no_limit: ClassVar[tuple[str, ...]] = ()
    recommended_abc: RecommendedAbc | None = None
    """The author's recommended ABC, if it is below the maximum permissible."""
    ofl_may_exceed_biomass: bool = False
    """Set this to confirm an OFL above the biomass, as for a species that lives about a year."""

    @abstractmethod
    def passage(self) -> Iterator[Paragraph]:
        """The rule in words and equations."""

    def notes(self, species: str) -> Iterator[str]:
        """What the summary should say of how a member's limits were found."""
        yield from ()

    @property
    def is_pacific(self) -> bool:
        """Whether its chapter follows the Pacific Council's outline."""
        return False

    @property
    def needs_population(self) -> bool:
        return False

    @property
    def needs_curve(self) -> str:
        """If it needs a fit with a stock-recruit curve, what else the author could do."""
        return ""

    @property
    def mortality_groups(self) -> list[str]:
        """The survey's species that are fitted only to weight M."""
        return []

    @property
    def own_series(self) -> TableFile | None:
        """A table that the rule takes in place of the catch."""
        return None

    @property
    def stated_biomass(self) -> list[float]:
        """Any biomass that the rule itself is given."""
        return []

    @property
    def is_of_total(self) -> bool:
        """Whether its species have one limit between them, and none of their own."""
        return False


class BiomassRule(HarvestSettings):
    """The keys of a rule whose limits are rates times the estimator's biomass."""

    survey_catchability: BySpecies[Positive] | None = None
    """The survey's catchability. Biomass is divided by it to set the OFL and ABC, but the reported
    biomass series stays on the survey's scale.
    """

    def notes(self, species: str) -> Iterator[str]:
        if catchability := of_species(self.survey_catchability, species):
            yield (
                "The limits use the biomass divided by the survey's catchability, "
                f"{catchability:g}."
            )


def ramp_tex(target: str) -> str:
    share = rf"\frac{{B / B_{{{target}}} - 0.05}}{{0.95}}"
    return rf"g = \min\left(1, \max\left(0, {share}\right)\right)"
