"""What a run produces. Every table, figure and document is built from these records alone."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypedDict

Z95 = 1.959963984540054
LAST_ASSESSMENT = "last_assessment"  # the source of last year's published values
SPECIFICATIONS = "specifications"  # the source of the limits that the Council set
SPECIES_LIMITS = "species_limits"  # the source of the limits that a member would have had alone
TIER_3 = "tier3"  # the source of its limits, where they stand beside those of Tier 1 or 2
ESTIMATOR = "estimator"  # the source of a fit's M, where the harvest rule has its own
CONFIG_BLOCKS = "growth.yaml"  # the attachment that `assess growth` writes for a config
UNUSED = "unused_"  # starts the key of a survey that an update reads, and does not fit
TIME_SERIES = ("biomass", "spawning_biomass", "recruitment", "fishing_mortality")
OF_SPAWNERS = {"spawning_biomass", "b100", "b40", "b35", "b20", "b_msy", "b0"}  # may be in eggs
SUBTIERS = "abc"  # the quantity `subtier` is 1, 2 or 3

Value = float | int | str | None
Row = dict[str, Any]  # of a tidy table: text, numbers and None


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


Scale = Literal["identity", "log", "logit"]


def interval(value: float, se: float, scale: Scale) -> tuple[float, float]:
    """A 95% interval that is symmetric on the given scale; `se` is on the natural scale."""
    if scale == "log" and value > 0:
        spread = math.exp(min(Z95 * se / value, 300))
        return value / spread, value * spread
    if scale == "logit" and 0 < value < 1:
        low, high = interval(value / (1 - value), se / (1 - value) ** 2, "log")
        return low / (1 + low), high / (1 + high)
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


@dataclass(frozen=True)
class Check:
    """One line of the convergence checklist. Only a `failed` line withholds advice."""

    name: str
    outcome: Literal["passed", "warning", "failed"]
    detail: str


@dataclass
class InputRecord:
    """What was read from one input file."""

    file: str
    sha256: str
    format: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # our name: the file's heading
    units: str = ""
    rows: int = 0
    years: str = ""
    left_out: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)  # the columns that identify a row
    steps: list[str] = field(default_factory=list)  # of shaping, with the rows before and after

    def add_step(self, key: str, before: int, after: int) -> None:
        self.steps.append(f"{key}: {before:,} rows before, and {after:,} after")


class FitRecord(TypedDict):
    """Which of a run's results are the fit's, as against the advice's."""

    last_years: dict[str, int]  # by quantity; 0 for one that has no year
    details: list[str]
    facts: list[str]


class Origin(TypedDict):
    """The other config whose limits a member takes."""

    stock: str  # its name
    file: str
    model: str | None
    first_age: int | None
    spawning_unit: str
    reasons: list[str]  # the author's, for an ABC below the maximum


class Facts(TypedDict, total=False):
    """What a saved run holds that is no row of a table. Nothing is computed from them."""

    estimator_title: str
    kept_estimator: dict[str, Any]  # in an update, the settings that made the fit
    harvest_title: str
    stated_settings: dict[str, Any]
    signature: str  # of the settings and inputs
    alternatives_signature: str
    # The fit's, as `Fit` explains them.
    fit: FitRecord
    year: int
    species: list[str]
    areas: dict[str, str]
    biomass_is_mean: bool
    interval_note: str
    scale_is_free: bool
    first_age: int
    recruited_until: int
    year_classes: list[int]
    spawners_at_year_start: bool
    spawning_unit: str
    spawning_note: str
    why_no_population: str
    recruit_age: int
    largest_gradient: float
    data_signature: str
    # The advice's.
    members: list[str]
    rules: dict[str, Any]  # the config's `harvest` and `members`, with names spelt as in the rows
    origins: dict[str, Origin]  # by member
    scenarios: dict[str, str]  # each one's definition
    apportionment: dict[str, Any]  # the settings that gave the shares
    catch_as_of: str
    part_years: list[int]  # whose recorded catch is not whole
    unknown_status: str  # why last year's overfishing is unknown
    # An evaluation's.
    options: dict[str, Any]
    verdict: str
    priors: str
    traced: list[str]


@dataclass
class Results:
    """A run, an evaluation of one, or a fit of growth. `kind` is the command that made it."""

    kind: str
    stock: str
    model: str | None
    config: dict[str, Any]
    estimates: Estimates
    details: dict[str, list[Row]] = field(default_factory=dict)  # tidy tables, by name
    data: dict[str, list[Row]] = field(default_factory=dict)  # the inputs, as understood
    inputs: dict[str, InputRecord] = field(default_factory=dict)
    attachments: dict[str, bytes] = field(default_factory=dict)  # the author's prose and template
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    facts: Facts = field(default_factory=Facts)
    versions: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was done to inputs with one reading

    @property
    def name(self) -> str:
        return str(self.config["name"])

    @property
    def year(self) -> int:
        return int(self.config["assessment_year"])

    @property
    def estimator(self) -> dict[str, Any]:
        """The settings that made the fit, which in an update are those of the kept run."""
        return self.facts.get("kept_estimator") or self.config.get("estimator") or {}

    @property
    def apportionment(self) -> dict[str, Any]:
        """The settings that gave the shares, which an update may have kept too."""
        return self.facts.get("apportionment") or self.config["apportionment"]

    def evaluates(self, run: "Results") -> bool:
        """Whether this evaluation is of a run's config and inputs."""
        ours, theirs = self.facts, run.facts
        if self.kind == "compare" and (
            ours["alternatives_signature"] != theirs["alternatives_signature"]
        ):
            return False
        return ours["signature"] == theirs["signature"]

    @property
    def advice_years(self) -> tuple[int, int]:
        return self.year + 1, self.year + 2


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    """The rows of a tidy table by their values in some columns, in first-seen order."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(column, "") for column in columns), []).append(row)
    return groups
