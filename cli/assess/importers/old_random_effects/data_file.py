"""The ADMB random-effects model's .dat file, in each of its layouts.

After the first and last years, these come before the survey's years:

one series          surveys
several areas       areas, process errors, each area's process error, surveys
with longline       process errors, areas, each area's process error, surveys
and its q's         process errors, q's, areas, each area's process error, surveys, weight
"""

from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.importers.fields import Fields
from assess.importers.imported import Config, Imported, Noted, assumed
from assess.importers.old_random_effects.series import (
    MISSING,
    REFIT_MAY_DIFFER,
    add_series,
    name_regions,
    name_strata,
)

LARGEST_MEAN_CV = 5  # above this, the ADMB model takes the uncertainty to be standard errors
LARGEST_USUAL_CV, SMALL_STOCK = 2, 10  # past which "CVs" may be a small stock's standard errors


@frozen
class _Head:
    pointers: list[int]  # to each area's process error
    surveys: int
    catchabilities: int | None = None


def from_data(path: Path, uncertainty: str | None, result: Imported) -> tuple[int, Config]:
    fields = Fields(path)
    first = fields.year("first year")
    last = fields.integer("last year", first, min(first + limits.MODEL_YEARS - 1, limits.LAST_YEAR))
    head = _head(fields)
    years = _years(fields, "survey years", head.surveys)
    biomass = _values(fields, "biomass", head.surveys, len(head.pointers))
    spread = _values(fields, "CVs or standard errors", head.surveys, len(head.pointers))
    kind = uncertainty or _kind_of(spread, biomass, result)
    strata = name_strata(len(head.pointers), result)
    survey = add_series("survey", years, strata, biomass, _cvs(spread, biomass, kind), result)
    estimator = {"survey": Noted(survey, _read_as(kind)), "start_year": first}
    ahead = _before_a_year(fields)
    if len(ahead) > 3 and len(ahead) == ahead[0] + 3:
        longline = _longline(fields, head, strata, uncertainty, result)
        estimator["indices"] = {"longline": longline} if longline else None
    if fields.remaining:
        result.notes.append(
            f"{fields.shown}, line {fields.next_line}: left out the {fields.remaining} values "
            "from here on, as the ADMB model does."
        )
    return last, estimator | _process_error(head.pointers, strata, result)


def _before_a_year(fields: Fields) -> list[float]:
    """The counts and weights that come next, without taking them."""
    found: list[float] = []
    for word in fields.ahead():
        try:
            if float(word) >= limits.FIRST_YEAR:
                return found
        except ValueError:
            break
        found.append(float(word))
    return []


def _head(fields: Fields) -> _Head:
    """Each layout's count of areas tells how many values precede the years."""
    ahead, catchabilities = _before_a_year(fields), None
    if len(ahead) > 5 and len(ahead) == ahead[2] + 5 and max(ahead[:2]) <= ahead[2]:
        errors = fields.integer("number of process errors", 1, limits.STRATA)
        catchabilities = fields.integer("number of catchabilities", 1, limits.STRATA)
        areas = fields.integer("number of areas", 1, limits.STRATA)
    elif len(ahead) > 3 and len(ahead) == ahead[1] + 3 and ahead[0] < ahead[1]:
        errors = fields.integer("number of process errors", 1, limits.STRATA)
        areas = fields.integer("number of areas", 1, limits.STRATA)
    else:
        areas = fields.integer("number of surveys, or of areas", 1, limits.STRATA)
        if not fields.next_is_below(limits.FIRST_YEAR):  # a year follows, so it was of surveys
            return _Head([1], surveys=areas)
        errors = fields.integer("number of process errors", 1, areas)
    pointers = fields.integers("each area's process error", areas, 1, errors).tolist()
    surveys = fields.integer("number of surveys", 1, limits.MODEL_YEARS)
    if catchabilities:
        fields.only("the survey's weight", 1, "its full weight")
        fields.raise_refusals()
    return _Head(pointers, surveys, catchabilities)


