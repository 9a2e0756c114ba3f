"""Each fishery's catch, which is divided from the stock's by gear, and its precision."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed, suggest, year_spans
from assess.core.names import spelling
from assess.core.notices import about
from assess.estimators.age_structured.data import FisheryData
from assess.estimators.age_structured.model_years import within_years
from assess.estimators.age_structured.periods import as_periods, years_by_period
from assess.estimators.age_structured.settings.fleets import CatchCv
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.table import YEAR, Column, InputTable, Layout
from assess.stock.data import StockData

USUAL_CVS = (0.001, 1.0)
_CVS = Layout((YEAR, Column("cv", "cv", ("catch_cv",), blank=True)), key=("year",))


def fishery_data(
    settings: AgeStructured, name: str, years: Ints, catch: Floats, weight: Floats, stock: StockData
) -> FisheryData:
    own = settings.every_fishery[name]
    if own.catch_cv:
        variances = np.log1p(_cvs(own.catch_cv, name, years, catch, stock) ** 2)
        bias = own.catch_cv.bias_correction * variances / 2
        return FisheryData(catch, 1 / (2 * variances), weight, bias, has_cv=True)
    periods = as_periods(own.catch_weight, years, f"{settings.fleet_key(name)}.catch_weight", stock)
    spans = years_by_period(periods, years)
    weights = np.concatenate([np.full(len(span), periods[start]) for start, span in spans.items()])
    return FisheryData(catch, weights, weight, np.zeros(len(years)))


def _cvs(settings: CatchCv, name: str, years: Ints, catch: Floats, stock: StockData) -> Floats:
    """[year]. A year with no catch needs none."""
    if settings.data is None:
        return np.full(len(years), settings.value)
    table = within_years(stock.read(f"{name}_catch_cv", settings.data, _CVS), years)
    is_fished = catch[table["year"] - years[0]] > 0
    table.refuse(is_fished & ~(table["cv"] > 1e-6), "this year has catch, so give it a cv above 0.")
    if missing := set(years[catch > 0]) - set(table["year"]):
        raise InputError(
            f"{table.file}: there is no cv for {year_spans(missing)}, when {name} has catch. "
            "Add it."
        )
    if (is_odd := is_fished & ((table["cv"] < USUAL_CVS[0]) | (table["cv"] > USUAL_CVS[1]))).any():
        spans = table.years_of(is_odd)
        found = f"the catch of {spans} has a CV outside {USUAL_CVS[0]:g} to {USUAL_CVS[1]:g}."
        stock.warn("odd-value", table.about(spans), found, "Write a fraction, such as 0.1.")
    cvs = np.ones(len(years))
    cvs[table["year"][is_fished] - years[0]] = table["cv"][is_fished]
    return cvs


def catch_by_fishery(
    settings: AgeStructured, years: Ints, catch: Floats, stock: StockData
) -> dict[str, Floats]:
    """[year]. Catch that was added to the records, as to fill a year, is divided as they are."""
    fisheries = settings.every_fishery
    if len(fisheries) == 1 and not any(each.gears for each in fisheries.values()):
        return dict.fromkeys(fisheries, catch)
    records = stock.require_catch("the age-structured model").recorded
    is_fitted = (records["year"] >= years[0]) & (records["year"] <= years[-1])
    owners = _owners(settings, records, is_fitted & (records["catch"] > 0), stock)
    amounts = np.zeros((len(fisheries), len(years)))
    for position, name in enumerate(fisheries):
        own = is_fitted & (owners == name)
        np.add.at(amounts[position], records["year"][own] - years[0], records["catch"][own])
        if not amounts[position].any() and not stock.reader.is_of_refit:
            problem = (
                f"it has no catch from {years[0]} to {years[-1]}. Remove it, or check `gears`."
            )
            raise stock.error(settings.fleet_key(name), problem)

    recorded = np.flatnonzero(amounts.any(axis=0))
    latest = recorded[(np.searchsorted(recorded, np.arange(len(years)), "right") - 1).clip(0)]
    if len(unrecorded := years[(catch > 0) & ~amounts.any(axis=0)]):
        stock.reader.note(
            f"{records.file}: no gear has catch in {year_spans(unrecorded)}, so that catch is "
            "divided among the fisheries in the proportions of the last recorded year."
        )
    shares = amounts[:, latest] / amounts[:, latest].sum(axis=0)
    return dict(zip(fisheries, shares * catch, strict=True))


def _owners(
    settings: AgeStructured, records: InputTable, counts: np.ndarray, stock: StockData
) -> np.ndarray:
    """Each record's fishery. `counts` marks the records that must have one."""
    if "gear" not in records:
        raise InputError(
            f"{records.file}: there is no column of gears, by which to divide the catch among "
            f"{listed(settings.every_fishery)}. Add one, or name its heading in the config, as in "
            "`catch: {file: ..., columns: {gear: fleet}}`."
        )
    known = {spelling(gear): gear for gear in records.distinct("gear") if gear}
    owner: dict[str, str] = {}
    for name, fishery in settings.every_fishery.items():
        key = settings.fleet_key(name)
        gears = [known.get(spelling(gear)) for gear in fishery.gears or [name]]
        for gear, typed in zip(gears, fishery.gears or [name], strict=True):
            absent = f"the catch has no gear '{typed}'. {suggest(typed, known.values())}"
            if not any(gears):
                raise stock.error(key, f"{absent} List this fishery's `gears`.")
            if gear is None:
                subject = about(name, typed)._replace(place=stock.place(f"{key}.gears"))
                stock.warn(
                    "absent-name",
                    subject,
                    f"the catch has no gear '{typed}'.",
                    "Check its spelling.",
                )
            elif owner.setdefault(gear, name) != name:
                raise stock.error(
                    key,
                    f"the gear '{gear}' is in {owner[gear]} too. List it under only one fishery.",
                )
    owners = np.array([owner.get(gear, "") for gear in records["gear"]], dtype=object)
    records.refuse(counts & (records["gear"] == ""), "this catch has no gear. Give it one.")
    if (is_lost := counts & (owners == "")).any():
        gears_lost = listed(f"'{gear}'" for gear in dict.fromkeys(records["gear"][is_lost]))
        problem = f"no fishery includes the catch of {gears_lost}. Add each to a fishery's `gears`."
        raise stock.error("estimator.fisheries", problem)
    return owners
