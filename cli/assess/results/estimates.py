"""The rows of estimates.csv, and how one is found."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

Z95 = 1.959963984540054
LAST_ASSESSMENT = "last_assessment"  # the source of last year's published values
SPECIFICATIONS = "specifications"  # the source of the limits that the Council set
SPECIES_LIMITS = "species_limits"  # the source of the limits that a member would have had alone
TIER_3 = "tier3"  # the source of its limits, where they stand beside those of Tier 1 or 2
ESTIMATOR = "estimator"  # the source of a fit's M, where the harvest rule has its own
BENCHMARKS = "benchmarks"  # the source of another program's own reference points
SUBTIERS = "abc"  # the quantity `subtier` is 1, 2 or 3


class Subject(NamedTuple):
    """What a figure is of. The species and the area may each be WHOLE."""

    species: str
    area: str
    year: int


class Key(NamedTuple):
    """What tells one estimate from all others."""

    quantity: str
    species: str
    area: str
    source: str
    scenario: str
    year: int | None


class Estimate(NamedTuple):
    """One row of estimates.csv."""

    quantity: str
    species: str
    area: str
    source: str
    scenario: str
    year: int | None
    estimate: float
    se: float | None = None
    lower: float | None = None
    upper: float | None = None

    @property
    def key(self) -> Key:
        return Key(self.quantity, self.species, self.area, self.source, self.scenario, self.year)


Scale = Literal["identity", "log", "logit", "correlation"]


def interval(value: float, se: float, scale: Scale) -> tuple[float, float]:
    """A 95% interval that is symmetric on the given scale; `se` is on the natural scale."""
    if scale == "log" and value > 0:
        spread = math.exp(min(Z95 * se / value, 300))
        return value / spread, value * spread
    if scale == "logit" and 0 < value < 1:
        low, high = interval(value / (1 - value), se / (1 - value) ** 2, "log")
        return low / (1 + low), high / (1 + high)
    if scale == "correlation":
        low, high = interval((1 + value) / 2, se / 2, "logit")
        return 2 * low - 1, 2 * high - 1
    return value - Z95 * se, value + Z95 * se


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


class Estimates:
    """Estimates by unique key. An empty species, area, source or scenario means the whole."""

    def __init__(self, rows: Iterable[Estimate] = ()) -> None:
        self._by_quantity: dict[str, dict[Key, Estimate]] = {}
        self.extend(rows)

    def __iter__(self) -> Iterator[Estimate]:
        for rows in self._by_quantity.values():
            yield from rows.values()

    def extend(self, rows: Iterable[Estimate]) -> None:
        for row in rows:
            known = self._by_quantity.setdefault(row.quantity, {})
            if known.setdefault(row.key, row) is not row:
                raise ValueError(f"two estimates share {row.key}")

    def add(
        self,
        quantity: str,
        estimate: float,
        se: float | None = None,
        *,
        species: str = "",
        area: str = "",
        source: str = "",
        scenario: str = "",
        year: int | None = None,
        scale: Scale = "log",
        bounds: tuple[float, float] | None = None,
    ) -> None:
        """Add a row. Its interval is `bounds`, or else follows from `se` and `scale`."""
        se = _finite(se)
        if bounds is None and se is not None:
            bounds = interval(float(estimate), se, scale)
        lower, upper = map(_finite, bounds or (None, None))
        key = (quantity, species, area, source, scenario, None if year is None else int(year))
        self.extend([Estimate(*key, float(estimate), se, lower, upper)])

    def get(
        self,
        quantity: str,
        *,
        species: str = "",
        area: str = "",
        source: str = "",
        scenario: str = "",
        year: int | None = None,
    ) -> Estimate | None:
        rows = self._by_quantity.get(quantity, {})
        return rows.get(Key(quantity, species, area, source, scenario, year))

    def find(self, quantity: str, **key: Any) -> float | None:
        """The estimate under a key, or None."""
        row = self.get(quantity, **key)
        return None if row is None else row.estimate

    def value(self, quantity: str, **key: Any) -> float:
        """The estimate under a key, such as `value("abc", year=2015)`."""
        found = self.find(quantity, **key)
        if found is None:
            raise KeyError(f"there is no estimate of {quantity} for {key}")
        return found

    def select(self, quantity: str, **fields: Any) -> list[Estimate]:
        """The rows of a quantity that have the given fields; other fields may hold anything."""
        rows = list(self._by_quantity.get(quantity, {}).values())
        for name, wanted in fields.items():
            position = Estimate._fields.index(name)
            rows = [row for row in rows if row[position] == wanted]
        return rows

    def series(self, quantity: str, **key: str) -> dict[int, Estimate]:
        """One time series, by year in order."""
        whole = {"species": "", "area": "", "source": "", "scenario": ""}
        rows = self.select(quantity, **(whole | key))
        return dict(sorted((row.year, row) for row in rows if row.year is not None))

    def names(self, quantity: str, of: str, **fields: Any) -> list[str]:
        """The species, areas, sources or scenarios that a quantity has, in first-seen order."""
        seen = dict.fromkeys(getattr(row, of) for row in self.select(quantity, **fields))
        return [name for name in seen if name]
