"""The checklist of a fit that SS made."""

import math

from assess.core.errors import listed
from assess.core.notices import Notice, about
from assess.core.words import uncapitalized
from assess.estimators.stock_synthesis.blocks import ReportFile
from assess.estimators.stock_synthesis.labels import in_words
from assess.estimators.stock_synthesis.run import Run
from assess.results.fit import Check

USUAL_GRADIENT, LARGEST_GRADIENT = 1e-4, 1e-2
REMEDY = "Run Stock Synthesis again, from these estimates or from jittered ones."
ON_A_BOUND = ("LO", "HI", "BOUND")


def final_gradient(report: ReportFile) -> float:
    stated = report.stated("Convergence_Level:")
    return math.nan if stated is None else abs(stated)


def gradient_check(report: ReportFile, year: int) -> Check:
    gradient = final_gradient(report)
    # It has as many digits as tell it from a threshold that it is above.
    shown = (f"{gradient:.{digits}g}" for digits in range(2, 18))
    thresholds = {USUAL_GRADIENT, LARGEST_GRADIENT} - {gradient}
    found = "Stock Synthesis's final gradient is "
    found += next(each for each in shown if float(each) not in thresholds)
    if gradient <= USUAL_GRADIENT:
        return Check("Gradient", "passed", f"{found}.")
    if gradient <= LARGEST_GRADIENT:
        found += f", above the usual {USUAL_GRADIENT:g}."
        return _doubt("Gradient", "large-gradient", year, found)
    return Check("Gradient", "failed", f"{found}, and must be at most {LARGEST_GRADIENT:g}.")


def checks_of(run: Run, likelihood: dict[str, float]) -> list[Check]:
    checks = [gradient_check(run.report, run.last_year), _hessian(run), _bounds(run)]
    if not math.isfinite(likelihood.get("total", math.nan)):
        checks.append(Check("Likelihood", "failed", "The run's total likelihood is not a number."))
    if likelihood.get("crash_pen", 0) > USUAL_GRADIENT:
        found = "Stock Synthesis applied its crash penalty: some catch could not be taken."
        checks.append(_doubt("Catch", "crash-penalty", run.last_year, found))
    if run.report.stated("Max_phase:") == 0 or run.report.stated("Final_phase:") == 0:
        found = (
            "Stock Synthesis estimated nothing in this run, so its gradient says nothing about "
            "convergence."
        )
        checks.append(_doubt("Phases", "nothing-estimated", run.last_year, found))
    if (peeled := run.report.stated("Retro_year:")) and peeled < run.last_year:
        found = f"This run is a retrospective peel: it ignores the data after {peeled:g}."
        checks.append(_doubt("Data", "peeled-run", run.last_year, found))
    return checks


def _hessian(run: Run) -> Check:
    """Older versions leave their Hessian line blank, so the standard errors must tell."""
    if any(each.se for each in run.derived.values()):
        return Check("Hessian", "passed", "Stock Synthesis inverted the Hessian.")
    found = (
        "The run has no standard errors: it was made without a Hessian, or the Hessian could not "
        "be inverted."
    )
    return _doubt("Hessian", "no-hessian", run.last_year, found)


def _bounds(run: Run) -> Check:
    near = run.parameters.where("status", *ON_A_BOUND).texts("label")
    if near:
        names = listed((uncapitalized(in_words(label)) for label in near), 6, "; ")
        found = f"These parameters are on or near a bound: {names}."
        remedy = f"See {listed(near, 6)}."
        return Check.warning("Bounds", Notice("on-bound", about(*near), found, remedy))
    return Check("Bounds", "passed", "No parameter is on a bound.")


def _doubt(name: str, code: str, year: int, finding: str) -> Check:
    """The subject has the run's year, so that accepting it does not accept next year's run."""
    return Check.warning(name, Notice(code, about("report", year), finding))
