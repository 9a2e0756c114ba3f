"""The ADMB random-effects model's rwout.rep, which holds its data beside its results."""

import re
from contextlib import suppress

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.units import rough
from assess.importers.imported import Config, Imported, Noted
from assess.importers.old_random_effects.series import (
    MISSING,
    REFIT_MAY_DIFFER,
    add_series,
    name_regions,
    name_strata,
)

LARGEST_LOG_SD = 6.4  # a CV of about 1e9


def from_report(text: str, shown: str, result: Imported) -> tuple[int, Config]:
    blocks = _Blocks(text, shown)
    survey_years, biomass, cv = blocks.series("")
    years = blocks.years("yrs")
    strata = name_strata(biomass.shape[1], result) or ["stratum_1"]
    survey = add_series("survey", survey_years, strata, biomass, cv, result)
    estimator: Config = {"survey": survey, "start_year": min(years)}
    unknown = []
    if len(strata) > 1:
        unknown.append("which strata shared a process error")
        estimator["process_error"] = Noted(
            "shared", "not in the file; the other choices are by_area and by_stratum"
        )
    if "srv_est_LL" in blocks:
        index_years, index, cv = blocks.series("_LL")
        regions = name_regions(index.shape[1], strata, result)
        longline = {
            "data": add_series("longline", index_years, regions, index, cv, result),
            "catchability": _catchability(blocks),
            "weight": Noted(1, "not in the file"),
        }
        estimator["indices"] = {"longline": longline}
        unknown.append("the longline index's weight")
    if unknown:
        result.warnings.append(f"{shown} does not record {' or '.join(unknown)}. Check stock.yaml.")
    if own := _own_biomass(blocks, years):
        amount = rough(own)
        result.notes.append(
            f"The file's own total biomass in {years[-1]} is {amount} t. Compare this with the "
            "estimate from your run."
        )
    if "indices" in estimator:
        result.notes.append(REFIT_MAY_DIFFER)
    return max(years), estimator


def _catchability(blocks: "_Blocks") -> str | Noted:
    logs = set(blocks.matrix("log_q_LL").ravel()) if "log_q_LL" in blocks else set()
    if logs == {0}:  # where the search starts, and where no estimate would end
        return Noted(1, "log_q_LL is exactly 0, so catchability was fixed at 1")
    return "by_area" if len(logs) > 1 else "shared"


def _own_biomass(blocks: "_Blocks", years: list[int]) -> float | None:
    """The total that the file's own fit gave for its last year, if it has one."""
    for name in ("biom_TOT", "biomA"):
        with suppress(InputError):  # the import needs no results
            values = blocks.matrix(name)
            by_year = values.sum(axis=1) if len(values) == len(years) else values.ravel()
            if len(by_year) == len(years) and 0 < by_year[-1] < np.inf:
                return float(by_year[-1])
    return None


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
            raise self.error(name, "this is missing or empty. Use a complete rwout.rep.")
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
            raise self.error(
                f"srv_est{suffix}", "a value is negative, and is not the missing-value code -9."
            )
        sd = np.where((found[1] > 0) & (found[1] < LARGEST_LOG_SD), found[1], np.nan)
        return years, found[0], np.sqrt(np.expm1(sd**2))
