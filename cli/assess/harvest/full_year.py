"""Estimating the whole of the assessment year's catch from the part that is in."""

from statistics import fmean

import numpy as np

from assess.core.errors import year_spans
from assess.core.results import Estimates
from assess.harvest.history import specified
from assess.inputs.catch import by_year
from assess.inputs.context import Context
from assess.inputs.table import InputTable

_KEY = "full_year_catch"


def estimate_full_year(
    method: str, count: int, partial: InputTable | None, published: Estimates, context: Context
) -> float:
    """`partial` is earlier years' catch by the same date; dated records can stand in for it."""
    catch, year = context.require_catch(f"`{_KEY}`"), context.year
    if partial is None and "to_date" not in catch:
        raise context.error(_KEY, "the catch records have no dates. Add `partial_catch`.")
    full = by_year(catch)
    part = by_year(catch, "to_date") if partial is None else by_year(partial)
    years = range(year - count, year)
    if missing := [y for y in (*years, year) if y not in full or (y < year and y not in part)]:
        raise context.error(_KEY, f"catch is missing for {year_spans(missing)}. Add it.")
    if over := [y for y in years if part[y] > full[y] * (1 + 1e-9)]:
        raise context.error(_KEY, f"the partial catch is above the full one in {year_spans(over)}.")
    if method == "remainder":
        return full[year] + fmean(full[y] - part[y] for y in years)
    if method == "ratio":
        if not all(part[y] for y in years):
            raise context.error(_KEY, "a partial catch is zero. Use `method: remainder`.")
        return full[year] * fmean(full[y] / part[y] for y in years)
    abc = {y: limit for y in (*years, year) if (limit := specified(published, "abc", y))}
    if unusable := [y for y in (*years, year) if y not in abc or (y < year and abc[y] <= part[y])]:
        problem = (
            f"`specifications` gives no ABC above the partial catch in {year_spans(unusable)}."
        )
        raise context.error(_KEY, problem)
    share = fmean((full[y] - part[y]) / (abc[y] - part[y]) for y in years)
    return full[year] + share * max(abc[year] - full[year], 0)


def with_full_year(catch: InputTable, amount: float, context: Context) -> InputTable:
    """The catch with the assessment year's rows scaled up to the amount."""
    rows = catch["year"] == context.year
    so_far = catch["catch"][rows].sum()
    if amount < so_far * (1 - 1e-9):
        problem = (
            f"{amount:,g} is below the {so_far:,g} already caught in {context.year}. Raise it."
        )
        raise context.error(_KEY, problem)
    if so_far:
        return catch.with_columns(catch=catch["catch"] * np.where(rows, amount / so_far, 1))
    if len(catch.distinct("species")) > 1:
        raise context.error(_KEY, f"there is no catch in {context.year} to split it by species.")
    return with_added_catch(catch, {context.year: amount})


def with_added_catch(catch: InputTable, amounts: dict[int, float]) -> InputTable:
    """The catch of a single species with more rows."""
    count = len(catch)
    longer = catch.where(np.append(np.arange(count), np.zeros(len(amounts), dtype=np.intp)))
    for name, values in (
        ("year", list(amounts)),
        ("catch", list(amounts.values())),
        ("unknown", 0),
    ):
        longer[name][count:] = values
    return longer
