"""Dividing the ABC among areas, and the OFL among groups of them."""

from collections import defaultdict
from dataclasses import field
from difflib import SequenceMatcher

from assess.core.errors import listed, suggest
from assess.core.frozen import frozen
from assess.core.names import WHOLE, described, nearly_same, spelling
from assess.core.notices import about
from assess.core.rounding import round_to_total
from assess.harvest.advice import Advice, Uncertain
from assess.harvest.area_ofls import Groups, area_ofls
from assess.harvest.area_split import Fractions
from assess.harvest.shares import Shares
from assess.results.estimates import Subject
from assess.stock.data import StockData
from assess.stock.intake import to_confirm

MISTYPED = 0.85  # of two names' letters in common. Southeast and Southwest have 0.78.


@frozen
class Division:
    """How the ABC is divided, unless a member's own rule does that."""

    shares: Shares
    splits: dict[str, Fractions]  # by the area that is split
    whole_percents: bool
    is_of_biomass: bool  # whether the shares are those of biomass alone
    ofl_areas: Groups = field(default_factory=dict)


@frozen
class AreaLimits:
    shares: dict[Subject, Uncertain] = field(default_factory=dict)
    abc: dict[Subject, float] = field(default_factory=dict)
    ofl: dict[Subject, float] = field(default_factory=dict)  # by group of areas


def apportion(advice: Advice, division: Division, stock: StockData) -> AreaLimits:
    """A member's area ABC is its share of its own ABC. A complex's is the sum of its members'."""
    result = AreaLimits()
    for year in stock.advice_years:
        shares = _shares_of_members(advice, division, year, stock)
        whole = _split(division.shares.get(WHOLE, {}), WHOLE, division, stock)
        used = {name: _fractions(advice, name, own, division, year) for name, own in shares.items()}
        abc = {name: _area_abc(advice, name, own, year) for name, own in used.items()}
        if division.ofl_areas:
            result.ofl.update(area_ofls(advice, used, division.ofl_areas, year, stock))
        if WHOLE not in shares:
            abc[WHOLE] = _summed(advice, abc, whole, year)
            has_own = any(own.area_shares for own in advice.by_species.values())
            total = sum(abc[WHOLE].values())
            # Where the ABC is not divided by biomass alone, the complex's shares are its ABC's.
            if total and (has_own or division.splits or not division.is_of_biomass):
                whole = {area: Uncertain(part / total) for area, part in abc[WHOLE].items()}
            shares[WHOLE] = whole
        for name, own in shares.items():
            result.shares.update({Subject(name, area, year): own[area] for area in own})
            result.abc.update({Subject(name, area, year): abc[name][area] for area in abc[name]})
    return result


def _shares_of_members(advice: Advice, division: Division, year: int, stock: StockData) -> Shares:
    of_biomass, shares = division.shares, {}
    known = list(_split(of_biomass.get(WHOLE, {}), WHOLE, division, stock))
    for species in advice.members or of_biomass:
        own = advice.by_species.get(species)
        if own and year in own.area_shares:
            stated = {area: Uncertain(share) for area, share in own.area_shares[year].items()}
            stated = _split(stated, species, division, stock)
            _check_areas(list(stated), known, species, stock)
            shares[species] = {area: stated[area] for area in (*known, *stated) if area in stated}
        elif of_biomass:
            if species not in of_biomass and len(of_biomass) > 1 and own and own.limits[year].abc:
                found = (
                    f"{species} has no area shares of its own, so its ABC is apportioned with the "
                    "shares of the complex."
                )
                stock.warn("borrowed-shares", about(species), found)
            unsplit = of_biomass.get(species, of_biomass[WHOLE])
            shares[species] = _split(unsplit, species, division, stock)
    undivided = [name for name in advice.members if name not in shares]
    if shares and (undivided := [n for n in undivided if advice.by_species[n].limits[year].abc]):
        found = (
            "The complex has no ABC by area, because there are no area shares for "
            f"{listed(undivided)}."
        )
        stock.warn("no-shares", about(*undivided), found)
    return shares


