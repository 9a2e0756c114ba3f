"""The config of the Pacific Council's rules, and of limits that are carried over."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from assess.core import limits
from assess.core.settings import (
    Area,
    BySpecies,
    Count,
    Cv,
    NonNegative,
    Positive,
    Rate,
    Settings,
    Year,
    block_by_species,
    checks,
    of_species,
)
from assess.core.words import Paragraph, said
from assess.harvest.settings import BiomassRule, EachAdviceYear, HarvestSettings
from assess.results.traits import Has


class Factor(Settings):
    """A factor of the OFL: fixed (write the number alone), lognormal or uniform."""

    shorthand = "mean"
    mean: Rate | None = None
    """The arithmetic mean."""
    cv: Cv | None = None
    """With a CV, the factor is lognormal."""
    minimum: NonNegative | None = None
    """The lower bound of a uniform distribution. Give `maximum` too."""
    maximum: Rate | None = None
    """The upper bound of a uniform distribution."""
    maximum_age: Annotated[Positive, Field(ge=1)] | None = None
    """For natural mortality only: the oldest age observed, from which the mean is calculated."""
    regression: Literal["hoenig", "then"] = "hoenig"
    """How `maximum_age` gives M: Hoenig's ln M = 1.710 − 1.084 ln(age), or Then's M = 4.899
    age^−0.916.
    """

    @checks()
    def _one_way(self) -> None:
        given = {key for key in self.model_fields_set if getattr(self, key) is not None}
        is_uniform = given == {"minimum", "maximum"} and (self.minimum or 0) < (self.maximum or 0)
        has_mean = given - {"cv"} == {"mean"} or given - {"cv", "regression"} == {"maximum_age"}
        if not (is_uniform or has_mean):
            raise ValueError(
                "write a number, {mean, cv}, {minimum, maximum} in order, or {maximum_age, cv}"
            )

    @property
    def words(self) -> str:
        if self.maximum is not None:
            return f"Uniform, {self.minimum:g} to {self.maximum:g}"
        mean = f"mean {self.mean:g}" if self.mean else f"from age {self.maximum_age:g}"
        return f"Lognormal, {mean}, CV {self.cv:g}" if self.cv else f"Fixed, {mean}"


if TYPE_CHECKING:
    FactorBySpecies = Factor | dict[str, Factor]
else:
    FactorBySpecies = block_by_species(Factor)


class PacificRule(HarvestSettings):
    gives = Has(0)
    restated_yearly = ("depletion", "ofl", "abc", "area_abc")
    moves_no_limit = ("source", "draws")
    p_star: BySpecies[Annotated[Positive, Field(le=0.5)]] | None = None
    """P*, the accepted probability of overfishing. Without it there is no ABC."""
    category: BySpecies[Annotated[Count, Field(ge=1, le=3)]] | None = None
    """The stock's category: 1, 2 or 3, for an initial sigma of 0.5, 1 or 2."""
    sigma: BySpecies[Cv] | None = None
    """The initial sigma (the log-scale uncertainty of the OFL), in place of `category`."""
    assessed_in: BySpecies[Year] | None = None
    """The year from which sigma grows. The default is the year of the fit."""
    depletion: BySpecies[EachAdviceYear] | None = None
    """Spawning biomass as a fraction of its unfished level, for the 40-10 control rule."""
    control_rule: Literal["40-10", "25-5"] = "40-10"
    """The percentages of unfished spawning biomass at which the annual catch limit (ACL) starts to
    fall, and reaches zero. Flatfish use 25-5.
    """

    @property
    def is_pacific(self) -> bool:
        return bool(self.gives or self.p_star)

    def _buffer(self) -> Iterator[Paragraph]:
        if self.p_star:
            words = (
                r"The ABC is reduced from the OFL to allow for scientific uncertainty $\sigma$, "
                "given an accepted probability of overfishing $P^*$:"
            )
            tex = r"\text{ABC} = \text{OFL} \cdot \exp\left(\sigma \, \Phi^{-1}(P^*)\right)"
            yield said(words, tex=tex)

    def _gives_abc(self) -> bool:
        return False

    @checks()
    def _p_star_has_a_sigma(self) -> None:
        if self.p_star is not None and (self.category is None) == (self.sigma is None):
            raise ValueError("`p_star` needs either `category` or `sigma`")
        of_the_abc = {"category", "sigma", "assessed_in", "depletion", "recommended_abc"}
        unused = sorted((of_the_abc | {"control_rule"}) & self.model_fields_set)
        if unused and self.p_star is None and not self._gives_abc():
            raise ValueError(f"`{unused[0]}` needs `p_star`")


