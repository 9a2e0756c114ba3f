"""The sums of catch that a run's documents must not show."""

from typing import Any, NamedTuple

from assess.core.rows import Row

BREAKDOWNS = ("species", "area", "gear", "target", "retention", "source")
# The columns by which a report sums a year's catch. Only these sums are protected.
CUTS = ((), *((name,) for name in BREAKDOWNS), ("species", "area"), ("area", "retention"))


class Sum(NamedTuple):
    year: int
    parts: tuple[tuple[str, str], ...] = ()  # each column of its cut, with its name there

    @classmethod
    def of(cls, row: Row, cut: tuple[str, ...]) -> "Sum":
        """The one that holds a row. A column that the table lacks divides nothing."""
        return cls(row["year"], tuple((name, row[name]) for name in cut if name in row))

    @classmethod
    def from_saved(cls, saved: Any) -> "Sum":
        year, parts = saved
        return cls(year, tuple((column, name) for column, name in parts))

    @property
    def cut(self) -> tuple[str, ...]:
        return tuple(column for column, _ in self.parts)
