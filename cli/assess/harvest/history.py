"""Past catch against the biomass: exploitation rates, and each member's limits alone."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import field

import numpy as np

from assess.core.errors import listed
from assess.core.frozen import frozen
from assess.core.names import NOT_GIVEN, WHOLE
from assess.harvest.advice import Advice
from assess.harvest.shares import recent_means
from assess.inputs.table import InputTable
from assess.results.estimates import SPECIES_LIMITS, Subject
from assess.results.fit import Fit
from assess.stock.catch_table import by_year
from assess.stock.data import StockData

Within = Callable[[str, Iterable[str]], list[str]]  # those of some names that make up an area


@frozen
class SubareaTables:
    survey: InputTable
    catch: InputTable
    weights: Sequence[float]


@frozen
class History:
    catch: dict[Subject, float] = field(default_factory=dict)
    exploitation_rates: dict[Subject, float] = field(default_factory=dict)
    subarea_rates: dict[Subject, float] = field(default_factory=dict)
    # This year's rates times each member's past biomass.
    ofl_alone: dict[Subject, float] = field(default_factory=dict)
    abc_alone: dict[Subject, float] = field(default_factory=dict)


def history_of(
    stock: StockData, fit: Fit, advice: Advice, subareas: SubareaTables | None, within: Within
) -> History:
    biomass = _past_biomass(fit, advice)
    history = History(catch=_recorded_catch(stock.catch.recorded) if stock.catch else {})
    wants_limits_alone = len(fit.species) > 1 and SPECIES_LIMITS not in stock.published.figures
    # A rate takes the assessment year's full catch, where that is given or estimated.
    modeled = _recorded_catch(stock.catch.modelled) if stock.catch else {}
    for subject, catch in _in_areas(modeled, {each.area for each in biomass}, within).items():
        if not biomass.get(subject):
            continue
        history.exploitation_rates[subject] = catch / biomass[subject]
        if wants_limits_alone and subject.area == WHOLE and subject.species in advice.members:
            limits = advice.by_species[subject.species].limits[stock.year + 1]
            is_of_this_biomass = not advice.by_species[subject.species].has_own_biomass
            if is_of_this_biomass and limits.f_ofl and limits.max_f_abc:
                history.ofl_alone[subject] = limits.f_ofl * biomass[subject]
                history.abc_alone[subject] = limits.max_f_abc * biomass[subject]
    if subareas:
        history.subarea_rates.update(_subarea_rates(subareas, biomass, stock, within))
    return history


def _past_biomass(fit: Fit, advice: Advice) -> dict[Subject, float]:
    """The fit's, and after it that which Tier 3 projected through the known catch.

    It is divided by any catchability of the survey, so that its rates compare with the rule's.
    """
    biomass = {}
    for species, own in advice.by_species.items():
        if own.projection:
            for year, state in own.projection.known_years.items():
                biomass[Subject(species, WHOLE, year)] = state.biomass
    for row in fit.estimates.select("biomass"):
        assert row.year is not None
        biomass[Subject(row.species, row.area, row.year)] = row.estimate
    for subject, surveyed in list(biomass.items()):
        is_member = subject.species in advice.members
        if is_member and (catchability := advice.by_species[subject.species].survey_catchability):
            unseen = surveyed / catchability - surveyed
            for species in {subject.species, WHOLE}:
                biomass[subject._replace(species=species)] += unseen
    if len(advice.members) > 1 and advice.by_species[WHOLE].has_own_biomass:
        # The complex's catch is then of more than the fit's total.
        return {subject: value for subject, value in biomass.items() if subject.species != WHOLE}
    return biomass


def _recorded_catch(table: InputTable) -> dict[Subject, float]:
    """By year: in all, by species, by area, and by both."""
    parts = {(WHOLE, WHOLE): table}
    parts |= {(species, WHOLE): rows for (species,), rows in table.groups("species").items()}
    parts |= {(WHOLE, area): rows for (area,), rows in table.groups("area").items()}
    parts |= table.groups("species", "area")
    return {
        Subject(species, area, year): amount
        for (species, area), rows in parts.items()
        if area != NOT_GIVEN
        for year, amount in by_year(rows).items()
    }


def _in_areas(catch: dict[Subject, float], areas: set[str], within: Within) -> dict[Subject, float]:
    """With the catch of each area of the fit that the records know by other names."""
    recorded = list(dict.fromkeys(subject.area for subject in catch))
    joined: dict[Subject, float] = {}
    for area in sorted(areas - {WHOLE}):
        own = within(area, recorded)
        for subject, amount in catch.items():
            if subject.area in own:
                total = subject._replace(area=area)
                joined[total] = joined.get(total, 0.0) + amount
    return catch | joined


def _subarea_rates(
    tables: SubareaTables, biomass: dict[Subject, float], stock: StockData, within: Within
) -> dict[Subject, float]:
    """Each year's total biomass is split by the latest surveys up to that year."""
    survey, catch = tables.survey, tables.catch
    subareas = survey.distinct("stratum")
    names = {subarea: within(subarea, catch.distinct("area")) for subarea in subareas}
    if not any(map(any, names.values())):
        raise stock.error("subareas", f"{catch.file} has no catch for {listed(subareas)}.")
    rates, is_rated = {}, np.zeros(len(catch), dtype=bool)
    for year in catch.distinct("year"):
        means: dict[str, float] = {}
        for rows in survey.groups("species").values():
            for subarea, mean in recent_means(rows, tables.weights, year).items():
                means[subarea] = means.get(subarea, 0) + mean
        total = biomass.get(Subject(WHOLE, WHOLE, year))
        if total is None or len(means) < len(subareas):
            continue
        for subarea in subareas:
            own = (catch["year"] == year) & np.isin(catch["area"], names[subarea])
            if own.any() and means[subarea]:
                own_biomass = total * means[subarea] / sum(means.values())
                rates[Subject(WHOLE, subarea, year)] = catch["catch"][own].sum() / own_biomass
                is_rated |= own
    if not is_rated.all():
        years = catch.years_of(~is_rated)
        found = (
            f"some catch in {years} has no exploitation rate, because the survey has no biomass "
            "estimate for its subarea up to that year."
        )
        stock.warn("unrated-catch", catch.about(years), found, f"See {survey.file}.")
    return rates
