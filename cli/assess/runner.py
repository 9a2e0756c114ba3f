"""A run: config → inputs → estimator → harvest rule → results."""

import platform
import sys
from dataclasses import replace

from assess.config.load import Stock, digest_of
from assess.core.errors import ConvergenceError, InputError, listed
from assess.core.fit import Fit
from assess.core.results import Estimates, Results
from assess.core.version import VERSION, code_digest
from assess.estimators.likelihood_model import LikelihoodModel
from assess.harvest import history
from assess.harvest.advice import advise
from assess.harvest.apportionment import apportion, model_shares
from assess.harvest.full_year import with_added_catch
from assess.storage.kept_fit import keep_fit
from assess.study import Study, read_study

_LIBRARIES = ("numpy", "scipy", "casadi", "pydantic")


def run_stock(stock: Stock) -> Results:
    study = open_study(stock)
    fit = fit_study(study)
    advice = full_advice(study, fit)
    results = results_of(stock, study, "run", advice.estimates)
    results.details, results.checks = advice.details, advice.checks
    results.facts |= advice.facts
    results.warnings += [check.detail for check in advice.checks if check.outcome == "warning"]
    results.warnings += advice.warnings
    keep_fit(fit, results)
    return results


def open_study(stock: Stock) -> Study:
    """Read a stock's inputs, after fitting any model whose tuning it borrows."""
    if stock.lender is None or stock.config.estimator is None:
        return read_study(stock)
    other = stock.with_model(stock.lender)
    if other.lender or other.config.estimator is None:
        raise InputError(f"{stock.place('estimator')}: '{stock.lender}' has no weights of its own.")
    theirs = read_study(other)
    tuned = stock.config.estimator.tuned_by(fit_study(theirs))
    study = read_study(stock, stock.config.model_copy(update={"estimator": tuned}))
    records = study.context.reader.records
    for key, record in theirs.context.reader.records.items():
        if record not in records.values():  # this result depends on that file too
            records[f"{stock.lender}_{key}"] = record
    return study


def fit_study(study: Study) -> Fit:
    fit = converged(study.model.fit()) if study.model else Fit()
    fit.facts.setdefault("year", study.context.year)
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
    """A copy of the fit with the published figures and the limits added."""
    advice = replace(
        fit,
        estimates=Estimates([*fit.estimates, *study.published]),
        details=dict(fit.details),
        checks=list(fit.checks),
        warnings=list(fit.warnings),
        facts={"year": study.context.year} | fit.facts,
    )
    members = advise(advice, study.context, study.config.harvest, study.config.members)
    advice.facts |= {"species": fit.species, "members": members}
    return advice


def full_advice(study: Study, fit: Fit) -> Fit:
    """As `give_advice`, with the apportionment, the history and any added region."""
    advice = give_advice(study, fit)
    _apportion(study, advice)
    _add_history(study, advice)
    if study.added_catch:
        _add_region(study, fit, advice)
    return advice


def _apportion(study: Study, advice: Fit) -> None:
    context = study.context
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
    whole_percents = study.config.apportionment.whole_percents
    apportion(advice.estimates, shares, advice.facts["members"], whole_percents, context)


def _add_history(study: Study, advice: Fit) -> None:
    catch, context, estimates = study.recorded_catch, study.context, advice.estimates
    if catch is not None:
        history.add_catch(estimates, catch)
        history.add_overfishing(estimates, catch.where(catch["year"] < context.year))
        history.add_exploitation_rates(estimates, context.year)
        if len(advice.species) > 1 and not study.config.species_limits:
            history.add_limits_alone(estimates, context.year)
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
        history.add_subarea_rates(
            estimates, *study.subareas, study.config.subareas.weights, context
        )


def _add_region(study: Study, fit: Fit, advice: Fit) -> None:
    """Refit from the base fit with a region's catch added, and give it the gain in OFL."""
    assert study.config.added_region and study.config.estimator and study.added_catch
    name, context = study.config.added_region.name, study.context
    advice.details["added_catch"] = [
        {"year": year, "gear": mode, "catch": amount}
        for mode, catch in study.added_catch.items()
        for year, amount in catch.items()
    ]
    if not fit.facts["scale_is_free"]:
        advice.warnings.append(
            f"There is no OFL for {name}: added catch can raise the stock's scale only where "
            "every catchability is free. Use `catchability: {estimate: true}`."
        )
        return
    by_mode = study.added_catch.values()
    totals = {year: sum(catch[year] for catch in by_mode) for year in next(iter(by_mode))}
    wider = replace(context, catch=with_added_catch(context.require_catch("it"), totals))
    model = study.config.estimator.tuned_by(fit).prepare(wider)
    assert isinstance(model, LikelihoodModel)
    refit = converged(model.fit(start=fit.optimum), f"The fit with the catch of {name}")
    combined = give_advice(replace(study, context=wider), refit).estimates
    for year in (context.year + 1, context.year + 2):
        ofl = combined.value("ofl", year=year)
        advice.estimates.add("ofl", ofl, scenario="added_region", year=year)
        if (gain := ofl - advice.estimates.value("ofl", year=year)) > 0:
            advice.estimates.add("added_ofl", gain, area=name, year=year)
        else:
            advice.warnings.append(f"There is no {year} OFL for {name}: its catch lowers the OFL.")


def results_of(stock: Stock, study: Study, kind: str, estimates: Estimates) -> Results:
    """Results with their provenance."""
    config, reader = study.config, study.context.reader
    loaded = {name: sys.modules[name].__version__ for name in _LIBRARIES if name in sys.modules}
    model_settings = stock.resolved(report=False)
    titles = {"estimator": config.estimator, "harvest": config.harvest}
    return Results(
        kind=kind,
        stock=stock.id,
        model=stock.model,
        config=stock.resolved(),
        estimates=estimates,
        data=reader.data(),
        inputs=dict(reader.records),
        attachments=dict(study.attachments),
        warnings=list(reader.warnings),
        labels=study.labels,
        facts={f"{name}_title": block.title for name, block in titles.items() if block}
        | {
            "stated_settings": stock.config.model_dump(
                mode="json", include={*titles, "apportionment"}, exclude_unset=True
            ),
            "signature": digest_of(
                model_settings,
                {key: record.sha256 for key, record in reader.records.items() if record.format},
            ),
            "alternatives_signature": stock.signature(),
        },
        versions={"assess": VERSION, "code": code_digest(), "python": platform.python_version()}
        | loaded,
    )
