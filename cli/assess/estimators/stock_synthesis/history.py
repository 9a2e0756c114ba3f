"""The run's history, with spawners counted as females."""

import math
import re

import numpy as np

from assess.core.rows import Row
from assess.core.table_file import TableFile
from assess.estimators.stock_synthesis.reproduced import weights_at_year_start
from assess.estimators.stock_synthesis.run import Run
from assess.inputs.table import InputTable
from assess.results.fit import Fit

SAME = 1e-4  # as a share; the report has six digits


def add_history(fit: Fit, run: Run, to_our_numbers: float) -> None:
    to_females, age = run.to_females, fit.ages.recruit_age or 0
    for year in run.series.years:
        totals = run.series.totals[year]
        fit.estimates.add("biomass", biomass_of(run, year, fit.ages.first_age or 0), year=year)
        spawners = to_females * totals.spawners
        se = _se(spawners, run, f"ssb_{year}")
        fit.estimates.add("spawning_biomass", spawners, se, year=year)
        recruits = to_our_numbers * _recruits(run, year, age)
        # At a later age, a year class has about the CV that it had at age 0.
        se = _se(recruits, run, f"recr_{year - age}")
        fit.estimates.add("recruitment", recruits, se, year=year)
        if run.has_one_f:
            f = float(totals.f.sum())
            fit.estimates.add("fishing_mortality", f, _se_if_same(f, run, f"f_{year}"), year=year)
    fit.ages.recruited_until = min(_last_year_class(run) + age, run.last_year)


def add_depletion(fit: Fit, run: Run) -> None:
    virgin = run.derived.get("ssb_virgin")
    if virgin and virgin.value:
        for year in run.series.years:
            depletion = run.series.totals[year].spawners / virgin.value
            se = _se_if_same(depletion, run, f"bratio_{year}")
            fit.estimates.add("depletion", depletion, se, year=year)


def add_spr(fit: Fit, run: Run) -> None:
    """The spawning potential ratio that each year's fishing would give in equilibrium."""
    block = run.report.next_table("SPR_SERIES", "yr", "spr")
    if block is None:
        return
    ratios = dict(zip(*(block.numbers_or_nan(c).tolist() for c in ("yr", "spr")), strict=True))
    for year in run.series.years:
        if (spr := ratios.get(year, math.nan)) >= 0:
            ses = (_se_if_same(each, run, f"sprratio_{year}") for each in (1 - spr, spr))
            fit.estimates.add("spr", spr, next(filter(None, ses), None), year=year, scale="logit")


def _se_if_same(value: float, run: Run, label: str) -> float | None:
    """The run reports F and its ratios on a basis that its author chose, which may not be ours."""
    reported = run.derived.get(label)
    return reported.se if reported and math.isclose(reported.value, value, rel_tol=SAME) else None


def _se(value: float, run: Run, label: str) -> float | None:
    """With the CV of a derived quantity."""
    derived = run.derived.get(label)
    return value * derived.se / derived.value if derived and derived.se and derived.value else None


def biomass_of(run: Run, year: int, first_age: int) -> float:
    totals = run.series.totals[year]
    if first_age == run.series.summary_age:
        return totals.summary_biomass
    if not first_age:
        return totals.biomass
    at_age = run.ages().numbers(year) * weights_at_year_start(run, year)
    return max(totals.biomass - float(at_age[:, :first_age].sum()), 0.0)


def _recruits(run: Run, year: int, age: int) -> float:
    if age:
        return float(run.ages().numbers(year)[:, age].sum())
    derived = run.derived.get(f"recr_{year}")
    return derived.value if derived else run.series.totals[year].recruits


def _last_year_class(run: Run) -> int:
    """The last with a deviation of its own."""
    labels = run.parameters.where("status", "act").texts("label")
    found = (re.fullmatch(r"(?:Main|Late)_RecrDev_(\d{1,4})", label) for label in labels)
    return max((int(each[1]) for each in found if each), default=run.last_year)


def deviation_rows(run: Run, parameters: list[Row]) -> list[Row]:
    """Of the year classes that were estimated, with those that make up the first year's ages."""
    rows = []
    for row in parameters:
        found = re.fullmatch(
            r"(?:Early|Main|Late)_(RecrDev|InitAge)_([0-9]{1,4})", row["parameter"]
        )
        if found and row["status"] == "deviation" and row["estimate"] is not None:
            year = int(found[2]) if found[1] == "RecrDev" else run.series.years[0] - int(found[2])
            figures = {"deviation": row["estimate"], "se": row["se"], "is_fitted": 1}
            rows.append({"year": year, "age": 0} | figures)
    return sorted(rows, key=lambda row: row["year"])


def landing_rows(run: Run) -> list[Row]:
    """Each fishery's catch, by whether it was kept. Some of what is discarded may survive."""
    caught, dead, kept = (run.series.by_fishery(f"{c}(b)") for c in ("sel", "dead", "retain"))
    if caught is None or dead is None or kept is None:
        return []
    discards, dead_discards = (np.maximum(each - kept, 0).tolist() for each in (caught, dead))
    return [
        {"source": run.name_of(fleet), "year": year, "landings": float(kept[t, i])}
        | {"discards": discards[t][i], "dead_discards": dead_discards[t][i]}
        for i, fleet in enumerate(run.series.fisheries)
        if caught[:, i].any()
        for t, year in enumerate(run.series.years)
    ]


def dead_catch(run: Run, file: str) -> InputTable:
    """As a catch table by year and gear. `file` is as the config gives it."""
    years, fleets = run.series.years, run.series.fisheries
    catch = np.concatenate([run.series.totals[year].dead_catch for year in years])
    columns = {
        "year": np.repeat(np.array(years), len(fleets)),
        "gear": np.array([run.name_of(fleet) for fleet in fleets] * len(years), dtype=object),
        "catch": catch,
        "unknown": np.zeros(len(catch), dtype=np.intp),
    }
    lines, headings = np.zeros(len(catch), dtype=np.intp), {name: name for name in columns}
    source = TableFile.model_construct(file=file)
    return InputTable(run.report.shown, lines, columns, headings, source, run.about())
