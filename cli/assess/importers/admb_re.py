"""Importing the ADMB random-effects model's files: its .dat, or its rwout.rep."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError, year_spans
from assess.importers.fields import Fields
from assess.importers.imported import Imported, Noted, stock_name
from assess.inputs.convert import LARGEST_CV
from assess.inputs.files import read_text
from assess.inputs.reader import shown_path

LARGEST_MEAN_CV = 5  # above this, the ADMB model takes the uncertainty to be standard errors
LARGEST_USUAL_CV, SMALL_STOCK = 2, 10  # past which "CVs" may be a small stock's standard errors
LARGEST_LOG_SD = 6.4  # a CV of about 1e9
MISSING = -9
LEAST_CV = 1e-6
PATCHY = 100  # the ratio of a survey's largest value to its least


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
        year, estimator = _from_report(text, shown, result)
    advice = "for advice, add harvest: {rule: tier5, natural_mortality: M}"
    result.config = {
        "name": Noted(stock_name(path.stem), "as the report should print it"),
        "assessment_year": Noted(year, advice),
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
    biomass = _values(fields, "biomass", count, len(pointers))
    spread = _values(fields, "CVs or standard errors", count, len(pointers))
    if fields.remaining:
        result.warnings.append(
            f"{fields.shown}, line {fields.next_line}: left out the {fields.remaining} values "
            "after the first series, as the ADMB model does."
        )
    kind = uncertainty or _kind_of(spread, biomass, result)
    spread = np.where(spread > 0, spread, np.nan)
    cv = spread if kind == "cv" else spread / np.where(biomass > 0, biomass, np.nan)
    strata = _name_strata(len(pointers), result)
    survey = _add_series("survey", years, strata, biomass, cv, result)
    note = f"its uncertainty was read as {'standard errors' if kind == 'se' else 'CVs'}"
    estimator = {"survey": Noted(survey, note), "start_year": first}
    return last, estimator | _process_error(pointers, strata, result)


def _values(fields: Fields, name: str, count: int, areas: int) -> Floats:
    """[year, area]"""
    if areas == 1:
        values = fields.numbers(name, count, MISSING)[:, None]
    else:
        values = fields.matrix(name, count, areas, MISSING)
    if ((values < 0) & (values != MISSING)).any():
        raise fields.error(name, "a value is negative, and is not the code -9.")
    return values


def _kind_of(spread: Floats, biomass: Floats, result: Imported) -> str:
    """As the ADMB model decides it, whose mean takes in the codes for missing values."""
    if spread.mean() > LARGEST_MEAN_CV:
        return "se"
    positive = biomass[biomass > 0]
    if spread.max() > LARGEST_USUAL_CV or (len(positive) and np.median(positive) < SMALL_STOCK):
        result.warnings.append(
            f"{result.file}: the uncertainties average {spread.mean():.3g}, so the ADMB model "
            f"takes them as CVs, and so does this import. They reach {spread.max():.3g}, and may "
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
    result.config["areas"] = Noted(areas, "the strata that share a process error")
    return {"process_error": "by_area"}


def _from_report(text: str, shown: str, result: Imported) -> tuple[int, dict[str, Any]]:
    blocks = _Blocks(text, shown)
    survey_years, biomass, cv = blocks.series("")
    years = blocks.years("yrs")
    strata = _name_strata(biomass.shape[1], result) or ["stratum_1"]
    survey = _add_series("survey", survey_years, strata, biomass, cv, result)
    estimator: dict[str, Any] = {"survey": survey, "start_year": min(years)}
    unknown = []
    if len(strata) > 1:
        unknown.append("which strata shared a process error")
        estimator["process_error"] = Noted("shared", "not in the file: or by_area, or by_stratum")
    if "srv_est_LL" in blocks:
        index_years, index, cv = blocks.series("_LL")
        regions = _regions(index.shape[1], strata, result)
        is_shared = "log_q_LL" not in blocks or len(set(blocks.matrix("log_q_LL").ravel())) == 1
        longline = {
            "data": _add_series("longline", index_years, regions, index, cv, result),
            "catchability": "shared" if is_shared else "by_area",
            "weight": Noted(1, "not in the file"),
        }
        estimator["indices"] = {"longline": longline}
        unknown.append("the longline index's weight")
    if unknown:
        result.warnings.append(f"{shown} does not record {' or '.join(unknown)}. Check stock.yaml.")
    return max(years), estimator


def _regions(count: int, strata: list[str], result: Imported) -> list[str]:
    """The names of the longline index's columns. One series is of the whole stock."""
    if count == len(strata):
        return strata
    if count == 1:
        return []
    regions = [f"region_{i + 1}" for i in range(count)]
    if count > len(strata):
        raise InputError(
            f"{result.file}: the longline index has more regions than the survey has strata."
        )
    # The Gulf's files list the depths of one region, and then those of the next.
    parts = np.array_split(np.array(strata), count)
    areas = {region: part.tolist() for region, part in zip(regions, parts, strict=True)}
    result.config["areas"] = Noted(areas, "not in the file: a guess, from the strata's order")
    result.warnings.append(
        f"The longline index has {count} regions and the survey {len(strata)} strata. The file "
        "does not say which are in which, so check `areas`."
    )
    return regions


