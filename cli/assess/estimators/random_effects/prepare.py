"""Laying out a random-effects model's states and parameters for its series."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from assess.core import limits
from assess.core.errors import listed
from assess.core.estimable import Bounded
from assess.core.names import WHOLE
from assess.core.notices import About
from assess.core.words import index_name
from assess.estimators.fitting.parameters import LogNormal, Parameter, positive, within
from assess.estimators.random_effects.data import NONE, Observations, RandomEffectsData, Stratum
from assess.estimators.random_effects.series import Series, read_series, without_empty_strata
from assess.estimators.random_effects.settings import SURVEY, LogNormalPrior, RandomEffects
from assess.stock.data import StockData

# A value on the lower bound of these two is reported as zero.
PROCESS_ERROR = replace(positive("process_error_sd", 0.2, 1e-4, 20), on_lower="zero")
EXTRA_CV = replace(positive("extra_cv", 0.1, 1e-6, 10), on_lower="zero")
TWEEDIE_POWER = Parameter("tweedie_power", 1.4, 1.05, 1.99, False, on_lower="warn", on_upper="warn")
# How many times a fixed catchability may differ from the ratio of its index to the survey.
ODD_CATCHABILITY, WRONG_CATCHABILITY = 5.0, 50.0


class _Positions:
    """Gives each distinct parameter a position, in order of first use."""

    def __init__(self) -> None:
        self.parameters: list[Parameter] = []
        self._known: dict[tuple[str, ...], int] = {}

    def of(self, template: Parameter, **changes: Any) -> int:
        p = replace(template, **changes)
        key = (p.quantity, p.species, p.source, p.area)
        if key not in self._known:
            self._known[key] = len(self.parameters)
            self.parameters.append(p)
        return self._known[key]


def prepare(settings: RandomEffects, stock: StockData) -> RandomEffectsData:
    series, area_of = read_series(settings, stock)
    all_years = [year for each in series for year in (*each.rows["year"], *each.zero_years)]
    years = np.arange(settings.start_year or min(all_years), stock.year + 1)
    if len(years) > limits.MODEL_YEARS:
        problem = f"{years[0]} to {years[-1]} is over the limit of {limits.MODEL_YEARS} years."
        raise stock.error("assessment_year", problem)
    series = without_empty_strata(series, stock)
    strata = _grouped_strata(series, area_of)
    size = 1 + max(stratum.member for stratum in strata.values())
    if size > limits.LINKED_STRATA:
        problem = (
            f"indices link {size} strata; the limit is {limits.LINKED_STRATA}. Combine some strata "
            "with `pool`."
        )
        raise stock.error("estimator.indices", problem)

    positions = _Positions()
    template = PROCESS_ERROR
    if prior := settings.process_error_prior:  # which keeps an SD from zero
        template = replace(template, prior=_as_prior(prior), on_lower="warn")
    template = _bounded(template, settings.process_error_sd)
    process_error = np.full((1 + max(s.group for s in strata.values()), size), NONE)
    for stratum in strata.values():
        areas = {"shared": WHOLE, "by_area": stratum.area, "by_stratum": stratum.name}
        process_error[stratum.group, stratum.member] = positions.of(
            template, species=stratum.species, area=areas[settings.process_error]
        )
    levels = {(s.species, s.name): _typical(s) for s in series if s.source == SURVEY}
    parts = [_observations(each, strata, levels, size, positions, stock) for each in series]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    columns["year"] -= years[0]
    labels = [(e.source, e.species, e.name) for e in series for _ in range(len(e.rows))]
    data = RandomEffectsData(
        years=years,
        strata=list(strata.values()),
        process_error=process_error,
        observations=Observations(labels, **columns),
        parameters=positions.parameters,
        zeros_dropped=[(e.source, e.species, e.name, y) for e in series for y in e.zero_years],
        in_quadrature=settings.extra_cv_form == "quadrature",
        integrates=settings.intervals == "integrated",
    )
    _hold_unmeasured_process_error(data, series, stock)
    return data


def _grouped_strata(
    series: list[Series], area_of: dict[str, str]
) -> dict[tuple[str, str], Stratum]:
    """The strata, grouped so that each observation lies within one group."""
    linked = {(e.species, e.name): [(e.species, e.name)] for e in series if e.source == SURVEY}
    for each in series:
        first, *others = ((each.species, name) for name in each.strata)
        for other in others:
            if linked[other] is not linked[first]:
                linked[first] += linked[other]
                linked.update(dict.fromkeys(linked[other], linked[first]))
    groups: dict[tuple[str, str], int] = {}
    return {
        key: Stratum(
            *key, area_of[key[1]], groups.setdefault(group[0], len(groups)), group.index(key)
        )
        for key, group in linked.items()
    }


def _typical(series: Series) -> float:
    return float(np.median(series.rows["value"][series.rows["value"] > 0]))


def _observations(
    series: Series,
    strata: dict[tuple[str, str], Stratum],
    levels: dict[tuple[str, str], float],
    size: int,
    positions: _Positions,
    stock: StockData,
) -> dict[str, Any]:
    index, rows = series.settings, series.rows
    covered = [strata[series.species, name] for name in series.strata]
    owner = {"species": series.species, "source": series.source}
    catchability = extra_cv = power = NONE
    if series.source != SURVEY:
        areas = list(dict.fromkeys(stratum.area for stratum in covered))
        if index.is_by_area and len(areas) > 1:
            raise stock.error(
                f"estimator.indices.{series.source}.catchability",
                f"the rows of {rows.file} sum several areas ({listed(areas)}). Use `shared`.",
            )
        # Starting from the ratio of the two series lets an index be on any scale.
        ratio = _typical(series) / sum(levels[s.species, s.name] for s in covered)
        is_fixed = isinstance(index.catchability, float)
        q = index.catchability if isinstance(index.catchability, float) else ratio
        _check_catchability(series, ratio, stock)
        catchability = positions.of(
            _bounded(positive("catchability", q, q * 1e-12, q * 1e12), index.catchability),
            fixed=is_fixed,
            prior=index.catchability_prior and _as_prior(index.catchability_prior),
            area=areas[0] if index.is_by_area else WHOLE,
            **owner,
        )
    if index.extra_cv is True or isinstance(index.extra_cv, Bounded):
        extra_cv = positions.of(_bounded(EXTRA_CV, index.extra_cv), **owner)
    elif index.extra_cv:
        extra_cv = positions.of(EXTRA_CV, start=math.log(index.extra_cv), fixed=True, **owner)
    if index.zeros.method == "tweedie":
        power = positions.of(TWEEDIE_POWER, **owner)
    covers = np.isin(np.arange(size), [stratum.member for stratum in covered])
    same_for_all = {
        "group": covered[0].group,
        "weight": index.weight,
        "catchability": catchability,
        "extra_cv": extra_cv,
        "power": power,
    }
    return (
        {name: np.full(len(rows), value) for name, value in same_for_all.items()}
        | {name: rows[name] for name in ("year", "value", "cv")}
        | {"covers": np.tile(covers, (len(rows), 1))}
    )


def _check_catchability(series: Series, ratio: float, stock: StockData) -> None:
    """A stated catchability makes an index a measure of biomass, so it must suit the survey."""
    fixed, prior = series.settings.catchability, series.settings.catchability_prior
    if isinstance(fixed, float):
        name, q, stated, allowed = "catchability", fixed, "is fixed at", ODD_CATCHABILITY
    elif prior:
        name, q, stated = "catchability_prior", prior.median, "has a prior median of"
        allowed = max(ODD_CATCHABILITY, math.exp(3 * prior.log_sd))
    else:
        return
    key, gap = f"estimator.indices.{series.source}.{name}", max(q / ratio, ratio / q)
    found = (
        f"{index_name(series.source)} is about {ratio:.3g} times the survey's biomass for "
        f"{series.label}, but its catchability {stated} {q:g}."
    )
    remedy = "Check that value, and the units of both tables."
    if gap > WRONG_CATCHABILITY and not prior:
        raise stock.error(key, f"{found} {remedy}")
    if gap > allowed:
        subject = About(key, stock.place(key)).narrowed(series.species, series.name)
        stock.warn("odd-setting", subject, found, remedy)


def _hold_unmeasured_process_error(
    data: RandomEffectsData, series: list[Series], stock: StockData
) -> None:
    """Change is measured only by a series with two years. Without one, biomass is constant."""
    position = {(s.species, s.name): data.process_error[s.group, s.member] for s in data.strata}
    measured = {
        position[each.species, name]
        for each in series
        if len(each.informative_years) > 1
        for name in each.strata
    }
    for each in series:
        if each.source == SURVEY and len(each.informative_years) == 1:
            at, remedy = position[each.species, each.name], ""
            if at in measured:
                done = "Its process error comes from the other data that share it."
            elif data.parameters[at].prior:
                done = "Its process error comes from the prior."
            else:
                data.parameters[at] = replace(
                    data.parameters[at], start=data.parameters[at].lower, fixed=True
                )
                done = (
                    "Its biomass is fixed at that value, so its interval is too narrow in other "
                    "years."
                )
                remedy = (
                    "Combine it with another stratum using `pool`, or use `process_error: shared`."
                )
            found = f"there is only one survey value for {each.label}. {done}"
            stock.warn("one-survey", each.rows.about(each.label), found, remedy)


def _bounded(parameter: Parameter, setting: object) -> Parameter:
    return within(parameter, setting.bounds) if isinstance(setting, Bounded) else parameter


def _as_prior(prior: LogNormalPrior) -> LogNormal:
    return LogNormal(prior.median, prior.log_sd, is_median=True)
