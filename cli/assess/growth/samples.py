"""Reading specimens, length frequencies and pairs of age readings, in cm and kg."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError, listed
from assess.core.table_file import TableFile
from assess.core.units import CM_IN, length_unit
from assess.growth import screening
from assess.growth.tallies import COUNT, one_row_for_each_fish
from assess.inputs.cells import heading_parts
from assess.inputs.column_units import weight_unit_of
from assess.inputs.reader import Reader
from assess.inputs.table import SPECIES, Column, InputTable, Layout, optional_column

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


@dataclass(frozen=True)
class Request:
    """What the command was given."""

    specimens: Path
    lengths: Path | None = None
    readings: Path | None = None
    ages: tuple[int, int] | None = None  # the model's youngest and oldest
    where: tuple[tuple[str, str], ...] = ()  # a heading, and a value to keep
    length_unit: str | None = None
    weight_unit: str | None = None


@dataclass(frozen=True)
class Samples:
    age: Floats  # [aged fish], as are the next two
    length: Floats
    weight: Floats  # NaN where it was not weighed
    frequencies: dict[float, float] | None  # of all the measured fish, by length
    readings: Floats | None  # [pair, (read age, test age)]


def read_samples(request: Request, reader: Reader) -> Samples:
    fish = _read(reader, "specimens", request.specimens, _SPECIMENS, request)
    fish = _in_cm(fish, request.length_unit, reader)
    _check_ages(fish, "age")
    fish = _complete(fish, ("age", "length"), reader)
    fish = one_row_for_each_fish(fish, ("age", "length"), reader)
    fish = screening.without_stray_ages(fish, "age", reader)
    fish = screening.without_impossible_lengths(fish, reader)
    if len(sexes := [sex for sex in fish.distinct("sex") if sex]) > 1:
        reader.note(f"{fish.file}: the sexes ({listed(sorted(sexes))}) are fitted together.")
    weight = screening.without_impossible_weights(fish, _weights(fish, request, reader), reader)
    reader.keep("specimens", fish)
    frequencies = readings = None
    if request.lengths:
        table = _read(reader, "lengths", request.lengths, _LENGTHS, request)
        table = _complete(_in_cm(table, request.length_unit, reader), ("length",), reader)
        screening.warn_of_long_fish(table, fish["length"].max(), reader)
        by_length = reader.keep("lengths", table).groups("length")
        frequencies = {length: rows["frequency"].sum() for (length,), rows in by_length.items()}
    if request.readings:
        table = _read(reader, "readings", request.readings, _READINGS, None)
        _check_ages(table, "read_age")
        _check_ages(table, "test_age")
        table = _complete(table, ("read_age", "test_age"), reader)
        table = one_row_for_each_fish(table, ("read_age", "test_age"), reader)
        for column in ("read_age", "test_age"):
            table = screening.without_stray_ages(table, column, reader)
        reader.keep("readings", table)
        readings = np.column_stack([table["read_age"], table["test_age"]])
    return Samples(fish["age"], fish["length"], weight, frequencies, readings)


def _read(
    reader: Reader, key: str, path: Path, layout: Layout, request: Request | None
) -> InputTable:
    where: dict[str, list[str]] = {}
    for heading, value in request.where if request else ():
        where.setdefault(heading, []).append(value)
    units = request.weight_unit if request and layout.column("weight") else None
    source = TableFile.model_construct(file=str(path), where=where, units=units)
    try:
        table = reader.read(key, source, layout)
    except InputError as error:
        if "config" in str(error):
            error.add_note("This command has no config: change the file, or see its --help.")
        raise
    if len(species := [name for name in table.distinct("species") if name]) > 1:
        heading = table.headings["species"]
        fix = f"--where '{heading}={species[0]}'" if request else "a file of its own"
        raise InputError(f"{table.file}: this holds {listed(species)}. Keep one, with {fix}.")
    return table


def _in_cm(table: InputTable, stated: str | None, reader: Reader) -> InputTable:
    heading = table.headings["length"]
    name, bracketed = heading_parts(heading)
    own = length_unit(bracketed or name.rpartition("_")[2])
    if own and stated and own != stated:
        raise InputError(f"{table.file}: '{heading}' is not in {stated}. Leave out --length-unit.")
    unit = own or stated
    if unit is None:
        if bracketed or (table["length"] > LONGEST_UNSTATED).any():
            raise InputError(
                f"{table.file}: '{heading}' names no unit that assess knows, and does not look "
                f"like cm. Give --length-unit: {listed(CM_IN)}."
            )
        found = f"'{heading}' was taken as cm."
        reader.warn("assumed-unit", table.about(heading), found, "--length-unit says otherwise.")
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
    """The rows that have these columns. A length of zero stands for none."""
    lacks = np.isnan(sum((table[name] for name in columns), np.zeros(len(table))))
    if "length" in columns:
        lacks |= table["length"] == 0
    names = " or ".join(name.replace("_", " ") for name in columns)
    if lacks.all():
        raise InputError(f"{table.file}: every row lacks its {names}. Check those columns.")
    if lacks.any():
        reader.note(f"{table.file}: left out {lacks.sum():,} rows that have no {names}.")
    return table.leave_out(lacks, f"with no {names}")


def _weights(fish: InputTable, request: Request, reader: Reader) -> Floats:
    weight = fish["weight"] if "weight" in fish else np.zeros(len(fish))
    is_weighed = weight > 0
    if not is_weighed.any():
        reader.note(f"{fish.file}: no aged fish has a weight, so weight at length is not fitted.")
        return np.full(len(fish), np.nan)
    heading = fish.headings["weight"]
    is_stated = request.weight_unit or weight_unit_of(heading, None)
    condition = np.median(1000 * weight[is_weighed] / fish["length"][is_weighed] ** 3)
    if not CONDITIONS[0] < condition < CONDITIONS[1]:
        grams = f"{1000 * condition:,.3g} g"
        found = f"a fish of 10 cm would weigh about {grams}, where most weigh about 10."
        remedy = "Check the units of length and weight"
        if not is_stated:
            raise InputError(f"{fish.file}: {found} {remedy}, and give --weight-unit.")
        reader.warn("odd-condition", fish.about(), found, f"{remedy}.")
    elif not is_stated:
        found = f"'{heading}' was taken as kg."
        reader.warn("assumed-unit", fish.about(heading), found, "--weight-unit says otherwise.")
    if not is_weighed.all():
        reader.note(f"{fish.file}: {(~is_weighed).sum():,} aged fish have no weight.")
    return np.where(is_weighed, weight, np.nan)
