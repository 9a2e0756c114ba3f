"""Applying each member's rule, and checking the rules against the stock."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import field, replace
from typing import TypeVar

from assess.core import limits
from assess.core.errors import suggest, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE, described
from assess.core.notices import about
from assess.harvest.advice import Advice, Limits, MemberAdvice, Uncertain
from assess.harvest.basis import Basis
from assess.harvest.from_config.settings import FromConfig
from assess.harvest.registry import apply_rule
from assess.harvest.settings import BiomassRule, HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.results.fit import GROUP_BIOMASS, Fit
from assess.results.traits import Has
from assess.stock.config_names import settings_by_species, warn_of_absent_species
from assess.stock.data import StockData
from assess.stock.roster import Member, RuleScope
from assess.stock.scale import FAR

T = TypeVar("T")


@frozen
class Rules:
    """The config's `harvest` and `members`."""

    of_stock: HarvestSettings | None
    of_members: Mapping[str, HarvestSettings]
    taken: Mapping[str, MemberAdvice] = field(default_factory=dict)  # from other configs, by member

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

    @property
    def authors_reasons(self) -> list[str]:
        rules = filter(None, (self.of_stock, *self.of_members.values()))
        return [rule.recommended_abc.reason for rule in rules if rule.recommended_abc]

    def of(self, member: Member) -> HarvestSettings:
        rule = self.of_stock if member.own_rule is None else self.of_members[member.species]
        assert rule is not None
        return rule


def advise(fit: Fit, stock: StockData, rules: Rules, is_refit: bool = False) -> Advice:
    by_species = {}
    for member in stock.roster.members:
        rule = rules.of(member)
        basis = Basis(member, fit, stock, is_refit, rules.taken.get(member.species))
        by_species[member.species] = apply_rule(rule, basis)
        if not (is_refit or rule.ofl_may_exceed_biomass or basis.taken):
            _check_against_biomass(by_species[member.species], rule, basis)
    members = list(by_species)
    if members and WHOLE not in members:
        by_species[WHOLE] = summed(by_species, fit, stock.advice_years)
    return Advice(members, by_species)


def _check_against_biomass(advice: MemberAdvice, rule: HarvestSettings, basis: Basis) -> None:
    for year, own in advice.limits.items():
        whole = own.adjusted_biomass or own.biomass
        biomass = own.fishable_biomass or (whole.estimate if whole else None)
        if biomass is not None and own.ofl.estimate > biomass:
            raise basis.error(
                rule.sets_ofl,
                f"this makes the {year} OFL of {described(basis.species)} larger than its biomass. "
                f"{rule.to_lower_ofl} If that is intended, add `ofl_may_exceed_biomass: true` to "
                "the rule.",
            )
    # A survey can miss most of a stock whose OFL comes from its catch, so that is no error.
    surveyed, year = basis.fit.biomass(basis.species), basis.stock.advice_years[0]
    own = advice.limits[year]
    if own.biomass is None and year in surveyed and own.ofl.estimate > surveyed[year].estimate:
        found = f"The OFL of {described(basis.species)} is above its estimated biomass."
        basis.stock.warn("ofl-above-biomass", about(basis.species, year), found)


def check_rules(stock: StockData, rules: Rules, given: Fit | None = None) -> None:
    """Find, before any fit, the errors in the rules that do not depend on the fit.

    `given` is a fit that another program made, with which every error can be found.
    """
    by_key: dict[str, list[Member]] = {}
    for member in stock.roster.members:
        by_key.setdefault(member.key, []).append(member)
    for key, members in by_key.items():
        _check_species(rules.of(members[0]), key, [each.species for each in members], stock)
    fit = given or _stand_in(stock)
    for member in stock.roster.members:
        rule, basis = rules.of(member), Basis(member, fit, stock, is_refit=True)
        tier3, key = rule, member.key
        if isinstance(rule, MsyRule) and rule.needs_population:
            tier3, key = rule.beside, key if rule.expected_catch else f"{key}.tier3"
        if isinstance(tier3, Tier3) and member.species == WHOLE:
            _check_expected_catch(tier3, key, stock)
        needs_real_fit = rule.needs_population or rule.gives is Has.FORECAST
        lacks_its_fit = needs_real_fit and member.species == WHOLE and not given
        if isinstance(rule, FromConfig) or lacks_its_fit:
            continue
        advice = apply_rule(rule, basis)
        if not rule.ofl_may_exceed_biomass:
            _check_against_biomass(advice, rule, basis)


