"""A run: read, fit, advise, record."""

from dataclasses import replace

from assess.config.load import Stock
from assess.core.errors import AssessError, ConvergenceError, InputError
from assess.core.fit import Fit
from assess.core.progress import step
from assess.core.results import Origin, Results
from assess.estimators.likelihood_model import LikelihoodModel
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
from assess.other_configs import OtherConfig, other_configs
from assess.recording.results import doubts_of, results_of_run
from assess.study import Study, Taken, read_study


def run_stock(stock: Stock) -> Results:
    return run_study(stock, open_study(stock))


def run_study(stock: Stock, study: Study) -> Results:
    fit = fit_study(study)
    with step("Applying the harvest rule"):
        return results_of_run(stock, study, findings_of(study, fit))


def check_stock(stock: Stock) -> Study:
    """Read all that a run would, and fit nothing."""
    stock.with_model(stock.lender)  # which must exist
    study = read_study(stock)
    if study.model and study.config.estimator and study.config.estimator.is_given:
        for check in study.model.fit().checks:
            if check.outcome == "warning":
                study.stock.warn(check.detail)
    for other in other_configs(stock, study.config, study.stock):
        theirs = check_stock(other.stock)
        other.record_in(study.stock.reader, theirs.stock.reader, set(theirs.attachments))
    return study


def open_study(stock: Stock) -> Study:
    """Read a stock's inputs, and run any configs that its members take their limits from."""
    study = _read_with_weights(stock)
    others = other_configs(stock, study.config, study.stock)
    return replace(study, taken={other.species: _take(other, study) for other in others})


def _take(other: OtherConfig, ours: Study) -> Taken:
    name, reader = other.stock.config.name, ours.stock.reader
    try:
        theirs = open_study(other.stock)
        findings = findings_of(theirs, fit_study(theirs))
    except AssessError as error:
        headline = (
            f"{ours.stock.place(other.key)}: {name} gives no limits, so the complex has none."
        )
        raise type(error)(headline, *error.problems) from None
    other.record_in(reader, theirs.stock.reader, set(theirs.attachments))
    for warning in doubts_of(findings):
        reader.warn(f"{name}: {warning}")
    origin = Origin(
        stock=name,
        file=other.file,
        model=other.stock.model,
        first_age=findings.fit.first_age,
        spawning_unit=findings.fit.spawning_unit,
        reasons=theirs.rules.authors_reasons,
    )
    return Taken(as_member(findings, other.factor), origin, theirs.labels)


def _read_with_weights(stock: Stock) -> Study:
    """Read a stock's inputs, after fitting any model whose tuning it borrows."""
    if stock.lender is None or stock.config.estimator is None:
        return read_study(stock)
    other = stock.with_model(stock.lender)
    if other.lender or other.config.estimator is None:
        raise InputError(f"{stock.place('estimator')}: '{stock.lender}' has no weights of its own.")
    theirs = read_study(other)
    tuned = stock.config.estimator.with_weights(fit_study(theirs).composition_weights)
    study = read_study(stock, stock.config.model_copy(update={"estimator": tuned}))
    records = study.stock.reader.records
    for key, record in theirs.stock.reader.records.items():
        if record not in records.values():  # this result depends on that file too
            records[f"{stock.lender}_{key}"] = record
    return study


def fit_study(study: Study) -> Fit:
    with step("Fitting"):
        fit = converged(study.model.fit()) if study.model else Fit(study.stock.year)
        if study.group_model:
            groups = study.group_model.fit()
            fit.add_groups(converged(groups, "The fit of the groups that weight M"))
    return fit


def converged(fit: Fit, subject: str = "The fit") -> Fit:
    if fit.failures:
        remedies = [fit.remedy] if fit.remedy else []
        headline = f"{subject} did not converge, so there is no advice."
        raise ConvergenceError(headline, *fit.failures, *remedies)
    return fit


def findings_of(study: Study, fit: Fit) -> Findings:
    stock = study.stock
    advice = advise(fit, stock, study.rules)
    share_fit = _fit_shares(study)
    division = _division(study, share_fit or fit)
    check_splits(division, advice, stock)
    return Findings(
        fit=fit,
        advice=advice,
        share_fit=share_fit,
        areas=apportion(advice, division, stock),
        history=history_of(stock, fit, advice, study.subareas),
        overfishing=judge_overfishing(stock),
        region=study.region and _fit_with_region(study, study.region, fit, advice),
    )


def _division(study: Study, fit: Fit) -> Division:
    shares, index = study.shares, study.config.apportionment.average_with
    if shares is None:
        shares = model_shares(fit)
        if index:
            shares = averaged_with_index(shares, fit, index, study.stock)
    return Division(shares, study.splits, study.whole_percents, is_of_biomass=not index)


def _fit_shares(study: Study) -> Fit | None:
    if study.share_model is None:
        return None
    fit = converged(study.share_model.fit(), "The apportionment's fit")
    if not model_shares(fit):
        raise study.stock.error("apportionment.estimator", "its survey needs two areas or more.")
    return fit


def _fit_with_region(study: Study, region: Region, fit: Fit, advice: Advice) -> Region:
    wider = widened(study.stock, fit, region)
    if wider is None:
        return region
    assert study.config.estimator is not None
    model = build_model(study.config.estimator.with_weights(fit.composition_weights), wider)
    assert isinstance(model, LikelihoodModel)
    refit = converged(model.fit(start=fit.optimum), f"The fit with the catch of {region.name}")
    return with_ofl(region, advice, advise(refit, wider, study.rules), study.stock)
