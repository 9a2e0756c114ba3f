"""A projection's settings and fixed catches: spm.dat, or proj's setup.dat and spp_catch.dat."""

from pathlib import Path
from typing import NamedTuple

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.importers.fields import Fields
from assess.importers.file_names import find_file
from assess.importers.imported import Imported
from assess.inputs.reader import shown_path

SPM_FILE, SETUP_FILE, CATCH_FILE = "spm.dat", "setup.dat", "spp_catch.dat"
VALUES_AFTER_SCENARIOS = 9  # up to the first year
MOST_SCENARIOS = 100


class Layout(NamedTuple):
    name: str
    recruits_are_per_sex: bool
    caps_catch: bool  # at the maximum optimum yield
    is_early: bool = False  # with no optimum yields, no maturity of males, and other scenarios


SPM = Layout("spm", recruits_are_per_sex=True, caps_catch=True)
LATE = Layout("the late layout of proj", recruits_are_per_sex=True, caps_catch=True)
MIDDLE = Layout("the middle layout of proj", recruits_are_per_sex=False, caps_catch=False)
EARLY = Layout("the early layout of proj", False, caps_catch=False, is_early=True)


class Setup:
    """The fields are read in the files' order."""

    def __init__(self, path: Path, catch_path: Path | None, result: Imported) -> None:
        fields = Fields(path)
        # Of the two programs' first files, only spm's names the species file.
        is_spm = path.name.casefold() == SPM_FILE or any(map(_is_name, fields.ahead()[1:]))
        is_spm = is_spm and path.name.casefold() != SETUP_FILE
        has_tier = is_spm or _has_tier(fields)
        _read_flags(fields, has_tier)
        self.years = fields.integer("projection years", 2, limits.PROJECTION_YEARS)
        self.simulations = fields.integer("simulations", 1, limits.SIMULATIONS)
        self.first_year = fields.year("first year")  # the numbers at age are for its start
        if is_spm and catch_path:
            problem = (
                f"{fields.shown} is an spm file, which holds its own catches. Remove this option."
            )
            raise InputError(f"--catch: {problem}")
        if not is_spm:
            _note_other_files(path, fields, result)
            fields = Fields(catch_path or _catch_file(path))

        fixed_years = fields.integer("years of fixed catch", 1, limits.PROJECTION_YEARS)
        if (species := fields.integer("number of species")) != 1:
            raise fields.unsupported("number of species", species, "one species to a file")
        self.layout = _layout(fields, is_spm, has_tier)
        is_early = self.layout.is_early
        if not is_early:
            fields.number("minimum optimum yield")
        self.largest_yield = None if is_early else fields.number("maximum optimum yield")
        self.species_file = _species_file(fields, path.parent, result)
        self.abc_multiplier = fields.number("ABC multiplier", 0, 1)
        # The scalar divides numbers, recruits and catches.
        self.scalar = fields.number("numbers scalar", 1e-15, 1e15)
        self.scenario_4_spr = None if is_early else fields.number("SPR of scenario 4", 0.01, 0.99)
        fields.integer("TAC groups")
        fields.integer("this species' TAC group")
        years = range(self.first_year, self.first_year + fixed_years)
        self.catches = _read_catches(fields, years, result)


