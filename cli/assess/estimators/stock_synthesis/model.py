"""From a Report.sso to a fit."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import field, replace

import numpy as np

from assess.core import limits
from assess.core.errors import ConvergenceError, InputError, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.estimators.stock_synthesis import at_length, convergence, describe, history
from assess.estimators.stock_synthesis.blocks import BlockError, ReportFile
from assess.estimators.stock_synthesis.forecast import add_msy, forecast_of, summed_years
from assess.estimators.stock_synthesis.indices import add_index_fits
from assess.estimators.stock_synthesis.projected import add_population
from assess.estimators.stock_synthesis.run import AT_AGE_BLOCKS, Run, read_run
from assess.estimators.stock_synthesis.sampled import read_sampled, year_rows
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.estimators.stock_synthesis.units import in_our_numbers, scales_of
from assess.inputs.reader import Reader, shown_path
from assess.inputs.table import InputTable
from assess.results.fit import Fit
from assess.stock.intake import Intake

EGGS = "eggs, in the model's unit"
OLD = 10  # years since the run's last


@frozen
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
            f"the data of {run.report.shown} run to {run.last_year}. Write that year or a later "
            "one.",
        )
    if intake.year >= run.last_year + OLD:
        found = f"the model ends in {run.last_year}, long before {intake.year}."
        intake.reader.warn("old-fit", run.about(run.last_year), found)
    fit = fit_of(run, settings, intake)
    _add_samples(fit, run, settings, intake.reader)
    _add_what_is_only_shown(fit, run, intake.reader)
    return ReadFit(fit, history.dead_catch(run, settings.report))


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
        found = "The run's numbers and schedules at age could not be read."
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
    fit.given.forecast = forecast_of(run, fit.ages.first_age)
    if summed := summed_years(run, fit.given.forecast):
        intake.reader.note(
            f"{run.report.shown}: its OFLs for {year_spans(summed)} cover only the last season, so "
            f"each was replaced by the sum of all {run.series.seasons} seasons' catch."
        )
    describe.add_likelihood(fit, run, likelihood)
    add_index_fits(fit, run, intake.reader)
    fit.details["parameters"] = describe.parameter_rows(run)
    if run.at_age:
        describe.add_tables_at_age(fit, run, scales)
    if run.at_age and run.at_age.proportion_mature() is None:
        found = "the run is given its spawning output at age, so maturity is left out."
        intake.reader.note(f"{run.report.shown}: {found}")

    try:
        add_population(fit, run, settings, intake)
    except InputError as error:  # which only a rule that projects the population need raise
        fit.given.why_no_population = intake.reader.without_folders(str(error))
    if fit.population:
        fit.population = in_our_numbers(fit.population, scales.to_our_numbers)
        if np.ptp(females := fit.population.natural_mortality[0]) == 0:
            fit.estimates.add("natural_mortality", females[0])
    return fit


@contextmanager
def _if_readable(subject: str, reader: Reader) -> Iterator[None]:
    """For outputs that no limit depends on."""
    try:
        yield
    except InputError as error:
        reader.warn(
            "unread-block", about(subject), f"The run's {subject} was not read.", str(error)
        )


def _add_samples(fit: Fit, run: Run, settings: StockSynthesis, reader: Reader) -> None:
    sampled = []
    with _if_readable("list of samples", reader):
        sampled = read_sampled(run)
    beside = (file for file in settings.optional_files() if reader.path(file).is_file())
    if file := settings.comp_report or next(beside, None):
        # A run that comes without its compositions need not wait for these.
        from assess.estimators.stock_synthesis.comp_source import fitted_samples
        from assess.estimators.stock_synthesis.compositions import add_compositions

        samples, others = fitted_samples(file, run, sampled, settings, reader)
        add_compositions(fit, run, samples)
        sampled += others
    if sampled:
        fit.details["data_years"] = year_rows(run, sampled)


def _add_what_is_only_shown(fit: Fit, run: Run, reader: Reader) -> None:
    history.add_depletion(fit, run)
    add_msy(fit, run)
    tables = {"recruitment_deviations": history.deviation_rows(run, fit.details["parameters"])}
    with _if_readable("spawning potential ratio", reader):
        history.add_spr(fit, run)
    with _if_readable("retained catch", reader):
        tables["landings"] = history.landing_rows(run)
    with _if_readable("selectivity at length", reader):
        tables["length_selectivity"] = at_length.selectivity_rows(run)
    # Where the weights are given and nothing goes by length, growth is only a stand-in.
    if tables.get("length_selectivity") or not run.report.has_empirical_weights:
        with _if_readable("growth", reader):
            tables["growth"] = at_length.growth_rows(run)
    fit.details |= {name: rows for name, rows in tables.items() if rows}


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
    if run.to_females == 1:
        return
    halved = "the model has one sex, so its spawning biomass was halved."
    if run.at_age:
        intake.reader.note(f"{run.report.shown}: {halved}")
    else:
        remedy = "That is wrong if its Nsexes is -1, which this report does not show."
        intake.reader.warn("halved-spawners", run.about(), halved, remedy)
