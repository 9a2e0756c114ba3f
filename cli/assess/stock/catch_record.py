"""The stock's catch: up to which day it is known, and which of its years are complete."""

import datetime
import math
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np

from assess.core.errors import InputError, listed, suggest
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.core.table_file import TableFile
from assess.inputs.table import YEAR, Column, InputTable, Layout
from assess.stock.catch_dates import day_of, is_by_day, with_month_ends
from assess.stock.catch_table import by_year, read_catch, read_records, summed, without_totals
from assess.stock.intake import Intake
from assess.stock.outliers import check_catch_steps
from assess.stock.settings import SpeciesSplit, StockSettings
from assess.stock.shaping import read_table
from assess.stock.totals import TOTALS, total_rows

LATEST_AS_OF = 2  # years after the assessment year
SEASON_YEARS = 3  # the earlier years that show when the fishing season ends
SEASON_SHARE = 0.98  # of their catch, by which it has ended
GRACE = datetime.timedelta(days=17)  # so that monthly records, dated the 15th, end the year
NOTICEABLE_SHARE = 0.1  # of a year's catch, for a missing area or species to be warned of
_STRATA = ("area", "gear", "target")
_OBSERVED = Layout(
    (
        YEAR,
        Column("species", "name"),
        Column("observed", "number", ("proportion", "observed_catch", "share")),
        *(Column(name, "name", required=False) for name in _STRATA),
    ),
    key=("species", *_STRATA, "year"),
    adds=("observed",),
)


class Shortfall(NamedTuple):
    """Why a year's recorded catch may be less than its total."""

    reason: str
    amount: float = math.inf  # how much is likely to be missing


@frozen
class CatchRecord:
    recorded: InputTable
    modelled: InputTable  # as fits and projections use it, with the last year raised to a full year
    as_of: datetime.date | None
    part_years: dict[int, str] = field(default_factory=dict)  # with the reason
    gaps: dict[int, Shortfall] = field(default_factory=dict)  # cells or rows that a year lacks
    runs_on_into: int | None = None  # a year after the assessment's that has records
    strangers: list[str] = field(default_factory=list)  # species that may be no part of the stock
    full_year: float | None = None  # of the assessment year, where it was given or estimated
    is_from_fit: bool = False  # another program's, whose last year may be an estimate

    @property
    def file(self) -> str:
        return self.recorded.file

    @property
    def species(self) -> list[str]:
        """[WHOLE] if the records name none."""
        return self.recorded.distinct("species") or [WHOLE]

    def by_year(self, species: str = WHOLE) -> dict[int, float]:
        """The catch that fits and projections take."""
        rows = self.modelled
        return by_year(rows if species == WHOLE else rows.where(rows.text("species") == species))

    def shortfall(self, year: int) -> Shortfall | None:
        return Shortfall(self.part_years[year]) if year in self.part_years else self.gaps.get(year)

    def with_added(self, amounts: dict[int, float]) -> "CatchRecord":
        """A single species' catch, with more for the models to take."""
        count = len(self.modelled)
        rows = self.modelled.where(np.append(np.arange(count), np.zeros(len(amounts), np.intp)))
        rows["year"][count:], rows["catch"][count:] = list(amounts), list(amounts.values())
        rows["unknown"][count:] = 0
        return replace(self, modelled=rows)


def read_catch_record(intake: Intake, settings: StockSettings) -> CatchRecord:
    assert settings.catch is not None
    read = _from_file if intake.reader.saved is None else _as_saved
    catch = read(intake, settings.catch, settings.catch_as_of)
    table = catch.recorded
    check_catch_steps(table, intake)
    gaps = _gaps(table, intake)
    if split := settings.species_split:
        table = split_by_species(table, split, intake)
    return replace(catch, recorded=table, modelled=table, gaps=gaps)


def _as_saved(intake: Intake, source: TableFile, as_of: datetime.date | None) -> CatchRecord:
    table = read_catch(intake, "catch", source)
    if as_of is None and (last := max(table.distinct("last_date"), default="")):
        as_of = datetime.date.fromisoformat(last)
    part_years = dict.fromkeys(intake.saved_part_years, "its catch was not complete")
    return CatchRecord(table, table, as_of, part_years)


def _from_file(intake: Intake, source: TableFile, as_of: datetime.date | None) -> CatchRecord:
    records = read_records(intake, "catch", source)
    if as_of:
        records = _until_day(records, as_of, intake)
    later_years = records["year"][records["year"] > intake.year]
    records = without_totals(intake.until_year(records), intake)

    if as_of:
        part_years = years_after(as_of, records, intake)
    else:
        as_of = _last_day(records)
        part_years = _unfinished_year(with_month_ends(records), len(later_years) > 0, intake)
    if as_of and "date" in records:
        cutoff = min(as_of, datetime.date(intake.year, 12, 31))
        records = records.with_columns(is_early=is_by_day(records, cutoff))

    table = intake.reader.keep("catch", summed(records, intake))
    runs_on_into = int(later_years.min()) if len(later_years) else None
    return CatchRecord(table, table, as_of, part_years, runs_on_into=runs_on_into)


def years_after(as_of: datetime.date, records: InputTable, intake: Intake) -> dict[int, str]:
    """The years that end after a stated date, each with the reason."""
    later = (records["year"] > as_of.year) & (records["catch"] > 0)
    if later.any():
        years = records.years_of(later)
        found = f"there is catch for {years}, after the date of the catch query, {as_of}."
        remedy = "Correct `catch_as_of`."
        intake.reader.warn("catch-after-date", records.about(years), found, remedy)
    if as_of.year > intake.year + LATEST_AS_OF:
        found = f"The catch query is dated {as_of}, long after the assessment year."
        intake.reader.warn("late-catch-date", about(as_of), found, "Check `catch_as_of`.")
    first_open = (as_of + datetime.timedelta(days=1)).year
    reason = f"its catch is known only up to {as_of}"
    return dict.fromkeys(range(first_open, intake.year + 1), reason)


