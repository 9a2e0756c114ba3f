"""The codes of areas and targets that a config adds to Alaska's."""

from assess.core.codes import Codes, KnownArea, alaska
from assess.core.errors import suggest
from assess.core.names import spelling
from assess.core.settings import Name, Names, Settings, checks


class AreaCodes(Settings):
    """Additional codes for a known area, or the definition of a new area."""

    shorthand = "codes"
    codes: Names | None = None
    """The area's other names or codes, in any table."""
    within: Name | None = None
    """The larger area that contains this one."""
    after: Name | None = None
    """The area to the west of this one. By default, a new area comes last."""


class OwnCodes(Settings):
    """Codes to add to Alaska's. They group and order areas and name targets, but rename nothing."""

    areas: dict[Name, AreaCodes] = {}
    """The codes of each area, listed under its name, from west to east."""
    targets: dict[Name, Name] = {}
    """The name of each target fishery, listed under its code."""

    @checks()
    def _areas_are_known(self) -> None:
        every = self.with_alaska()
        for name, own in self.areas.items():
            for other in filter(None, (own.within, own.after)):
                if every.area(other) is None:
                    hint = suggest(other, (area.name for area in every.areas))
                    raise ValueError(f"'{other}', which {name} names, is not a known area. {hint}")

    def with_alaska(self) -> Codes:
        """A code that the config gives to one area is taken from any other."""
        areas = list(alaska().areas)
        for name, own in self.areas.items():
            so_far, codes = Codes(tuple(areas), {}), tuple(own.codes or ())
            known, west = so_far.area(name), so_far.area(own.after or "")
            area = known or KnownArea(name, "", (), ())
            area = area._replace(within=own.within or area.within, codes=(*area.codes, *codes))
            place = areas.index(west) + 1 if west else areas.index(known) if known else len(areas)
            before, after = (
                [_less(a, codes) for a in part if a != known]
                for part in (areas[:place], areas[place:])
            )
            areas = [*before, area, *after]
        return Codes(tuple(areas), {**alaska().targets, **self.targets})


def _less(area: KnownArea, codes: tuple[str, ...]) -> KnownArea:
    taken = set(map(spelling, codes))
    names, others = (tuple(n for n in own if spelling(n) not in taken) for own in area[2:])
    return area._replace(names=names, codes=others)
