"""From a Report.sso to a fit."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from assess.core import limits
from assess.core.errors import ConvergenceError, InputError, listed, year_spans
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.core.rows import Row
from assess.estimators.fitting.residuals import add_residual_statistics, observation
from assess.estimators.stock_synthesis import convergence, describe, history
from assess.estimators.stock_synthesis.blocks import NOISE, Block, BlockError, ReportFile, number
from assess.estimators.stock_synthesis.projected import add_population
from assess.estimators.stock_synthesis.run import AT_AGE_BLOCKS, Run, read_run
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.estimators.stock_synthesis.units import in_our_numbers, scales_of
from assess.inputs.reader import Reader, shown_path
from assess.inputs.table import InputTable
from assess.results.fit import Fit
from assess.stock.intake import Intake

EGGS = "eggs, in the model's unit"
OLD = 10  # years since the run's last


@dataclass(frozen=True)
class ReadFit:
    result: Fit
    catch: InputTable
    species: list[str] = field(default_factory=lambda: [WHOLE])

    def fit(self) -> Fit:
        return self.result


def read(settings: StockSynthesis, intake: Intake) -> ReadFit:
    run = open_run(settings, intake)
    if intake.year < run.last_year:
        raise intake.error(
            "assessment_year",
            f"the data of {run.report.shown} run to {run.last_year}. Write that year or a later.",
        )
    if intake.year >= run.last_year + OLD:
        found = f"the model ends in {run.last_year}, long before {intake.year}."
        intake.reader.warn("old-fit", run.about(run.last_year), found)
    return ReadFit(fit_of(run, settings, intake), history.dead_catch(run, settings.report))


def open_run(settings: StockSynthesis, intake: Intake) -> Run:
    reader = intake.reader
    content = reader.attachment("report", settings.report, limits.SS_REPORT_BYTES)
    report = ReportFile(content, shown_path(reader.path(settings.report)))
    if (gradient := convergence.gradient_check(report, intake.year)).outcome == "failed":
        raise _not_converged(report, gradient.detail)  # before its numbers, which may be none
    run = read_run(report)
    record = reader.records["report"]
    record.format = f"Stock Synthesis {report.version}"
    record.years = year_spans(run.series.years)
    return run


def _not_converged(report: ReportFile, *details: str) -> ConvergenceError:
    headline = f"{report.shown}: the run did not converge, so there is no advice."
    return ConvergenceError(headline, *details, convergence.REMEDY)


def fit_of(run: Run, settings: StockSynthesis, intake: Intake) -> Fit:
    """If the rows at age cannot be used, the history and the forecast still can."""
    try:
        return _fit_of(run, settings, intake)
    except BlockError as error:
        if error.block not in (*AT_AGE_BLOCKS, "BIOMASS_AT_AGE") or settings.first_age:
            raise
        found = "Nothing at age was read."
        intake.reader.warn("nothing-at-age", about("report"), found, str(error))
        return _fit_of(replace(run, at_age=None, why_not_at_age=str(error)), settings, intake)


def _fit_of(run: Run, settings: StockSynthesis, intake: Intake) -> Fit:
    likelihood, scales = describe.likelihood_of(run), scales_of(run, intake.reader)
    fit = Fit(run.last_year, checks=convergence.checks_of(run, likelihood))
    if fit.failures:
        raise _not_converged(run.report, *fit.failures)
    fit.likelihood.largest_gradient = convergence.final_gradient(run.report)
    fit.ages.first_age, fit.ages.recruit_age = _ages(run, settings, intake)
    fit.given.spawning_unit = settings.spawning_unit or (EGGS if run.spawns_eggs() else "")
    _tell_of_one_sex(run, intake)

    history.add_history(fit, run, scales.to_our_numbers)
    fit.given.forecast = history.forecast_of(run, fit.ages.first_age)
    describe.add_likelihood(fit, run, likelihood)
    add_index_fits(fit, run, intake.reader)
    fit.details["parameters"] = describe.parameter_rows(run)
    if run.at_age:
        describe.add_tables_at_age(fit, run, scales)

    try:
        add_population(fit, run, settings, intake)
    except InputError as error:  # which only a rule that projects the population need raise
        fit.given.why_no_population = intake.reader.without_folders(str(error))
    if fit.population:
        fit.population = in_our_numbers(fit.population, scales.to_our_numbers)
        if np.ptp(females := fit.population.natural_mortality[0]) == 0:
            fit.estimates.add("natural_mortality", females[0])
    return fit


def _ages(run: Run, settings: StockSynthesis, intake: Intake) -> tuple[int, int]:
    """The first age of the biomass, and that of recruits."""
    first, key = settings.first_age, "estimator.first_age"
    if run.at_age is None:
        if first not in (None, 0, run.series.summary_age):
            problem = f"this run gives its biomass from age 0 or {run.series.summary_age} only."
            raise intake.error(key, problem)
        return first or 0, 0
    settled, oldest = run.first_settled_age(), run.at_age.age_count - 1
    first = settled if first is None else first
    if not settled <= first < oldest:
        raise intake.error(key, f"give one of the run's ages, from {settled} to {oldest - 1}.")
    return first, settled if settings.basis == "forecast" else first


def _tell_of_one_sex(run: Run, intake: Intake) -> None:
    if run.to_females() == 1:
        return
    halved = "the model has one sex, so its spawning biomass was halved."
    if run.at_age:
        intake.reader.note(f"{run.report.shown}: {halved}")
    else:
        remedy = "That is wrong if its Nsexes is -1, which this report hides."
        intake.reader.warn("halved-spawners", run.about(), halved, remedy)


def add_index_fits(fit: Fit, run: Run, reader: Reader) -> None:
    if "INDEX_2" not in run.report:
        return
    block = run.report.block("INDEX_2", "fleet", "yr", "obs", "exp")
    block = block.keep([row[0][:1].isdecimal() for row in block.rows])  # notes may follow the rows
    fleets = [text.partition("_")[0][:4] for text in block.texts("fleet")]  # 3.23 has 3_SURVEY
    weights = [number(text) for text in run.report.after("Surv_lambda:")[1:]]
    unweighted = {str(fleet) for fleet, weight in enumerate(weights, 1) if weight == 0}
    names = {fleet: run.name_of(int(fleet)) for fleet in fleets if fleet.isdecimal()}
    for fleet, name in names.items():
        if fleet not in unweighted:
            _add_index(fit, name, block.keep([each == fleet for each in fleets]))
    if unfitted := [name for fleet, name in names.items() if fleet in unweighted]:
        reader.note(f"{block.file}: left out the indices with no weight, {listed(unfitted)}.")


def _add_index(fit: Fit, name: str, block: Block) -> None:
    observed, expected, se, deviation = map(block.numbers_or_nan, ("obs", "exp", "se", "dev"))
    is_used = np.isfinite(observed + expected + deviation) & (se > NOISE)
    if "use" in block:  # an unused row holds a stand-in, so that SS prints its prediction
        is_used &= block.numbers_or_nan("use") > 0
    # An index with normal errors has plain differences for its deviations.
    is_normal = np.allclose((expected + deviation)[is_used], observed[is_used], rtol=1e-4)
    rows = fit.details.setdefault("index_fits", [])
    for i, year in enumerate(block.integers("yr").tolist()):
        if not math.isfinite(expected[i]):
            continue
        row: Row = {"source": name, "species": WHOLE, "area": WHOLE, "year": year}
        row |= dict.fromkeys(("observed", "cv", "observed_lower", "observed_upper"))
        row |= {"predicted": float(expected[i]), "lower": None, "upper": None, "residual": None}
        if is_used[i]:
            row |= _observation(float(observed[i]), float(se[i]), is_normal)
            row["residual"] = float(deviation[i] / se[i])
        rows.append(row)
    errors = deviation[is_used]
    add_residual_statistics(fit.estimates, name, errors, errors / se[is_used])


def _observation(value: float, se: float, is_normal: bool) -> Row:
    if is_normal:
        return observation(value, se / value if value > 0 else None, se, is_normal)
    return observation(value, math.sqrt(math.expm1(min(se, 20) ** 2)), se, is_normal)
