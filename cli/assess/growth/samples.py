"""Reading specimens, length frequencies and pairs of age readings, in cm and kg."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError, listed, year_spans
from assess.core.frozen import frozen
from assess.core.table_file import TableFile
from assess.core.units import CM_IN, length_unit
from assess.growth import screening
from assess.growth.tallies import COUNT, one_row_for_each_fish
from assess.inputs.cells import heading_parts
from assess.inputs.column_units import weight_unit_of
from assess.inputs.ledger import LATE
from assess.inputs.reader import Reader
from assess.inputs.table import SPECIES, YEAR, Column, InputTable, Layout, optional_column

LONGEST_UNSTATED = 300  # cm; with no unit stated, a longer fish is surely in mm
CONDITIONS = (1e-3, 0.1)  # grams per cm³, which is about 0.01 for most fish and 0.002 for eels

_LENGTH_NAMES = ("length", "len", "fork_length", "total_length", "fl")
_LENGTH = Column(
    "length",
    "length",
    (*_LENGTH_NAMES[1:], *(f"{name}_{unit}" for name in _LENGTH_NAMES for unit in CM_IN)),
    blank=True,
)
_SEX = optional_column("sex", "text")
_SPECIMENS = Layout(
    (
        Column("age", "number", ("age_years", "final_age"), blank=True),
        _LENGTH,
        optional_column("weight", "weight", "wt"),
        _SEX,
        SPECIES,
        COUNT,
    ),
    repeats=True,
    unit="kg",
)
_LENGTHS = Layout(
    (_LENGTH, Column("frequency", "number", ("freq", "count", "number", "n")), _SEX, SPECIES),
    repeats=True,
)
_READINGS = Layout(
    (
        Column("read_age", "number", ("reader_age", "reader"), blank=True),
        Column("test_age", "number", ("tester_age", "tester"), blank=True),
        SPECIES,
        COUNT,
    ),
    repeats=True,
)
_YEAR = optional_column("caught_in", "number", *YEAR.headings)  # which a fish may lack
Read = Callable[[str, TableFile, Layout], InputTable]  # from a table's key in the saved run


@frozen
class Samples:
    age: Floats  # [aged fish], as are the next two
    length: Floats
    weight: Floats  # NaN where it was not weighed
    frequencies: dict[float, float] | None  # of all the measured fish, by length
    file: str  # of the specimens
    lengths_file: str  # or else how to give one


@frozen
class Fish:
    """Reads and screens the single fish behind the curves."""

    reader: Reader
    read: Read
    length_unit: str | None = None  # where no heading states one
    last_year: int | None = None  # of the fish that count; None on the command line
    prefix: str = ""  # of the tables' keys in the saved run

    def samples(self, specimens: TableFile, lengths: TableFile | None) -> Samples:
        fish = self._table("specimens", specimens, _SPECIMENS, self._screened_specimens)
        weight = fish["weight"] if "weight" in fish else np.full(len(fish), np.nan)
        how = "Add `lengths`." if self.last_year else "Give --lengths."
        samples = Samples(fish["age"], fish["length"], weight, None, fish.file, how)
        if lengths is None:
            return samples

        def screened(table: InputTable) -> InputTable:
            table = _complete(self._in_cm(table), ("length",), self.reader)
            screening.warn_of_long_fish(table, fish["length"].max(), self.reader)
            return table

        table = self._table("lengths", lengths, _LENGTHS, screened)
        sums = {at: rows["frequency"].sum() for (at,), rows in table.groups("length").items()}
        return replace(samples, frequencies=sums, lengths_file=table.file)

    def readings(self, source: TableFile) -> Floats:
        """[pair, (read age, test age)]."""
        table = self._table("readings", source, _READINGS, self._screened_readings)
        return np.column_stack([table["read_age"], table["test_age"]])

    def _table(
        self,
        name: str,
        source: TableFile,
        layout: Layout,
        screen: Callable[[InputTable], InputTable],
    ) -> InputTable:
        """One that has been screened before, for a refit or in a saved run, is taken as it is."""
        key, reader = self.prefix + name, self.reader
        if reader.is_prepared(key):
            return self.read(key, source, layout)
        if self.last_year:
            layout = replace(layout, columns=(*layout.columns, _YEAR))
        table = self.read(key, source, layout)
        if len(species := [name for name in table.distinct("species") if name]) > 1:
            heading, first = table.headings["species"], species[0]
            fix = (
                f"`where: {{{heading}: {first}}}`"
                if self.last_year
                else f"--where '{heading}={first}'"
            )
            raise InputError(f"{table.file}: this holds {listed(species)}. Keep one, with {fix}.")
        return reader.keep(key, screen(self._until_last_year(table)))

    def _until_last_year(self, table: InputTable) -> InputTable:
        if _YEAR.name not in table or not self.last_year:
            return table
        if (is_late := table[_YEAR.name] > self.last_year).any():
            years = year_spans(table[_YEAR.name][is_late])
            found = f"we left out {years}, after the assessment year {self.last_year}."
            self.reader.warn("late-rows", table.about(years), found)
        table.explain_columns(_YEAR.name)
        return table.leave_out(is_late, LATE).without(_YEAR.name)

    def _screened_specimens(self, fish: InputTable) -> InputTable:
        reader, fish = self.reader, self._in_cm(fish)
        _check_ages(fish, "age")
        fish = _complete(fish, ("age", "length"), reader)
        fish = one_row_for_each_fish(fish, ("age", "length"), reader)
        fish = screening.without_stray_ages(fish, "age", reader)
        fish = screening.without_impossible_lengths(fish, reader)
        if len(sexes := [sex for sex in fish.distinct("sex") if sex]) > 1:
            reader.note(f"{fish.file}: the sexes ({listed(sorted(sexes))}) are fitted together.")
        key = "the table's `units`" if self.last_year else "--weight-unit"
        weight = screening.without_impossible_weights(fish, _weights(fish, key, reader), reader)
        return fish.with_columns(weight=weight) if "weight" in fish else fish

    def _screened_readings(self, table: InputTable) -> InputTable:
        columns = ("read_age", "test_age")
        for column in columns:
            _check_ages(table, column)
        table = one_row_for_each_fish(_complete(table, columns, self.reader), columns, self.reader)
        for column in columns:
            table = screening.without_stray_ages(table, column, self.reader)
        return table

    def _in_cm(self, table: InputTable) -> InputTable:
        heading, stated, reader = table.headings["length"], self.length_unit, self.reader
        key = "`length_unit`" if self.last_year else "--length-unit"
        name, bracketed = heading_parts(heading)
        own = length_unit(bracketed or name.rpartition("_")[2])
        if own and stated and own != stated and not self.last_year:
            raise InputError(f"{table.file}: '{heading}' is not in {stated}. Leave out {key}.")
        unit = own or stated
        if unit is None:
            if bracketed or (table["length"] > LONGEST_UNSTATED).any():
                raise InputError(
                    f"{table.file}: '{heading}' names no unit that assess knows, and does not "
                    f"look like cm. Give {key}: {listed(CM_IN)}."
                )
            found = f"'{heading}' was taken as cm."
            reader.warn("assumed-unit", table.about(heading), found, f"If it is not, give {key}.")
            return table
        if unit != "cm":
            reader.note(f"{table.file}: '{heading}' is in {unit}, converted to cm.")
        return table.with_columns(length=(table["length"] * CM_IN[unit]).round(9))


def _check_ages(table: InputTable, column: str) -> None:
    table.refuse(
        (table[column] % 1 > 0) | (table[column] > limits.AGES),
        f"'{table.headings[column]}' must be whole years up to {limits.AGES}. Write NA for none.",
    )


def _complete(table: InputTable, columns: tuple[str, ...], reader: Reader) -> InputTable:
    """The rows that have these columns. A length of zero means that it is missing."""
    lacks = np.isnan(sum((table[name] for name in columns), np.zeros(len(table))))
    if "length" in columns:
        lacks |= table["length"] == 0
    names = " or ".join(name.replace("_", " ") for name in columns)
    if lacks.all():
        raise InputError(f"{table.file}: every row is missing its {names}. Check those columns.")
    if lacks.any():
        reader.note(f"{table.file}: left out {lacks.sum():,} rows that have no {names}.")
    return table.leave_out(lacks, f"with no {names}")


def _weights(fish: InputTable, key: str, reader: Reader) -> Floats:
    """`key` is how the user states their unit."""
    weight = fish["weight"] if "weight" in fish else np.zeros(len(fish))
    is_weighed = weight > 0
    if not is_weighed.any():
        reader.note(f"{fish.file}: no aged fish has a weight, so weight at length is not fitted.")
        return np.full(len(fish), np.nan)
    heading = fish.headings["weight"]
    is_stated = fish.source.units or weight_unit_of(heading, None)
    condition = np.median(1000 * weight[is_weighed] / fish["length"][is_weighed] ** 3)
    if not CONDITIONS[0] < condition < CONDITIONS[1]:
        grams = f"{1000 * condition:,.3g} g"
        found = f"a fish of 10 cm would weigh about {grams}, whereas most weigh about 10 g."
        remedy = "Check the units of length and weight"
        if not is_stated:
            raise InputError(f"{fish.file}: {found} {remedy}, and give {key}.")
        reader.warn("odd-condition", fish.about(), found, f"{remedy}.")
    elif not is_stated:
        found = f"'{heading}' was taken as kg."
        reader.warn("assumed-unit", fish.about(heading), found, f"If it is not, give {key}.")
    if not is_weighed.all():
        reader.note(f"{fish.file}: {(~is_weighed).sum():,} aged fish have no weight.")
    return np.where(is_weighed, weight, np.nan)
