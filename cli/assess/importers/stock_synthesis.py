"""`assess import ss3`: a commented config that names a Report.sso, and runs as it is."""

import os
from pathlib import Path

from assess.core.errors import InputError
from assess.core.limits import NAME_LETTERS
from assess.core.settings import Units
from assess.estimators.stock_synthesis.file_names import report_in
from assess.estimators.stock_synthesis.model import fit_of, open_run
from assess.estimators.stock_synthesis.projected import RECENT_YEARS, REGIME_SHIFT
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.estimators.stock_synthesis.units import numbers_unit_of
from assess.importers.imported import Config, Example, Imported, Noted, assumed
from assess.importers.status_years import approaching_in
from assess.inputs.reader import Reader, shown_path
from assess.results.fit import Fit
from assess.stock.intake import Intake

YEARS_OF_FIXED_CATCH = 2  # between a Pacific run's last year and its first limits


def import_ss3(path: Path, folder: Path, rule: str | None, basis: str | None) -> Imported:
    """`folder` will hold the config."""
    path = report_in(path)
    settings = StockSynthesis(report=path.name, basis=basis or "last_year")
    reader = Reader(path.parent, Units(numbers="unknown"))
    intake = Intake(reader, "", 0, lambda key: f"{shown_path(path)}, {key}")
    run = open_run(settings, intake)
    fit = fit_of(run, settings, intake)
    chosen = _rule(fit, rule or ("tier3" if basis else None))

    result = Imported(
        f"This config reads the {reader.records['report'].format} run in {path.name}."
    )
    result.notes += reader.notes
    doubts = fit.given.population_doubts if chosen == "tier3" else []
    result.warnings += map(str, [*reader.warnings, *doubts])
    result.warnings += [check.detail for check in fit.checks if check.outcome == "warning"]
    if not (fit.population or rule):
        result.warnings.append(fit.given.why_no_population)
    if chosen is None and fit.given.forecast and fit.given.forecast.why_no_ofl:
        result.warnings.append(fit.given.forecast.why_no_ofl)
    year = _year_before_limits(fit) if chosen == "forecast" else None
    eggs = (
        Example("billions of eggs", "the unit of spawning output, for labels")
        if fit.given.spawning_unit
        else None
    )
    result.config = {
        "name": assumed(
            path.resolve().parent.name.strip()[:NAME_LETTERS] or "Stock",
            "the name of the run's folder",
        ),
        "assessment_year": assumed(year, "the year before the first OFL to be set")
        if year
        else Noted(run.last_year, "advice is for the next two years"),
        "units": {
            "biomass": assumed("t", "the run's own unit, which is not converted"),
            "numbers": numbers_unit_of(run, "t") or assumed("thousands", "as in most runs"),
        },
        "catch": Example("catch.csv", "catch records, to check or update the run's dead catch"),
        "specifications": Example(
            "specifications.csv", "past OFLs, to determine whether overfishing occurred"
        ),
        "estimator": {
            "method": Noted("stock_synthesis", "the report is read on every run"),
            "report": _seen_from(folder, path),
            "spawning_unit": eggs,
            **(_keys_of_tier3(run, fit, basis) if chosen == "tier3" else {}),
        },
        "harvest": _harvest(chosen, rule is None and basis is None, run.last_year),
    }
    return result


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _year_before_limits(fit: Fit) -> int | None:
    forecast = fit.given.forecast
    with_ofl = (
        {year for year in forecast.with_fish if forecast.years[year].ofl} if forecast else set()
    )
    candidates = range(fit.year + YEARS_OF_FIXED_CATCH, fit.year - 1, -1)
    return next((year for year in candidates if {year + 1, year + 2} <= with_ofl), None)


def _rule(fit: Fit, asked: str | None) -> str | None:
    """The file does not say which council it is for. Output in eggs is the West Coast's habit."""
    can_forecast = _year_before_limits(fit) is not None
    if asked == "tier3" and not fit.population:
        raise InputError(fit.given.why_no_population)
    if asked == "forecast" and not can_forecast:
        why = fit.given.forecast.why_no_ofl if fit.given.forecast else ""
        raise InputError(
            "--rule: this run's forecast does not have two years with an OFL and a biomass. "
            + (why or "Correct or lengthen the forecast.")
        )
    if asked:
        return asked
    if can_forecast and (fit.given.spawning_unit or not fit.population):
        return "forecast"
    return "tier3" if fit.population else None


def _keys_of_tier3(run: Run, fit: Fit, basis: str | None) -> Config:
    last, age = run.last_year, fit.ages.first_age or 0
    recent = run.series.years[-RECENT_YEARS:]
    usual = assumed("last_year", "the terminal year's biology, as in spm; or else `forecast`")
    keys: Config = {
        "basis": basis or usual,
        "first_age": assumed(age, f"the run's summary age is {run.series.summary_age}"),
        "recent_f_years": Example([recent[0], last], "years averaged for recent F"),
    }
    if basis == "forecast":
        return keys
    first = max(REGIME_SHIFT + age, run.series.years[0])
    return keys | {
        "recruitment_years": Example(
            [first, last], "years of recruitment at the first age, which set B40%"
        ),
        "spawning_month": Example(
            f"{run.spawning_month:g}", "if projections should use another month"
        ),
        "maturity": Example("length", "if projections should ignore maturity-at-age"),
        "total_biomass": Example("spm", "to calculate projected total biomass as spm does"),
    }


def _harvest(rule: str | None, is_assumed: bool, last_year: int) -> Config | None:
    if rule is None:
        return None
    other = (
        "forecast gives the Pacific Council's rule"
        if rule == "tier3"
        else "tier3 gives Alaska's rule"
    )
    keys: Config = {"rule": assumed(rule, f"--rule {other}") if is_assumed else rule}
    if rule == "tier3":
        catch = Example(f"{{{last_year + 1}: 1000}}", "for the second year's limits")
        return keys | {"expected_catch": catch, "approaching_in": approaching_in(last_year)}
    return keys | {
        "p_star": Example(0.45, "with `category`, this gives the ABC and the ACL"),
        "category": Example(1, "the stock's category: 1, 2 or 3"),
    }
