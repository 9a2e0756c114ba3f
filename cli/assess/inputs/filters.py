"""`where` and `where_not`: which rows of a file a config keeps."""

import re
from collections.abc import Collection, Mapping
from dataclasses import field
from functools import lru_cache
from typing import NamedTuple

from assess.core.errors import suggest
from assess.core.frozen import frozen
from assess.core.names import nearly_same, spelling, words
from assess.core.table_file import TableFile
from assess.inputs.cells import looks_numeric, tidy_text
from assess.inputs.header import Header

MOST_PAIRS = 20_000  # of values and cells that are compared letter by letter


@frozen
class Unmatched:
    """A filter's value that no row has. It is most likely misspelled, and would move rows."""

    keeps: bool
    value: str
    seen: list[str] = field(compare=False)  # which differs from file to file

    @property
    def problem(self) -> str:
        key = "`where`" if self.keeps else "`where_not`"
        return f"no row has '{self.value}', which {key} names. {suggest(self.value, self.seen)}"


class NearMiss(NamedTuple):
    """A cell that is much like a filter's value, and that the filter treats as another name."""

    keeps: bool
    value: str
    cell: str
    is_typo: bool  # they differ only by a plural or by leading zeros


class Filter(NamedTuple):
    position: int
    values: dict[str, str]  # as they are compared, and then as they were typed
    keeps: bool  # the rows with those values, or else drops them
    name: str
    renamed: Mapping[str, str]  # by `also_called`, as names are compared

    @property
    def reason(self) -> str:
        """For the account of the rows that it drops."""
        return f"by {self.name}"

    def _compared(self, cell: str) -> str:
        text = _comparable(cell)
        return self.renamed.get(text, text)

    def passes(self, cell: str) -> bool:
        return self.names(cell) == self.keeps

    def names(self, cell: str) -> bool:
        return self._compared(cell) in self.values

    def unmatched(self, cells: Collection[str]) -> list[Unmatched]:
        """`cells` has each of the column's once."""
        present = set(map(self._compared, cells))
        absent = [typed for value, typed in self.values.items() if value not in present]
        seen = sorted(set(map(tidy_text, cells))) if absent else []
        return [Unmatched(self.keeps, value, seen) for value in absent]

    def near_misses(self, cells: Collection[str]) -> list[NearMiss]:
        others = [tidy_text(cell) for cell in cells if not self.names(cell)]
        stems = {_stem(typed): typed for typed in self.values.values()}
        names = [typed for typed in self.values.values() if not looks_numeric(typed)]
        is_few = len(others) * len(names) <= MOST_PAIRS
        found = []
        for cell in others:
            if value := stems.get(_stem(cell)):
                found.append(NearMiss(self.keeps, value, cell, is_typo=True))
            elif is_few:
                alike = [name for name in names if _is_alike(name, cell)]
                found += [NearMiss(self.keeps, name, cell, is_typo=False) for name in alike[:1]]
        return found


def filters_of(
    header: Header, source: TableFile, also_called: Mapping[str, str], shown: str
) -> list[Filter]:
    """`also_called` has the name that each other name stands for."""
    renamed = {_comparable(other): _comparable(name) for other, name in also_called.items()}
    filters = []
    for key, by_heading in (("where", source.where), ("where_not", source.where_not)):
        for heading, values in by_heading.items():
            position = header.position_named(heading, key, shown)
            name = f"`{key}` on '{header.cells[position].strip()}'"
            typed = {_comparable(value): value for value in values}
            compared = {renamed.get(text, text): value for text, value in typed.items()}
            filters.append(Filter(position, compared, key == "where", name, renamed))
    return filters


@lru_cache(maxsize=65_536)
def _comparable(cell: str) -> str:
    text = tidy_text(cell)
    return re.sub(r"^(\d+)\.0+$", r"\1", text) if looks_numeric(text) else spelling(text)


def _stem(name: str) -> str:
    """Without leading zeros or plural endings. A short code, such as EBS, has no plural."""
    text = _comparable(name) if looks_numeric(name) else " ".join(words(name))
    text = re.sub(r"(?<![\d.,])0+(?=\d)", "", text)
    return re.sub(r"(?<=[a-z]{3})(?<!s)e?s?\b", "", text) or name


def _is_alike(value: str, cell: str) -> bool:
    """`Nonpelagic` is not a misspelling of `Pelagic`."""
    differing = set(words(value)) ^ set(words(cell))
    is_opposite = any(prefix + word in differing for word in differing for prefix in ("non", "un"))
    return nearly_same(value, cell) and not is_opposite
