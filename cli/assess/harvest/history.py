"""Past catch against its limits: overfishing, and exploitation rates."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from assess.core.errors import listed, year_spans
from assess.core.results import LAST_ASSESSMENT, Estimates
from assess.harvest.apportionment import recent_means
from assess.inputs.catch import by_year
from assess.inputs.context import Context
from assess.inputs.table import InputTable

SPECIFIED = "specifications"  # the source of limits that the Council set


def add_catch(estimates: Estimates, catch: InputTable) -> None:
    """The recorded catch by year: in all, by species and by area."""
    for columns in ((), ("species",), ("area",), ("species", "area")):
        parts = catch.groups(*columns) if columns else {(): catch}
        for names, rows in parts.items():
            if all(names):
                for year, amount in by_year(rows).items():
                    key = dict(zip(columns, names, strict=True))
                    estimates.add("catch", amount, year=year, **key)


def add_specifications(estimates: Estimates, table: InputTable, source: str = SPECIFIED) -> None:
    """The limits as given, and the sums over areas and species that the table leaves out."""
    for quantity in ("biomass", "ofl", "abc", "tac", "catch"):
        if quantity not in table:
            continue
        values = dict(zip(table.keys(("species", "area", "year")), table[quantity], strict=True))
        for axis in (1, 0):
            sums: dict[tuple[object, ...], float] = {}
            for key, value in values.items():
                if key[axis]:
                    whole = (*key[:axis], "", *key[axis + 1 :])
                    sums[whole] = sums.get(whole, 0) + value  # unknown if any part is
            values |= {key: v for key, v in sums.items() if math.isnan(values.get(key, math.nan))}
        for (species, area, year), value in values.items():
            if not math.isnan(value):
                estimates.add(quantity, value, species=species, area=area, source=source, year=year)


def specified(estimates: Estimates, quantity: str, year: int) -> float | None:
    """A past year's limit: from the specifications, or else from last year's summary."""
    found = (estimates.find(quantity, source=s, year=year) for s in (SPECIFIED, LAST_ASSESSMENT))
    return next((value for value in found if value is not None), None)


def add_overfishing(estimates: Estimates, catch: InputTable) -> None:
    """1 for each complete year whose catch was above its OFL. The caller passes only those."""
    incomplete = set(catch["year"][catch["unknown"] > 0].tolist())
    for year, amount in by_year(catch).items():
        ofl = specified(estimates, "ofl", year)
        if ofl is not None and (amount > ofl or year not in incomplete):
            estimates.add("overfishing", amount > ofl, year=year)


def add_exploitation_rates(estimates: Estimates, last_year: int) -> None:
    """Catch over biomass, wherever both are known."""
    for catch in estimates.select("catch", source="", scenario=""):
        key: dict[str, Any] = {"species": catch.species, "area": catch.area, "year": catch.year}
        biomass = estimates.find("biomass", **key)
        if biomass and catch.year is not None and catch.year <= last_year:
            estimates.add("exploitation_rate", catch.estimate / biomass, **key)


def add_limits_alone(estimates: Estimates, last_year: int) -> None:
    """The limits that this year's rates would have given each species from its past biomass."""
    for catch in estimates.select("catch", area="", source="", scenario=""):
        key: dict[str, Any] = {"species": catch.species, "year": catch.year}
        biomass = estimates.find("biomass", **key) if catch.species else None
        for limit, rate_name in (("ofl", "f_ofl"), ("abc", "max_f_abc")):
            rate = estimates.find(rate_name, species=catch.species, year=last_year + 1)
            if biomass and rate:
                estimates.add(limit, rate * biomass, source="species_limits", **key)


def add_subarea_rates(
    estimates: Estimates,
    survey: InputTable,
    catch: InputTable,
    weights: Sequence[float],
    context: Context,
) -> None:
    """Exploitation rates where the total is split by the latest surveys up to each year."""
    subareas = survey.distinct("stratum")
    if "area" not in catch or not set(subareas) & set(catch.distinct("area")):
        raise context.error("subareas", f"{catch.file} has no catch for {listed(subareas)}.")
    total = estimates.series("biomass")
    rated = np.zeros(len(catch), dtype=bool)
    for year in sorted(set(catch["year"].tolist()) & total.keys()):
        means = dict.fromkeys(subareas, 0.0)
        surveyed: set[str] = set()
        for rows in survey.groups("species").values():
            for subarea, mean in recent_means(rows, weights, year).items():
                means[subarea] += mean
                surveyed.add(subarea)
        for subarea, mean in means.items() if len(surveyed) == len(means) else ():
            rows = (catch["year"] == year) & (catch["area"] == subarea)
            if rows.any() and mean and year <= context.year:
                biomass = total[year].estimate * mean / sum(means.values())
                rate = catch["catch"][rows].sum() / biomass
                estimates.add("exploitation_rate", rate, area=subarea, source="subareas", year=year)
                rated |= rows
    if not rated.all():
        context.warn(
            f"{catch.file}: some catch in {year_spans(catch['year'][~rated])} has no exploitation "
            f"rate, as {survey.file} gives no biomass for its subarea by then."
        )
