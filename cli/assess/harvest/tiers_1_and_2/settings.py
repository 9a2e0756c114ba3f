"""The config of Tiers 1 and 2, whose figures come from the fit or the author's own model."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from assess.core.settings import Count, NonNegative, Number, Positive, Rate, Settings, Year, checks
from assess.core.words import Paragraph, joined, said
from assess.harvest.settings import HarvestSettings, RecommendedAbc, ramp_tex
from assess.harvest.tier3.settings import Tier3
from assess.results.traits import Has

FAR_APART = 100  # times, for two biomasses of one stock
OF_MSY = ("log_f_msy", "b_msy", "fishable_biomass", "spawning_biomass")
_WORDS = dict(zip(OF_MSY, ("F_MSY", "B_MSY", "fishable biomass", "spawning biomass"), strict=True))
_RAMPED = (
    "The sloping harvest control rule multiplies both by a factor $g$, which falls as spawning "
    "stock biomass $B$ drops below its target:"
)


class LogRate(Settings):
    """The natural log of an exploitation rate."""

    estimate: Number
    """The natural log of the rate. It is negative for a rate below 100%."""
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
            raise ValueError(
                "the `se` is above the `estimate`. Are they swapped, or in different units?"
            )


class ChosenAbc(RecommendedAbc):
    """An ABC below the maximum permissible. Give `amount`, or `tier`, or else `fraction`,
    `f_fraction` or both.
    """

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
    to_lower_ofl = "Write a rate of 3% as its natural log, -3.5."
    restated_yearly = ("fishable_biomass", "spawning_biomass", "expected_catch")
    moves_no_limit = ("biomass", "b0", "natural_mortality", "tier3")
    recommended_abc: ChosenAbc | None = None
    """The author's recommended ABC, if it is below the maximum permissible."""
    expected_catch: dict[Year, NonNegative] = {}
    """The catch expected in years after the assessment year. The default is the maximum ABC."""
    log_f_msy: LogRate | None = None
    """The natural log of F_MSY, as the exploitation rate that multiplies fishable biomass. Unless
    they are given, this key, `b_msy`, `fishable_biomass` and `spawning_biomass` come from a fit
    with a stock-recruit curve.
    """
    b_msy: Positive | None = None
    """The female spawning biomass at MSY."""
    fishable_biomass: dict[Year, EstimatedBiomass] = {}
    """The fishable biomass and its standard error, in each advice year."""
    spawning_biomass: dict[Year, NonNegative] = {}
    """Female spawning biomass in each advice year, under the catch that the author assumes."""
    biomass: dict[Year, Positive] = {}
    """Total biomass in each advice year, for the summary."""
    b0: Positive | None = None
    """The unfished female spawning biomass, for the summary."""
    natural_mortality: Rate | None = None
    """Natural mortality (M), for the summary."""
    tier3: Tier3 | None = None
    """The settings of Tier 3, which is also applied if the estimator gives numbers at age."""

    @property
    def stated_biomass(self) -> list[float]:
        return [each.estimate for each in self.fishable_biomass.values()]

    @property
    def takes_abc_of_tier3(self) -> bool:
        return bool(self.recommended_abc and self.recommended_abc.tier)

    @property
    def left_to_fit(self) -> list[str]:
        """The keys of the figures that are not given."""
        return [key for key in OF_MSY if not getattr(self, key)]

    @property
    def needs_curve(self) -> str:
        if keys := [key for key in self.left_to_fit if key in OF_MSY]:
            return f"Add {joined(f'`{key}`' for key in keys)}"
        return self.beside.needs_curve

    @property
    def needs_population(self) -> bool:
        return bool(
            self.tier3 or self.takes_abc_of_tier3 or self.left_to_fit or self.expected_catch
        )

    @property
    def beside(self) -> Tier3:
        """The two rules expect the same catch, whichever states it."""
        rule = self.tier3 or Tier3.default()
        return rule.model_copy(
            update={"expected_catch": self.expected_catch or rule.expected_catch}
        )

    @checks()
    def _catch_is_expected_once(self) -> None:
        if self.expected_catch and self.tier3 and self.tier3.expected_catch:
            raise ValueError("`expected_catch` applies to Tier 3 too. Remove the one under `tier3`")

    @checks()
    def _biomasses_share_a_unit(self) -> None:
        if self.b_msy is None:
            return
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
        given = [_WORDS[key] for key in OF_MSY if key not in self.left_to_fit]
        if 0 < len(given) < len(OF_MSY):
            yield (
                f"The author supplied {joined(given)}, and the other quantities were estimated by "
                "the model."
            )

    def _from_fit(self) -> Iterator[Paragraph]:
        if "log_f_msy" in self.left_to_fit:
            yield said(
                r"Here $F_\mathrm{MSY}$ is the exploitation rate $u$, which is MSY divided by the "
                r"fishable biomass at MSY. The standard error $s$ of $\ln u$ comes from the delta "
                "method, and the arithmetic and harmonic means are",
                tex=r"\bar{u}_A = u \, e^{s^2/2}, \quad \bar{u}_H = u \, e^{-s^2/2}",
            )
        if "fishable_biomass" in self.left_to_fit:
            yield said(
                "The fishable biomass $V$ is projected from the model at mean recruitment, and the "
                "OFL and ABC use its geometric mean,",
                tex=r"V e^{-\mathrm{CV}^2/2}",
            )
        yield from self.beside.recruits_passage()


class Tier1(MsyRule):
    """F_OFL and the maximum F_ABC are the arithmetic and harmonic means of F_MSY, both reduced when
    spawning biomass is below B_MSY.
    """

    title = "Tier 1"
    rule: Literal["tier1"] = "tier1"

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            "In Tier 1, the OFL is the fishable biomass times the arithmetic mean of "
            r"$F_\mathrm{MSY}$, and the maximum ABC is the fishable biomass times the harmonic "
            f"mean. {_RAMPED}",
            tex=ramp_tex(r"\mathrm{MSY}"),
        )
        yield from self._from_fit()


class Tier2(MsyRule):
    """F_OFL = F_MSY and maximum F_ABC = F_MSY × F40%/F35%, both reduced when spawning biomass is
    below B_MSY.
    """

    title = "Tier 2"
    rule: Literal["tier2"] = "tier2"
    f40: Rate | None = None
    """F40%. If this and `f35` are left out, both come from Tier 3."""
    f35: Rate | None = None
    """F35%."""

    @property
    def left_to_fit(self) -> list[str]:
        return super().left_to_fit + ([] if self.f40 else ["f40", "f35"])

    @checks()
    def _abc_is_below_ofl(self) -> None:
        if (self.f40 is None) != (self.f35 is None):
            raise ValueError("give both `f40` and `f35`, or leave both to the fit")
        if (self.f40 or 0) > (self.f35 or 0):
            raise ValueError("`f40` is above `f35`. Are they swapped?")

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            r"In Tier 2, the OFL is the fishable biomass times $F_\mathrm{MSY}$, and the maximum "
            rf"ABC is the OFL times $F_{{40\%}}/F_{{35\%}}$. {_RAMPED}",
            tex=ramp_tex(r"\mathrm{MSY}"),
        )
        yield from self._from_fit()
