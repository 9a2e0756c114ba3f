"""The config of the Pacific Council's rules, and of limits that are carried over."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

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
)
from assess.harvest.settings import BiomassRule, EachAdviceYear, HarvestSettings


class Factor(Settings):
    """A factor of the OFL: fixed (write the number alone), lognormal or uniform."""

    shorthand = "mean"
    mean: Rate | None = None
    """The arithmetic mean."""
    cv: Cv | None = None
    """With a CV, the factor is lognormal."""
    minimum: NonNegative | None = None
    """With `maximum`, the factor is uniform."""
    maximum: Rate | None = None
    """The uniform's upper end."""
    maximum_age: Annotated[Positive, Field(ge=1)] | None = None
    """For M: take the mean from the oldest age seen."""
    regression: Literal["hoenig", "then"] = "hoenig"
    """ln M = 1.710 − 1.084 ln(age), as the paper has it, or Then's M = 4.899 age^−0.916."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = {key for key in self.model_fields_set if getattr(self, key) is not None}
        is_uniform = given == {"minimum", "maximum"} and (self.minimum or 0) < (self.maximum or 0)
        if not (
            is_uniform
            or given - {"cv"} == {"mean"}
            or given - {"cv", "regression"} == {"maximum_age"}
        ):
            raise ValueError(
                "write a number, {mean, cv}, {minimum, maximum} in order, or {maximum_age, cv}"
            )
        return self


if TYPE_CHECKING:
    FactorBySpecies = Factor | dict[str, Factor]
else:
    FactorBySpecies = block_by_species(Factor)


class PacificRule(HarvestSettings):
    p_star: BySpecies[Annotated[Positive, Field(le=0.5)]] | None = None
    """The accepted chance of overfishing. Without it there is no ABC."""
    category: BySpecies[Annotated[Count, Field(ge=1, le=3)]] | None = None
    """1, 2 or 3, for a first sigma of 0.5, 1 or 2."""
    sigma: BySpecies[Cv] | None = None
    """The first sigma, in place of the category's."""
    assessed_in: BySpecies[Year] | None = None
    """The year from which sigma grows. The default is the year of the fit."""
    depletion: BySpecies[EachAdviceYear] | None = None
    """Spawning biomass as a fraction of unfished, for the 40-10 rule."""
    control_rule: Literal["40-10", "25-5"] = "40-10"
    """The percents of unfished at which the ACL starts to fall, and is zero. Flatfish take 25-5."""

    def _gives_abc(self) -> bool:
        return False

    @model_validator(mode="after")
    def _p_star_has_a_sigma(self) -> Self:
        if self.p_star is not None and (self.category is None) == (self.sigma is None):
            raise ValueError("`p_star` needs either `category` or `sigma`")
        of_the_abc = {"category", "sigma", "assessed_in", "depletion", "recommended_abc"}
        unused = sorted((of_the_abc | {"control_rule"}) & self.model_fields_set)
        if unused and self.p_star is None and not self._gives_abc():
            raise ValueError(f"`{unused[0]}` needs `p_star`")
        return self


class OflDistribution(BiomassRule, PacificRule):
    """OFL = M × F_MSY/M × biomass, as the median of random draws."""

    title = "OFL distribution"
    sets_ofl = "natural_mortality"
    rule: Literal["ofl_distribution"] = "ofl_distribution"
    natural_mortality: FactorBySpecies
    """M."""
    f_msy_ratio: FactorBySpecies
    """F_MSY / M."""
    draws: Annotated[Count, Field(ge=100, le=limits.DRAWS)] = 1_000_000
    """How many draws are made."""

    @model_validator(mode="after")
    def _ratio_has_no_age(self) -> Self:
        ratios = (
            self.f_msy_ratio.values() if isinstance(self.f_msy_ratio, dict) else [self.f_msy_ratio]
        )
        if any(ratio.maximum_age for ratio in ratios):
            raise ValueError("`maximum_age` gives M, not `f_msy_ratio`")
        return self


class FromForecast(PacificRule):
    """The OFLs and the depletion of a Stock Synthesis run's own forecast."""

    title = "Pacific Council's limits"
    needs_forecast = True
    rule: Literal["forecast"] = "forecast"
    assessed_in: Year | None = None
    """The year from which sigma grows. The default is the one after the run's last."""
    natural_mortality: Rate | None = None
    """M, which speeds the growth of sigma if it is above 0.15. The run's own is not used."""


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
    """M, which speeds the growth of sigma if it is above 0.15."""

    def _gives_abc(self) -> bool:
        return self.abc is not None or bool(self.area_abc)

    @model_validator(mode="after")
    def _one_abc(self) -> Self:
        if self._gives_abc() and self.p_star is not None:
            raise ValueError("give either `abc` or `p_star`")
        return self
