"""A run as it was read: its structure, its fleets, and how it counts spawners."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, listed
from assess.core.frozen import frozen
from assess.core.notices import About
from assess.estimators.stock_synthesis.at_age import AtAge
from assess.estimators.stock_synthesis.blocks import BIOLOGY_AT_AGE, Block, ReportFile, number
from assess.estimators.stock_synthesis.series import Derived, Series, read_derived, read_series

AT_AGE_BLOCKS = ("AGE_SELEX", "NUMBERS_AT_AGE", BIOLOGY_AT_AGE)
PREDATOR = "4"  # as a type of fleet
LIKE_A_WEIGHT = (0.1, 3.0)  # the largest spawning output of a female, over the largest weight


@frozen
class Run:
    report: ReportFile
    series: Series
    derived: dict[str, Derived]
    parameters: Block
    fleet_names: dict[int, str]
    spawning_month: float
    at_age: AtAge | None  # None unless one population can stand for the model
    why_not_at_age: str

    @property
    def last_year(self) -> int:
        return self.series.years[-1]

    @property
    def has_one_f(self) -> bool:
        """Whether its fisheries' apical Fs can be summed into the stock's."""
        return self.series.areas == self.series.seasons == 1 and not self.series.uses_popes_rates

    @property
    def predators(self) -> list[str]:
        kinds = _of_each_fleet(self.report, "fleet_type", "Fleet_type:")
        return [self.name_of(fleet) for fleet, kind in enumerate(kinds, 1) if kind == PREDATOR]

    def about(self, *parts: object) -> About:
        return About("report", self.report.shown, "the Stock Synthesis run").narrowed(*parts)

    def name_of(self, fleet: int) -> str:
        return self.fleet_names.get(fleet, f"Fleet {fleet}")

    def unweighted(self, component: str) -> set[int]:
        """The fleets whose data of one kind, such as `Surv` or `Length`, have a weight of zero."""
        weights = self.report.after(f"{component}_lambda:")[1:]
        return {fleet for fleet, text in enumerate(weights, 1) if number(text) == 0}

    def ages(self) -> AtAge:
        if self.at_age is None:
            raise InputError(self.why_not_at_age)
        return self.at_age

    def first_settled_age(self) -> int:
        """Age 0 is empty where fish settle in the year after they are spawned."""
        virgin = self._virgin_numbers().sum(axis=0)
        if not virgin[:-1].any():
            raise InputError(f"{self.report.shown}, block NUMBERS_AT_AGE: there are no fish.")
        return int(np.flatnonzero(virgin)[0])

    def stated_female_share(self) -> float | None:
        """None before version 3.30."""
        stated = self.parameters.where("label", "FracFemale_GP_1").numbers_or_nan("value")
        return float(stated[0]) if len(stated) and 0 < stated[0] < 1 else None

    def virgin_recruits(self) -> Floats:
        """[sex], at the first age that has fish."""
        return np.asarray(self._virgin_numbers()[:, self.first_settled_age()])

    def _virgin_numbers(self) -> Floats:
        return self.ages().numbers(self.series.years[0] - 2)

    def counted_share(self) -> float:
        """Of a one-sex model's fish, the share that its spawning biomass counts.

        That is all of them, unless `Nsexes` is -1, which the report does not say.
        """
        stated = self.stated_female_share()
        if self.series.sexes == 2 or self.at_age is None or stated is None:
            return 1.0
        year, totals = self.last_year, self.series.totals[self.last_year]
        total_mortality = self.at_age.last_years("m")[0]
        for fleet, f in zip(self.series.fisheries, totals.f, strict=True):
            total_mortality = total_mortality + f * self.at_age.factor("Asel2", fleet, year)[0]
        survival = np.exp(-total_mortality * (self.spawning_month - 1) / 12)
        survivors = self.at_age.numbers(year)[0] * survival
        of_all = float(survivors @ self.at_age.fecundity(year))
        return min(1.0, stated, key=lambda share: abs(share * of_all - totals.spawners))

    @cached_property
    def to_females(self) -> float:
        """What makes SS's spawning biomass that of females."""
        return 0.5 if self.series.sexes == 1 and self.counted_share() == 1 else 1.0

    def spawns_eggs(self) -> bool:
        """Whether spawning output is something other than the weight of mature females."""
        if self.at_age:
            weights = self.at_age.last_years("wt_beg")[0]
            low, high = (share * weights.max() for share in LIKE_A_WEIGHT)
            if high and not low < self.at_age.fecundity(self.last_year).max() < high:
                return True
        if "BIOLOGY" not in self.report or self.report.has_empirical_weights:
            return False
        at_length = self.report.block("BIOLOGY", "bin")
        # Whatever their headings, the first weight is the females', and fecundity ends each row.
        weight = next((name for name in at_length.header if name.startswith("wt_")), "wt_f")
        return at_length.texts(weight) != [row[-1] for row in at_length.rows]


