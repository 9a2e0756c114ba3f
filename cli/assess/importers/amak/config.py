"""From AMAK's files to a config."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from assess.core.errors import InputError, listed
from assess.core.units import FISH_IN, TONNES_IN, UNKNOWN
from assess.importers.amak.control import Control, read_control
from assess.importers.amak.data import AmakData, read_data
from assess.importers.amak.fleets import YEAR_END, Fleets
from assess.importers.amak.programs import LONG_DEFAULT, PROGRAMS, SHORT_DEFAULT
from assess.importers.amak.recruitment import Recruitment, estimable
from assess.importers.fields import Fields
from assess.importers.file_names import find_file
from assess.importers.imported import (
    AS_PUBLISHED,
    LAST_DATA_YEAR,
    UNKNOWN_NUMBERS,
    Config,
    Imported,
    Noted,
    OneLine,
    assumed,
    expected_catch_example,
    stock_keys,
    weight_unit,
)
from assess.importers.status_years import approaching_in
from assess.inputs.at_age import SUM_TOLERANCE, looks_transposed


def import_amak(control_file: Path, program: str | None, unit: str) -> Imported:
    # Both files are streams of words, whose lines and comments say nothing of the fields.
    of_control = Fields(control_file, has_end_marker=True)
    data_file = _data_file(control_file.parent, of_control)
    of_data = Fields(data_file, has_end_marker=True)
    data = read_data(of_data)
    control = read_control(of_control, data)

    result = Imported("", of_control.shown, warnings=of_data.doubts)
    name = _program(program, control, data, result)
    result.origin = (
        f"Imported from AMAK's {control_file.name} and {data_file.name}, for the program version "
        f"{name}."
    )
    if of_data.remaining:
        result.warnings.append(
            f"{of_data.shown}, line {of_data.next_line}: {of_data.remaining} values follow the "
            "aging error matrix, and were not read. Check that no field above has too many values."
        )
    weights = None if unit == UNKNOWN else weight_unit(data.population_weight)
    fleets = Fleets(result, data, control, weights)
    if control.peel:
        result.notes.append(
            f"The control file peels {control.peel} years, so the tables end in "
            f"{fleets.last_year}, and the age compositions end a year earlier."
        )
    recruitment = Recruitment(data, control, PROGRAMS[name])
    if control.curve_years[0] < recruitment.first_year:
        raise InputError(
            f"{of_control.shown}, field 'first year of the curve': {control.curve_years[0]} is "
            f"before the first recruitment, which is in {recruitment.first_year}. Start the "
            "stock-recruit curve in a later year."
        )
    year = Noted(fleets.last_year, LAST_DATA_YEAR)
    result.config = stock_keys(data_file.stem, year, fleets.catch()) | {
        "units": _units(unit, weights, result),
        "estimator": _estimator(fleets, recruitment, None if program else name),
        "harvest": {
            "rule": "tier3",
            "sea_lion_prey": assumed(
                True, "Atka mackerel and pollock are prey of Steller sea lions"
            ),
            "numbering": "spm",
            "summary_from": Noted(
                "scenario_2", "the scenario whose spawning biomass the authors report"
            ),
            "limits_from": Noted(
                "mean_recruitment", "spm uses the mean of its simulations instead"
            ),
            "approaching_in": approaching_in(fleets.last_year),
            "expected_catch": expected_catch_example(fleets.last_year, "CATCH"),
        },
    }
    return result


def _data_file(folder: Path, control: Fields) -> Path:
    """The control file names it, perhaps as it was spelled on Windows."""
    named = control.word("data file")
    if path := find_file(folder, named):
        return path
    problem = (
        f"there is no file '{named[:80]}' relative to this file's folder. The file that you import "
        "must be the control file, which starts with the data file's path."
    )
    raise control.error("data file", problem)


def _program(stated: str | None, control: Control, data: AmakData, result: Imported) -> str:
    layout = "long" if control.is_long else "short"
    known = [name for name, each in PROGRAMS.items() if each.is_long == control.is_long]
    if stated and stated not in known:
        raise InputError(
            f"--program: {result.file} has the {layout} layout, which {stated} cannot read. Give "
            f"one of {listed(known)}."
        )
    if control.is_long and data.ages[0] != 1:
        raise InputError(
            f"{result.file}: the long layout is not supported with an age at recruitment of "
            f"{data.ages[0]}. assess imports it only with an age of 1."
        )
    name = stated or (LONG_DEFAULT if control.is_long else SHORT_DEFAULT)
    if not stated:
        result.warnings.append(
            f"The files do not say which version of AMAK was run, so {name} is ASSUMED. The "
            "versions treat recruitment differently, and the wrong one can move the ABC by 30%. "
            f"Give --program, which for this layout is one of {listed(known)}."
        )
    return name


def _units(unit: str, of_weights: str | None, result: Imported) -> Config:
    """Numbers are in the unit that makes numbers × weight the catch, as in the program."""
    if of_weights is None:
        result.warn_of_no_units()
        return {"biomass": UNKNOWN, "numbers": UNKNOWN_NUMBERS}
    fish = TONNES_IN[unit] / TONNES_IN[of_weights]
    numbers = [name for name, count in FISH_IN.items() if math.isclose(count, fish)]
    return {"biomass": unit, "numbers": numbers[0] if numbers else None}


def _estimator(fleets: Fleets, recruitment: Recruitment, guessed: str | None) -> Config:
    data, result = fleets.data, fleets.result
    recruits: Config | Noted = recruitment.config()
    if guessed:
        recruits = assumed(
            recruits, f"as in the program {guessed}; to change it, import again with --program"
        )
    of_ageing, errors = _ageing_error(data, result) if fleets.control.has_ageing_error else ({}, {})
    errors["extra_log_sigma"] = recruitment.extra_log_sigma()
    errors["survey_months"] = _late_months(data, result) or None
    return {
        "method": "age_structured",
        "ages": data.ages[[0, -1]],
        "start_year": data.years[0],
        "spawning_month": data.spawning_month,
        "natural_mortality": _mortality(data, fleets.control, result),
        "weight_at_age": fleets.weights("weight_at_age", data.population_weight),
        "maturity": result.maturity(data.ages, data.maturity),
        **of_ageing,
        "recruitment": recruits,
        "initial_ages": {"form": "run_in", "years": recruitment.run_in},
        **fleets.fisheries(),
        "surveys": fleets.surveys(),
        "multinomial_constant": 0.001,
        "projection": Noted(
            {"fishery_weight": 1}, "projected catch uses the terminal year's weights-at-age"
        ),
        "as_published": Noted(errors if any(errors.values()) else None, AS_PUBLISHED),
    }


def _mortality(data: AmakData, control: Control, result: Imported) -> Any:
    """By age, the program's M is its estimate × that age's value / the prior's center."""
    prior, by_age = control.mortality, control.mortality_from_age
    if not by_age:
        return estimable(prior)
    from_age = {0: prior.center} | by_age
    rows = ([age, from_age[max(a for a in from_age if a <= age)]] for age in data.ages)
    table = result.table("natural_mortality", ["age", "natural_mortality"], rows)
    multiplier = estimable(prior._replace(center=1)) if prior.is_estimated else None
    return {"table": table, "multiplier": multiplier}


