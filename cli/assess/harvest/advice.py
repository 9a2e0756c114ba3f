"""Applying each species' rule, and summing a complex over its members."""

import math
from collections.abc import Mapping
from dataclasses import replace

from assess.core import limits
from assess.core.errors import listed, suggest
from assess.core.fit import Fit
from assess.harvest.member import Member
from assess.harvest.protocol import HarvestSettings
from assess.inputs.context import Context

_SUMMED = ("biomass", "ofl", "max_abc", "abc", "acl")
_COMMON = ("tier", "subtier", "natural_mortality", "f_ofl", "max_f_abc", "f_abc")


def advise(
    fit: Fit,
    context: Context,
    harvest: HarvestSettings | None,
    own_rules: Mapping[str, HarvestSettings],
) -> list[str]:
    """Add the limits to the fit's estimates, and return the species that have them."""
    members = _members(fit, context, harvest, own_rules)
    for member in members:
        _check_reduction(member, members)
        member.rule.advise(member)
    species = [member.species for member in members]
    if species and species != [""]:
        _sum_complex(fit, species, members[0].advice_years)
    return species


def rehearse(
    species: list[str],
    context: Context,
    harvest: HarvestSettings | None,
    own_rules: Mapping[str, HarvestSettings],
) -> None:
    """Find, before any fit, the errors in the rules that no fit could mend."""
    fit = Fit(species=species or [""], facts={"year": context.year})
    for name in species:
        fit.estimates.add("biomass", limits.LARGEST_NUMBER, species=name, year=context.year + 1)
    rules = [rule for rule in (harvest, *own_rules.values()) if rule]
    for rule in rules:
        rule.check(context)
    if not any(rule.needs_population for rule in rules):
        advise(fit, replace(context, is_refit=True), harvest, own_rules)


def _members(
    fit: Fit,
    context: Context,
    harvest: HarvestSettings | None,
    own_rules: Mapping[str, HarvestSettings],
) -> list[Member]:
    estimated = fit.species if fit.estimates.select("biomass") else []
    covered = harvest.species(fit, context) if harvest else []
    if harvest and harvest.rule == "carried_over" and len(covered) > 1:
        raise context.error("harvest", "carry a complex's limits over one by one, in `members`.")
    spelt = {name.casefold(): name for name in (*covered, *estimated)}
    own = {spelt.get(name.casefold(), name): (name, rule) for name, rule in own_rules.items()}
    if own and "" in covered:
        problem = "the data name no species, so the stock cannot be one member of a complex."
        raise context.error("members", f"{problem} Add a species column.")
    left_out = [name for name in estimated if name and name not in (*covered, *own)]
    if left_out and (harvest or own):
        raise context.error("members", f"no rule covers {listed(left_out)}. Add one for each.")
    members = [
        Member(name, harvest, "harvest", fit, context)
        for name in covered
        if harvest and name not in own
    ]
    return members + [
        Member(name, rule, f"members.{key}", fit, context) for name, (key, rule) in own.items()
    ]


def _check_reduction(member: Member, members: list[Member]) -> None:
    choice = member.rule.recommended_abc
    sharing = [each.species for each in members if each.key == member.key]
    if choice is None:
        return
    if len(sharing) > 1 and choice.amount is not None and not isinstance(choice.amount, dict):
        raise member.error("recommended_abc.amount", "give a complex's amounts by species.")
    for way in (choice.fraction, choice.f_fraction, choice.amount):
        for name in way if isinstance(way, dict) else ():
            if name.casefold() not in map(str.casefold, sharing):
                problem = f"'{name}' is no species under this rule. {suggest(name, sharing)}"
                raise member.error("recommended_abc", problem)


def _sum_complex(fit: Fit, species: list[str], years: tuple[int, int]) -> None:
    """A sum needs every member's value, and a rate is the complex's only if all share it."""
    estimates = fit.estimates
    for quantity in (*_SUMMED, *_COMMON):
        for year in (None,) if quantity == "natural_mortality" else years:
            found = [estimates.find(quantity, species=name, year=year) for name in species]
            if quantity == "acl" and any(value is not None for value in found):
                abcs = (estimates.find("abc", species=name, year=year) for name in species)
                found = [abc if acl is None else acl for acl, abc in zip(found, abcs, strict=True)]
            values = [value for value in found if value is not None]
            if len(values) < len(species) or estimates.get(quantity, year=year):
                continue
            if quantity in _SUMMED:
                estimates.add(quantity, math.fsum(values), year=year)
            elif len(set(values)) == 1:
                estimates.add(quantity, values[0], year=year)
