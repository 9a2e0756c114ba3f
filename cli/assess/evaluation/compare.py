"""Models side by side: alternatives, a bridging sequence, or one data set left out at a time."""

from dataclasses import asdict, replace
from functools import partial

from assess.assessment.audit.audited import Audited
from assess.assessment.audit.checklist import audit
from assess.assessment.read import Assessment, read_assessment
from assess.assessment.recording.results import doubts_of, results_of
from assess.assessment.recording.rows import finding_rows
from assess.assessment.runner import audited_findings, fit_assessment, open_assessment
from assess.config.accept import with_reasons
from assess.config.load import BASE, Config
from assess.core.errors import ConvergenceError, InputError, listed
from assess.core.notices import Notice
from assess.evaluation.refit import Outcome
from assess.evaluation.schedule import Schedule
from assess.results.audit import notices_of
from assess.results.estimates import Estimates
from assess.results.quantities import quantity_of
from assess.results.results import Results


def _run_model(assessments: list[Assessment], task: int) -> Outcome:
    assessment = assessments[task]
    findings = audited_findings(assessment, gives_advice=False)
    fit = findings.fit
    warnings = [*assessment.stock.reader.warnings, *doubts_of(findings)]
    of_fit = [*fit.doubts, *notices_of(audit(replace(Audited.of(assessment), fit=fit), "fit"))]
    return Outcome(
        [row for row in finding_rows(findings, assessment.stock) if not row.scenario],
        data_signature=fit.likelihood.data_signature,
        is_marginal=fit.likelihood.is_marginal,
        is_penalized=fit.ages.first_age is not None and not fit.likelihood.is_marginal,
        penalty_weights=fit.likelihood.penalty_weights,
        index_fits=fit.details.get("index_fits", []),
        warnings=list(map(asdict, warnings)),
        extra={
            "year": fit.year,
            "spawning_unit": fit.given.spawning_unit,
            "of_settings": [each.code for each in warnings if each not in of_fit],
        },
    )


def compare(
    config: Config, schedule: Schedule, models: list[str], bridge: bool, leave_out: bool
) -> Results:
    """`models` are in order; with none, all are compared, the stock's own first."""
    own = config.model or BASE
    names = list(dict.fromkeys(models or [own, *config.models]))
    unread: dict[str, Outcome] = {}
    if leave_out:
        assessments = _without_each_source(config)
        names = list(assessments)
    elif len(names) < 2:
        raise InputError(
            f"{config.place('alternatives')}: there is only one model. Add an alternative to "
            "compare it with, or use --leave-out."
        )
    else:
        assessments, unread = _opened(config, names)
    reference, first = next(iter(assessments.items()))
    of_own = assessments.get(own) or _opened_or(config, first)
    results = results_of(config, of_own, "compare", Estimates())
    shared_warnings, hashes = list(results.notices), []
    for name, assessment in assessments.items():
        if assessment.settings.units != first.settings.units:
            raise InputError(
                f"{config.place('units')}: {name} and {reference} have different units. Give "
                "both models the same `units`."
            )
        results.labels += [
            f"{name}: {label}" for label in assessment.labels if label not in results.labels
        ]
        hashes.append([record.sha256 for record in assessment.stock.reader.records.values()])
    results.facts["options"] = {
        "models": names,
        "bridge": bridge,
        "inputs": hashes,
        "settings": results.facts["alternatives_signature"],
    }
    job = partial(_run_model, list(assessments.values()))
    runs = schedule.run(job, len(assessments), results, seconds_each=0.4)
    every = unread | dict(zip(assessments, runs, strict=True))
    outcomes = {name: every[name] for name in names}
    _require_a_fit(outcomes)
    outcomes = _with_one_spawning_unit(outcomes, results)

    results.details = {"refits": [], "index_fits": []}
    for name, outcome in outcomes.items():
        results.estimates.extend(outcome.under(name))
        settings = (
            assessments[name].settings if name in assessments else config.with_model(name).settings
        )
        record = outcome.record(name, year=settings.assessment_year)
        results.details["refits"].append(record | {"last_fitted": outcome.extra.get("year")})
        results.details["index_fits"] += [{"scenario": name} | row for row in outcome.index_fits]
        raised = list(map(Notice.from_saved, outcome.warnings))
        own_warnings = with_reasons(raised, settings.accept)
        results.notices += [each.of(name) for each in own_warnings if each not in shared_warnings]
        results.facts["warnings_of_settings"] += outcome.extra.get("of_settings", [])
    fitted = {name: each for name, each in outcomes.items() if each.estimates.select("nll")}
    if len({each.is_penalized for each in fitted.values()}) > 1:
        results.facts["marginal_models"] = [
            name for name in fitted if not fitted[name].is_penalized
        ]
    failed = [name for name, each in outcomes.items() if each.failure]
    left_out = f"There is no result for {listed(failed)}." if failed else ""
    of_fits = " ".join(filter(None, (_add_differences(results, outcomes), left_out)))
    results.facts["verdict_of_fits"] = of_fits
    results.facts["verdict"] = " ".join(filter(None, (_spread(results), of_fits)))
    return results


