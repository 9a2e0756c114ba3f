"""Dividing the stock's catch among the model's fisheries, by gear."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed, suggest, year_spans
from assess.core.names import spelling
from assess.core.notices import about
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.table import InputTable
from assess.stock.data import StockData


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
            f"{records.file}: no gear has catch in {year_spans(unrecorded)}, so that year's is "
            "divided among the fisheries as the last recorded year's is."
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
                    key, f"the gear '{gear}' is in {owner[gear]} too. Keep it in one."
                )
    owners = np.array([owner.get(gear, "") for gear in records["gear"]], dtype=object)
    records.refuse(counts & (records["gear"] == ""), "this catch has no gear. Give it one.")
    if (is_lost := counts & (owners == "")).any():
        gears_lost = listed(f"'{gear}'" for gear in dict.fromkeys(records["gear"][is_lost]))
        problem = f"no fishery takes the catch of {gears_lost}. Add each to a fishery's `gears`."
        raise stock.error("estimator.fisheries", problem)
    return owners
