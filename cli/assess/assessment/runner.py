"""A run: read, fit, advise, audit, record."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from assess.assessment.audit.audited import Audited
from assess.assessment.audit.checklist import audit, cleared
from assess.assessment.counted_twice import check_members
from assess.assessment.other_configs import OtherConfig, other_configs
from assess.assessment.read import Assessment, Taken, read_assessment
from assess.assessment.recording.results import doubts_of, results_of_run
from assess.config.load import Config
from assess.core.errors import AssessError, ConvergenceError, InputError
from assess.core.progress import step
from assess.estimators.fitting.likelihood_model import LikelihoodModel
from assess.estimators.registry import build_model
from assess.harvest.added_region import Region, widened, with_ofl
from assess.harvest.advice import Advice
from assess.harvest.apportionment import Division, apportion, check_splits
from assess.harvest.findings import Findings
from assess.harvest.from_config.advice import as_member
from assess.harvest.history import history_of
from assess.harvest.overfishing import judge_overfishing
from assess.harvest.rules import advise
from assess.harvest.shares import averaged_with_index, model_shares
from assess.results.audit import notices_of
from assess.results.fit import Fit
from assess.results.results import Origin, Results


def run_config(config: Config) -> Results:
    return run_assessment(config, open_assessment(config))


def run_assessment(config: Config, assessment: Assessment) -> Results:
    return results_of_run(config, assessment, audited_findings(assessment))


def audited_findings(assessment: Assessment, gives_advice: bool = True) -> Findings:
    """Each stage is audited before the next can fail for a reason that would hide the cause.

    Models that are only compared give no advice, so an implausible fit is only a warning.
    """
    run, judge = Audited.of(assessment), cleared if gives_advice else audit
    lines = cleared(run, "inputs")
    run = replace(run, fit=fit_assessment(assessment))
    lines += judge(run, "fit")
    with step("Applying the harvest rule"):
        findings = _findings_of(assessment, run.fit)
    run.advice = findings.advice
    return replace(findings, audit=lines + judge(run, "advice"))


def check_config(config: Config) -> Assessment:
    """Read all that a run would, and fit nothing."""
    config.with_model(config.lender)  # which must exist
    assessment = read_assessment(config)
    run, reader = Audited.of(assessment), assessment.stock.reader
    reader.warnings += notices_of(cleared(run, "inputs"))
    if given := assessment.given_fit:
        reader.warnings += given.doubts + notices_of(cleared(replace(run, fit=given), "fit"))
    others = other_configs(config, assessment.settings, assessment.stock)
    read = [(other, check_config(other.config)) for other in others]
    check_members(assessment, read)
    for other, theirs in read:
        other.record_in(reader, theirs.stock.reader, set(theirs.attachments))
    return assessment


def open_assessment(config: Config) -> Assessment:
    """Read a stock's inputs, and run any configs that its members take their limits from."""
    assessment, read = _read_with_weights(config), []
    for other in other_configs(config, assessment.settings, assessment.stock):
        with _as_member(other, assessment):
            read.append((other, open_assessment(other.config)))
    check_members(assessment, read)
    taken = {other.species: _take(other, theirs, assessment) for other, theirs in read}
    return replace(assessment, taken=taken)


@contextmanager
def _as_member(other: OtherConfig, ours: Assessment) -> Iterator[None]:
    try:
        yield
    except AssessError as error:
        place, name = ours.stock.place(other.key), other.config.settings.name
        headline = f"{place}: {name} gives no limits, so the complex has none."
        raise type(error)(headline, *error.problems) from None


def _take(other: OtherConfig, theirs: Assessment, ours: Assessment) -> Taken:
    name, reader = other.config.settings.name, ours.stock.reader
    with _as_member(other, ours):
        findings = audited_findings(theirs)
    other.record_in(reader, theirs.stock.reader, set(theirs.attachments))
    other.pass_on(doubts_of(findings), reader)
    origin = Origin(
        stock=name,
        file=other.file,
        model=other.config.model,
        first_age=findings.fit.ages.first_age,
        spawning_unit=findings.fit.given.spawning_unit,
        reasons=theirs.rules.authors_reasons,
    )
    return Taken(as_member(findings, other.factor, other.fish_factor), origin, theirs.labels)


