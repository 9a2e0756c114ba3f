"""A parameter that may be another's, or may vary in time.

x[t] = x₀ exp(its variation in year t), where x₀ is its own, or else another's x[t] × times + plus

Variation on the natural scale is added to that.
"""

from collections.abc import Iterator
from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import processes
from assess.estimators.age_structured.data import AgeData, Yearly
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.fitting.parameters import LogNormal, Parameter, estimable
from assess.numerics.autodiff import sparse

FIRST_SIGMA = 0.2


def varies(data: AgeData, name: Named) -> bool:
    if (use := data.varying.get(name)) is None:
        return False
    lender = use.stated.lender(name)
    return bool(use.variation or (lender and varies(data, lender)))


def is_reported_by_year(name: Named) -> bool:
    """A selectivity's parameters are not, since its curves are."""
    return not name.quantity.startswith("selectivity_")


def parameters(data: AgeData, own: list[Parameter]) -> list[Parameter]:
    """Those of a model in which each of `own` is shared and varies as the config says."""
    kept, added = [], []
    for p in own:
        name = Named(p.quantity, p.source)
        if (use := data.varying.get(name)) is None:
            kept.append(p)
            continue
        setting = use.stated.setting
        if setting.times:
            added.append(
                estimable(f"{p.quantity}_ratio", setting.times, 1, (1e-3, 1e3), source=p.source)
            )
        if use.variation:
            added += use.variation.effects
            for each in use.variation.yearly:
                added += processes.parameters(each.name, each.settings, FIRST_SIGMA)
            p = replace(p, reported_as=f"base_{p.quantity}") if is_reported_by_year(name) else p
        if setting.yearly_prior:  # one that varies has it among `penalties`
            repeats = 0 if use.variation else len(use.years)
            p = replace(p, prior=LogNormal.of(setting.yearly_prior, repeats))
        if not setting.same_as:
            kept.append(p)
    return kept + added


def value(data: AgeData, symbols: Symbols, name: Named) -> Symbolic:
    """One value, or a column of the model's years if it varies."""
    if (use := data.varying.get(name)) is None:
        return symbols.natural(*name)
    if lender := use.stated.lender(name):
        base, setting = value(data, symbols, lender), use.stated.setting
        if setting.times:
            base = base * symbols.natural(f"{name.quantity}_ratio", name.source)
        base = base + (setting.plus or 0)
    else:
        base = symbols.natural(*name)
    if use.variation is None:
        return base
    design, is_added = use.variation.design, use.variation.is_added
    effects = symbols.of(use.variation.effects)
    varied = base * casadi.exp(sparse(design * ~is_added) @ effects)
    return varied + sparse(design * is_added) @ effects if is_added.any() else varied


def in_years(values: Symbolic, years: list[int]) -> Symbolic:
    """Some rows of a matrix, unless it has one row for all years."""
    return values[years, :] if values.shape[0] > 1 else values


def penalties(data: AgeData, symbols: Symbols) -> Iterator[tuple[str, Symbolic]]:
    """Each with its component of the likelihood."""
    for name, use in data.varying.items():
        setting, variation = use.stated.setting, use.variation
        for each in variation.yearly if variation else ():
            yield _component(name, use.stated.fleet), _density(each, symbols)
        if setting.yearly_prior and (variation or setting.same_as):  # or else the parameter has it
            prior = LogNormal.of(setting.yearly_prior)
            logs = casadi.log(in_years(value(data, symbols, name), use.years.tolist()))
            errors = (logs - prior.log_median) * np.ones(len(use.years))
            owner = f"[{name.source}]" if name.source else ""
            yield f"prior_{name.quantity}{owner}", prior.precision * casadi.sumsqr(errors) / 2


def _density(own: Yearly, symbols: Symbols) -> Term:
    normal = processes.distribution(own.name, own.settings, symbols)
    term = processes.density(sparse(own.terms) @ symbols.of(own.effects), normal, own.settings)
    if not own.settings.integrate:
        return term
    return term._replace(nll=term.nll - np.log(own.terms.diagonal()).sum())  # of a longer step's SD


def with_yearly_prior_cv(data: AgeData, name: Named, cv: float) -> AgeData:
    use = data.varying[name]
    prior = use.stated.setting.yearly_prior
    assert prior is not None
    changed = {"yearly_prior": prior.model_copy(update={"cv": cv})}
    stated = use.stated._replace(setting=use.stated.setting.model_copy(update=changed))
    return replace(data, varying=data.varying | {name: replace(use, stated=stated)})


def _component(name: Named, fleet: str) -> str:
    if not fleet:
        return "natural_mortality_deviations"
    return (
        f"{fleet}_{'catchability_deviations' if name.quantity == 'catchability' else 'selectivity'}"
    )


def penalty_weights(data: AgeData) -> dict[str, float]:
    weights: dict[str, float] = {}
    for name, use in data.varying.items():
        setting, owner = use.stated.setting, " ".join(filter(None, reversed(name)))
        for kind, each in (("deviations", setting.deviations), ("walk", setting.random_walk)):
            if each and not each.integrate:
                unit = " in years" if each.scale == "natural" else ""
                weights[f"{owner} {kind}{unit}"] = each.fixed_sd**-2
        if setting.yearly_prior:
            weights[f"{owner} yearly prior"] = setting.yearly_prior.cv**-2
    return weights


def derived(data: AgeData, symbols: Symbols) -> dict[Named, Symbolic]:
    """The values to report that are no parameters themselves."""
    found = {}
    for name, use in data.varying.items():
        setting, is_yearly = use.stated.setting, varies(data, name)
        if is_reported_by_year(name):
            is_wanted = is_yearly or bool(setting.same_as)
        else:
            is_wanted = not is_yearly and bool(setting.times or setting.plus)
        if is_wanted:
            found[name] = value(data, symbols, name)
    return found
