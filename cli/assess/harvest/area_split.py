"""Dividing an area into parts, by a survey that tells them apart or by stated fractions."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from assess.core.errors import InputError, year_spans
from assess.core.names import WHOLE, described
from assess.inputs.table import InputTable
from assess.stock.data import StockData

Fractions = dict[str, dict[str, float]]  # by species, WHOLE among them, then by part


def stated_fractions(area: str, stated: Mapping[str, float], stock: StockData) -> Fractions:
    """They apply to every member. Rounded fractions are scaled, so that none of the ABC is lost."""
    total = math.fsum(stated.values())
    if not math.isclose(total, 1):
        stock.reader.note(f"The fractions of {area} sum to {total:g}, and were scaled to 1.")
    return {WHOLE: {str(part): fraction / total for part, fraction in stated.items()}}


def fractions_of(survey: InputTable, weights: Sequence[float], stock: StockData) -> Fractions:
    """A weighted mean of each survey's fractions, and not of its biomass."""
    parts = survey.distinct("stratum")
    if len(parts) < 2:
        raise InputError(f"{survey.file}: a survey that splits an area needs two strata or more.")
    by_species = {species: rows for (species,), rows in survey.groups("species").items()}
    fractions = {}
    for species, rows in (by_species | {WHOLE: survey}).items():
        surveyed = np.array(list(_by_survey(rows, parts, species, weights, stock).values()))
        if len(surveyed):
            mean = np.average(surveyed, axis=0, weights=weights[-len(surveyed) :])
            fractions[species] = dict(zip(parts, mean.tolist(), strict=True))
    if WHOLE not in fractions:
        raise InputError(
            f"{survey.file}: no survey year has both biomass above zero and a row for every part "
            "of the area."
        )
    return fractions


def _by_survey(
    rows: InputTable, parts: list[str], species: str, weights: Sequence[float], stock: StockData
) -> dict[int, list[float]]:
    """The parts' fractions in the latest surveys that give any."""
    fractions, unusable = {}, []
    for (year,), survey in rows.groups("year").items():
        amounts = [survey["value"][survey["stratum"] == part].sum() for part in parts]
        if sum(amounts) > 0 and len(survey.distinct("stratum")) == len(parts):
            fractions[year] = [amount / sum(amounts) for amount in amounts]
        else:
            unusable.append(year)
    name, latest = described(species), list(fractions)[-len(weights) :]
    if skipped := [year for year in unusable if year > min(latest, default=0)]:
        years = year_spans(skipped)
        found = (
            f"the split of {name} does not use {years}, when the survey found no fish or missed a "
            "part of the area."
        )
        stock.warn("incomplete-survey", rows.about(species, years), found)
    if 0 < len(latest) < len(weights):
        count = len(weights)
        found = f"{name} has fewer than {count} surveys, so the split used the last weights only."
        stock.warn("few-surveys", rows.about(species), found)
    return {year: fractions[year] for year in latest}
