"""`assess compare --since`: the steps from an accepted run's ABC to this config's."""

import math
from functools import partial
from pathlib import Path

from assess.assessment.authors_files import last_run_record
from assess.assessment.recording.results import catch_facts, results_of
from assess.assessment.runner import open_assessment
from assess.config.accept import with_reasons
from assess.config.load import Config
from assess.config.settings import RunSettings
from assess.core.errors import AssessError, ConvergenceError, InputError
from assess.core.notices import Notice, about
from assess.evaluation.bridge.accepted import Accepted, open_accepted, refuse_unfitted
from assess.evaluation.bridge.changes import Changes
from assess.evaluation.bridge.inputs import Inputs
from assess.evaluation.bridge.refits import Refit, Refits, carried, figures_in
from assess.evaluation.bridge.steps import Step, in_order, steps_of
from assess.evaluation.refit import Outcome
from assess.evaluation.schedule import Schedule
from assess.report.bridge import ACCEPTED, REFIT, REPRODUCED, verdict
from assess.results.attachments import LAST_RUN
from assess.results.estimates import Estimates
from assess.results.results import Results


def _run(refits: list[Refit], task: int) -> Outcome:
    return refits[task].run()


def bridge(config: Config, schedule: Schedule, since: Path, order: list[str]) -> Results:
    refuse_unfitted(config.settings, config.place("estimator"))
    if not config.settings.rules:
        raise InputError(
            f"{config.place('harvest')}: a bridge follows the ABC, and this config gives none. "
            "Add a harvest rule."
        )
    assessment = open_assessment(config)
    accepted = open_accepted(since, assessment)
    saved, results = accepted.run.saved, results_of(config, assessment, "bridge", Estimates())
    results.add_facts(catch_facts(assessment.stock))
    results.attachments[LAST_RUN] = last_run_record(saved)
    results.labels += [
        f"Accepted run: {x}" for x in accepted.run.own_labels if x not in results.labels
    ]

    new = Inputs.of(results, _stated(config, assessment.settings, accepted))
    refits, between = Refits(accepted.run, new, assessment), Changes(accepted.inputs, new)
    try:
        again = refits.of_accepted(accepted.fitted, accepted.inputs)
    except AssessError as error:
        problem = f"--since {since}: that run cannot be reproduced from what it saved."
        raise InputError(problem, *error.problems) from None
    in_use = new.read(assessment.kept).stock.reader.data()
    steps = steps_of(between, in_order(between.every(in_use), order), refits)

    names = [REFIT, *(step.name for step in steps)]
    results.facts["options"] = {"since": [saved.year, saved.facts["signature"]], "steps": names}
    job = partial(_run, [again, *(step.refit for step in steps)])
    outcomes = dict(zip(names, schedule.run(job, len(names), results, 0.4), strict=True))
    if failure := outcomes[names[-1]].failure:
        raise ConvergenceError("This config gives no ABC, so there is no bridge to it.", failure)

    start = figures_in(saved.estimates, *saved.advice_years)
    for update in refits.updates_of(accepted.inputs):
        start |= carried(accepted.run.fit, update)
    _record(results, {ACCEPTED: Outcome(list(start.values()))} | outcomes, steps, between)
    if results.estimates.get("abc", scenario=names[-1], year=results.year + 1) is None:
        raise InputError(f"{config.place('harvest')}: this rule gives no ABC to bridge to.")
    _check_refit(results, outcomes[REFIT], saved)
    _add_warnings(results, outcomes, config)
    results.facts["verdict"] = verdict(results)
    if len(steps) > 1:
        changes = ",".join(change.name for step in steps for change in step.changes)
        results.notes.append(f"To choose the order, rearrange these: --order {changes}")
    return results


def _stated(config: Config, read: RunSettings, accepted: Accepted) -> RunSettings:
    """The config's settings, with any borrowed weights. An update's estimator is the kept one."""
    estimator = read.estimator if config.lender else config.settings.estimator
    if read.update_of:
        estimator = accepted.inputs.settings.estimator
    return config.settings.model_copy(update={"estimator": estimator})


def _record(
    results: Results, outcomes: dict[str, Outcome], steps: list[Step], between: Changes
) -> None:
    for name, outcome in outcomes.items():
        results.estimates.extend(row for row in outcome.under(name) if row.year == results.year + 1)
    results.details["refits"] = [outcome.record(name) for name, outcome in outcomes.items()]
    results.details["changes"] = [
        {"scenario": step.name} | between.row_of(change)
        for step in steps
        for change in step.changes
    ]


def _check_refit(results: Results, refit: Outcome, saved: Results) -> None:
    """Against the limits that the accepted run itself gave."""
    ours = refit.estimates.find("abc", year=saved.year + 2)
    theirs = saved.estimates.value("abc", year=saved.year + 2)
    is_same = ours is not None and math.isclose(ours, theirs, rel_tol=REPRODUCED)
    results.facts["is_reproduced"] = is_same
    if not is_same:
        what = "did not converge" if ours is None else "gives a different ABC"
        found = f"The accepted run, refitted from its own data and settings, {what}."
        remedy = (
            f"It was made by assess {saved.versions.get('assess')}; the changelog lists the "
            "results that have been corrected since."
        )
        results.notices.append(Notice("refit-differs", about(saved.year), found, remedy))


def _add_warnings(results: Results, outcomes: dict[str, Outcome], config: Config) -> None:
    """The new run's own, and those of any step that neither end has."""
    raised = {name: list(map(Notice.from_saved, each.warnings)) for name, each in outcomes.items()}
    first, last = raised[REFIT], [*raised.values()][-1]
    at_ends = {(each.code, each.subject.name) for each in (*first, *last)}
    own = [n.of(k) for k, v in raised.items() for n in v if (n.code, n.subject.name) not in at_ends]
    results.notices += with_reasons([*last, *own], config.settings.accept)
