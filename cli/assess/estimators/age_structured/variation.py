"""How a parameter varies in time. Every way is a linear model of its log, or of its value."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, year_spans
from assess.core.notices import about
from assess.core.varying import Covariates, Deviations
from assess.estimators.age_structured.data import Variation, Yearly
from assess.estimators.age_structured.model_years import within_years
from assess.estimators.age_structured.processes import as_effects
from assess.estimators.age_structured.settings.named import Named, Stated
from assess.estimators.fitting.parameters import Parameter
from assess.inputs.table import YEAR, Column, InputTable, Layout
from assess.stock.data import StockData

FARTHEST = 10.0  # that an effect can move a log
OUTLYING = 30  # times the usual distance from a covariate's median
OFF_CENTER = 20  # SDs, from zero to a covariate's mean


def variation_of(
    name: Named, stated: Stated, own: Ints, years: Ints, stock: StockData
) -> Variation | None:
    """`own` are the years in which it affects the fit, among the model's `years`."""
    setting, ways = stated.setting, list(_changes(name, stated, own, years, stock))
    if setting.covariates:
        ways += _covariates(name, setting.covariates, own, years, stock)
    if setting.deviations and len(own):
        ways.append(_deviations(name, setting.deviations, own, years))
    if setting.random_walk and len(own) > 1:
        ways.append(_random_walk(name, setting.random_walk, own, years))
    if not ways:
        return None
    return Variation(
        [effect for way in ways for effect in way.effects],
        np.hstack([way.design for way in ways]),
        np.hstack([way.is_added for way in ways]),
        [each for way in ways for each in way.yearly],
    )


def _effect(name: Named, kind: str, of: object) -> Parameter:
    """The log of a factor, which starts at one."""
    source = "_".join(filter(None, (name.source, str(of))))
    quantity = f"{name.quantity}_{kind}"
    return Parameter(quantity, 0.0, -FARTHEST, FARTHEST, source=source)


def _unpenalized(effect: Parameter, column: Floats) -> Variation:
    return Variation([effect], column[:, None], np.array([False]), [])


def _changes(
    name: Named, stated: Stated, own: Ints, years: Ints, stock: StockData
) -> Iterator[Variation]:
    """From each year on, a factor of the first period's value."""
    starts = sorted(set(stated.setting.changes_in or ()))
    for start, end in zip(starts, [*starts[1:], years[-1] + 1], strict=False):
        if ((own >= start) & (own < end)).any() and start > own[0]:
            is_within = (years >= start) & (years < end)
            yield _unpenalized(_effect(name, "change", start), is_within.astype(float))
        else:
            found = f"The change of {start} has no effect, as no data are fitted on one side of it."
            subject = about(*name, start)._replace(place=stock.place(f"{stated.key}.changes_in"))
            stock.warn("unused-setting", subject, found, "Remove that year.")


def _yearly(name: Named, way: Deviations, own: Ints, design: Floats, terms: Floats) -> Variation:
    """An effect for each of its `own` years."""
    is_added = way.scale == "natural"
    effect = Parameter(name.quantity, 0.0, -FARTHEST, FARTHEST, not is_added, source=name.source)
    effects = as_effects([replace(effect, element=str(year)) for year in own], own, way)
    yearly = Yearly(name, way, effects, terms)
    return Variation(effects, design, np.full(len(effects), is_added), [yearly])


def _deviations(name: Named, way: Deviations, own: Ints, years: Ints) -> Variation:
    """Σ d² / (2 sd²). A correlation runs on through the years that have no data."""
    own = np.arange(own[0], own[-1] + 1) if way.correlation else own
    design = (years[:, None] == own).astype(float)
    return _yearly(name.of("deviation"), way, own, design, np.eye(len(own)))


def _random_walk(name: Named, way: Deviations, own: Ints, years: Ints) -> Variation:
    """Σ (d[t] − d[s])² / (2 sd² (t − s)), from d = 0. It is linear in the years between."""
    levels = np.eye(len(own))[:, 1:]  # [own year, effect]
    design = np.column_stack([np.interp(years, own, column) for column in levels.T])
    steps = np.diff(levels, axis=0) / np.sqrt(np.diff(own))[:, None]
    return _yearly(name.of("walk"), way, own[1:], design, steps)


def _covariates(
    name: Named, settings: Covariates, own: Ints, years: Ints, stock: StockData
) -> Iterator[Variation]:
    """β x[t]. A year that does not affect the fit, and has no x, is given the mean."""
    columns = {each: Column(each.casefold(), "signed", blank=True) for each in settings.names}
    layout = Layout((YEAR, *columns.values()), key=("year",))
    key = "_".join(filter(None, (name.source, name.quantity, "covariates")))
    headings = {column.name: heading for heading, column in columns.items()} | settings.data.columns
    source = settings.data.model_copy(update={"columns": headings})
    table = within_years(stock.read(key, source, layout), years)
    for covariate, column in columns.items():
        x = np.full(len(years), np.nan)
        x[table["year"] - years[0]] = table[column.name]
        fitted = x[own - years[0]]
        _check_covariate(table, covariate, own, fitted, stock)
        reach = FARTHEST / fitted.std()
        effect = _effect(name, "effect", "" if covariate == "value" else covariate)
        effect = replace(effect, log=False, lower=-reach, upper=reach)
        yield _unpenalized(effect, np.where(np.isnan(x), fitted.mean(), x))


def _check_covariate(table: InputTable, name: str, own: Ints, x: Floats, stock: StockData) -> None:
    if np.isnan(x).any():
        raise InputError(
            f"{table.file}: there is no {name} for {year_spans(own[np.isnan(x)])}, which the "
            "model needs. Add it."
        )
    if not len(x) or np.ptp(x) == 0:
        raise InputError(
            f"{table.file}: {name} is the same in every year that is fitted, so it can have no "
            "effect. Check it, or remove it from the config."
        )
    distance = np.abs(x - np.median(x))
    usual = np.median(distance[distance > 0])
    if (is_odd := distance > OUTLYING * usual).any():
        spans = year_spans(own[is_odd])
        found = f"the {name} of {spans} is far from that of the other years."
        remedy = (
            "Check that it has the same unit as the other years, and is not a code for a missing "
            "value."
        )
        stock.warn("odd-value", table.about(name, spans), found, remedy)
    elif abs(x.mean()) > OFF_CENTER * x.std():
        found = (
            f"{name} is always far from zero, but the parameter's base value refers to a "
            "covariate of zero."
        )
        stock.warn("odd-value", table.about(name), found, "Subtract its mean.")
