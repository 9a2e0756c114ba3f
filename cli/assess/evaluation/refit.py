"""The one refit function, and the base fit that refits start from."""

import time
from collections.abc import Callable, Mapping
from dataclasses import field, replace
from typing import Any

import numpy as np

from assess.assessment.audit.audited import Audited
from assess.assessment.audit.checklist import audit
from assess.assessment.read import Assessment
from assess.assessment.recording.results import results_of
from assess.assessment.recording.rows import refit_rows
from assess.assessment.runner import fit_assessment, open_assessment
from assess.config.accept import with_reasons
from assess.config.load import BASE, Config
from assess.core.errors import AssessError, InputError
from assess.core.frozen import frozen
from assess.core.notices import Notice
from assess.core.rows import Row
from assess.estimators.fitting.likelihood_model import LikelihoodModel
from assess.estimators.registry import build_model
from assess.harvest.rules import advise
from assess.results.audit import notices_of
from assess.results.estimates import Estimate, Estimates
from assess.results.fit import GROUP_BIOMASS, Fit
from assess.results.results import Results


@frozen
class Outcome:
    """What a refit gives. It holds only plain data, so that it can be saved as it arrives."""

    rows: list[Estimate] = field(default_factory=list)
    failure: str = ""
    # As `Fit` explains them.
    objective: float | None = None
    optimum: dict[str, float] = field(default_factory=dict)
    recruited_until: int | None = None
    data_signature: str | None = None
    is_marginal: bool = False
    is_penalized: bool = False  # as a model with ages is, unless it integrates deviations out
    penalty_weights: dict[str, float] = field(default_factory=dict)
    index_fits: list[Row] = field(default_factory=list)
    warnings: list[dict[str, Any]] = field(default_factory=list)  # each a Notice's fields
    truth: list[Estimate] = field(default_factory=list)  # behind simulated data
    extra: dict[str, Any] = field(default_factory=dict)  # a chain's draws

    @property
    def estimates(self) -> Estimates:
        return Estimates(Estimate(*row) for row in self.rows)

    def under(self, scenario: str) -> list[Estimate]:
        return [row._replace(scenario=scenario) for row in self.estimates]

    def record(self, scenario: str, **facts: Any) -> Row:
        """Its row of refits.csv."""
        return {"scenario": scenario, **facts, "failure": self.failure}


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
        end = fit.likelihood
        return Outcome(failure=" ".join(fit.failures), objective=end.objective, optimum=end.optimum)
    return Outcome(
        advise(fit),
        objective=fit.likelihood.objective,
        optimum=fit.likelihood.optimum,
        recruited_until=fit.ages.recruited_until,
    )


def guarded(job: Callable[[int], Outcome], task: int) -> Outcome:
    """One refit's failure must not lose the others."""
    try:
        return job(task)
    except (AssessError, ArithmeticError, ValueError, RuntimeError) as error:
        return Outcome(failure=" ".join(str(error).split()) or type(error).__name__)


@frozen
class Baseline:
    """A stock's converged fit, with which an evaluation compares others."""

    assessment: Assessment
    fit: Fit

    @classmethod
    def read(cls, config: Config) -> "Baseline":
        assessment = open_assessment(config)
        return cls(assessment, fit_assessment(assessment))

    @property
    def nll(self) -> float:
        return self.fit.estimates.value("nll", source="total")

    def advise(self, fit: Fit) -> list[Estimate]:
        """A fit's rows, with the limits at mean recruitment and no scenarios."""
        stock = self.assessment.stock
        if not fit.estimates.select(GROUP_BIOMASS):  # a weighted M is held at the base fit's
            groups = self.fit.estimates.select(GROUP_BIOMASS)
            fit = replace(fit, estimates=Estimates([*fit.estimates, *groups]))
        if fit.population and self.fit.population and not fit.population.uncertainty:
            # Tiers 1 and 2 need standard errors. A refit that has none takes the base fit's CVs.
            uncertainty = self.fit.population.uncertainty
            fit = replace(fit, population=replace(fit.population, uncertainty=uncertainty))
        try:
            advice = advise(fit, stock, self.assessment.rules, is_refit=True)
            return list(refit_rows(fit, advice, stock))
        except AssessError:  # as where this fit's stock is too small to yield the known catch
            return list(fit.estimates)

    def audit(self, fit: Fit) -> list[Notice]:
        return notices_of(audit(replace(Audited.of(self.assessment), fit=fit), "fit"))

    def results(self, config: Config, kind: str, **options: Any) -> Results:
        """An evaluation's results so far: the base fit's rows and provenance."""
        rows = Outcome(self.advise(self.fit)).under(BASE)
        results = results_of(config, self.assessment, kind, Estimates(rows))
        results.checks = self.fit.checks
        doubts = [*self.fit.doubts, *self.audit(self.fit)]
        results.notices += with_reasons(doubts, config.settings.accept)
        results.add_facts(self.fit.facts())
        results.facts["options"] = options
        return results


@frozen
class Base(Baseline):
    """One that we can refit. Its assessment's model keeps whatever it tuned, such as weights."""

    model: LikelihoodModel
    seconds: float  # that the fit took

    @classmethod
    def of(cls, config: Config, command: str) -> "Base":
        assessment = open_assessment(config)
        estimator = assessment.settings.estimator
        if estimator is None or not isinstance(assessment.model, LikelihoodModel):
            reason = "has no likelihood"
            if config.settings.update_of:
                reason = "is an update, which reuses an earlier fit"
            if estimator and estimator.is_given:
                reason = f"is fitted by {estimator.title}"
                if command in ("retro", "profile", "jitter") and not config.settings.update_of:
                    reason += '. Name its finished runs, as in --runs "run*/Report.sso"'
            raise InputError(
                f"{config.place('estimator')}: `assess {command}` refits a model, and this stock "
                f"{reason}. `assess compare` can still compare its alternatives."
            )
        started = time.perf_counter()
        fit = fit_assessment(assessment)
        seconds = time.perf_counter() - started
        tuned = estimator.with_weights(fit.likelihood.composition_weights)
        model = assessment.model if tuned is estimator else build_model(tuned, assessment.stock)
        assert isinstance(model, LikelihoodModel)
        settings = assessment.settings.model_copy(update={"estimator": tuned})
        return cls(replace(assessment, settings=settings, model=model), fit, model, seconds)

    @property
    def optimum(self) -> dict[str, float]:
        return self.fit.likelihood.optimum

    def rng(self, *task: int) -> np.random.Generator:
        """A task's own stream, so that its draws do not depend on which worker takes it."""
        return np.random.default_rng([self.assessment.stock.seed, *task])
