"""Models side by side: alternatives, a bridging sequence, or one data set left out at a time."""

from dataclasses import dataclass

from assess.config.load import BASE, Stock
from assess.core.errors import ConvergenceError, InputError, listed
from assess.core.results import Estimates, Results
from assess.evaluation.refit import Outcome, own_rows
from assess.evaluation.schedule import Schedule
from assess.runner import fit_study, full_advice, open_study, results_of
from assess.study import Study, read_study


@dataclass(frozen=True)
class _ModelRuns:
    studies: list[Study]

    def __call__(self, task: int) -> Outcome:
        study = self.studies[task]
        advice = full_advice(study, fit_study(study))
        return Outcome(
            own_rows(study, advice),
            extra={
                "data_signature": advice.facts.get("data_signature"),
                "index_fits": advice.details.get("index_fits", []),
                "warnings": [check.detail for check in advice.checks if check.outcome == "warning"],
            },
        )


def compare(
    stock: Stock, schedule: Schedule, models: list[str], bridge: bool, leave_out: bool
) -> Results:
    """`models` are in order; with none, all are compared, the stock's own first."""
    own = stock.model or BASE
    names = list(dict.fromkeys(models or [own, *stock.models]))
    if leave_out:
        studies = _without_each_source(stock)
    elif len(names) < 2:
        raise InputError(
            f"{stock.place('alternatives')}: there is only one model. Add one, or use --leave-out."
        )
    else:
        studies = {name: open_study(stock.with_model(name)) for name in names}
    reference, first = next(iter(studies.items()))
    results = results_of(stock, studies.get(own) or read_study(stock), "compare", Estimates())
    for name, study in studies.items():
        if study.config.units != first.config.units:
            raise InputError(
                f"{stock.place('units')}: {name} and {reference} have different units."
            )
        results.labels += [
            f"{name}: {label}" for label in study.labels if label not in results.labels
        ]
        results.warnings += [
            f"{name}: {w}" for w in study.context.reader.warnings if w not in results.warnings
        ]
    hashes = [
        [r.sha256 for r in study.context.reader.records.values()] for study in studies.values()
    ]
    results.facts["options"] = {
        "models": list(studies),
        "bridge": bridge,
        "inputs": hashes,
        "settings": results.facts["alternatives_signature"],
    }
    runs = schedule.run(_ModelRuns(list(studies.values())), len(studies), results, seconds_each=0.4)
    outcomes = dict(zip(studies, runs, strict=True))
    if all(outcome.failure for outcome in runs):
        raise ConvergenceError(
            *(f"{name}: {outcome.failure}" for name, outcome in outcomes.items())
        )

    results.details = {"refits": [], "index_fits": []}
    for name, outcome in outcomes.items():
        results.estimates.extend(outcome.under(name))
        results.details["refits"].append(outcome.record(name, year=studies[name].context.year))
        results.details["index_fits"] += [
            {"scenario": name} | row for row in outcome.extra.get("index_fits", [])
        ]
        results.warnings += [f"{name}: {warning}" for warning in outcome.extra.get("warnings", [])]
    results.facts["verdict"] = " ".join(
        filter(None, [_spread(results), _add_differences(results, outcomes)])
    )
    return results


def _without_each_source(stock: Stock) -> dict[str, Study]:
    study = open_study(stock)
    estimator = study.config.estimator
    if estimator is None or not estimator.optional_sources() or study.config.update_of:
        raise InputError(
            f"{stock.place('estimator')}: this model has no data set that it can do without."
        )
    tuned = estimator.tuned_by(fit_study(study))
    estimators = {stock.model or BASE: tuned}
    estimators |= {f"no_{source}": tuned.without(source) for source in tuned.optional_sources()}
    return {
        name: read_study(stock, study.config.model_copy(update={"estimator": each}))
        for name, each in estimators.items()
    }


def _spread(results: Results) -> str:
    abcs = {
        r.scenario: r.estimate
        for r in results.estimates.select("abc", species="", area="", year=results.year + 1)
    }
    if len(abcs) < 2 or not min(abcs.values()):
        return ""
    low, high = min(abcs, key=abcs.__getitem__), max(abcs, key=abcs.__getitem__)
    gap = abcs[high] / abcs[low] - 1
    return f"The highest {results.year + 1} ABC ({high}) is {gap:.1%} above the lowest ({low})."


def _add_differences(results: Results, outcomes: dict[str, Outcome]) -> str:
    """AIC and BIC compare only models of the same data and weights. Return what was found."""
    groups: dict[str, list[str]] = {}
    for name, outcome in outcomes.items():
        if signature := outcome.extra.get("data_signature"):
            groups.setdefault(signature, []).append(name)
    if not groups:
        return "These models have no likelihood, so there is no AIC."
    comparable = max(groups.values(), key=len)
    sentences = []
    if len(comparable) > 1:
        for criterion in ("bic", "aic"):
            values = {
                name: results.estimates.value(criterion, scenario=name) for name in comparable
            }
            best = min(values, key=values.__getitem__)
            for name, value in values.items():
                results.estimates.add(f"delta_{criterion}", value - values[best], scenario=name)
        sentences.append(f"Of {listed(comparable)}, the lowest AIC is that of {best}.")
    withheld = [
        n for names in groups.values() for n in names if n not in comparable or not sentences
    ]
    if withheld:
        sentences.append(
            f"AIC differences are withheld for {listed(withheld)}: their data or weights differ."
        )
    return " ".join(sentences)
