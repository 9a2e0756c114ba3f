"""The yield ratio: the share of its ABC that the fishery has lately taken."""

from statistics import fmean
from typing import TypeVar

from assess.core.errors import year_spans
from assess.core.names import WHOLE
from assess.harvest.settings import HarvestSettings
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.stock.data import StockData

R = TypeVar("R", bound=HarvestSettings | None)


def with_yield_ratio(rule: R, stock: StockData, key: str = "harvest") -> R | HarvestSettings:
    """As if the ratio had been typed as `expected_catch_fraction`."""
    if isinstance(rule, MsyRule) and rule.tier3:
        return rule.model_copy(
            update={"tier3": with_yield_ratio(rule.tier3, stock, f"{key}.tier3")}
        )
    if not (isinstance(rule, Tier3) and rule.yield_ratio_years):
        return rule
    years = range(stock.year - rule.yield_ratio_years, stock.year)
    catches = stock.catch_of(WHOLE, years, "the yield ratio")
    limits = [stock.published.limit("abc", year) or 0 for year in years]
    if lacking := [year for year, abc in zip(years, limits, strict=True) if not abc]:
        problem = f"this needs the ABC of {year_spans(lacking)}. Add it to `specifications`."
        raise stock.error(f"{key}.yield_ratio_years", problem)
    ratio = fmean(catch / abc for catch, abc in zip(catches, limits, strict=True))
    if not ratio:
        problem = f"there was no catch in {year_spans(years)}. Give `expected_catch` instead."
        raise stock.error(f"{key}.yield_ratio_years", problem)
    capped = ", so the full maximum ABC is expected" if ratio > 1 else ""
    what = f"The yield ratio, the mean ratio of catch to ABC in {year_spans(years)}"
    stock.reader.note(f"{what}, is {ratio:.4f}{capped}.")
    return rule.model_copy(update={"expected_catch_fraction": min(ratio, 1.0)})
