"""The config of the Tier 3 rule."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from assess.core import limits
from assess.core.settings import Count, NonNegative, Positive, Share, Year, checks
from assess.core.words import Paragraph, said
from assess.harvest.settings import HarvestSettings, ramp_tex
from assess.results.traits import Has

Spr = Annotated[Positive, Field(lt=1)]


class Tier3(HarvestSettings):
    """F_OFL = F35% and maximum F_ABC = F40%, both reduced when spawning biomass is below B40%."""

    title = "Tier 3"
    gives = Has.TIERS | Has.PROJECTION
    restated_yearly: ClassVar[tuple[str, ...]] = (
        "expected_catch",
        "expected_catch_fraction",
        "yield_ratio_years",
    )
    moves_no_limit: ClassVar[tuple[str, ...]] = (
        "approaching_in",
        "numbering",
        "scenario_4_spr",
        "years",
        "simulations",
    )
    rule: Literal["tier3"] = "tier3"
    expected_catch: dict[Year, NonNegative] = {}
    """The catch expected in years after the assessment year. The default is the maximum ABC."""
    expected_catch_fraction: Share | None = None
    """The yield ratio: the fraction of the maximum ABC that is assumed to be caught in an advice
    year with no `expected_catch`.
    """
    yield_ratio_years: Annotated[Count, Field(ge=1, le=100)] | None = None
    """In place of `expected_catch_fraction`, calculate the yield ratio as the mean ratio of catch
    to ABC in this many years before the assessment year.
    """
    sea_lion_prey: bool = False
    """Whether the ABC is zero below B20%, as it is for the prey of Steller sea lions."""
    numbering: Literal["spm", "early_proj", "safe_2014"] = "spm"
    """Which convention defines projection scenarios 2 to 4."""
    summary_from: Literal["max_abc", "scenario_2"] = "max_abc"
    """The catch that is assumed for the summary's spawning biomass and for the second year's
    limits: the maximum ABC, or the catch of scenario 2.
    """
    limits_from: Literal["simulations", "mean_recruitment"] = "simulations"
    """Whether the limits are means over the simulations, or are those at mean recruitment."""
    approaching_in: Annotated[Count, Field(ge=2, le=3)] = 3
    """Judge "approaching overfished" this many years ahead: 2 as recent chapters do, or 3."""
    scenario_4_spr: Spr = 0.75
    """The spawning potential ratio (SPR) of scenario 4, under `numbering: spm`."""
    constant_buffer: bool = False
    """In scenario 2, move the inflection point of the harvest control rule to B40% × F35%/F40%."""
    abc_spr: Spr = 0.4
    """The spawning potential ratio that sets the maximum ABC: the 40% of F40% and B40%."""
    ofl_spr: Spr = 0.35
    """The spawning potential ratio that sets the OFL: the 35% of F35% and B35%."""
    years: Annotated[Count, Field(ge=1, le=limits.PROJECTION_YEARS)] = 13
    """How many years after the assessment year the scenarios report."""
    simulations: Annotated[Count, Field(ge=1, le=limits.SIMULATIONS)] = 1000
    """The number of simulated recruitment series."""
    recruits_from: Literal["history", "curve"] = "history"
    """Whether projected recruitment is drawn from the distribution of past recruitment, or around
    the fitted stock-recruit curve.
    """

    @property
    def needs_curve(self) -> str:
        return "Remove `recruits_from`" if self.recruits_from == "curve" else ""

    @property
    def needs_population(self) -> bool:
        return True

    @property
    def scenario_2_catch(self) -> dict[int, float]:
        return {} if self.numbering == "safe_2014" else self.expected_catch

    @checks()
    def _abc_is_below_ofl(self) -> None:
        if self.abc_spr < self.ofl_spr:
            raise ValueError("`abc_spr` must be at least `ofl_spr`. Are they swapped?")

    @checks()
    def _has_one_yield_ratio(self) -> None:
        if self.yield_ratio_years and self.expected_catch_fraction:
            raise ValueError("give either `expected_catch_fraction` or `yield_ratio_years`")

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            r"In Tier 3, $F_{x\%}$ is the fishing mortality that leaves $x$ percent of the "
            r"unfished spawning biomass per recruit, and $B_{x\%}$ is that spawning biomass per "
            "recruit times mean recruitment. The sloping harvest control rule multiplies the "
            "fishing mortality rates for the OFL and the maximum ABC by a factor $g$, which falls "
            "as spawning stock biomass $B$ drops below its target:",
            tex=ramp_tex(rf"{100 * self.abc_spr:g}\%"),
        )
        ofl, abc = (rf"$F_{{{100 * share:g}\%}}$" for share in (self.ofl_spr, self.abc_spr))
        yield said(
            rf"Where $g$ is 1, $F_\mathrm{{OFL}}$ is {ofl} and the maximum permissible "
            rf"$F_\mathrm{{ABC}}$ is {abc}."
        )
        yield from self.recruits_passage()

    def recruits_passage(self) -> Iterator[Paragraph]:
        if self.recruits_from == "curve":
            yield said(
                "Projected recruitment is lognormal, with a mean given by the stock-recruit curve "
                "at each simulation's spawning biomass."
            )

    def notes(self, species: str) -> Iterator[str]:
        if self.summary_from == "scenario_2":
            yield "Spawning biomass is that of scenario 2, under the expected catch."
        else:
            yield "Projected spawning biomass assumes fishing at the maximum ABC in that year."
        if self.yield_ratio_years:
            count = (
                f"{self.yield_ratio_years} complete years"
                if self.yield_ratio_years > 1
                else "complete year"
            )
            yield f"The expected catch is the share of the ABC that was caught in the last {count}."
        if self.limits_from == "mean_recruitment":
            yield (
                "The limits are calculated at mean recruitment, while the scenarios are averages "
                "over random recruitment."
            )
