"""Applying each member's rule, and checking the rules against the stock."""

from collections.abc import Mapping
from dataclasses import dataclass

from assess.core import limits
from assess.core.errors import suggest, year_spans
from assess.core.fit import GROUP_BIOMASS, Fit
from assess.core.names import WHOLE, described
from assess.harvest.advice import Advice, MemberAdvice
from assess.harvest.basis import Basis
from assess.harvest.complexes import summed
from assess.harvest.pacific.settings import CarriedOver
from assess.harvest.registry import apply_rule
from assess.harvest.settings import BiomassRule, HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.stock.config_names import settings_by_species, warn_of_absent_species
from assess.stock.data import StockData
from assess.stock.roster import Member, RuleScope
from assess.stock.scale import FAR


@dataclass(frozen=True)
class Rules:
    """The config's `harvest` and `members`."""

    of_stock: HarvestSettings | None
    of_members: Mapping[str, HarvestSettings]

    @property
    def scope(self) -> RuleScope:
        rules = {f"members.{name}": rule for name, rule in self.of_members.items()}
        if self.of_stock:
            rules["harvest"] = self.of_stock
        return RuleScope(
            covers=self.of_stock.covers if self.of_stock else "nothing",
            own=list(self.of_members),
            is_of_total=bool(self.of_stock and self.of_stock.is_of_total),
            groups=[name for rule in rules.values() for name in rule.mortality_groups],
            series={key: rule.own_series for key, rule in rules.items() if rule.own_series},
        )

    @property
    def least_catchability(self) -> float:
        """Of the survey, for any member."""
        stated = [1.0]
        for rule in (self.of_stock, *self.of_members.values()):
            if isinstance(rule, BiomassRule) and (own := rule.survey_catchability):
                stated += own.values() if isinstance(own, dict) else [own]
        return min(stated)

    def of(self, member: Member) -> HarvestSettings:
        rule = self.of_stock if member.own_rule is None else self.of_members[member.species]
        assert rule is not None
        return rule


def advise(fit: Fit, stock: StockData, rules: Rules, is_refit: bool = False) -> Advice:
    by_species = {}
    for member in stock.roster.members:
        rule, basis = rules.of(member), Basis(member, fit, stock, is_refit)
        by_species[member.species] = apply_rule(rule, basis)
        if not (is_refit or rule.ofl_may_exceed_biomass):
            _check_against_biomass(by_species[member.species], rule, basis)
    members = list(by_species)
    if members and WHOLE not in members:
        by_species[WHOLE] = summed(list(by_species.values()))
    return Advice(members, by_species)


def _check_against_biomass(advice: MemberAdvice, rule: HarvestSettings, basis: Basis) -> None:
    for year, own in advice.limits.items():
        biomass = own.adjusted_biomass or own.biomass
        if biomass and own.ofl.estimate > biomass.estimate:
            raise basis.error(
                rule.sets_ofl,
                f"this makes the {year} OFL of {described(basis.species)} larger than its biomass. "
                "Write a rate of 3% as 0.03. If it is meant, add `ofl_may_exceed_biomass: true` "
                "to the rule.",
            )
    # A survey can miss most of a stock whose OFL comes from its catch, so that is no error.
    surveyed, year = basis.fit.biomass(basis.species), basis.stock.advice_years[0]
    own = advice.limits[year]
    if own.biomass is None and year in surveyed and own.ofl.estimate > surveyed[year].estimate:
        basis.stock.warn(f"The OFL of {described(basis.species)} is above its estimated biomass.")


def check_rules(stock: StockData, rules: Rules) -> None:
    """Find, before any fit, the errors in the rules that no fit could mend."""
    by_key: dict[str, list[Member]] = {}
    for member in stock.roster.members:
        by_key.setdefault(member.key, []).append(member)
    for key, members in by_key.items():
        _check_species(rules.of(members[0]), key, [each.species for each in members], stock)
    tier3 = [rule for rule in map(rules.of, stock.roster.members) if isinstance(rule, Tier3)]
    if tier3:
        _check_expected_catch(tier3[0], stock)
        return  # its other errors depend on the population
    # A stand-in fit, with a biomass so large that no amount is above its maximum ABC.
    fit = Fit(stock.year, stock.roster.estimated)
    for species in stock.roster.estimated:
        fit.estimates.add("biomass", limits.LARGEST_NUMBER, species=species, year=stock.year + 1)
    for group in dict.fromkeys(stock.roster.groups):
        fit.estimates.add(GROUP_BIOMASS, 1, species=group, year=stock.year)
    for member in stock.roster.members:
        rule, basis = rules.of(member), Basis(member, fit, stock, is_refit=True)
        advice = apply_rule(rule, basis)
        if not rule.ofl_may_exceed_biomass:
            _check_against_biomass(advice, rule, basis)


def _check_species(rule: HarvestSettings, key: str, species: list[str], stock: StockData) -> None:
    """`species` are those under the rule."""
    if isinstance(rule, CarriedOver) and len(species) > 1:
        raise stock.error(key, "carry a complex's limits over one by one, in `members`.")
    amount = rule.recommended_abc and rule.recommended_abc.amount
    if len(species) > 1 and isinstance(amount, float | tuple):
        raise stock.error(f"{key}.recommended_abc.amount", "give a complex's amounts by species.")
    if species == [WHOLE] and isinstance(getattr(rule, "survey_catchability", None), dict):
        raise stock.error(
            f"{key}.survey_catchability", "the data name no species. Write one value."
        )
    for setting, named in settings_by_species(rule, key):
        absent = [name for name in named if name not in species]
        if absent and ".recommended_abc." in setting:
            hint = suggest(absent[0], species)
            if species == [WHOLE]:
                hint = "Write one value, or for `amount` a list with one for each advice year."
            raise stock.error(setting, f"'{absent[0]}' is no species under this rule. {hint}")
    warn_of_absent_species(rule, key, [*stock.roster.species, *stock.roster.groups], stock.intake)


def _check_expected_catch(rule: Tier3, stock: StockData) -> None:
    (last_catch,) = stock.catch_of(WHOLE, [stock.year], "Tier 3")
    for year, catch in rule.expected_catch.items():
        if 0 < catch < last_catch / FAR:
            stock.warn(
                f"The expected catch of {year} is a tiny part of this year's. Check its unit."
            )
        if year <= stock.year:
            raise stock.error(
                f"harvest.expected_catch.{year}",
                "this year is not in the future. Use `catch` or `full_year_catch`.",
            )
    last_used = stock.year + (rule.years if rule.numbering == "spm" else 1)
    if unused := [year for year in rule.expected_catch if year > last_used]:
        stock.warn(f"No scenario uses the expected catch of {year_spans(unused)}.")
