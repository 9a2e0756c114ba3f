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
    """F35% and F40%, lowered when spawning biomass is below B40%."""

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
    """Catch expected after the assessment year. Without it, the maximum ABC is taken."""
    expected_catch_fraction: Share | None = None
    """In an advice year with no expected catch, this share of the maximum ABC: the yield ratio."""
    yield_ratio_years: Annotated[Count, Field(ge=1, le=100)] | None = None
    """In place of that: the mean catch over ABC of this many years before the assessment year."""
    sea_lion_prey: bool = False
    """Whether the ABC is zero below B20%, as it is for Steller sea lions' prey."""
    numbering: Literal["spm", "early_proj", "safe_2014"] = "spm"
    """Whose scenarios 2 to 4 are run."""
    summary_from: Literal["max_abc", "scenario_2"] = "max_abc"
    """The catch under which the summary gives spawning biomass, and the second year's limits."""
    limits_from: Literal["simulations", "mean_recruitment"] = "simulations"
    """Whether the limits are means over the simulations, or are those at mean recruitment."""
    approaching_in: Annotated[Count, Field(ge=2, le=3)] = 3
    """Judge "approaching overfished" this many years ahead: 2 as recent chapters do, or 3."""
    scenario_4_spr: Spr = 0.75
    """Under `spm`, the share of unfished spawners per recruit that scenario 4 leaves."""
    constant_buffer: bool = False
    """Move the kink of scenario 2's control rule to B40% × F35%/F40%."""
    abc_spr: Spr = 0.4
    """The 40% of F40% and B40%."""
    ofl_spr: Spr = 0.35
    """The 35% of F35% and B35%."""
    years: Annotated[Count, Field(ge=1, le=limits.PROJECTION_YEARS)] = 13
    """How many years after the assessment year the scenarios report."""
    simulations: Annotated[Count, Field(ge=1, le=limits.SIMULATIONS)] = 1000
    """How many series of recruitment are drawn."""
    recruits_from: Literal["history", "curve"] = "history"
    """Draw recruits like the past ones, or about the fit's stock-recruit curve."""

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
            r"unfished spawning biomass per recruit, and $B_{x\%}$ is that level times mean "
            "recruitment. The control rule multiplies the rates for the OFL and the maximum ABC "
            "by $g$, which falls with spawning biomass $B$:",
            tex=ramp_tex(r"40\%"),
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
                "Projected recruits are lognormal, and their mean is that of the stock-recruit "
                "curve at each simulation's spawning biomass."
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
            yield "The limits are at mean recruitment, while the scenarios average random recruits."