def _read_with_weights(config: Config) -> Assessment:
    """Read a stock's inputs, after fitting any model whose tuning it borrows."""
    if config.lender is None or config.settings.estimator is None:
        return read_assessment(config)
    other = config.with_model(config.lender)
    if other.lender or other.settings.estimator is None:
        raise InputError(
            f"{config.place('estimator')}: '{config.lender}' has no data weights of its own to "
            "reuse."
        )
    theirs = read_assessment(other)
    tuned = config.settings.estimator.with_weights(
        fit_assessment(theirs).likelihood.composition_weights
    )
    assessment = read_assessment(config, config.settings.model_copy(update={"estimator": tuned}))
    records = assessment.stock.reader.records
    for key, record in theirs.stock.reader.records.items():
        if record not in records.values():  # this result depends on that file too
            records[f"{config.lender}_{key}"] = record
    return assessment


def fit_assessment(assessment: Assessment) -> Fit:
    with step("Fitting"):
        fit = converged(assessment.model.fit()) if assessment.model else Fit(assessment.stock.year)
        if assessment.group_model:
            groups = assessment.group_model.fit()
            fit.add_groups(converged(groups, "The fit of the groups that weight M"))
    return fit


def converged(fit: Fit, subject: str = "The fit") -> Fit:
    if fit.failures:
        remedies = [fit.likelihood.remedy] if fit.likelihood.remedy else []
        headline = f"{subject} did not converge, so there is no advice."
        raise ConvergenceError(headline, *fit.failures, *remedies)
    return fit


def _findings_of(assessment: Assessment, fit: Fit) -> Findings:
    stock = assessment.stock
    advice = advise(fit, stock, assessment.rules)
    share_fit = _fit_shares(assessment)
    division = _division(assessment, share_fit or fit)
    check_splits(division, advice, stock)
    return Findings(
        fit=fit,
        advice=advice,
        share_fit=share_fit,
        areas=apportion(advice, division, stock),
        history=history_of(
            stock, fit, advice, assessment.subareas, assessment.settings.areas_within
        ),
        overfishing=judge_overfishing(stock),
        region=assessment.region and _fit_with_region(assessment, assessment.region, fit, advice),
    )


def _division(assessment: Assessment, fit: Fit) -> Division:
    shares, index = assessment.shares, assessment.settings.apportionment.average_with
    if shares is None:
        shares = model_shares(fit, assessment.settings.apportionment.mean_of_years)
        if index:
            shares = averaged_with_index(shares, fit, index, assessment.stock)
    return Division(
        shares,
        assessment.splits,
        assessment.whole_percents,
        is_of_biomass=not index,
        ofl_areas=assessment.ofl_areas,
    )


def _fit_shares(assessment: Assessment) -> Fit | None:
    if assessment.share_model is None:
        return None
    fit = converged(assessment.share_model.fit(), "The apportionment's fit")
    if not model_shares(fit):
        raise assessment.stock.error(
            "apportionment.estimator", "its survey needs two areas or more."
        )
    return fit


def _fit_with_region(assessment: Assessment, region: Region, fit: Fit, advice: Advice) -> Region:
    wider = widened(assessment.stock, fit, region)
    if wider is None:
        return region
    estimator = assessment.settings.estimator
    assert estimator is not None
    model = build_model(estimator.with_weights(fit.likelihood.composition_weights), wider)
    assert isinstance(model, LikelihoodModel)
    refit = model.fit(start=fit.likelihood.optimum)
    refit = converged(refit, f"The fit with the catch of {region.name}")
    return with_ofl(region, advice, advise(refit, wider, assessment.rules), assessment.stock)
