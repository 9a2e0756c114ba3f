"""The run's time series, summed over any areas and seasons, and its derived quantities."""

import re
from typing import NamedTuple

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.estimators.stock_synthesis.blocks import Block, ReportFile

_NEWER_LABELS = {"spb_": "ssb_", "totyield_": "dead_catch_", "fstd_": "annf_"}


class Derived(NamedTuple):
    value: float
    se: float | None  # None without a Hessian


@frozen
class Totals:
    """One year's. Spawners are as SS counts them, which with one sex may be every fish."""

    biomass: float
    summary_biomass: float  # from the summary age up
    spawners: float
    recruits: float
    dead_catch: Floats  # [fishery]
    last_seasons_catch: float  # the dead catch of all fisheries
    f: Floats  # [fishery], apical
    spared: Floats  # [fishery]: the fish that were caught, and survived it


@frozen
class Series:
    years: range  # those of the fit
    totals: dict[int, Totals]  # of those, and of any forecast
    fisheries: list[int]  # the fleets' numbers
    summary_age: int | None
    sexes: int
    areas: int
    seasons: int
    growth_patterns: int
    changes_sex: bool
    uses_popes_rates: bool  # in place of F
    rows: Block  # of the fit's years

    def by_fishery(self, column: str) -> Floats | None:
        """[year, fishery], of a column such as `retain(b)`. None if the report lacks it."""
        names = [f"{column}:_{fleet}" for fleet in self.fisheries]
        if not all(name in self.rows for name in names):
            return None
        position = self.rows.integers("yr") - self.years[0]
        sums = [np.bincount(position, self.rows.amounts(name, 0)) for name in names]
        return np.array(sums, dtype=float).T


def read_series(report: ReportFile) -> Series:
    block = report.block("TIME_SERIES", "yr", "era", "spawnbio")
    fitted = block.where("era", "TIME")
    fitted.require_even_rows("area", "seas")
    years = _fitted_years(fitted, report)
    fisheries = [int(found[1]) for found in _headings(block, r"dead\(b\):_(\d{1,4})")]
    if not fisheries:
        raise block.error("no fleet has a column of dead catch.")
    rate = "hrate" if _headings(block, r"hrate:_\d+") else "f"
    totals = _totals(fitted, fisheries, rate) | _totals(_forecast_rows(block), fisheries, rate)
    for year in years:
        if not totals[year].biomass:
            raise fitted.error(f"there is no biomass in {year}.")
    age = re.search(r"BioSmry_age:_(\d{1,3})", " ".join(block.heading))
    return Series(
        years=years,
        totals=totals,
        fisheries=fisheries,
        summary_age=int(age[1]) if age else None,
        sexes=2 if _headings(block, r"smrybio_sx:2_gp:\d+") else 1,
        areas=len(set(fitted.texts("area"))),
        seasons=len(set(fitted.texts("seas"))),
        growth_patterns=len(_headings(block, r"smrybio_sx:1_gp:\d+")),
        changes_sex=bool(_headings(block, r"malesp\w+_gp:\d+")),
        uses_popes_rates=rate == "hrate",
        rows=fitted,
    )


def _headings(block: Block, pattern: str) -> list[re.Match[str]]:
    return [found for name in block.header if (found := re.fullmatch(pattern, name))]


def _fitted_years(fitted: Block, report: ReportFile) -> range:
    seen, counts = np.unique(fitted.integers("yr"), return_counts=True)
    if not 2 <= len(seen) <= limits.MODEL_YEARS:
        raise fitted.error(
            f"there are {len(seen)} years, but only models with 2 to {limits.MODEL_YEARS} can be "
            "read."
        )
    years = range(int(seen[0]), int(seen[-1]) + 1)
    if not limits.FIRST_YEAR <= years[-1] <= limits.LAST_YEAR:
        raise InputError(
            f"{report.shown}: the model's years, {years[0]} to {years[-1]}, are not calendar "
            "years, which advice needs. Run it with calendar years in its data and control files."
        )
    if len(years) != len(seen) or np.ptp(counts):
        raise fitted.error(f"rows are missing or repeated between {years[0]} and {years[-1]}.")
    if (stated := report.stated("End_year:")) and stated != years[-1]:
        raise fitted.error(f"the rows end in {years[-1]}, but the model ends in {stated:g}.")
    return years


def _forecast_rows(block: Block) -> Block:
    """A forecast that broke down does not spoil the history, so its rows are left out."""
    rows = block.where("era", "FORE")
    used = [name for name in block.header if re.match(r"bio_|spawnbio$|recr|dead|sel|f:|hr", name)]
    is_sound = np.ones(len(rows), dtype=bool)
    for name in used:
        is_blank = np.array([text == "_" for text in rows.texts(name)], dtype=bool)
        is_sound &= is_blank | (rows.numbers_or_nan(name) >= 0)
    years = rows.texts("yr")
    broken = {year for year, flag in zip(years, is_sound, strict=True) if not flag}
    return rows.keep([year not in broken for year in years])


def _totals(rows: Block, fisheries: list[int], rate: str) -> dict[int, Totals]:
    years, position = np.unique(rows.integers("yr"), return_inverse=True)
    season = rows.integers("seas")
    starts_year, ends_year = season == 1, season == season.max(initial=1)

    def summed(values: Floats) -> Floats:
        return np.asarray(np.bincount(position, values, len(years)), dtype=float)

    def by_fishery(column: str) -> Floats:
        return np.array([summed(rows.amounts(f"{column}:_{f}", 0)) for f in fisheries]).T

    biomass, summary = (summed(rows.amounts(c) * starts_year) for c in ("bio_all", "bio_smry"))
    spawners, recruits = (summed(rows.amounts(c, blank=0)) for c in ("spawnbio", "recruit_0"))
    dead, f = by_fishery("dead(b)"), by_fishery(rate)
    spared = by_fishery("sel(n)") - by_fishery("dead(n)")
    last = sum(summed(rows.amounts(f"dead(b):_{fleet}", 0) * ends_year) for fleet in fisheries)
    columns = zip(
        biomass, summary, spawners, recruits, dead, np.asarray(last), f, spared, strict=True
    )
    return {year: Totals(*each) for year, each in zip(years.tolist(), columns, strict=True)}


def read_derived(report: ReportFile) -> dict[str, Derived]:
    """By the newest version's label, in lower case. One that is no number is left out."""
    block = report.block("DERIVED_QUANTITIES", "label", "value", "stddev")
    values, errors = (block.numbers_or_nan(column).tolist() for column in ("value", "stddev"))
    derived: dict[str, Derived] = {}
    for text, value, se in zip(block.texts("label"), values, errors, strict=True):
        label = text.casefold()
        for old, new in _NEWER_LABELS.items():
            if label.startswith(old):
                label = new + label.removeprefix(old)
        if value >= 0:
            derived.setdefault(label, Derived(value, se if se > 0 else None))
    return derived
