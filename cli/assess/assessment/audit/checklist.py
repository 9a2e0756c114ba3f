"""The audit's one list of checks, and what follows when one fails."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from assess.assessment.audit import (
    curves,
    earlier_runs,
    fitted_data,
    fitted_msy,
    limits,
    model_scale,
    stated_figures,
)
from assess.assessment.audit.audited import Audited, Lines
from assess.config.accept import entry_to_accept, with_reasons
from assess.core.errors import ConvergenceError, InputError
from assess.results.audit import AuditLine, notices_of

Stage = Literal["inputs", "fit", "advice"]  # what a check has to wait for
_NO_AGES = "The model is not age-structured."
_NO_RULE = "No Tier 1 or 2 rule is used"


class Point(NamedTuple):
    name: str
    stage: Stage
    check: Callable[[Audited], Lines]
    if_skipped: str  # why it would have nothing to compare


CHECKLIST = (
    Point("The accepted run", "inputs", earlier_runs.kept_run, "This run is not an update."),
    Point("The last run", "inputs", earlier_runs.last_run, "The config names no last run."),
    Point("Stated figures", "inputs", stated_figures.against_one_another, f"{_NO_RULE}."),
    Point("Fit to the indices", "fit", fitted_data.indices_are_fitted, "No index is fitted."),
    Point(
        "Fit to the compositions",
        "fit",
        fitted_data.compositions_are_fitted,
        "No compositions are fitted.",
    ),
    Point(
        "Biomass against the surveys",
        "fit",
        model_scale.biomass_against_surveys,
        "No population model was fitted here to a survey of biomass.",
    ),
    Point("Selectivity rises", "fit", curves.selectivity_rises, _NO_AGES),
    Point("Spawners are selected", "fit", curves.spawners_are_selected, _NO_AGES),
    Point(
        "Both sexes are selected",
        "fit",
        curves.both_sexes_are_selected,
        "The model does not fit the sexes separately.",
    ),
    Point("Maturity rises", "fit", curves.maturity_rises, _NO_AGES),
    Point("Implied weights", "fit", model_scale.implied_weights, _NO_AGES),
    Point("Exploitation rates", "fit", model_scale.exploitation_rates, "No catch is fitted."),
    Point(
        "MSY is estimated",
        "fit",
        fitted_msy.msy_is_estimated,
        "The harvest control rule does not use an F_MSY from the fit.",
    ),
    Point(
        "Earlier assessments",
        "fit",
        earlier_runs.earlier_assessments,
        "No earlier assessment gives a time series that this assessment also has.",
    ),
    Point(
        "Stated figures against the model",
        "advice",
        stated_figures.against_population,
        f"{_NO_RULE} together with a model.",
    ),
    Point(
        "Projection against the fit",
        "advice",
        limits.projection_against_fit,
        "There is no projection.",
    ),
    Point(
        "OFL against the biomass",
        "advice",
        limits.against_biomass,
        "There is no biomass to compare with the OFL.",
    ),
    Point(
        "OFL against recent catch",
        "advice",
        limits.against_catch,
        "There is no catch to compare with the OFL.",
    ),
    Point(
        "OFL against the previous OFL",
        "advice",
        limits.against_last_limits,
        "No earlier OFL is given.",
    ),
    Point(
        "Size of the OFL", "advice", limits.against_any_stock, "There is no OFL in a known unit."
    ),
    Point("OFL in the two advice years", "advice", limits.between_years, "There is no OFL."),
    Point(
        "ABC against the OFL",
        "advice",
        limits.abc_against_ofl,
        "There is no ABC, or the harvest control rule has reduced it.",
    ),
)


def audit(run: Audited, stage: Stage) -> list[AuditLine]:
    """A line for each thing that is wrong, and one for each check that finds nothing wrong."""
    lines = []
    for point in (each for each in CHECKLIST if each.stage == stage):
        found = list(point.check(run))
        own = [_with_reason(line, run, stage) for line in found if line.notice]
        if found and not own:
            own = [AuditLine.passed(" ".join(line.detail for line in found))]
        own = own or [AuditLine("skipped", point.if_skipped)]
        lines += [replace(line, name=point.name) for line in own]
    return lines


def _with_reason(line: AuditLine, run: Audited, stage: Stage) -> AuditLine:
    """What the author accepted of a fit stays accepted in its updates."""
    assert line.notice is not None
    notice, kept = line.notice, run.assessment.kept
    for earlier in notices_of(kept.saved.audit) if kept and stage == "fit" else []:
        if (earlier.code, earlier.subject.name) == (notice.code, notice.subject.name):
            notice = replace(notice, reason=earlier.reason)
    (notice,) = with_reasons([notice], run.assessment.settings.accept)
    place = run.stock.reader.without_folders(notice.subject.place)
    notice = replace(notice, subject=notice.subject._replace(place=place))
    return replace(line, notice=notice, detail=str(notice))


def cleared(run: Audited, stage: Stage) -> list[AuditLine]:
    """The lines of `audit`, unless one withholds the advice and has not been accepted."""
    lines = audit(run, stage)
    fatal = [line for line in lines if line.withholds_advice]
    unaccepted = [notice for notice in notices_of(fatal) if not notice.reason]
    if not unaccepted:
        return lines
    entries = ", ".join(map(entry_to_accept, unaccepted))
    confirm = (
        "If the result is correct, add this to the config and fill in your reason: accept: "
        f"[{entries}]"
    )
    if run.assessment.settings.accept:
        confirm = (
            f"If the result is correct, add this to `accept` and fill in your reason: {entries}"
        )
    if any(line.outcome == "nonsense" and line.notice in unaccepted for line in fatal):
        headline = "The fit converged on an implausible result, so there is no advice."
        raise ConvergenceError(headline, *map(str, unaccepted), confirm)
    raise InputError(*map(str, unaccepted), confirm)
