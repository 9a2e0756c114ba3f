"""A run: read, fit, advise, record."""

from assess.config.load import Stock
from assess.core.errors import ConvergenceError, InputError
from assess.core.fit import Fit
from assess.core.results import Results
from assess.estimators.likelihood_model import LikelihoodModel
from assess.estimators.registry import build_model
from assess.harvest.added_region import Region, widened, with_ofl
from assess.harvest.advice import Advice
from assess.harvest.apportionment import apportion, model_shares
from assess.harvest.findings import Findings
from assess.harvest.history import history_of
from assess.harvest.overfishing import judge_overfishing
from assess.harvest.rules import advise
from assess.recording.results import results_of_run
from assess.study import Study, read_study


def run_stock(stock: Stock) -> Results:
    study = open_study(stock)
    return results_of_run(stock, study, findings_of(study, fit_study(study)))


def open_study(stock: Stock) -> Study:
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
    return converged(study.model.fit()) if study.model else Fit(study.stock.year)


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
    shares = model_shares(share_fit or fit) if study.shares is None else study.shares
    return Findings(
        fit=fit,
        advice=advice,
        share_fit=share_fit,
        areas=apportion(advice, shares, study.whole_percents, stock),
        history=history_of(stock, fit, advice, study.subareas),
        overfishing=judge_overfishing(stock),
        region=study.region and _fit_with_region(study, study.region, fit, advice),
    )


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