def _stand_in(stock: StockData) -> Fit:
    """A fit with a biomass so large that no amount is above its maximum ABC."""
    fit = Fit(stock.year, stock.roster.estimated)
    for species in stock.roster.estimated:
        fit.estimates.add("biomass", limits.LARGEST_NUMBER, species=species, year=stock.year + 1)
    for group in dict.fromkeys(stock.roster.groups):
        fit.estimates.add(GROUP_BIOMASS, 1, species=group, year=stock.year)
    return fit


def _check_species(rule: HarvestSettings, key: str, species: list[str], stock: StockData) -> None:
    """`species` are those under the rule."""
    if rule.is_for_one_stock and len(species) > 1:
        problem = (
            "this rule's figures apply to a single stock. For a complex, give each member its own "
            "rule in `members`."
        )
        raise stock.error(key, problem)
    amount = rule.recommended_abc and rule.recommended_abc.amount
    if len(species) > 1 and isinstance(amount, float | tuple):
        raise stock.error(
            f"{key}.recommended_abc.amount", "for a complex, give the amounts by species."
        )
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
            raise stock.error(setting, f"'{absent[0]}' is not a species under this rule. {hint}")
    warn_of_absent_species(rule, key, [*stock.roster.species, *stock.roster.groups], stock.intake)


def _check_expected_catch(rule: Tier3, key: str, stock: StockData) -> None:
    (last_catch,) = stock.catch_of(WHOLE, [stock.year], "Tier 3")
    for year, catch in rule.expected_catch.items():
        if 0 < catch < last_catch / FAR:
            found = f"The expected catch of {year} is a tiny fraction of this year's catch."
            stock.warn("tiny-setting", about("expected_catch", year), found, "Check its unit.")
        if year <= stock.year:
            raise stock.error(
                f"{key}.expected_catch.{year}",
                "this year is not in the future. Use `catch` or `full_year_catch`.",
            )
    last_used = stock.year + (rule.years if rule.scenario_2_catch else 1)
    if unused := [year for year in rule.expected_catch if year > last_used]:
        found = f"No scenario uses the expected catch of {year_spans(unused)}."
        stock.warn("unused-setting", about("expected_catch", year_spans(unused)), found)


def summed(members: dict[str, MemberAdvice], fit: Fit, years: Iterable[int]) -> MemberAdvice:
    limits = {year: _limits([each.limits[year] for each in members.values()]) for year in years}
    has_own_biomass = any(each.has_own_biomass for each in members.values())
    if has_own_biomass:
        for year, each in limits.items():
            limits[year] = replace(each, biomass=_known_biomass(members, fit, year))
    mortality = _common(each.natural_mortality for each in members.values())
    return MemberAdvice(limits, mortality, has_own_biomass=has_own_biomass)


def _known_biomass(members: dict[str, MemberAdvice], fit: Fit, year: int) -> Uncertain:
    """Of those members that have one, as a fit's total is."""
    parts = []
    for species, member in members.items():
        own = member.limits[year].biomass
        fitted = [row.estimate for each, row in fit.biomass(species).items() if each <= year]
        parts += [own.estimate] if own else fitted[-1:]
    return Uncertain(math.fsum(parts))


def _limits(members: list[Limits]) -> Limits:
    acl = adjusted = None
    if any(each.adjusted_biomass for each in members):
        adjusted = _sum_of_estimates(each.adjusted_biomass or each.biomass for each in members)
    if any(each.acl is not None for each in members):
        acl = _sum(each.abc if each.acl is None else each.acl for each in members)
    return Limits(
        ofl=Uncertain(math.fsum(each.ofl.estimate for each in members)),
        max_abc=_sum_of_estimates(each.max_abc for each in members),
        abc=_sum(each.abc for each in members),
        acl=acl,
        biomass=_sum_of_estimates(each.biomass for each in members),
        adjusted_biomass=adjusted,
        tier=_common(each.tier for each in members),
        f_ofl=_common(each.f_ofl for each in members),
        max_f_abc=_common(each.max_f_abc for each in members),
        f_abc=_common(each.f_abc for each in members),
    )


def _sum(values: Iterable[float | None]) -> float | None:
    every = list(values)
    known = [value for value in every if value is not None]
    return math.fsum(known) if len(known) == len(every) else None


def _sum_of_estimates(values: Iterable[Uncertain | None]) -> Uncertain | None:
    total = _sum(None if value is None else value.estimate for value in values)
    return None if total is None else Uncertain(total)


def _common(values: Iterable[T | None]) -> T | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None
