"""The size of the fitted stock, against its surveys, its catch and its fish."""

from collections.abc import Iterator
from statistics import geometric_mean, median
from typing import NamedTuple

import numpy as np

from assess.assessment.audit.audited import (
    CHECK_UNITS,
    Audited,
    Lines,
    is_beyond,
    percent,
    times,
)
from assess.assessment.audit.curves import bound_it, fleet_name, is_estimated, late_curves
from assess.assessment.audit.fitted_data import observed_indices
from assess.core.errors import year_spans
from assess.core.notices import Notice, about
from assess.core.words import capitalized
from assess.population.population import Population
from assess.results.audit import AuditLine

# Factors between two figures, either way.
UNSEEN, UNSEEN_WITH_FREE_Q = 3.0, 6.0  # the model's biomass and a survey's
OTHER_WEIGHT = 4.0  # two weights of fish of the same ages
LEAST_SELECTED = 0.15  # of the biomass, by the surveys that set its scale
# Catch over biomass, in the year in which it is largest.
LEAST_TELLING, LEAST_RATE, MOST_RATE = 0.005, 0.0005, 0.8


class Surveyed(NamedTuple):
    """A survey of biomass, beside the model."""

    source: str
    species: str
    catchability: float | None  # fixed, or its prior's center
    ratio: float  # of the model's biomass to the survey's, after that catchability
    selected: float  # the share of the model's biomass that it selects


def biomass_against_surveys(run: Audited) -> Lines:
    """A model can fit a survey well, and still hold far more fish than the survey ever saw."""
    surveys, late = list(_surveys_of_biomass(run)), late_curves(run)
    # One survey that agrees with the model is enough to set its scale.
    has_no_anchor = all(each.ratio > UNSEEN for each in surveys)
    for source, species, q, ratio, selected in surveys:
        given = f"given a catchability of {q:g}" if q else "whose catchability is freely estimated"
        found = (
            f"The model's biomass is typically {times(ratio)} that of "
            f"{fleet_name(source, species)}, {given}."
        )
        if not is_beyond(ratio, UNSEEN if q else UNSEEN_WITH_FREE_Q):
            yield AuditLine.passed(found)
            continue
        remedy, is_nonsense = "Check the survey's catchability and its unit.", False
        if ratio > 1 and selected < 1 / UNSEEN:
            found += f" The survey's selectivity covers only {percent(selected)} of the biomass."
            is_fitted = is_estimated(run, source)
            remedy = bound_it(run) if is_fitted else "Check the survey's selectivity."
            # A survey of young fish may select few, but its curve has a peak.
            is_blind = source in late or selected < LEAST_SELECTED
            is_nonsense = bool(q) and is_fitted and is_blind and has_no_anchor
        notice = Notice("unseen-biomass", about(source, species), found, remedy)
        yield AuditLine.of(notice, "nonsense" if is_nonsense else "odd")


def _surveys_of_biomass(run: Audited) -> Iterator[Surveyed]:
    if run.estimator is None or not run.estimator.uses_catch:
        return
    uses = dict(zip(run.estimator.index_names(), run.estimator.survey_uses(), strict=True))
    for (source, species), rows in observed_indices(run).items():
        use, biomass = uses[source], run.fit.biomass(species)
        is_of_a_series = run.at_age and source not in run.at_age.selectivity
        if is_of_a_series or not (use.catchability or _is_free_biomass(run, use.key)):
            continue
        # B a / I, where a is the share of the stock that lay in the survey's area.
        over = {
            column: _availability(run, source)
            * geometric_mean(biomass[row["year"]].estimate / row[column] for row in rows)
            for column in ("observed", "predicted")
        }
        fitted = run.fit.estimates.select("catchability", source=source, species=species)
        fitted_q = fitted and geometric_mean(row.estimate for row in fitted)
        selected = 1 / (fitted_q * over["predicted"]) if fitted_q and run.at_age else 1.0
        ratio = (use.catchability or 1) * over["observed"]
        yield Surveyed(source, species, use.catchability, ratio, selected)


def _is_free_biomass(run: Audited, key: str) -> bool:
    """An index with a free catchability can be on any scale, unless it is headed as a biomass."""
    table = run.stock.surveys.get(key)
    headings = table.headings.values() if table and run.fit.scale_is_free else []
    return any("biomass" in heading.casefold() for heading in headings)


