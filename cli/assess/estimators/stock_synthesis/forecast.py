"""The run's own forecast and MSY, with spawners counted as females."""

import math
import re

from assess.core.errors import year_spans
from assess.estimators.stock_synthesis.history import SAME, biomass_of
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.series import Derived
from assess.results.estimates import BENCHMARKS
from assess.results.fit import Fit, Forecast, ForecastYear

# The first version, and the first year's builds, that give a seasonal model's whole OFL.
ANNUAL_FROM_VERSION, ANNUAL_FROM_YEAR = 19, 2022


def forecast_of(run: Run, first_age: int) -> Forecast | None:
    virgin = run.derived.get("ssb_virgin")
    if virgin is None or not virgin.value:
        return None
    years, in_part = {}, []
    for year, totals in run.series.totals.items():
        if year > run.last_year:
            ofl = _annual_ofl(run, year)
            if ofl is None and f"oflcatch_{year}" in run.derived:
                in_part.append(year)
            years[year] = ForecastYear(
                ofl=ofl.value if ofl else None,
                ofl_se=ofl.se if ofl else None,
                catch=float(totals.dead_catch.sum()),
                biomass=float(biomass_of(run, year, first_age)),
                spawning_biomass=float(run.to_females * totals.spawners),
            )
    unfished = run.derived.get("ssb_unfished", virgin).value or virgin.value
    why_no_ofl = (
        f"The model has {run.series.seasons} seasons, and its version of Stock Synthesis gives the "
        f"OFL of the last season alone. In {year_spans(in_part)} the forecast catch is not the "
        "OFL, so it cannot supply the OFL of the other seasons. Run the model with version 3.30.19 "
        "or later, or with a forecast that has no buffer and no fixed catches."
    )
    share = run.to_females
    return Forecast(years, share * virgin.value, share * unfished, why_no_ofl if in_part else "")


def _annual_ofl(run: Run, year: int) -> Derived | None:
    """None where the report holds none. A forecast that takes the OFL shows all its seasons."""
    stated, totals = run.derived.get(f"oflcatch_{year}"), run.series.totals[year]
    if stated is None or run.series.seasons == 1:
        return stated
    catch = float(totals.dead_catch.sum())
    if math.isclose(stated.value, catch, rel_tol=SAME):
        return stated
    if stated.value and math.isclose(stated.value, totals.last_seasons_catch, rel_tol=SAME):
        taken = run.derived.get(f"forecatch_{year}")
        is_same = taken and math.isclose(taken.value, catch, rel_tol=SAME)
        return Derived(catch, taken.se if taken and is_same else None)
    if version := re.match(r"3\.30\.([0-9]+)", run.report.version):
        return stated if int(version[1]) >= ANNUAL_FROM_VERSION else None
    return stated if (run.report.compiled_in or 0) >= ANNUAL_FROM_YEAR else None


def summed_years(run: Run, forecast: Forecast | None) -> list[int]:
    """Those whose OFL is the sum of the seasons' catches, and not the report's own figure."""
    return [
        year
        for year, own in (forecast.years if forecast else {}).items()
        if own.ofl and own.ofl != run.derived[f"oflcatch_{year}"].value
    ]


def add_msy(fit: Fit, run: Run) -> None:
    """Its F is given only if the run reports F as we do, which its last year's F shows."""
    f = float(run.series.totals[run.last_year].f.sum())
    reported = run.derived.get(f"f_{run.last_year}")
    is_our_f = run.has_one_f and f and reported and math.isclose(reported.value, f, rel_tol=SAME)
    labels = {"b0": "ssb_unfished", "b_msy": "ssb_msy", "msy": "dead_catch_msy", "spr": "spr_msy"}
    labels |= {"f_msy": "annf_msy"} if is_our_f else {}
    found = {name: run.derived.get(label, Derived(0, None)) for name, label in labels.items()}
    for name, (value, se) in found.items():
        if not (value and found["msy"].value):  # they are zero if the run made no benchmarks
            continue
        share = run.to_females if name in ("b0", "b_msy") else 1
        fit.estimates.add(name, share * value, se and share * se, source=BENCHMARKS)