class _Blocks:
    """The named blocks of a report file."""

    def __init__(self, text: str, shown: str) -> None:
        self.shown = shown
        self._blocks: dict[str, tuple[int, list[list[str]]]] = {}
        rows: list[list[str]] = []
        for number, line in enumerate(text.split("\n"), 1):
            words = line.partition("#")[0].split()
            if len(words) == 1 and re.fullmatch(r"(?!nan$|inf$)[A-Za-z][\w.]*", words[0]):
                rows = []
                self._blocks.setdefault(words[0], (number, rows))
            elif words:
                rows.append(words)

    def __contains__(self, name: str) -> bool:
        return name in self._blocks

    def error(self, name: str, problem: str) -> InputError:
        line = f", line {self._blocks[name][0]}" if name in self else ""
        return InputError(f"{self.shown}{line}, block '{name}': {problem}")

    def matrix(self, name: str) -> Floats:
        if name not in self or not self._blocks[name][1]:
            raise self.error(name, "this is missing or empty. Use a whole rwout.rep.")
        try:
            return np.array(self._blocks[name][1], dtype=float)
        except ValueError:
            raise self.error(name, "expected rows of numbers, all of one length.") from None

    def years(self, name: str) -> list[int]:
        values = self.matrix(name).ravel()
        if not all(limits.FIRST_YEAR <= v <= limits.LAST_YEAR and v % 1 == 0 for v in values):
            raise self.error(name, "expected years.")
        return values.astype(int).tolist()  # type: ignore[no-any-return]

    def series(self, suffix: str) -> tuple[list[int], Floats, Floats]:
        """Years, and values and CVs as [year, stratum]. The file holds log-scale SDs."""
        years, found = self.years(f"yrs_srv{suffix}"), []
        for name in (f"srv_est{suffix}", f"srv_sd{suffix}"):
            values = self.matrix(name)
            found.append(values.T if len(values) == 1 < len(years) else values)
            if len(found[-1]) != len(years) or found[-1].shape != found[0].shape:
                raise self.error(name, f"expected a row for each of {len(years)} years.")
        if not (np.isfinite(found[0]) & ((found[0] >= 0) | (found[0] == MISSING))).all():
            raise self.error(f"srv_est{suffix}", "a value is negative, and is not the code -9.")
        sd = np.where((found[1] > 0) & (found[1] < LARGEST_LOG_SD), found[1], np.nan)
        return years, found[0], np.sqrt(np.expm1(sd**2))


def _name_strata(count: int, result: Imported) -> list[str]:
    """A file of one series has no strata."""
    if count == 1:
        return []
    strata = [f"stratum_{i + 1}" for i in range(count)]
    result.config["distinct"] = Noted(strata, "the file names no strata: rename them everywhere")
    return strata


def _add_series(
    name: str, years: list[int], strata: list[str], values: Floats, cv: Floats, result: Imported
) -> str | dict[str, str]:
    """Write `values` and `cv` [year, stratum] so that the reader takes them. Return the setting."""
    is_unweighted = (values > 0) & ~(cv >= LEAST_CV)
    if is_unweighted.any():
        left_out = year_spans(np.array(years)[is_unweighted.any(axis=1)])
        result.warnings.append(
            f"Left out of {name}.csv: values of {left_out} that have no uncertainty."
        )
    is_kept = (values != MISSING) & ~is_unweighted
    positive = values[is_kept & (values > 0)]
    if not len(positive):
        raise InputError(f"{result.file}: no {name} value is above zero and has an uncertainty.")
    # The reader would take a huge CV for a percentage, but not so its SE.
    kind = "cv" if cv[is_kept & (values > 0)].max() <= LARGEST_CV else "se"
    spread = cv if kind == "cv" else cv * values
    rows = [
        [years[y], *strata[s : s + 1], values[y, s], spread[y, s] if values[y, s] > 0 else "NA"]
        for s, y in np.argwhere(is_kept.T)
    ]
    column = "biomass" if name == "survey" else "value"
    header = ["year", "stratum", column, kind] if strata else ["year", column, kind]
    file = result.table(name, header, rows)
    # A stated unit confirms a value that is far above the others.
    is_patchy = column == "biomass" and positive.max() > PATCHY * positive.min()
    return {"file": file, "units": "t"} if is_patchy else file