class OflDistribution(BiomassRule, PacificRule):
    """OFL = M × F_MSY/M × biomass, as the median of random draws."""

    title = "OFL distribution"
    gives = Has.OFL_DISTRIBUTION
    sets_ofl = "natural_mortality"
    rule: Literal["ofl_distribution"] = "ofl_distribution"
    natural_mortality: FactorBySpecies
    """Natural mortality (M), per year."""
    f_msy_ratio: FactorBySpecies
    """The ratio of F_MSY to M."""
    draws: Annotated[Count, Field(ge=100, le=limits.DRAWS)] = 1_000_000
    """The number of Monte Carlo draws."""

    @checks()
    def _ratio_has_no_age(self) -> None:
        stated = self.f_msy_ratio
        ratios = stated.values() if isinstance(stated, dict) else [stated]
        if any(ratio.maximum_age for ratio in ratios):
            raise ValueError(
                "`maximum_age` applies to `natural_mortality`, and not to `f_msy_ratio`"
            )

    def factors_in_words(self, species: str) -> list[str]:
        own = (of_species(each, species) for each in (self.natural_mortality, self.f_msy_ratio))
        return [each.words for each in own if isinstance(each, Factor)]

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            r"Natural mortality $M$, the ratio of $F_\mathrm{MSY}$ to $M$, and the biomass $B$ are "
            "each drawn from a distribution. The OFL is the median of their product:",
            tex=r"\text{OFL} = \text{median}\left(M \cdot \frac{F_\mathrm{MSY}}{M} \cdot B\right)",
        )
        yield from self._buffer()


class FromForecast(PacificRule):
    """The OFLs and the depletion of a Stock Synthesis run's own forecast."""

    title = "Pacific Council's limits"
    gives = Has.FORECAST
    to_lower_ofl = "Check the run's forecast, and the estimator's `first_age`."
    rule: Literal["forecast"] = "forecast"
    assessed_in: Year | None = None
    """The year from which sigma grows. The default is the year after the run's terminal year."""
    natural_mortality: Rate | None = None
    """Natural mortality (M). Sigma grows faster if M is above 0.15. The run's own M is not used."""

    def passage(self) -> Iterator[Paragraph]:
        yield said("The OFLs are those of the model's own forecast.")
        yield from self._buffer()

    def notes(self, species: str) -> Iterator[str]:
        yield "The OFLs are those of the run's own forecast."


class CarriedOver(PacificRule):
    """Limits from elsewhere, for a member that is not assessed here."""

    title = "Limits carried over"
    needs_estimator = False
    is_for_one_stock = True
    rule: Literal["carried_over"] = "carried_over"
    ofl: EachAdviceYear
    """The OFL: one value, or one for each advice year. It may be zero."""
    abc: EachAdviceYear | None = None
    """The ABC, if it is carried over too."""
    area_abc: dict[Area, EachAdviceYear] = {}
    """The ABC of each area. Their sum is the ABC."""
    source: Annotated[str, Field(min_length=1)]
    """Where the figures come from. The summary prints it."""
    natural_mortality: Rate | None = None
    """Natural mortality (M). Sigma grows faster if M is above 0.15."""

    def _gives_abc(self) -> bool:
        return self.abc is not None or bool(self.area_abc)

    @checks()
    def _one_abc(self) -> None:
        if self._gives_abc() and self.p_star is not None:
            raise ValueError("give either `abc` or `p_star`")

    def passage(self) -> Iterator[Paragraph]:
        yield said("Some limits are carried over from other work, and were not estimated here.")
        yield from self._buffer()
