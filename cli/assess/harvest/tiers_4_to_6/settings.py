"""The config of Tiers 4, 5 and 6."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from assess.core.settings import (
    BySpecies,
    Count,
    Rate,
    Settings,
    Species,
    YearRange,
    checks,
    of_species,
)
from assess.core.table_file import TableFile
from assess.core.words import Paragraph, said
from assess.harvest.settings import BiomassRule, HarvestSettings

ABC_SHARE = 0.75  # the maximum ABC over the OFL, in Tiers 5 and 6
_TAKEN_OF = {
    "species": "",
    "total": ", summed over species in each year",
    "species_and_area": ", taken in each area and then summed",
}


class Tier4(BiomassRule):
    """OFL = F35% × biomass, and maximum ABC = F40% × biomass."""

    title = "Tier 4"
    sets_ofl = "f35"
    rule: Literal["tier4"] = "tier4"
    f35: BySpecies[Rate]
    """F35%, the fishing mortality that leaves 35% of unfished spawning biomass per recruit."""
    f40: BySpecies[Rate]
    """F40%, the fishing mortality that leaves 40% of unfished spawning biomass per recruit."""
    natural_mortality: BySpecies[Rate] | None = None
    """Natural mortality (M). It is reported, but does not affect the limits."""

    def passage(self) -> Iterator[Paragraph]:
        tex = r"\text{OFL} = F_{35\%} B, \quad \text{maximum ABC} = F_{40\%} B"
        yield said(
            "In Tier 4, the OFL and maximum ABC are fixed rates times the biomass $B$:", tex=tex
        )


class WeightedMortality(Settings):
    """M as the mean over groups of species, each weighted by its own fitted biomass."""

    groups: Annotated[dict[Species, Rate], Field(min_length=1)]
    """Each group's name in the survey's species column, and its M. The groups get no limits."""
    decimals: Annotated[Count, Field(ge=1, le=10)] | None = None
    """Round the mean to this many decimals."""


class Tier5(BiomassRule):
    """OFL = M × biomass, and maximum ABC = 0.75 M × biomass."""

    title = "Tier 5"
    sets_ofl = "natural_mortality"
    rule: Literal["tier5"] = "tier5"
    natural_mortality: BySpecies[Rate] | None = None
    """Natural mortality (M), per year. It is required, unless there is `weighted_mortality`."""
    weighted_mortality: WeightedMortality | None = None
    """A biomass-weighted M, for the survey's other species under this rule."""

    @property
    def mortality_groups(self) -> list[str]:
        return list(self.weighted_mortality.groups) if self.weighted_mortality else []

    @checks()
    def _one_mortality(self) -> None:
        if (self.natural_mortality is None) == (self.weighted_mortality is None):
            raise ValueError("give either `natural_mortality` or `weighted_mortality`")

    def passage(self) -> Iterator[Paragraph]:
        words = (
            "In Tier 5, the OFL and maximum ABC are calculated from natural mortality $M$ and the "
            "biomass $B$:"
        )
        yield said(words, tex=r"\text{OFL} = M B, \quad \text{maximum ABC} = 0.75 M B")

    def notes(self, species: str) -> Iterator[str]:
        yield from super().notes(species)
        if mean := self.weighted_mortality:
            rounding = f", rounded to {mean.decimals} decimals" if mean.decimals else ""
            count = len(mean.groups)
            yield f"M is a mean over {count} groups, weighted by their biomass{rounding}."


class Tier6(HarvestSettings):
    """OFL = the mean or maximum catch of some years, and maximum ABC = 0.75 OFL."""

    title = "Tier 6"
    needs_estimator = False
    covers = "caught"
    rule: Literal["tier6"] = "tier6"
    statistic: BySpecies[Literal["mean", "maximum", "geometric_mean"]] = "mean"
    """The statistic of the annual catches that sets the OFL."""
    years: BySpecies[YearRange] = (1978, 1995)
    """The first and last year of the reference period."""
    by: Literal["species", "total", "species_and_area"] = "species"
    """Whether the statistic is calculated for each species, for their annual totals, or for each
    species and area.
    """
    series: TableFile | None = None
    """A table to use in place of the catch. Years that it does not have are left out."""
    missing_as_zero: bool = False
    """Set this to confirm that a species had zero catch in years when only others have rows."""

    @property
    def own_series(self) -> TableFile | None:
        return self.series

    @property
    def is_of_total(self) -> bool:
        return self.by == "total"

    @checks()
    def _a_total_has_one_statistic(self) -> None:
        if self.is_of_total and (isinstance(self.statistic, dict) or isinstance(self.years, dict)):
            raise ValueError("`by: total` takes one `statistic` and one pair of `years`")

    def passage(self) -> Iterator[Paragraph]:
        words = (
            "In Tier 6, the OFL is based on the catch history, and the maximum ABC is a fraction "
            "of the OFL:"
        )
        yield said(words, tex=r"\text{maximum ABC} = 0.75 \, \text{OFL}")

    def notes(self, species: str) -> Iterator[str]:
        statistic = str(of_species(self.statistic, species)).replace("_", " ")
        years = " to ".join(map(str, of_species(self.years, species) or ()))
        subject = "a series other than the catch" if self.series else "the catch"
        yield f"The OFL is the {statistic} of {subject} from {years}{_TAKEN_OF[self.by]}."
