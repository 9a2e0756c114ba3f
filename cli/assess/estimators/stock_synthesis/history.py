"""The run's history and its own forecast, with spawners counted as females."""

import math
import re

import numpy as np

from assess.core.table_file import TableFile
from assess.estimators.stock_synthesis.reproduced import weights_at_year_start
from assess.estimators.stock_synthesis.run import Run
from assess.inputs.table import InputTable
from assess.results.fit import Fit, Forecast, ForecastYear

SAME = 1e-4  # as a share; the report has six digits


def add_history(fit: Fit, run: Run, to_our_numbers: float) -> None:
    to_females, is_one_f = run.to_females(), run.at_age and not run.series.uses_popes_rates
    age = fit.ages.recruit_age or 0
    for year in run.series.years:
        totals = run.series.totals[year]
        fit.estimates.add("biomass", _biomass(run, year, fit.ages.first_age or 0), year=year)
        spawners = to_females * totals.spawners
        se = _se(spawners, run, f"ssb_{year}")
        fit.estimates.add("spawning_biomass", spawners, se, year=year)
        recruits = to_our_numbers * _recruits(run, year, age)
        # At a later age, a year class has about the CV that it had at age 0.
        se = _se(recruits, run, f"recr_{year - age}")
        fit.estimates.add("recruitment", recruits, se, year=year)
        if is_one_f:
            f, reported = float(totals.f.sum()), run.derived.get(f"f_{year}")
            # The run's own F has a basis that its author chose, which may or may not be this one.
            se = reported.se if reported and math.isclose(reported.value, f, rel_tol=SAME) else None
            fit.estimates.add("fishing_mortality", f, se, year=year)
    fit.ages.recruited_until = min(_last_year_class(run) + age, run.last_year)


def _se(value: float, run: Run, label: str) -> float | None:
    """With the CV of a derived quantity."""
    derived = run.derived.get(label)
    return value * derived.se / derived.value if derived and derived.se and derived.value else None


def _biomass(run: Run, year: int, first_age: int) -> float:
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


def forecast_of(run: Run, first_age: int) -> Forecast | None:
    to_females, virgin = run.to_females(), run.derived.get("ssb_virgin")
    if virgin is None or not virgin.value:
        return None
    years = {}
    for year, totals in run.series.totals.items():
        if year > run.last_year:
            ofl = run.derived.get(f"oflcatch_{year}")
            years[year] = ForecastYear(
                ofl=ofl.value if ofl else None,
                ofl_se=ofl.se if ofl else None,
                catch=float(totals.dead_catch.sum()),
                biomass=float(_biomass(run, year, first_age)),
                spawning_biomass=float(to_females * totals.spawners),
            )
    unfished = run.derived.get("ssb_unfished", virgin).value or virgin.value
    return Forecast(years, to_females * virgin.value, to_females * unfished)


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