def _longline(
    fields: Fields, head: _Head, strata: list[str], uncertainty: str | None, result: Imported
) -> Config:
    count = fields.integer("number of longline regions", 1, limits.STRATA)
    fields.skip("each longline region's process error", count)  # which the model never uses
    surveys = fields.integer("number of longline surveys", 1, limits.MODEL_YEARS)
    weight = fields.number("the longline index's weight")
    years = _years(fields, "longline years", surveys)
    index = _values(fields, "longline index", surveys, count)
    spread = _values(fields, "longline CVs or standard errors", surveys, count)
    if weight == 0:
        result.notes.append("The longline index has a weight of 0, so it was left out.")
        return {}
    kind = uncertainty or _kind_of(spread, index, result)
    regions = name_regions(count, strata, result) if count > 1 else []
    file = add_series("longline", years, regions, index, _cvs(spread, index, kind), result)
    result.notes.append(REFIT_MAY_DIFFER)
    catchability = _catchability(head, count, result)
    return {"data": Noted(file, _read_as(kind)), "catchability": catchability, "weight": weight}


def _catchability(head: _Head, regions: int, result: Imported) -> str | Noted:
    if regions == 1 or head.catchabilities == 1:
        return "shared"
    if head.catchabilities is None:
        result.warnings.append(
            f"{result.file} does not record whether the longline regions shared a catchability. "
            "Check stock.yaml."
        )
        return assumed("shared", "or by_area, or the value at which it was fixed")
    has_other_areas = 1 < len(set(head.pointers)) < len(head.pointers) == regions
    if head.catchabilities != regions or has_other_areas:
        raise _crossed_groups("catchabilities", result)
    return "by_area"


def _crossed_groups(parameters: str, result: Imported) -> InputError:
    return InputError(
        f"{result.file}: its {parameters} are shared among different groups of strata than its "
        "other parameters are, but a config has only one set of areas. Import the model's "
        "rwout.rep instead, or write the config yourself."
    )


def _years(fields: Fields, name: str, count: int) -> list[int]:
    years: list[int] = fields.years(name, count).tolist()
    if len(set(years)) < count:
        raise fields.error(name, "a year is given twice. Correct it.")
    return years


def _cvs(spread: Floats, values: Floats, kind: str) -> Floats:
    spread = np.where(spread > 0, spread, np.nan)
    return spread if kind == "cv" else spread / np.where(values > 0, values, np.nan)


def _read_as(kind: str) -> str:
    return f"its uncertainty was read as {'standard errors' if kind == 'se' else 'CVs'}"


def _values(fields: Fields, name: str, count: int, areas: int) -> Floats:
    """[year, area]"""
    if areas == 1:
        values = fields.numbers(name, count, MISSING)[:, None]
    else:
        values = fields.matrix(name, count, areas, MISSING)
    if ((values < 0) & (values != MISSING)).any():
        raise fields.error(name, "a value is negative, and is not the missing-value code -9.")
    return values


def _kind_of(spread: Floats, biomass: Floats, result: Imported) -> str:
    """As the ADMB model decides it, whose mean takes in the codes for missing values."""
    if spread.mean() > LARGEST_MEAN_CV:
        return "se"
    positive = biomass[biomass > 0]
    if spread.max() > LARGEST_USUAL_CV or (len(positive) and np.median(positive) < SMALL_STOCK):
        result.warnings.append(
            f"{result.file}: the uncertainties average {spread.mean():.3g}, so the ADMB model "
            f"reads them as CVs, and so does this import. They reach {spread.max():.3g}, and may "
            "be standard errors. If they are, import again with --uncertainty se."
        )
    return "cv"


def _process_error(pointers: list[int], strata: list[str], result: Imported) -> dict[str, str]:
    if not strata:
        return {}
    if len(set(pointers)) == 1:
        return {"process_error": "shared"}
    if len(set(pointers)) == len(pointers):
        return {"process_error": "by_stratum"}
    areas: dict[str, list[str]] = {}
    for pointer, stratum in zip(pointers, strata, strict=True):
        areas.setdefault(f"area_{pointer}", []).append(stratum)
    regions = result.config.setdefault(
        "areas", Noted(areas, "the strata that share a process error")
    )
    if sorted(regions.value.values()) != sorted(areas.values()):
        raise _crossed_groups("process errors", result)
    return {"process_error": "by_area"}