def _ageing_error(data: AmakData, result: Imported) -> tuple[Config, Config]:
    """Its keys, and those of `as_published`. The program reads each column as a true age."""
    matrix = data.ageing_error
    if matrix.min() < 0 or not (matrix.any(axis=0).all() and matrix.any(axis=1).all()):
        raise InputError(
            f"{result.file}: the aging error switch is on, but the data file's matrix has a "
            "negative value, or an age whose values are all zero. Correct the matrix, or set the "
            "switch to 0."
        )
    rows, columns = matrix.sum(axis=1), matrix.sum(axis=0)
    is_used_correctly = looks_transposed(rows, columns) or np.allclose(
        columns, 1, rtol=0, atol=1e-6
    )
    by_true_age = matrix.T if is_used_correctly else matrix
    table = ([age, *own] for age, own in zip(data.ages, by_true_age, strict=True))
    keys: Config = {"ageing_error": result.table("ageing_error", ["true_age", *data.ages], table)}
    if is_used_correctly:
        return keys, {}
    result.warnings.append(
        "The program uses the aging error matrix transposed: it treats each column as a true age, "
        "although the columns do not sum to one. The settings under `as_published` reproduce this."
    )
    keys["normalise_matrices"] = bool((np.abs(rows - 1) > SUM_TOLERANCE).any()) or None
    return keys, {"ageing_error_transposed": True, "survey_ages_not_rescaled": True}


def _late_months(data: AmakData, result: Imported) -> OneLine:
    months = OneLine((each.name, each.month) for each in data.indices if each.month >= YEAR_END)
    for name, month in months.items():
        result.warnings.append(
            f"The month of {name} is {month:g}, which is after December. The number of survey "
            "years may have been typed in its place. The value is kept, under `as_published`. To "
            "see its effect, give the survey its real `month`."
        )
    return months