def _is_name(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return True
    return False


def _has_tier(fields: Fields) -> bool:
    """proj's late layout has a tier before the count of scenarios, and so one value more."""
    values = fields.ahead()[1:]

    def length(start: int) -> int | None:
        """Of the file's values, if the count is at `start` and a year then ends them."""
        count = values[start] if start < len(values) else ""
        end = start + int(count[:4]) + VALUES_AFTER_SCENARIOS if count.isdecimal() else len(values)
        is_year = end < len(values) and values[end].isdecimal() and len(values[end]) == 4
        return end + 1 if is_year else None

    without, with_tier = length(0), length(1)
    if without and without == with_tier:
        problem = "this can be read with a tier or without. List all seven scenarios."
        raise fields.error("number of scenarios", problem)
    return bool(with_tier and (not without or with_tier == len(values)))


def _read_flags(fields: Fields, has_tier: bool) -> None:
    fields.word("run name")
    if has_tier and (tier := fields.integer("tier")) != 3:
        raise fields.unsupported("tier", tier, "Tier 3")
    # One by one, since there are comments among them.
    for _ in range(fields.integer("number of scenarios", 1, MOST_SCENARIOS)):
        if (scenario := fields.integer("scenarios")) not in range(1, 8):
            raise fields.unsupported("scenarios", scenario, "scenarios 1 to 7")
    if (flag := fields.integer("TAC equals ABC")) != 1:
        raise fields.unsupported("TAC equals ABC", flag, "1")
    fields.integer("stock-recruit type")
    if (flag := fields.integer("recruitment generator")) != 1:
        supported = "1, recruits from the mean and variance of the history"
        raise fields.unsupported("recruitment generator", flag, supported)
    # These shape a stock-recruit curve, and that generator uses none.
    fields.integer("Fmsy = F35", 0, 2)
    fields.number("conditioning")
    fields.integer("detail")


def _note_other_files(path: Path, fields: Fields, result: Imported) -> None:
    if fields.remaining:
        result.notes.append(
            f"{fields.shown}, line {fields.next_line}: left out what follows the first year, as "
            "proj does."
        )
    if find_file(path.parent, SPM_FILE):
        result.warnings.append(
            f"There is an {SPM_FILE} beside {fields.shown}, so the setup file is probably out of "
            f"date. If spm made the last run, import {SPM_FILE}."
        )


def _layout(fields: Fields, is_spm: bool, has_tier: bool) -> Layout:
    """The early layout has a file's name where the others have their optimum yields."""
    if not any(map(_is_name, fields.ahead()[:1])):
        return SPM if is_spm else LATE if has_tier else MIDDLE
    if has_tier:
        fields.word("minimum optimum yield")
        raise fields.error(
            "minimum optimum yield",
            "expected a number, and found a name. This catch block is in the early layout of "
            "proj, which a program that reads a tier would misread. Add the two optimum yields "
            "and scenario 4's SPR.",
        )
    return EARLY


def _species_file(fields: Fields, folder: Path, result: Imported) -> Path:
    name = fields.word("species file")
    found = find_file(folder, name)
    if found is None:
        problem = (
            f"there is no file '{name[:200]}'. Correct its path, which is relative to the setup "
            "file's folder."
        )
        raise fields.error("species file", problem)
    if not found.as_posix().endswith(name.replace("\\", "/").lstrip("./")):
        result.notes.append(f"{fields.shown} names {name}, and {found.name} was read.")
    return found


def _read_catches(fields: Fields, years: range, result: Imported) -> dict[int, float]:
    catches = {}
    for expected in years:
        if (year := fields.year("year of a fixed catch")) != expected:
            problem = f"the program would use this row for {expected}, not {year}. Correct it."
            raise fields.error("year of a fixed catch", problem)
        catches[year] = fields.number("fixed catch")
    if fields.remaining:
        result.notes.append(
            f"{fields.shown}, line {fields.next_line}: left out the catch rows beyond the "
            f"{len(years)} that the file declares, as the program does."
        )
    return catches


def setup_file(given: Path) -> Path:
    """The file that starts a projection, given itself, its folder or its catch file."""
    if given.name.casefold() == CATCH_FILE:
        found = find_file(given.parent, SETUP_FILE)
    elif given.is_dir():
        found = find_file(given, SPM_FILE) or find_file(given, SETUP_FILE)
    else:
        return given
    if found is None:
        raise InputError(f"{shown_path(given)}: there is no {SPM_FILE} or {SETUP_FILE} here.")
    return found


def _catch_file(setup: Path) -> Path:
    """Authors keep variants of it under other names, and copy one into place for each run."""
    if found := find_file(setup.parent, CATCH_FILE):
        return found
    files = [*setup.parent.glob("*"), *setup.parent.glob("*/*")]
    variants = [
        file.relative_to(setup.parent).as_posix()
        for file in sorted(files)
        if file.name.casefold().endswith("_spcat.dat")
    ]
    there = f" The folder has {listed(variants)}." if variants else ""
    raise InputError(
        f"{shown_path(setup)}: proj also needs {CATCH_FILE}, which is not beside it.{there} Give "
        "the one that was run, with --catch FILE."
    )
