"""OFLs for groups of areas. A group's share of the OFL is its areas' share of the ABC."""

import math
from collections.abc import Mapping, Sequence

from assess.core.errors import listed, suggest
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.harvest.advice import Advice
from assess.results.estimates import Subject
from assess.stock.data import StockData

KEY = "apportionment.ofl_areas"
Groups = Mapping[str, Sequence[str]]  # the areas of each


def area_ofls(
    advice: Advice,
    fractions: dict[str, dict[str, float]],
    groups: Groups,
    year: int,
    stock: StockData,
) -> dict[Subject, float]:
    """`fractions` divide each member's ABC, by area. A complex's OFLs are its members' sums."""
    if not advice.members:
        raise stock.error(KEY, "there is no OFL to divide. Add `harvest`, or remove this key.")
    _check_groups(groups, list(dict.fromkeys(a for own in fractions.values() for a in own)), stock)
    ofls, undivided = {}, []
    for species in advice.members:
        ofl, own = advice.by_species[species].limits[year].ofl.estimate, fractions.get(species)
        if own:
            for name, areas in groups.items():
                share = math.fsum(own.get(area, 0.0) for area in areas)
                ofls[Subject(species, name, year)] = ofl * share
        elif ofl:
            undivided.append(species)
    if undivided:
        found = (
            "The complex has no OFL by area, because there are no area shares for "
            f"{listed(undivided)}."
        )
        stock.warn("no-shares", about("ofl", *undivided), found)
    elif WHOLE not in advice.members:
        for name in groups:
            parts = (ofls.get(Subject(species, name, year), 0.0) for species in advice.members)
            ofls[Subject(WHOLE, name, year)] = math.fsum(parts)
    return ofls


def _check_groups(groups: Groups, areas: list[str], stock: StockData) -> None:
    """The groups' OFLs must sum to the stock's, so each area is in just one."""
    if not areas:
        problem = "the ABC is not divided among areas. Add a `method` under `apportionment`."
        raise stock.error(KEY, problem)
    named = [area for own in groups.values() for area in own]
    for name, own in groups.items():
        if unknown := [area for area in own if area not in areas]:
            hint = suggest(unknown[0], areas)
            problem = f"'{unknown[0]}' is not one of the areas that share the ABC. {hint}"
            raise stock.error(KEY, problem)
        if name in areas and list(own) != [name]:
            problem = f"'{name}' names both an area and a group of areas. Rename the group."
            raise stock.error(KEY, problem)
    if twice := [area for area in areas if named.count(area) > 1]:
        raise stock.error(KEY, f"'{twice[0]}' is listed twice. Put it in one group.")
    if lacking := [area for area in areas if area not in named]:
        problem = (
            f"no group has {listed(lacking)}. Add each area to a group, or give it a group of its "
            "own."
        )
        raise stock.error(KEY, problem)
