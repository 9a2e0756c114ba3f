"""The OFL of a region that is not assessed: what the stock's OFL gains when its catch is added."""

from dataclasses import field, replace
from statistics import fmean, harmonic_mean

from assess.core.errors import suggest, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.harvest.advice import Advice
from assess.inputs.table import InputTable
from assess.results.fit import Fit
from assess.stock.catch_table import by_year
from assess.stock.data import StockData

ByMode = dict[str, dict[int, float]]


@frozen
class Region:
    name: str
    catch: ByMode
    combined_ofl: dict[int, float] = field(default_factory=dict)  # by advice year
    ofl: dict[int, float] = field(default_factory=dict)


def regional_catch(
    table: InputTable,
    fill_from: tuple[int, int] | None,
    combined_modes: dict[str, tuple[str, str]],
    stock: StockData,
) -> ByMode:
    """Catch by fishing mode in each year that the stock has a catch."""
    record = stock.require_catch("`added_region`")
    if len(record.species) > 1:
        raise stock.error("added_region", "this applies only to a stock of one species. Remove it.")
    years = list(record.by_year())
    modes = {mode: by_year(rows) for (mode,), rows in table.groups("gear").items()}
    for combined, parts in combined_modes.items():
        if absent := [name for name in (combined, *parts) if name not in modes]:
            problem = (
                f"'{absent[0]}' is not a fishing mode in {table.file}. {suggest(absent[0], modes)}"
            )
            raise stock.error("added_region.combined_modes", problem)
        _split(modes.pop(combined), modes[parts[0]], modes[parts[1]], stock)
    known = {year for catch in modes.values() for year in catch}
    if outside := known - set(years):
        found = f"we left out {year_spans(outside)}, because the stock has no catch in those years."
        stock.warn("unused-regional-catch", table.about(year_spans(outside)), found)
    if missing := set(years) - known:
        named = [year for year in known if fill_from and fill_from[0] <= year <= fill_from[1]]
        if not named:
            raise stock.error(
                "added_region.fill_from",
                f"there is no catch for {year_spans(missing)}. Give a range of years with catch, "
                "whose mean will fill them.",
            )
        found = f"the catch in {year_spans(missing)} was set to the mean of {year_spans(named)}."
        stock.warn("filled-years", table.about(year_spans(missing)), found)
        for catch in modes.values():
            catch |= dict.fromkeys(missing, fmean(catch.get(year, 0) for year in named))
    return {mode: {year: catch.get(year, 0) for year in years} for mode, catch in modes.items()}


def _split(
    combined: dict[int, float], first: dict[int, float], second: dict[int, float], stock: StockData
) -> None:
    """Divide a combined mode by the harmonic mean of the first mode's share in other years."""
    both = [y for y in first.keys() & second.keys() - combined.keys() if first[y] + second[y]]
    if not both:
        raise stock.error(
            "added_region.combined_modes",
            "no year has catch from both modes, so the combined catch cannot be divided between "
            "them.",
        )
    share = harmonic_mean([first[year] / (first[year] + second[year]) for year in both])
    for year, amount in combined.items():
        first[year] = first.get(year, 0) + share * amount
        second[year] = second.get(year, 0) + (1 - share) * amount


def widened(stock: StockData, fit: Fit, region: Region) -> StockData | None:
    """The stock with the region's catch, or None where that could not raise its scale."""
    if not fit.scale_is_free:
        found = (
            f"There is no OFL for {region.name}, because added catch can raise the estimated size "
            "of the stock only if every catchability is freely estimated."
        )
        remedy = "Use `catchability: {estimate: true}`."
        stock.warn("no-regional-ofl", about(region.name), found, remedy)
        return None
    assert stock.catch is not None
    totals = {
        year: sum(catch[year] for catch in region.catch.values()) for year in stock.catch.by_year()
    }
    return replace(stock, catch=stock.catch.with_added(totals))


def with_ofl(region: Region, alone: Advice, combined: Advice, stock: StockData) -> Region:
    combined_ofl, ofl = {}, {}
    for year in stock.advice_years:
        combined_ofl[year] = combined.by_species[WHOLE].limits[year].ofl.estimate
        gain = combined_ofl[year] - alone.by_species[WHOLE].limits[year].ofl.estimate
        if gain > 0:
            ofl[year] = gain
        else:
            found = (
                f"There is no {year} OFL for {region.name}, because adding its catch does not "
                "raise the stock's OFL."
            )
            stock.warn("no-regional-ofl", about(region.name, year), found)
    return replace(region, combined_ofl=combined_ofl, ofl=ofl)
