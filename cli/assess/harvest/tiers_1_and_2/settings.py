"""The config of Tiers 1 and 2, whose figures come from the author's own model."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from assess.core.settings import Count, NonNegative, Number, Positive, Rate, Settings, Year, checks
from assess.core.words import Paragraph, said
from assess.harvest.settings import HarvestSettings, RecommendedAbc, ramp_tex
from assess.harvest.tier3.settings import Tier3
from assess.results.traits import Has

FAR_APART = 100  # times, for two biomasses of one stock
_RAMPED = "Both are multiplied by $g$, which falls with spawning biomass $B$:"


class LogRate(Settings):
    """The natural log of an exploitation rate."""

    estimate: Number
    """The estimate, which is below zero."""
    se: NonNegative
    """Its standard error, on the log scale. Zero makes it a point estimate."""

    @checks()
    def _is_on_the_log_scale(self) -> None:
        if not -10 < self.estimate < 2 or self.se > 2:
            raise ValueError("write the natural log of the rate and its SE, as in -2.2 and 0.37")


class EstimatedBiomass(Settings):
    """A biomass, in the stock's unit."""

    estimate: Positive
    """The estimate."""
    se: NonNegative
    """Its standard error, in the same unit."""

    @checks()
    def _se_is_in_the_same_unit(self) -> None:
        if self.se > self.estimate:
            raise ValueError("the `se` is above the `estimate`. Are they swapped, or in two units?")


class ChosenAbc(RecommendedAbc):
    """An ABC below the maximum: an `amount`, either fraction or both, or that of Tier 3."""

    tier: Annotated[Count, Field(ge=3, le=3)] | None = None
    """Recommend the ABC of Tier 3. The estimator must give numbers at age."""

    @checks()
    def _one_way(self) -> None:
        has_fraction = self.fraction is not None or self.f_fraction is not None
        if [self.amount is not None, has_fraction, self.tier is not None].count(True) != 1:
            raise ValueError("give either `amount`, or `fraction` or `f_fraction`, or `tier: 3`")

    @property
    def words(self) -> str:
        return "that of Tier 3" if self.tier else super().words


class MsyRule(HarvestSettings):
    gives = Has.TIERS | Has.PROJECTION | Has.MSY_RULE
    needs_estimator = False
    is_for_one_stock = True
    sets_ofl = "log_f_msy"
    three_percent = "its natural log, -3.5"
    restated_yearly = ("fishable_biomass", "spawning_biomass")
    moves_no_limit = ("biomass", "b0", "natural_mortality", "tier3")
    recommended_abc: ChosenAbc | None = None
    """The author's ABC, where it is below the maximum."""
    log_f_msy: LogRate
    """ln F_MSY, as the rate that multiplies fishable biomass."""
    b_msy: Positive
    """The female spawning biomass at MSY."""
    fishable_biomass: dict[Year, EstimatedBiomass]
    """In each advice year."""
    spawning_biomass: dict[Year, NonNegative]
    """Of females, in each advice year, under the catch that the author assumes."""
    biomass: dict[Year, Positive] = {}
    """Total biomass in each advice year, for the summary."""
    b0: Positive | None = None
    """The unfished female spawning biomass, for the summary."""
    natural_mortality: Rate | None = None
    """M, for the summary."""
    tier3: Tier3 | None = None
    """The keys of Tier 3, which is applied too if the estimator gives numbers at age."""

    @property
    def stated_biomass(self) -> list[float]:
        return [each.estimate for each in self.fishable_biomass.values()]

    @property
    def takes_abc_of_tier3(self) -> bool:
        return bool(self.recommended_abc and self.recommended_abc.tier)

    @property
    def needs_population(self) -> bool:
        return self.tier3 is not None or self.takes_abc_of_tier3

    @checks()
    def _biomasses_share_a_unit(self) -> None:
        others: dict[str, list[float]] = {
            "fishable_biomass": self.stated_biomass,
            "spawning_biomass": list(self.spawning_biomass.values()),
            "biomass": list(self.biomass.values()),
            "b0": [self.b0 or 0],
        }
        for key, values in others.items():
            for value in filter(None, values):
                if not 1 / FAR_APART < value / self.b_msy < FAR_APART:
                    raise ValueError(
                        f"`{key}` has {value:,.10g}, and `b_msy` is {self.b_msy:,.10g}. Write "
                        "both in the stock's unit"
                    )
        if self.b0 and self.b0 < self.b_msy:
            raise ValueError("`b0` is below `b_msy`. Are they swapped?")

    def notes(self, species: str) -> Iterator[str]:
        yield "Each F is an exploitation rate, which multiplies the fishable biomass."


class Tier1(MsyRule):
    """The arithmetic and harmonic means of F_MSY, lowered when spawning biomass is below B_MSY."""

    title = "Tier 1"
    rule: Literal["tier1"] = "tier1"

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            r"In Tier 1, the OFL is the fishable biomass times the arithmetic mean of "
            rf"$F_\mathrm{{MSY}}$, and the maximum ABC takes its harmonic mean. {_RAMPED}",
            tex=ramp_tex(r"\mathrm{MSY}"),
        )


class Tier2(MsyRule):
    """F_MSY, and F_MSY × F40%/F35%, lowered when spawning biomass is below B_MSY."""

    title = "Tier 2"
    rule: Literal["tier2"] = "tier2"
    f40: Rate
    """F40%."""
    f35: Rate
    """F35%."""

    @checks()
    def _abc_is_below_ofl(self) -> None:
        if self.f40 > self.f35:
            raise ValueError("`f40` is above `f35`. Are they swapped?")

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            r"In Tier 2, the OFL is the fishable biomass times $F_\mathrm{MSY}$, and the maximum "
            rf"ABC is $F_{{40\%}}/F_{{35\%}}$ of that. {_RAMPED}",
            tex=ramp_tex(r"\mathrm{MSY}"),
        )
