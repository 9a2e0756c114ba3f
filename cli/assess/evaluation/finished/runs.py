"""Reading the finished runs, beside the stock's own."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from assess.config.accept import with_reasons
from assess.config.load import Config
from assess.core import limits
from assess.core.errors import ConvergenceError, InputError, listed
from assess.core.frozen import frozen
from assess.core.notices import Notice, about
from assess.core.rows import Row
from assess.estimators.stock_synthesis import convergence
from assess.estimators.stock_synthesis.blocks import ReportFile
from assess.estimators.stock_synthesis.history import dead_catch
from assess.estimators.stock_synthesis.lineage import Lineage
from assess.estimators.stock_synthesis.model import fit_of
from assess.estimators.stock_synthesis.run import read_run
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.evaluation.finished.patterns import expanded, short_names
from assess.evaluation.jitter import SAME_OPTIMUM
from assess.evaluation.refit import Baseline, Outcome
from assess.evaluation.schedule import Schedule
from assess.inputs.files import read_bytes, sha256
from assess.inputs.reader import Reader, shown_path
from assess.inputs.record import InputRecord
from assess.inputs.table import InputTable
from assess.results.estimates import Estimate
from assess.results.fit import Fit
from assess.results.results import Results

PRINTED_DIGITS = 6  # of a likelihood
# What a finished run is warned of. Few such runs have a Hessian, and its lack spoils nothing here.
_DOUBTS = {
    "large-gradient": f"a final gradient above the usual {convergence.USUAL_GRADIENT:g}",
    "crash-penalty": "some catch that could not be taken",
    "nothing-estimated": "no estimated parameter",
}


@frozen
class FinishedRun:
    name: str  # its path, from the folder that holds them all
    shown: str
    sha256: str
    gradient: float
    failure: str = ""
    lineage: Lineage | None = None  # which a run that failed may lack
    fit: Fit | None = None  # unless it failed
    catch: InputTable | None = None  # the dead catch of that fit
    problem: str = ""  # of one that converged, but does not suit the config's keys

    @property
    def nll(self) -> float | None:
        return self.fit.estimates.value("nll", source="total") if self.fit else None

    def record(self, scenario: str, **facts: object) -> Row:
        """Its row of refits.csv."""
        gradient = self.gradient if math.isfinite(self.gradient) else None
        row = Outcome(failure=self.failure).record(scenario, **facts)
        return row | {"file": self.name, "gradient": gradient}


@frozen
class FinishedRuns:
    base: Baseline
    lineage: Lineage  # the base's
    runs: list[FinishedRun]
    results: Results  # the evaluation's, so far

    @classmethod
    def of(
        cls, config: Config, schedule: Schedule, kind: str, patterns: list[str]
    ) -> "FinishedRuns":
        estimator = config.settings.estimator
        if not isinstance(estimator, StockSynthesis) or config.settings.update_of:
            raise InputError(
                f"{config.place('estimator')}: --runs reads the runs of a stock whose method is "
                "`stock_synthesis`, in a full assessment. Remove it, to refit this stock's model."
            )
        paths = expanded(patterns, config.path.parent)
        base = Baseline.read(config)
        own, results = config.path.parent / estimator.report, base.results(config, kind)
        if not (others := [path for path in paths if not path.samefile(own)]):
            raise InputError("--runs: this names only the stock's own run. Give the others.")
        if len(others) < len(paths):
            results.notes.append("The stock's own run is the base, and does not count as another.")
        runs, problems = list[FinishedRun](), list[str]()
        for name, path in zip(short_names(others), others, strict=True):
            schedule.on_progress(len(runs) + len(problems), len(others))
            try:
                runs.append(_read(name, path, estimator, base))
            except InputError as error:
                problems += error.problems
        refuse(problems)
        content = read_bytes(own, estimator.report, limits.SS_REPORT_BYTES)
        return cls(base, Lineage.of(read_run(ReportFile(content, shown_path(own)))), runs, results)

    @property
    def resolution(self) -> float:
        """The most by which rounding can part two likelihoods of one optimum."""
        whole_digits = math.floor(math.log10(max(abs(self.base.nll), 1))) + 1
        return max(1.5 * 10.0 ** (whole_digits - PRINTED_DIGITS), SAME_OPTIMUM)

    def refuse_other_models(self, why: Callable[[Lineage], Iterable[str]]) -> None:
        """`why` gives each way in which a run differs. One that failed may only seem to."""
        reasons = {r.shown: list(why(r.lineage)) for r in self.runs if r.lineage and not r.failure}
        refuse(
            [
                f"{shown}: this is not the stock's model, since {listed(found, 3, '; ')}. Leave it "
                "out of --runs, or compare the two models with `assess compare`."
                for shown, found in reasons.items()
                if found
            ]
        )
        refuse([run.problem for run in self.runs if run.problem])

    @staticmethod
    def require_a_fit(runs: list[FinishedRun]) -> None:
        if all(run.failure for run in runs):
            failures = (f"{run.shown}: {run.failure}" for run in runs)
            raise ConvergenceError("None of the runs converged.", *failures)

    def results_with(self, runs: list[FinishedRun], **options: object) -> Results:
        """With the provenance and the doubts of the runs that were used."""
        self.require_a_fit(runs)
        results = self.results
        results.facts["options"] = options | {"runs": [run.name for run in runs]}
        for number, run in enumerate(runs, 1):
            results.inputs[f"run_{number}"] = InputRecord(run.name, run.sha256)
        for code, words in _DOUBTS.items():
            doubted = [r.name for r in runs if r.fit and code in (d.code for d in r.fit.doubts)]
            if doubted:
                found = f"Of the runs that are used, {len(doubted)} had {words}."
                subject = about("runs", self.lineage.last_year)
                self.warn(Notice(code, subject, found, f"See {listed(doubted, 6)}."))
        return results

    def advised(self, run: FinishedRun, scenario: str) -> list[Estimate]:
        """Its rows and limits. With discards, the catch that it projects from is not the base's."""
        assert run.fit is not None and run.catch is not None
        assessment = self.base.assessment
        if (catch := assessment.stock.catch) and catch.is_from_fit and catch.full_year is None:
            stock = replace(assessment.stock, catch=replace(catch, modelled=run.catch))
            assessment = replace(assessment, stock=stock)
        return Outcome(replace(self.base, assessment=assessment).advise(run.fit)).under(scenario)

    def warn(self, notice: Notice) -> None:
        self.results.notices += with_reasons([notice], self.base.assessment.settings.accept)


