"""Importing the ADMB random-effects model's files: here its .dat."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.importers.admb_re_report import from_report
from assess.importers.admb_re_series import MISSING, add_series, name_strata
from assess.importers.fields import Fields
from assess.importers.imported import Imported, Noted, stock_name
from assess.inputs.files import read_text
from assess.inputs.reader import shown_path

LARGEST_MEAN_CV = 5  # above this, the ADMB model takes the uncertainty to be standard errors
LARGEST_USUAL_CV, SMALL_STOCK = 2, 10  # past which "CVs" may be a small stock's standard errors


def import_admb_re(path: Path, uncertainty: str | None = None) -> Imported:
    """`uncertainty` is `cv` or `se`, in place of the ADMB model's own guess."""
    shown = shown_path(path)
    result = Imported(f"Imported from the ADMB random-effects model's {path.name}.", shown)
    text = read_text(path, shown, limits.LEGACY_FILE_BYTES)
    if not re.search(r"^[ \t]*(yrs_srv|srv_est)\w*[ \t]*$", text, re.M):
        year, estimator = _from_data(path, uncertainty, result)
    elif uncertainty:
        raise InputError(
            f"--uncertainty: {shown} is a report, with log-scale SDs. Remove the option."
        )
    else:
        year, estimator = from_report(text, shown, result)
    result.config = {
        "name": Noted(stock_name(path.stem), "as the report should print it"),
        "assessment_year": Noted(
            year, "for advice, add harvest: {rule: tier5, natural_mortality: M}"
        ),
        **result.config,
        "estimator": {"method": "random_effects"} | estimator,
    }
    return result


def _from_data(path: Path, uncertainty: str | None, result: Imported) -> tuple[int, dict[str, Any]]:
    fields = Fields(path)
    first = fields.year("first year")
    last = fields.integer("last year", first, min(first + limits.MODEL_YEARS - 1, limits.LAST_YEAR))
    count, pointers = fields.integer("number of surveys, or of areas", 1, limits.STRATA), [1]
    if fields.next_is_below(limits.FIRST_YEAR):  # no year follows, so that count was of areas
        errors = fields.integer("number of process errors", 1, count)
        pointers = fields.integers("each area's process error", count, 1, errors).tolist()
        count = fields.integer("number of surveys", 1, limits.MODEL_YEARS)
    years = fields.years("survey years", count).tolist()
    if len(set(years)) < count:
        raise fields.error("survey years", "a year is given twice. Correct it.")
    biomass, spread = (
        _values(fields, name, count, len(pointers))
        for name in ("biomass", "CVs or standard errors")
    )
    if fields.remaining:
        result.warnings.append(
            f"{fields.shown}, line {fields.next_line}: left out the {fields.remaining} values "
            "after the first series, as the ADMB model does."
        )
    kind = uncertainty or _kind_of(spread, biomass, fields.shown, result)
    spread = np.where(spread > 0, spread, np.nan)
    cv = spread if kind == "cv" else spread / np.where(biomass > 0, biomass, np.nan)
    strata = name_strata(len(pointers), result)
    survey = add_series("survey", "biomass", years, strata, biomass, cv, result)
    note = f"its uncertainty was read as {'standard errors' if kind == 'se' else 'CVs'}"
    estimator = {"survey": Noted(survey, note), "start_year": first}
    return last, estimator | _process_error(pointers, strata, result)


def _values(fields: Fields, name: str, count: int, areas: int) -> Floats:
    """[year, area]"""
    if areas == 1:
        values = fields.numbers(name, count, MISSING)[:, None]
    else:
        values = np.array(
            [fields.numbers(f"{name}, row {i + 1}", areas, MISSING) for i in range(count)]
        )
    if ((values < 0) & (values != MISSING)).any():
        raise fields.error(name, "a value is negative, and is not the code -9.")
    return values


def _kind_of(spread: Floats, biomass: Floats, shown: str, result: Imported) -> str:
    """As the ADMB model decides it, whose mean takes in the codes for missing values."""
    if spread.mean() > LARGEST_MEAN_CV:
        return "se"
    positive = biomass[biomass > 0]
    if spread.max() > LARGEST_USUAL_CV or (len(positive) and np.median(positive) < SMALL_STOCK):
        result.warnings.append(
            f"{shown}: the uncertainties average {spread.mean():.3g}, so the ADMB model takes them "
            f"as CVs, and so does this import. They reach {spread.max():.3g}, and may be standard "
            "errors. If they are, import again with --uncertainty se."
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
    result.config["areas"] = Noted(areas, "the strata that share a process error")
    return {"process_error": "by_area"}
