"""Fitting growth and ageing error to the single fish that a config names."""

from functools import partial
from typing import Any, TypeVar

import numpy as np

from assess.core.units import CM_IN
from assess.estimators.age_structured.settings.biology import Growth, MaleGrowth
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.growth import curves, summaries
from assess.growth.fits import GrowthFit, ageing_sds
from assess.growth.samples import Fish
from assess.results.estimates import Estimates
from assess.stock.data import StockData
from assess.stock.shaping import read_table

G = TypeVar("G", Growth, MaleGrowth)


def with_fitted_curves(
    settings: AgeStructured, stock: StockData
) -> tuple[AgeStructured, Estimates]:
    """The settings as if the fitted values had been typed, and those values with their SEs."""
    growth, error, rows = settings.growth, settings.ageing_error, Estimates()
    unit = growth.length_unit if growth else None
    fish = partial(Fish, stock.reader, partial(read_table, stock.intake), unit, stock.year)
    if growth and growth.male and growth.male.specimens:
        male = _fitted(growth.male, fish("male_"), "growth.male", settings, stock, rows)
        growth = growth.model_copy(update={"male": male})
    if growth and growth.specimens:
        growth = _fitted(growth, fish("growth_"), "growth", settings, stock, rows)
    if growth and (growth.specimens or (growth.male and growth.male.specimens)):
        growth = growth.model_copy(update={"length_unit": unit or "cm"})
    if error and error.readings:
        line = curves.ageing_sd(summaries.agreement(fish().readings(error.readings)))
        youngest, oldest = ageing_sds(line, np.array(settings.ages), stock.reader).tolist()
        error = error.model_copy(update={"sd": (youngest, oldest)})
        line.record(rows, "readings")
        stock.reader.note(f"The readings give `ageing_error` {_in_words({'sd': error.sd})}.")
    return settings.model_copy(update={"growth": growth, "ageing_error": error}), rows


def _fitted(
    block: G, fish: Fish, key: str, settings: AgeStructured, stock: StockData, rows: Estimates
) -> G:
    """The curves are in cm, and the block is in its own unit. Keys that it states are kept."""
    assert block.specimens is not None
    fit = GrowthFit.of(fish, block.specimens, block.lengths, settings.ages)
    cm, source = CM_IN[fish.length_unit or "cm"], f"{fish.prefix}specimens"
    l_infinity, k, t0 = fit.growth.estimates.values()
    if settings.ages[0] <= t0:
        problem = f"these fish have no length until age {t0:.3g}. Start `ages` at an older age."
        raise stock.error(f"estimator.{key}.specimens", problem)
    keys: dict[str, Any] = {"l_infinity": l_infinity / cm, "k": k, "t0": t0}
    fit.growth.record(rows, source)
    if not block.length_cv:
        keys["length_cv"] = tuple(fit.length_cv.tolist())
        fit.length_sd.record(rows, source)
    if not (block.length_weight or settings.weight_at_age):
        if (weights := fit.weights()) is None:
            problem = "no aged fish has a weight. Add `length_weight`, or `weight_at_age`."
            raise stock.error(f"estimator.{key}", problem)
        a, b = (curve := curves.length_weight(weights)).estimates.values()
        keys["length_weight"] = (a * cm**b, b)
        curve.record(rows, source)
    stock.reader.note(f"{fit.lengths.fish.sum():,.0f} aged fish give `{key}` {_in_words(keys)}.")
    return block.model_copy(update=keys)


def _in_words(keys: dict[str, Any]) -> str:
    def shown(value: float | tuple[float, float]) -> str:
        return f"[{value[0]:.4g}, {value[1]:.4g}]" if isinstance(value, tuple) else f"{value:.4g}"

    return "{" + ", ".join(f"{key}: {shown(value)}" for key, value in keys.items()) + "}"