def _split(
    shares: dict[str, Uncertain], species: str, division: Division, stock: StockData
) -> dict[str, Uncertain]:
    """A part with the name of another area is added to it."""
    result: dict[str, Uncertain] = {}
    for area, share in shares.items():
        fractions = division.splits.get(area, {WHOLE: {area: 1.0}})
        if species not in fractions and len(fractions) > 1 and share.estimate:
            found = (
                f"The split of {area} has no data for {species}, so the fractions of all species "
                "combined are used for it."
            )
            stock.warn("borrowed-shares", about(species, area), found)
        for part, fraction in fractions.get(species, fractions[WHOLE]).items():
            own = share.times(fraction)
            earlier = result.get(part)
            result[part] = own if earlier is None else Uncertain(earlier.estimate + own.estimate)
    return result


def check_splits(division: Division, advice: Advice, stock: StockData) -> None:
    areas = list(division.shares.get(WHOLE, {}))
    for own in advice.by_species.values():
        areas += [area for shares in own.area_shares.values() for area in shares]
    for area in division.splits:
        if area not in areas:
            problem = f"'{area}' is not one of the areas that share the ABC. {suggest(area, areas)}"
            raise stock.error("apportionment.split", problem)
        others = [each for each in areas if each != area]
        for part in division.splits[area][WHOLE]:
            alike = [each for each in others if _are_alike(part, each)]
            if alike and part not in areas and not stock.intake.is_confirmed(part):
                found = (
                    f"{part}, a part of {area}, has an ABC separate from that of {alike[0]}, "
                    "although their names are similar."
                )
                remedy = (
                    "If they are one area, spell both names the same way. Otherwise add "
                    f"{to_confirm(part)}."
                )
                stock.warn("possible-rename", about("split", part, alike[0]), found, remedy)


def _are_alike(one: str, other: str) -> bool:
    """A mistyped point of the compass counts too, since that is how areas are named."""
    first, second = spelling(one), spelling(other)
    is_mistyped = first.isalpha() and SequenceMatcher(None, first, second).ratio() > MISTYPED
    return is_mistyped or nearly_same(one, other)


def _check_areas(areas: list[str], known: list[str], species: str, stock: StockData) -> None:
    """A member's own areas must be the stock's, or its ABC could not be summed by area."""
    for area in areas:
        if known and area not in known and not stock.intake.is_confirmed(area):
            member = next(each for each in stock.roster.members if each.species == species)
            raise stock.error(
                member.key,
                f"{described(species)} has an ABC in '{area}', which is not one of the stock's "
                f"areas. {suggest(area, known)} Assign it to an area with `areas`, or list it "
                "under `distinct`.",
            )


def _fractions(
    advice: Advice, species: str, shares: dict[str, Uncertain], division: Division, year: int
) -> dict[str, float]:
    """The shares as they multiply the limits."""
    own, fractions = advice.by_species.get(species), [share.estimate for share in shares.values()]
    if division.whole_percents and own and year not in own.area_shares:
        fractions = round_to_total(fractions, 1, decimals=2)
    return dict(zip(shares, fractions, strict=True))


def _area_abc(
    advice: Advice, species: str, fractions: dict[str, float], year: int
) -> dict[str, float]:
    own = advice.by_species.get(species)
    if own is None or (abc := own.limits[year].abc) is None:
        return {}
    return {area: abc * fraction for area, fraction in fractions.items()}


def _summed(
    advice: Advice, abc: dict[str, dict[str, float]], areas: dict[str, Uncertain], year: int
) -> dict[str, float]:
    """Nothing, unless all of the complex's ABC has been divided."""
    for species in advice.members:
        own = advice.by_species[species].limits[year].abc
        if own is None or (own and not abc.get(species)):
            return {}
    totals = defaultdict(float, dict.fromkeys(areas if advice.members else (), 0.0))
    for by_area in abc.values():
        for area, part in by_area.items():
            totals[area] += part
    return dict(totals)
