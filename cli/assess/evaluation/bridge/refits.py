"""Fitting one set of inputs, and finding its figures for the bridge's year."""

from dataclasses import asdict

from assess.assessment.read import Assessment
from assess.assessment.recording.results import doubts_of
from assess.assessment.recording.rows import rows_of_advice
from assess.assessment.runner import audited_findings, fit_assessment
from assess.assessment.update_year.kept_fit import KeptFit
from assess.assessment.update_year.kept_run import KeptRun
from assess.core.frozen import frozen
from assess.evaluation.bridge.inputs import Inputs
from assess.evaluation.refit import Baseline, Outcome
from assess.harvest.rules import advise
from assess.results.estimates import Estimate, Estimates, Key
from assess.results.fit import Fit

QUANTITIES = ("abc", "ofl", "spawning_biomass", "biomass")


@frozen
class Refit:
    """A fit, and the updates that carry it to later years."""

    assessment: Assessment
    updates: tuple[Assessment, ...] = ()
    is_new_run: bool = False

    def run(self) -> Outcome:
        """Only the new run is advice, so what the audit finds in another step is a warning."""
        assessment, stock = self.assessment, self.assessment.stock
        if self.is_new_run:
            findings = audited_findings(assessment)
            fit, advice, doubts = findings.fit, findings.advice, doubts_of(findings)
        else:
            fit = fit_assessment(assessment)
            advice = advise(fit, stock, assessment.rules)
            doubts = fit.doubts + Baseline(assessment, fit).audit(fit)
        rows = figures_in(rows_of_advice(fit, advice, stock), *stock.advice_years)
        for update in self.updates:
            rows |= carried(fit, update)
        return Outcome(list(rows.values()), warnings=list(map(asdict, doubts)))


def figures_in(rows: Estimates, *years: int) -> dict[Key, Estimate]:
    found = (rows.get(quantity, year=year) for quantity in QUANTITIES for year in years)
    return {row.key: row for row in found if row}


def carried(fit: Fit, update: Assessment) -> dict[Key, Estimate]:
    """The figures of an update's second advice year."""
    stock = update.stock
    fit = KeptFit.carried(fit, update.settings.estimator, stock).fit()
    return figures_in(rows_of_advice(fit, advise(fit, stock, update.rules), stock), stock.year + 2)


@frozen
class Refits:
    accepted: KeptRun
    new: Inputs
    assessment: Assessment  # of the new run

    @property
    def of_new_run(self) -> Refit:
        return Refit(self.assessment, is_new_run=True)

    def of(self, inputs: Inputs) -> Refit:
        """If the new run is an update, every step keeps its fit."""
        return Refit(inputs.read(self.assessment.kept), self.updates_of(inputs))

    def updates_of(self, inputs: Inputs) -> tuple[Assessment, ...]:
        """A run that is too old to have limits for the bridge's year is carried forward."""
        year = self.new.year - 1
        if inputs.year >= year:
            return ()
        return (inputs.carried(self.new, year).read(self.accepted),)

    def of_accepted(self, fitted: Inputs, old: Inputs) -> Refit:
        """`fitted` is what its fit was made from, which in an update is not `old`."""
        own = () if fitted is old else (old.read(self.accepted),)
        return Refit(fitted.read(), (*own, *self.updates_of(old)))