def _availability(run: Audited, source: str) -> float:
    key, kept = f"{source}_availability", run.assessment.kept
    if kept:
        shares = [row["availability"] for row in kept.saved.data.get(key, [])]
    else:
        table = run.stock.reader.kept(key)
        shares = table["availability"].tolist() if table else []
    return float(np.mean(shares or [1]))


def exploitation_rates(run: Audited) -> Lines:
    """Of a model that takes the catch from its stock."""
    if not (run.stock.catch and run.estimator):
        return
    if not (run.estimator.uses_catch or run.estimator.is_given):
        return
    for species in run.fit.species:
        catch, biomass = (
            run.stock.catch.by_year(run.stock.in_catch(species)),
            run.fit.biomass(species),
        )
        rates = {
            y: catch[y] / row.estimate
            for y, row in biomass.items()
            if catch.get(y) and row.estimate
        }
        if not rates:
            continue
        year = max(rates, key=rates.__getitem__)
        whose = capitalized(f"the catch of {species}" if species else "the catch")
        found = f"{whose} is at most {percent(rates[year])} of the model's biomass, in {year}."
        subject = about("catch", species)
        if rates[year] > MOST_RATE:
            years = year_spans(each for each, rate in rates.items() if rate > MOST_RATE)
            found = f"{whose} is over {MOST_RATE:.0%} of the model's biomass in {years}."
            remedy = (
                "Check the run's fishing mortality." if run.stock.catch.is_from_fit else CHECK_UNITS
            )
            yield AuditLine.of(Notice("high-exploitation", subject, found, remedy))
        elif rates[year] < LEAST_TELLING and run.fit.scale_is_free:
            found += (
                " So small a catch cannot determine the size of the stock, and no survey's "
                "catchability is known."
            )
            remedy = "Fix a survey's `catchability`, or give it a prior."
            notice = Notice("unknown-scale", subject, found, remedy)
            yield AuditLine.of(notice, "nonsense" if rates[year] < LEAST_RATE else "odd")
        else:
            yield AuditLine.passed(found)


def implied_weights(run: Audited) -> Lines:
    ratios = _weights_by_year(run)
    if odd := [year for year, ratio in ratios.items() if is_beyond(ratio, OTHER_WEIGHT)]:
        years = year_spans(odd)
        found = f"In {years}, fish weigh {times(ratios[odd[0]])} their usual weight at age."
        yield AuditLine.of(
            Notice("implied-weight", about(years), found, "Check the weights at age.")
        )
    if (fish := run.fit.population) is None:
        return
    for whose, ratio in _other_weights(fish, has_eggs=bool(run.fit.given.spawning_unit)).items():
        found = f"The {whose} weights are {times(ratio)} the population weights at the same ages."
        if is_beyond(ratio, OTHER_WEIGHT):
            notice = Notice("implied-weight", about(whose), found, CHECK_UNITS)
            yield AuditLine.of(run.warned("weight-scale") or notice)
        else:
            yield AuditLine.passed(found)


def _weights_by_year(run: Audited) -> dict[int, float]:
    """Each year's biomass over what its fish would weigh in the last year, against the median."""
    fish, biomass = run.at_age, run.fit.biomass()
    if fish is None or len(fish.years) < 3:
        return {}
    counted = fish.ages >= (run.fit.ages.first_age or 0)
    numbers, weights = fish.numbers[:, counted], fish.weight[counted]
    # An age that has no weight in the last year may have had one, and says nothing if it abounds.
    is_judged = numbers[:, weights == 0].sum(axis=1) <= numbers.sum(axis=1) / 2
    standard = numbers @ weights * is_judged
    ratios = {
        year: biomass[year].estimate / weight
        for year, weight in zip(fish.years.tolist(), standard.tolist(), strict=True)
        if year in biomass and weight > 0
    }
    usual = median(ratios.values() or [0])
    return {year: ratio / usual for year, ratio in ratios.items() if usual}


def _other_weights(fish: Population, has_eggs: bool) -> dict[str, float]:
    """Σ n w' / Σ n w, where n are the fish that are caught, or those that spawn."""
    caught = fish.gear_shares[:, None, None] * fish.selectivity * fish.numbers
    pairs = {"fishery": (caught * fish.fishery_weight, caught * fish.population_weight)}
    if not has_eggs:
        mature = fish.maturity * fish.numbers[0]
        pairs["spawning"] = mature * fish.spawning_weight, mature * fish.population_weight[0]
    return {
        whose: float(own.sum() / base.sum()) for whose, (own, base) in pairs.items() if base.any()
    }
