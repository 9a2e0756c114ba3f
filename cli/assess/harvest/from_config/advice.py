"""Another stock's findings, as the advice for one member of this one."""

from dataclasses import replace
from typing import Any, TypeVar

from assess.core.names import WHOLE
from assess.harvest.advice import Limits, MemberAdvice, ReferencePoints, Uncertain, Yardsticks
from assess.harvest.basis import Basis
from assess.harvest.findings import Findings
from assess.harvest.from_config.settings import FromConfig
from assess.results.quantities import quantity_of

Figures = TypeVar("Figures", Limits, ReferencePoints, Yardsticks)


def from_config(rule: FromConfig, basis: Basis) -> MemberAdvice:
    assert basis.taken is not None
    if rule.area:
        shares = {year: {str(rule.area): 1.0} for year in basis.stock.advice_years}
        return replace(basis.taken, area_shares=shares)
    spelt = basis.stock.reader.spellings.of
    shares = {}
    for year, theirs in basis.taken.area_shares.items():
        ours = shares[year] = {}
        for name, share in theirs.items():
            area = basis.stock.roster.area_of(spelt("area", name)) or spelt("area", name)
            ours[area] = ours.get(area, 0.0) + share
    return replace(basis.taken, area_shares=shares)


def as_member(findings: Findings, factor: float, fish_factor: float | None) -> MemberAdvice:
    """Its limits, reference points, status and shares, in our units.

    `factor` converts its weights, and `fish_factor` its numbers of fish, if they can be converted.
    """
    whole = findings.advice.by_species[WHOLE]
    weights = ("weight",) if findings.fit.given.spawning_unit else ("weight", "spawners")

    def converted(figures: Figures) -> Figures:
        changes: dict[str, Any] = {}
        for name, value in vars(figures).items():
            if value is None:
                continue
            if quantity_of(name).kind == "fish":
                changes[name] = fish_factor and value * fish_factor
            elif quantity_of(name).kind in weights:
                is_plain = not isinstance(value, Uncertain)
                changes[name] = value * factor if is_plain else value.times(factor)
        return replace(figures, **changes)

    projection = whole.projection and replace(
        whole.projection,
        reference_points=converted(whole.projection.reference_points),
        known_years={},
        scenarios={},
        assumed_catches=[],
    )
    return MemberAdvice(
        limits={year: converted(limits) for year, limits in whole.limits.items()},
        natural_mortality=whole.natural_mortality
        or findings.fit.estimates.find("natural_mortality"),
        area_shares=_shares_of_abc(findings),
        projection=projection,
        yardsticks=converted(_yardsticks(whole, findings)),
        has_own_biomass=any(limits.biomass for limits in whole.limits.values()),
    )


def _yardsticks(whole: MemberAdvice, findings: Findings) -> Yardsticks:
    """Those that Tier 1 or 2 was not given are the fit's."""
    own, find = whole.yardsticks, findings.fit.estimates.find
    if not whole.under_tier3:
        return own
    return replace(own, b_msy=own.b_msy or find("b_msy"), b0=own.b0 or find("b0"))


def _shares_of_abc(findings: Findings) -> dict[int, dict[str, float]]:
    shares: dict[int, dict[str, float]] = {}
    for (species, area, year), part in findings.areas.abc.items():
        abc = findings.advice.by_species[WHOLE].limits[year].abc
        if species == WHOLE and abc:
            shares.setdefault(year, {})[area] = part / abc
    return shares
