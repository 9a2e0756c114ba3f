"""Importing the rwout.rep file of the ADMB random-effects model."""

import re
from typing import Any

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.importers.admb_re_series import MISSING, add_series, name_strata
from assess.importers.imported import Imported, Noted

LARGEST_LOG_SD = 6.4  # a CV of about 1e9


def from_report(text: str, shown: str, result: Imported) -> tuple[int, dict[str, Any]]:
    blocks = _Blocks(text, shown)
    survey_years, biomass, cv = blocks.series("")
    years = blocks.years("yrs")
    strata = name_strata(biomass.shape[1], result) or ["stratum_1"]
    survey = add_series("survey", "biomass", survey_years, strata, biomass, cv, result)
    estimator: dict[str, Any] = {"survey": survey, "start_year": min(years)}
    unknown = []
    if len(strata) > 1:
        unknown.append("which strata shared a process error")
        estimator["process_error"] = Noted("shared", "not in the file: or by_area, or by_stratum")
    if "srv_est_LL" in blocks:
        index_years, index, cv = blocks.series("_LL")
        regions = _regions(index.shape[1], strata, result)
        is_shared = "log_q_LL" not in blocks or len(set(blocks.matrix("log_q_LL").ravel())) == 1
        estimator["indices"] = {
            "longline": {
                "data": add_series("longline", "value", index_years, regions, index, cv, result),
                "catchability": "shared" if is_shared else "by_area",
                "weight": Noted(1, "not in the file"),
            }
        }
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
