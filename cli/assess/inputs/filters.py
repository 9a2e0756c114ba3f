"""`where` and `where_not`: which rows of a file a config keeps."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from assess.core.errors import suggest
from assess.core.names import spelling
from assess.core.table_file import TableFile
from assess.inputs.cells import looks_numeric, tidy_text
from assess.inputs.header import Header


@dataclass(frozen=True)
class Unmatched:
    """A filter's value that no row has. It is most likely misspelt, and would move rows."""

    keeps: bool
    value: str
    seen: list[str] = field(compare=False)  # which differs from file to file

    @property
    def problem(self) -> str:
        key = "`where`" if self.keeps else "`where_not`"
        return f"no row has '{self.value}', which {key} names. {suggest(self.value, self.seen)}"


class Filter(NamedTuple):
    position: int
    values: dict[str, str]  # as they are compared, and then as they were typed
    keeps: bool  # the rows with those values, or else drops them
    name: str

    def passes(self, cell: str) -> bool:
        return (_comparable(cell) in self.values) == self.keeps

    def unmatched(self, column: Iterable[str]) -> list[Unmatched]:
        left, seen = dict(self.values), set()
        for cell in column:
            if cell not in seen:
                seen.add(cell)
                left.pop(_comparable(cell), None)
                if not left:
                    break
        return [Unmatched(self.keeps, value, sorted(seen)) for value in left.values()]


def filters_of(header: Header, source: TableFile, shown: str) -> list[Filter]:
    filters = []
    for key, by_heading in (("where", source.where), ("where_not", source.where_not)):
        for heading, values in by_heading.items():
            position = header.position_named(heading, key, shown)
            name = f"`{key}` on '{header.cells[position].strip()}'"
            compared = {_comparable(value): value for value in values}
            filters.append(Filter(position, compared, key == "where", name))
    return filters


@lru_cache(maxsize=65_536)
def _comparable(cell: str) -> str:
    text = tidy_text(cell)
    return re.sub(r"^(\d+)\.0+$", r"\1", text) if looks_numeric(text) else spelling(text)