def _opened(config: Config, names: list[str]) -> tuple[dict[str, Assessment], dict[str, Outcome]]:
    """The models that were read, and those whose files show that they did not converge."""
    assessments, failed = {}, {}
    for name in names:
        try:
            assessments[name] = open_assessment(config.with_model(name))
        except ConvergenceError as error:
            failed[name] = Outcome(failure=" ".join(error.problems[1:] or error.problems))
    if not assessments:
        _require_a_fit(failed)
    return assessments, failed


def _opened_or(config: Config, other: Assessment) -> Assessment:
    """The stock's own, which gives a comparison its provenance, unless it did not converge."""
    try:
        return open_assessment(config)
    except ConvergenceError:
        return other


def _require_a_fit(outcomes: dict[str, Outcome]) -> None:
    if all(outcome.failure for outcome in outcomes.values()):
        raise ConvergenceError(*(f"{name}: {each.failure}" for name, each in outcomes.items()))


def _with_one_spawning_unit(outcomes: dict[str, Outcome], results: Results) -> dict[str, Outcome]:
    """Eggs and weights cannot share a row or an axis, so the first model's unit is kept."""
    units = {name: each.extra["spawning_unit"] for name, each in outcomes.items() if each.extra}
    first, unit = next(iter(units.items()))
    results.add_facts({"spawning_unit": unit} if unit else {})
    others = [name for name in units if units[name] != unit]
    if others:
        results.notes.append(
            f"The spawning output of {listed(others)} is left out, because {first} measures it in "
            "a different unit."
        )
    return outcomes | {
        name: replace(
            outcomes[name],
            rows=[
                r for r in outcomes[name].estimates if quantity_of(r.quantity).kind != "spawners"
            ],
        )
        for name in others
    }


def _without_each_source(config: Config) -> dict[str, Assessment]:
    assessment = open_assessment(config)
    estimator = assessment.settings.estimator
    if estimator is None or not estimator.optional_sources() or assessment.settings.update_of:
        raise InputError(
            f"{config.place('estimator')}: this model has no data set that --leave-out can remove. "
            "Compare alternatives instead."
        )
    tuned = estimator.with_weights(fit_assessment(assessment).likelihood.composition_weights)
    estimators = {config.model or BASE: tuned}
    estimators |= {f"no_{source}": tuned.without(source) for source in tuned.optional_sources()}
    assessments = {}
    for name, each in estimators.items():
        settings = assessment.settings.model_copy(update={"estimator": each})
        assessments[name] = replace(read_assessment(config, settings), taken=assessment.taken)
    return assessments


def _spread(results: Results) -> str:
    rows = results.estimates.select("abc", species="", area="", source="", year=results.year + 1)
    abcs = {row.scenario: row.estimate for row in rows}
    if len(abcs) < 2 or not min(abcs.values()):
        return ""
    low, high = min(abcs, key=abcs.__getitem__), max(abcs, key=abcs.__getitem__)
    gap = abcs[high] / abcs[low] - 1
    return f"The highest {results.year + 1} ABC ({high}) is {gap:.1%} above the lowest ({low})."


def _on_one_scale(one: Outcome, other: Outcome) -> bool:
    """Whether two likelihoods have the same data, and weight the penalties in both alike."""
    shared = one.penalty_weights.keys() & other.penalty_weights.keys()
    return one.data_signature == other.data_signature and all(
        one.penalty_weights[name] == other.penalty_weights[name] for name in shared
    )


def _add_differences(results: Results, outcomes: dict[str, Outcome]) -> str:
    """AIC and BIC compare only models of the same data and weights. Return what was found."""
    fitted = {name: outcome for name, outcome in outcomes.items() if outcome.data_signature}
    given = [n for n, each in outcomes.items() if n not in fitted and each.estimates.select("nll")]
    if not (fitted or given):
        return "These models have no likelihood, so there is no AIC."
    of_given = (
        f"There is no AIC for {listed(given)}: a likelihood from another program compares only "
        "with one that has the same data and weights, which is not checked here."
    )
    return " ".join([*([_rank(results, fitted)] if fitted else []), *([of_given] if given else [])])


def _rank(results: Results, fitted: dict[str, Outcome]) -> str:
    groups: list[list[str]] = []
    for name, outcome in fitted.items():
        alike = [g for g in groups if all(_on_one_scale(outcome, fitted[other]) for other in g)]
        if alike:
            alike[0].append(name)
        else:
            groups.append([name])
    comparable = max(groups, key=len)
    if len(comparable) == 1:
        return _withheld(list(fitted), fitted)
    for criterion in ("bic", "aic"):
        values = {name: results.estimates.value(criterion, scenario=name) for name in comparable}
        best = min(values, key=values.__getitem__)
        for name, value in values.items():
            results.estimates.add(f"delta_{criterion}", value - values[best], scenario=name)
    found = f"Of {listed(comparable)}, {best} has the lowest AIC."
    if others := [name for name in fitted if name not in comparable]:
        found += f" {_withheld(others, fitted)}"
    for group in (each for each in groups if each is not comparable and len(each) > 1):
        best = min(group, key=lambda name: results.estimates.value("aic", scenario=name))
        found += f" Among {listed(group)} alone, {best} has the lowest."
    return found


def _withheld(names: list[str], fitted: dict[str, Outcome]) -> str:
    why = "their data or weights differ"
    if any(each.is_marginal for each in fitted.values()):
        why = "they differ in their data, their likelihoods, or what they penalize"
    return f"AIC differences are withheld for {listed(names)}: {why}."
