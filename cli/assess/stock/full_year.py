"""The assessment year's total catch, from the part that has been recorded so far."""

from dataclasses import replace
from statistics import fmean

import numpy as np

from assess.core.errors import year_spans
from assess.core.notices import about
from assess.stock.catch_record import CatchRecord
from assess.stock.catch_table import by_year, read_catch
from assess.stock.intake import Intake
from assess.stock.outliers import JUMP
from assess.stock.published import Published
from assess.stock.settings import FullYearCatch

_KEY = "full_year_catch"


def with_full_year(
    catch: CatchRecord, settings: FullYearCatch, published: Published, intake: Intake
) -> CatchRecord:
    """The record with the assessment year's rows scaled up to the full amount."""
    amount = settings.amount
    if amount is None:
        amount = _estimate(catch, settings, published, intake)
    table = catch.recorded
    rows = table["year"] == intake.year
    so_far = table["catch"][rows].sum()
    if catch.is_from_fit and amount < so_far / JUMP:
        found = (
            f"The full year's catch is a small fraction of the catch in the model run, {so_far:,g}."
        )
        intake.reader.warn("small-full-year", about(intake.year), found, f"Check `{_KEY}`.")
    if amount < so_far * (1 - 1e-9) and not catch.is_from_fit:
        problem = f"{amount:,g} is below the {so_far:,g} already caught in {intake.year}. Raise it."
        raise intake.error(_KEY, problem)
    if amount > so_far * (1 + 1e-9) and (_is_over(catch, intake.year) or catch.runs_on_into):
        found = (
            f"the catch of {intake.year} is raised from {so_far:,g} to {amount:,g}, although the "
            "records continue past that year."
        )
        remedy = f"If that year's catch is complete, remove `{_KEY}`."
        intake.reader.warn("raised-whole-year", table.about(intake.year), found, remedy)
    largest = max(by_year(table).values(), default=0)
    if 0 < JUMP * largest < amount:
        found = (
            f"The full year's catch is assumed to be {amount:,.10g} for {intake.year}, but no "
            f"year's recorded catch is above {largest:,.6g}."
        )
        intake.reader.warn("large-full-year", about(intake.year), found, f"Check `{_KEY}`.")
    catch = replace(catch, full_year=amount)
    if so_far:
        raised = table["catch"] * np.where(rows, amount / so_far, 1)
        return replace(catch, modelled=table.with_columns(catch=raised))
    if len(catch.species) > 1 or not len(table):
        raise intake.error(_KEY, f"there is no catch in {intake.year} to raise. Add its rows.")
    return catch.with_added({intake.year: amount})


def _is_over(catch: CatchRecord, year: int) -> bool:
    return catch.as_of is not None and catch.as_of.timetuple()[:3] >= (year, 12, 31)


def _estimate(
    catch: CatchRecord, settings: FullYearCatch, published: Published, intake: Intake
) -> float:
    years, full = range(intake.year - settings.years, intake.year), by_year(catch.recorded)
    part = _partial_catch(catch, settings, years, intake)
    missing = [year for year in (*years, intake.year) if year not in full]
    if missing := missing + [year for year in years if year not in part]:
        raise intake.error(_KEY, f"catch is missing for {year_spans(missing)}. Add it.")
    if over := [year for year in years if part[year] > full[year] * (1 + 1e-9)]:
        raise intake.error(
            _KEY, f"the partial catch is above the full year's catch in {year_spans(over)}."
        )
    so_far = full[intake.year]
    if _is_over(catch, intake.year):
        return so_far
    if settings.method == "remainder":
        return so_far + fmean(full[year] - part[year] for year in years)
    if settings.method == "ratio":
        if not all(part[year] for year in years):
            raise intake.error(_KEY, "a partial catch is zero. Use `method: remainder`.")
        return so_far * fmean(full[year] / part[year] for year in years)

    abc = {year: published.limit("abc", year) or 0 for year in (*years, intake.year)}
    if unusable := [year for year in abc if abc[year] <= (part[year] if year in years else 0)]:
        problem = (
            f"`specifications` gives no ABC above the partial catch in {year_spans(unusable)}."
        )
        raise intake.error(_KEY, problem)
    share = fmean((full[year] - part[year]) / (abc[year] - part[year]) for year in years)
    return so_far + share * max(abc[intake.year] - so_far, 0)


def _partial_catch(
    catch: CatchRecord, settings: FullYearCatch, years: range, intake: Intake
) -> dict[int, float]:
    """Earlier years' catch by the day up to which this year's is known."""
    if settings.partial_catch:
        return by_year(read_catch(intake, "partial_catch", settings.partial_catch))
    table = catch.recorded
    if "to_date" not in table:
        raise intake.error(_KEY, "the catch records have no dates. Add `partial_catch`.")
    undated = np.isin(table["year"], years) & (table["last_date"] == "") & (table["catch"] > 0)
    if undated.any():
        problem = f"some catch of {table.years_of(undated)} has no date. Add `partial_catch`."
        raise intake.error(_KEY, problem)
    return by_year(table, "to_date")