def refuse(problems: list[str]) -> None:
    if problems:
        raise InputError(*problems)


def _read(name: str, path: Path, settings: StockSynthesis, base: Baseline) -> FinishedRun:
    shown = shown_path(path)
    content = read_bytes(path, shown, limits.SS_REPORT_BYTES)
    if not content.strip():
        failure = "Its report is empty, as it is when Stock Synthesis stops early."
        return FinishedRun(name, shown, sha256(content), math.nan, failure)
    report = ReportFile(content, shown)
    finished = FinishedRun(name, shown, sha256(content), convergence.final_gradient(report))
    if (gradient := convergence.gradient_check(report, 0)).outcome == "failed":
        with suppress(InputError):  # its figures may be no numbers
            finished = replace(finished, lineage=Lineage.of(read_run(report)))
        return replace(finished, failure=gradient.detail)
    run, stock = read_run(report), base.assessment.stock
    finished = replace(finished, lineage=Lineage.of(run))
    # It has a reader of its own, since the base has had the notes that they would share.
    reader = Reader(path.parent, stock.units)
    intake = replace(stock.intake, reader=reader, place=lambda key: f"{shown}, under `{key}`")
    try:
        fit = fit_of(run, settings, intake)
    except ConvergenceError as error:
        return replace(finished, failure=" ".join(error.problems[1:]))
    except InputError as error:  # which waits, since it is likely to be another model
        return replace(finished, problem=str(error))
    return replace(finished, fit=replace(fit, details={}), catch=dead_catch(run, name))