def read_run(report: ReportFile) -> Run:
    report.require("LIKELIHOOD", "PARAMETERS", "DERIVED_QUANTITIES", "TIME_SERIES", *AT_AGE_BLOCKS)
    parameters = report.block("PARAMETERS", "label", "value", "status")
    derived, series = read_derived(report), read_series(report)
    month = report.stated("Spawn_month:") or 1.0
    if not 1 <= month < 13:
        raise InputError(
            f"{report.shown}: its Spawn_month, {month:g}, is not a valid month. Run it again."
        )
    at_age, why_not = _at_age(report, series)
    return Run(report, series, derived, parameters, _fleet_names(report), month, at_age, why_not)


def _at_age(report: ReportFile, series: Series) -> tuple[AtAge | None, str]:
    counts = {"areas": series.areas, "seasons": series.seasons}
    counts["growth patterns"] = series.growth_patterns
    at_age = AtAge(report, series.sexes) if all(name in report for name in AT_AGE_BLOCKS) else None
    morphs = at_age.kinds_of("morph") // series.sexes if at_age else 0
    if at_age and morphs:
        counts["platoons"] = at_age.kinds_of("platoon")
        kinds = max(counts["growth patterns"], 1) * counts["platoons"]
        counts["times of settlement"] = math.ceil(morphs / kinds)
    several = [f"{count} {name}" for name, count in counts.items() if count > 1]
    if series.changes_sex:
        several.append("fish that change sex")
    if several:
        return None, (
            f"{report.shown}: this model has {listed(several)}, which a single population cannot "
            "represent, so Tier 3 cannot project it. Give each part a config of its own with "
            "`numbers_at_age`, and add their limits with `rule: from_config`."
        )
    if not morphs:
        missing = [name for name in AT_AGE_BLOCKS if name not in report] or ["NUMBERS_AT_AGE"]
        return None, (
            f"{report.shown}: Tier 3 needs the rows of {listed(missing)}. In starter.ss, set "
            "the detail of the report to 1, and run the model again."
        )
    return at_age, ""


def _of_each_fleet(report: ReportFile, column: str, *keys: str) -> list[str]:
    """Older reports have a line of these under one of `keys`, and newer ones a table."""
    if words := report.after(*keys):
        return words
    table = report.table("DEFINITIONS", "fleet_type", "fleet_name")
    return table.texts(column) if table else []


def _fleet_names(report: ReportFile) -> dict[int, str]:
    names = _of_each_fleet(report, "fleet_name", "Fleet_name:", "Fleet_names:", "fleet_names:")
    # A run's survey is one index among others, and not the stock's survey of biomass.
    counts = Counter([*map(str.casefold, names), "total", "indices"])
    return {
        fleet: f"{name} ({fleet})" if counts[name.casefold()] > 1 or name == "survey" else name
        for fleet, name in enumerate(names, 1)
    }
