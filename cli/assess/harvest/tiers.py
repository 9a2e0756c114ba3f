"""Tiers 4, 5 and 6, whose limits are a rate times biomass or a summary of past catch."""

from statistics import fmean
from typing import TYPE_CHECKING, Literal

from assess.core.errors import year_spans
from assess.core.settings import BySpecies, Rate, YearRange
from assess.harvest.protocol import HarvestSettings

if TYPE_CHECKING:
    from assess.core.fit import Fit
    from assess.harvest.member import Member
    from assess.inputs.context import Context

ABC_SHARE_OF_OFL = 0.75


class Tier4(HarvestSettings):
    """OFL = F35% × biomass, and maximum ABC = F40% × biomass."""

    title = "Tier 4"
    rule: Literal["tier4"] = "tier4"
    f35: BySpecies[Rate]
    """The F that leaves 35% of unfished spawning biomass per recruit."""
    f40: BySpecies[Rate]
    """The F that leaves 40%."""
    natural_mortality: BySpecies[Rate] | None = None
    """M, which is only reported."""

    def advise(self, member: "Member") -> None:
        f35, f40 = member.setting(self.f35, "f35"), member.setting(self.f40, "f40")
        if f40 > f35:
            raise member.error("f40", f"{f40:g} is above f35, {f35:g}. Are they swapped?")
        if self.natural_mortality is not None:
            mortality = member.setting(self.natural_mortality, "natural_mortality")
            member.add("natural_mortality", mortality)
        _advise_by_rates(member, 4, f35, f40)


class Tier5(HarvestSettings):
    """OFL = M × biomass, and maximum ABC = 0.75 M × biomass."""

    title = "Tier 5"
    rule: Literal["tier5"] = "tier5"
    natural_mortality: BySpecies[Rate]
    """M, per year."""

    def advise(self, member: "Member") -> None:
        mortality = member.setting(self.natural_mortality, "natural_mortality")
        member.add("natural_mortality", mortality)
        _advise_by_rates(member, 5, mortality, ABC_SHARE_OF_OFL * mortality)


def _advise_by_rates(member: "Member", tier: int, f_ofl: float, max_f_abc: float) -> None:
    for year in member.advice_years:
        biomass = member.biomass(year)
        maximum = max_f_abc * biomass.estimate
        abc = member.recommended_abc(year, maximum)
        f_abc = max_f_abc * (abc / maximum) if maximum else max_f_abc
        member.add("tier", tier, year=year)
        for rate_name, limit_name, rate in (
            ("f_ofl", "ofl", f_ofl),
            ("max_f_abc", "max_abc", max_f_abc),
        ):
            member.add(rate_name, rate, year=year)
            se = None if biomass.se is None else rate * biomass.se
            member.add(limit_name, rate * biomass.estimate, se, year=year)
        member.add("f_abc", f_abc, year=year)
        member.add("abc", abc, year=year)


class Tier6(HarvestSettings):
    """OFL = the mean or maximum catch of some years, and maximum ABC = 0.75 OFL."""

    title = "Tier 6"
    needs_estimator = False
    rule: Literal["tier6"] = "tier6"
    statistic: BySpecies[Literal["mean", "maximum"]] = "mean"
    """How the years' catches make the OFL."""
    years: BySpecies[YearRange] = (1978, 1995)
    """The first and last year."""

    def species(self, fit: "Fit", context: "Context") -> list[str]:
        return context.require_catch("Tier 6").distinct("species")

    def check(self, context: "Context") -> None:
        context.require_catch("Tier 6")

    def advise(self, member: "Member") -> None:
        first, last = member.setting(self.years, "years")
        catch = member.context.catch_by_year(member.species)
        if missing := [year for year in range(first, last + 1) if year not in catch]:
            raise member.error(
                "years",
                f"there is no catch{f' of {member.species}' if member.species else ''} for "
                f"{year_spans(missing)}. Add those rows, with 0 for no catch, or change `years`.",
            )
        history = [catch[year] for year in range(first, last + 1)]
        is_mean = member.setting(self.statistic, "statistic") == "mean"
        ofl = fmean(history) if is_mean else max(history)
        for year in member.advice_years:
            member.add("tier", 6, year=year)
            member.add("ofl", ofl, year=year)
            member.add("max_abc", ABC_SHARE_OF_OFL * ofl, year=year)
            member.add("abc", member.recommended_abc(year, ABC_SHARE_OF_OFL * ofl), year=year)