def _last_day(records: InputTable) -> datetime.date | None:
    if "date" not in records or np.isnan(records["date"]).all():
        return None
    return day_of(np.nanmax(records["date"]))


def _unfinished_year(records: InputTable, has_later_rows: bool, intake: Intake) -> dict[int, str]:
    """The year in which the records stop, unless its fishing was over by then."""
    last = _last_day(records)
    if last is None or _season_has_ended(records, last):
        return {}
    # Records of any later year show that the export covers this one. But the assessment year's
    # own cut-off never moves with them, so that a refresh cannot change its advice.
    goes_on = has_later_rows or records["year"].max() > last.year
    if goes_on and last.year < intake.year:
        return {}
    return {last.year: f"its catch records stop on {last}"}


def _until_day(records: InputTable, as_of: datetime.date, intake: Intake) -> InputTable:
    if "date" not in records:
        return records
    late = records["date"] > as_of.toordinal()
    if late.any():
        records_left_out = "1 record" if late.sum() == 1 else f"{late.sum():,} records"
        found = f"we left out {records_left_out} dated after the catch query, {as_of}."
        remedy = "To use them, remove `catch_as_of` or set a later date."
        intake.reader.warn("late-records", records.about(as_of), found, remedy)
    return records.leave_out(late, "dated after `catch_as_of`")


def _season_has_ended(records: InputTable, last_day: datetime.date) -> bool:
    """Whether earlier years had taken nearly all of their catch by about this day."""
    soon_after = last_day + GRACE
    if soon_after.year > last_day.year:
        return True
    years_ago = last_day.year - records["year"]
    is_recent = (years_ago > 0) & (years_ago <= SEASON_YEARS)
    earlier = records.where(is_recent & ~np.isnan(records["date"]) & (records["catch"] > 0))
    by_then = earlier["catch"][is_by_day(earlier, soon_after)].sum()
    return bool(by_then > SEASON_SHARE * earlier["catch"].sum())


def _gaps(catch: InputTable, intake: Intake) -> dict[int, Shortfall]:
    gaps: dict[int, Shortfall] = {}
    totals = catch.sums_by_year("catch")
    for label in ("area", "species", "gear"):
        by_name = catch.groups(label) if label in catch else {}
        amounts = {name: rows.sums_by_year("catch") for (name,), rows in by_name.items()}
        noticed = []
        for year in totals:
            missing = _missing_in(year, amounts, is_last=year + 1 not in totals)
            amount = sum(missing.values())
            if year < intake.year and amount > gaps.get(year, Shortfall("", 0)).amount:
                gaps[year] = Shortfall(f"its catch has no row for {listed(missing)}", amount)
                if amount > NOTICEABLE_SHARE * (amount + totals[year]):
                    noticed.append(f"{listed(missing)} in {year}")
        if noticed:
            found = f"there is no row for {listed(noticed, 6)}, unlike the neighboring years."
            remedy = "Add that catch, or write 0 if there was none."
            intake.reader.warn("catch-gap", catch.about(*noticed), found, remedy)
    for year in catch["year"][catch["unknown"] > 0].tolist():
        gaps[year] = Shortfall("some of its catch is confidential or empty")
    return gaps


def _missing_in(year: int, amounts: dict[str, dict[int, float]], is_last: bool) -> dict[str, float]:
    """The names that a year lacks and its neighbors have, each with its usual catch."""
    if any(year in own and year - 1 not in own for own in amounts.values()):
        return {}  # a new name may stand for the missing ones
    before, beside = year - 1, year - 2 if is_last else year + 1
    return {
        name: (own[before] + own[beside]) / 2
        for name, own in amounts.items()
        if year not in own and before in own and beside in own
    }


def split_by_species(catch: InputTable, settings: SpeciesSplit, intake: Intake) -> InputTable:
    """Replace each row of the group, or of no species, by a row for each observed species."""
    observed = read_table(intake, "observed_species", settings.observed, _OBSERVED)
    is_total = total_rows(observed, ["species"], "observed", intake, may_alternate=False)
    observed = intake.reader.keep("observed_species", observed.leave_out(is_total, TOTALS))
    names = catch.text("species")
    group = intake.reader.spellings.of("species", settings.group) if settings.group else WHOLE
    is_group = names == group
    if not is_group.any():
        hint = suggest(group, filter(None, names))
        raise InputError(
            f"{catch.file}: no row belongs to the group that is to be split. Set `group`. {hint}"
        )
    columns = ["year", *(name for name in _STRATA if name in observed)]
    samples = observed.where(observed["observed"] > 0).groups(*columns)
    rows: list[int] = []
    species: list[str] = []
    shares: list[float] = []
    for row, key in enumerate(catch.keys(columns)):
        parts = {names[row]: 1.0}
        if is_group[row]:
            if key not in samples:
                where = listed(f"{name} {value}" for name, value in zip(columns, key, strict=True))
                raise InputError(
                    f"{catch.place(row)}: {observed.file} has no observations for {where}."
                )
            amounts = samples[key]["observed"]
            parts = dict(zip(samples[key]["species"], amounts / amounts.sum(), strict=True))
        rows += [row] * len(parts)
        species += parts
        shares += parts.values()
    split = catch.where(np.array(rows))
    weights = [name for name in ("catch", "to_date") if name in split]
    scaled = {name: split[name] * np.array(shares) for name in weights}
    return split.with_columns(species=np.array(species, dtype=object), **scaled)
