"""A run: config → inputs → estimator → harvest rule → results."""

import platform
import sys
from dataclasses import replace

from assess.config.load import BASE, Stock
from assess.config.stock import StockConfig
from assess.errors import ConvergenceError, InputError, listed
from assess.fit import Fit
from assess.harvest import history
from assess.harvest.advice import advise
from assess.harvest.apportionment import apportion, model_shares
from assess.results import Estimates, Results
from assess.study import Study, read_study
from assess.version import VERSION

_LIBRARIES = ("numpy", "scipy", "casadi", "pydantic", "mici")


def run_stock(stock: Stock) -> Results:
    study = open_study(stock)
    fit = fit_study(study)
    fitted_quantities = last_years(fit.estimates)
    advice = give_advice(study, fit)
    _add_history(study, advice)
    results = results_of(stock, study, "run", advice.estimates)
    results.details, results.checks = advice.details, advice.checks
    results.facts |= advice.facts | {"fitted_quantities": fitted_quantities}
    results.warnings += [check.detail for check in advice.checks if check.outcome == "warning"]
    results.warnings += advice.warnings
    return results


def open_study(stock: Stock) -> Study:
    """Read a stock's inputs, after fitting any model whose tuning it borrows."""
    config = stock.config
    lender = config.estimator.borrowed_model() if config.estimator else None
    if config.estimator and lender not in (None, stock.model or BASE):
        other = stock.with_model(lender)
        if other.config.estimator is None or other.config.estimator.borrowed_model() not in (
            None,
            lender,
        ):
            raise InputError(f"{stock.place('estimator')}: '{lender}' has no weights of its own.")
        tuned = config.estimator.tuned_by(fit_study(read_study(other)))
        config = config.model_copy(update={"estimator": tuned})
    return read_study(stock, config)


def fit_study(study: Study) -> Fit:
    fit = converged(study.model.fit()) if study.model else Fit()
    fit.facts["year"] = study.context.year
    return fit


def converged(fit: Fit, subject: str = "The fit") -> Fit:
    if fit.failures:
        raise ConvergenceError(
            f"{subject} did not converge, so there is no advice.",
            *fit.failures,
            *filter(None, [fit.facts.get("remedy")]),
        )
    return fit


def give_advice(study: Study, fit: Fit) -> Fit:
    """A copy of the fit with the published figures, the limits and their apportionment added."""
    config, context = study.config, study.context
    advice = replace(
        fit,
        estimates=Estimates([*fit.estimates, *study.published]),
        details=dict(fit.details),
        checks=list(fit.checks),
        facts={"year": context.year} | fit.facts,
    )
    species = advise(advice, context, config.harvest, config.members)
    advice.facts |= {"species": fit.species, "members": species}
    shares = study.shares or model_shares(advice)
    if study.share_model:
        by_area = converged(study.share_model.fit(), "The apportionment's fit")
        by_area.facts["year"] = context.year
        shares = model_shares(by_area)
        if not shares:
            raise context.error("apportionment.estimator", "its survey needs two areas or more.")
        advice.checks += [replace(c, name=f"Apportionment: {c.name}") for c in by_area.checks]
        advice.details["apportionment_fits"] = by_area.details["index_fits"]
        rows = by_area.estimates.select("area_share")
        advice.estimates.extend(row._replace(source="apportionment") for row in rows)
    apportion(advice.estimates, shares, species, config.apportionment.whole_percents, context)
    return advice


def _add_history(study: Study, advice: Fit) -> None:
    catch, context = study.recorded_catch, study.context
    if catch is not None:
        history.add_catch(advice.estimates, catch)
        history.add_overfishing(advice.estimates, catch.where(catch["year"] < context.year))
        history.add_exploitation_rates(advice.estimates, context.year)
        dates = [date for date in catch.text("last_date") if date]
        as_of = study.config.catch_as_of or max(dates, default=None)
        advice.facts["catch_as_of"] = as_of and str(as_of)
        known = {name.casefold() for name in (*advice.species, *advice.facts["members"])}
        strangers = [name for name in catch.distinct("species") if name.casefold() not in known]
        if strangers and len(catch.distinct("species")) > 1:
            context.warn(
                f"{catch.file}: the catch of {listed(strangers)} counts as this stock's. "
                "Select species with `where` if it should not."
            )
    if study.subareas and study.config.subareas:
        weights = study.config.subareas.weights
        history.add_subarea_rates(advice.estimates, *study.subareas, weights, context)


def last_years(estimates: Estimates) -> dict[str, int]:
    """Each quantity's last year, or 0. These mark off the fit's rows from the advice's."""
    last: dict[str, int] = {}
    for row in estimates:
        last[row.quantity] = max(last.get(row.quantity, 0), row.year or 0)
    return last


def resolved(config: StockConfig) -> dict[str, object]:
    return config.model_dump(mode="json")


def results_of(stock: Stock, study: Study, kind: str, estimates: Estimates) -> Results:
    """Results with their provenance."""
    config, reader = study.config, study.context.reader
    loaded = {name: sys.modules[name].__version__ for name in _LIBRARIES if name in sys.modules}
    titles = {"estimator": config.estimator, "harvest": config.harvest}
    return Results(
        kind=kind,
        stock=stock.id,
        model=stock.model,
        config=resolved(stock.config),
        estimates=estimates,
        data=reader.data(),
        inputs=dict(reader.records),
        attachments=study.attachments,
        warnings=list(reader.warnings),
        labels=list(config.labels),
        facts={f"{name}_title": block.title for name, block in titles.items() if block},
        versions={"assess": VERSION, "python": platform.python_version()} | loaded,
    )
