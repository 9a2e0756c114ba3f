"""Alaska's codes for areas and target fisheries. They are all in alaska.csv, from west to east."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from assess.core.frozen import frozen
from assess.core.names import NOT_GIVEN, WHOLE, spelling


class KnownArea(NamedTuple):
    name: str
    within: str  # any name of the area that holds it
    names: tuple[str, ...]  # which can mean nothing else, so that a check may refuse on them
    codes: tuple[str, ...]  # which may, and so only join and order areas


@frozen
class Codes:
    areas: tuple[KnownArea, ...]  # from west to east, each before its parts
    targets: Mapping[str, str]  # each one's name, by its code

    @cached_property
    def _by_spelling(self) -> dict[str, KnownArea]:
        return {spelling(n): a for a in self.areas for n in (a.name, *a.names, *a.codes)}

    def area(self, name: str) -> KnownArea | None:
        return self._by_spelling.get(spelling(name))

    def lineage(self, name: str) -> list[KnownArea]:
        """The area of that name, and then each that holds it."""
        found: list[KnownArea] = []
        while (area := self.area(name)) and area not in found:
            found.append(area)
            name = area.within
        return found

    def same(self, area: str, names: Iterable[str]) -> list[str]:
        """Those of `names` that are this area."""
        known = self.area(area)
        return [name for name in names if name == area or (known and self.area(name) == known)]

    def inside(self, area: str, names: Iterable[str], strata: Sequence[str] = ()) -> list[str]:
        """Those that are this area or lie in it. Where a config gives its `strata`, they decide."""
        names = list(names)
        if strata:
            own = {name for stratum in strata for name in self.inside(stratum, names)}
            return [name for name in names if name in own or name == area]
        # A name that is not known may be another part, without which the sum would be too low.
        if any(self.area(name) is None for name in names if name not in (WHOLE, NOT_GIVEN)):
            return self.same(area, names)
        return [name for name in names if name == area or self.area(area) in self.lineage(name)]

    def west_to_east(self, names: Iterable[str]) -> list[str]:
        """They keep their order if any is unknown, since the author's is then the better one."""
        names, last = list(names), (WHOLE, NOT_GIVEN)
        known = [self.area(name) for name in names if name not in last]
        if None in known:
            return names
        places = {area: place for place, area in enumerate(self.areas)}
        return sorted(names, key=lambda n: places[a] if (a := self.area(n)) else len(places))

    def target_names(self, codes: Iterable[str]) -> dict[str, str]:
        """Nothing unless all are codes of targets, since a letter alone may mean anything."""
        codes = [code for code in codes if code != NOT_GIVEN]
        is_coded = all(code in self.targets for code in codes)
        return {code: self.targets[code] for code in codes} if is_coded else {}


@cache
def alaska() -> Codes:
    with Path(__file__).with_name("alaska.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))

    def listed(cell: str) -> tuple[str, ...]:
        return tuple(filter(None, cell.split(";")))

    return Codes(
        tuple(
            KnownArea(row["name"], row["within"], listed(row["names"]), listed(row["codes"]))
            for row in rows
            if row["kind"] == "area"
        ),
        {row["codes"]: row["name"] for row in rows if row["kind"] == "target"},
    )
