"""Importing the .dat and rwout.rep files of the ADMB random-effects model."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.importers.fields import Fields
from assess.importers.imported import Imported, Noted
from assess.inputs.files import read_text
from assess.inputs.reader import shown_path

MISSING = -9
LARGEST_MEAN_CV = 5  # above this, the ADMB model takes the uncertainty to be standard errors


def import_admb_re(path: Path) -> Imported:
    result = Imported(f"Imported from the ADMB random-effects model's {path.name}.")
    shown = shown_path(path)
    text = read_text(path, shown, limits.LEGACY_FILE_BYTES)
    is_report = re.search(r"^[ \t]*(yrs_srv|srv_est)\w*[ \t]*$", text, re.M)
    year, estimator = _from_report(text, shown, result) if is_report else _from_data(path, result)
    result.config = {
        "name": Noted(path.stem[:200].strip() or "Imported stock", "as the report should print it"),
        "assessment_year": Noted(
            year, "for advice, add harvest: {rule: tier5, natural_mortality: M}"
        ),
        "estimator": {"method": "random_effects"} | estimator,
    }
    return result


def _from_data(path: Path, result: Imported) -> tuple[int, dict[str, Any]]:
    fields = Fields(path)
    first = fields.year("first year")
    last = fields.integer("last year", first, limits.LAST_YEAR)
    count = fields.integer("number of surveys", 1, limits.MODEL_YEARS)
    years = fields.years("survey years", count)
    biomass, spread = (
        fields.numbers("biomass", count),
        fields.numbers("CVs or standard errors", count),
    )
    kind = "se" if spread.mean() > LARGEST_MEAN_CV else "cv"
    if fields.remaining:
        result.warnings.append(
            f"{fields.shown}, line {fields.next_line}: left out the {fields.remaining} values "
            "after the first series, as the ADMB model does."
        )
    survey = result.table(
        "survey", ["year", "biomass", kind], zip(years, biomass, spread, strict=True)
    )
    note = f"its uncertainty was read as {'standard errors' if kind == 'se' else 'CVs'}"
    return last, {"survey": Noted(survey, note), "start_year": first}


def _from_report(text: str, shown: str, result: Imported) -> tuple[int, dict[str, Any]]:
    blocks = _Blocks(text, shown)
    survey_years, biomass, cv = blocks.series("")
    years = blocks.years("yrs")
    strata = [f"stratum_{i + 1}" for i in range(biomass.shape[1])]
    estimator: dict[str, Any] = {
        "survey": Noted(
            result.table(
                "survey",
                ["year", "stratum", "biomass", "cv"],
                _rows(survey_years, strata, biomass, cv),
            ),
            "the file names no strata: rename them in every table",
        ),
        "start_year": min(years),
    }
    unknown = ["which strata shared a process error"] * (len(strata) > 1)
    if unknown:
        estimator["process_error"] = Noted("shared", "not in the file: or by_area, or by_stratum")
    if "srv_est_LL" in blocks:
        index_years, index, cv = blocks.series("_LL")
        regions = index.shape[1]
        if regions not in (1, len(strata)):
            result.warnings.append(
                f"The longline index has {regions} regions and the survey {len(strata)} strata. "
                "Before running, add `areas` to say which strata are in region_1, region_2, ..."
            )
        names = strata if regions == len(strata) else [f"region_{i + 1}" for i in range(regions)]
        rows: Any = _rows(index_years, names, index, cv)
        header = ["year", "stratum", "value", "cv"]
        if regions == 1 < len(strata):  # one series for the whole stock
            header, rows = ["year", "value", "cv"], ([row[0], *row[2:]] for row in rows)
        is_shared = "log_q_LL" not in blocks or len(set(blocks.matrix("log_q_LL").ravel())) == 1
        estimator["indices"] = {
            "longline": {
                "data": result.table("longline", header, rows),
                "catchability": "shared" if is_shared else "by_area",
                "weight": Noted(1, "not in the file"),
            }
        }
        unknown.append("the longline index's weight")
    if unknown:
        result.warnings.append(f"{shown} does not record {' or '.join(unknown)}. Check stock.yaml.")
    return max(years), estimator


def _rows(years: list[int], names: list[str], values: Floats, cv: Floats) -> Iterator[list[Any]]:
    for column, row in np.argwhere(values.T != MISSING):
        is_known = np.isfinite(cv[row, column]) and values[row, column] > 0
        yield [
            years[row],
            names[column],
            values[row, column],
            cv[row, column] if is_known else "NA",
        ]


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
        sd = np.where((found[1] > 0) & (found[1] < 10), found[1], np.nan)
        return years, found[0], np.sqrt(np.expm1(sd**2))
