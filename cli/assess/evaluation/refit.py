"""The one refit function, and the base fit that refits start from."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from assess.config.load import BASE, Stock
from assess.core.errors import AssessError, InputError
from assess.core.fit import Fit
from assess.core.results import Estimate, Estimates, Results, Row
from assess.estimators.likelihood_model import LikelihoodModel
from assess.runner import fit_study, give_advice, open_study, results_of
from assess.study import Study


@dataclass(frozen=True)
class Outcome:
    """What a refit gives. It holds only plain data, so that it can be saved as it arrives."""

    rows: list[Estimate] = field(default_factory=list)
    failure: str = ""
    extra: dict[str, Any] = field(default_factory=dict)

    @property
    def estimates(self) -> Estimates:
        return Estimates(Estimate(*row) for row in self.rows)

    def under(self, scenario: str) -> list[Estimate]:
        return [row._replace(scenario=scenario) for row in self.estimates]

    def record(self, scenario: str, **facts: Any) -> Row:
        """Its row of refits.csv."""
        return {"scenario": scenario, **facts, "failure": self.failure}


def own_rows(study: Study, advice: Fit) -> list[Estimate]:
    """A fit's and its advice's rows, without published figures or projection scenarios."""
    published = {row[:6] for row in study.published}
    return [row for row in advice.estimates if not row.scenario and row[:6] not in published]


def quick_advice(study: Study, fit: Fit) -> list[Estimate]:
    """The limits with mean recruitment and no scenarios. An author's fixed amount may not fit."""
    quick = replace(study, context=replace(study.context, is_refit=True))
    try:
        return own_rows(study, give_advice(quick, fit))
    except InputError:
        return list(fit.estimates)


def refit(
    model: LikelihoodModel,
    start: Mapping[str, float],
    *,
    held: Mapping[str, float] | None = None,
    errors: bool = False,
    advise: Callable[[Fit], list[Estimate]] = lambda fit: list(fit.estimates),
) -> Outcome:
    fit = model.fit(start, held, errors)
    if fit.failures:
        return Outcome(failure=" ".join(fit.failures), extra={"nll": fit.facts.get("nll")})
    extra = {"nll": fit.estimates.value("nll", source="total"), "optimum": fit.optimum}
    return Outcome(advise(fit), extra=extra | {"facts": fit.facts})


def guarded(job: Callable[[int], Outcome], task: int) -> Outcome:
    """One refit's failure must not lose the others."""
    try:
        return job(task)
    except (AssessError, ArithmeticError, ValueError, RuntimeError) as error:
        return Outcome(failure=" ".join(str(error).split()) or type(error).__name__)


@dataclass(frozen=True)
class Base:
    """A converged fit. Its study's model keeps whatever that fit tuned, such as weights."""

    study: Study
    model: LikelihoodModel
    fit: Fit
    seconds: float  # that the fit took

    @classmethod
    def of(cls, stock: Stock, command: str) -> "Base":
        study = open_study(stock)
        estimator = study.config.estimator
        if estimator is None or not isinstance(study.model, LikelihoodModel):
            reason = "keeps an earlier fit" if stock.config.update_of else "fits no likelihood"
            raise InputError(
                f"{stock.place('estimator')}: `assess {command}` refits a model, and this stock "
                f"{reason}. `assess compare` can set its alternatives side by side."
            )
        started = time.perf_counter()
        fit = fit_study(study)
        seconds = time.perf_counter() - started
        tuned = estimator.tuned_by(fit)
        model = study.model if tuned is estimator else tuned.prepare(study.context)
        assert isinstance(model, LikelihoodModel)
        config = study.config.model_copy(update={"estimator": tuned})
        return cls(replace(study, config=config, model=model), model, fit, seconds)

    @property
    def nll(self) -> float:
        return self.fit.estimates.value("nll", source="total")

    def advise(self, fit: Fit) -> list[Estimate]:
        return quick_advice(self.study, fit)

    def results(self, stock: Stock, kind: str, **options: Any) -> Results:
        """An evaluation's results so far: the base fit's rows and provenance."""
        rows = Outcome(self.advise(self.fit)).under(BASE)
        results = results_of(stock, self.study, kind, Estimates(rows))
        results.checks = self.fit.checks
        results.warnings += [
            check.detail for check in self.fit.checks if check.outcome == "warning"
        ]
        results.facts |= self.fit.facts | {"options": options}
        return results
