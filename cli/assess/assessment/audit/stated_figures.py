"""The figures that a Tier 1 or 2 rule is given, against one another and the population."""

import math

from assess.assessment.audit.audited import Audited, Lines, is_beyond, percent, times
from assess.core.notices import Notice, about
from assess.core.words import uncapitalized
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.results.audit import AuditLine
from assess.stock.roster import Member

HIGH_RATE = 0.7  # of F_MSY, as a share of the fishable biomass
# A part over its whole. Selectivity need not peak at one, so fishable biomass can pass the total.
OVER_TOTAL, FAR_OVER_TOTAL = 1.5, 4.0
# Factors between a stated figure and the population's, either way.
APART, FAR_APART = 2.5, 100.0
LEAST_B_MSY = 0.08  # of B100%
LEAST_FISHABLE = 0.1  # of the total
_IN_OUR_UNIT = "Write each figure in the stock's unit."
_TAKE_THE_LOG = "Write its natural log, which is -2 for a rate of 0.135."


def _rules(run: Audited) -> list[tuple[Member, MsyRule]]:
    rules = ((member, run.assessment.rules.of(member)) for member in run.stock.roster.members)
    return [(member, rule) for member, rule in rules if isinstance(rule, MsyRule)]


def _odd(run: Audited, member: Member, key: str, found: str, remedy: str) -> Notice:
    subject = about(key, member.species)._replace(place=run.stock.place(f"{member.key}.{key}"))
    return Notice("stated-figure", subject, uncapitalized(found), remedy)


def against_one_another(run: Audited) -> Lines:
    for member, rule in _rules(run):
        rate = math.exp(rule.log_f_msy.estimate) if rule.log_f_msy else 0
        found = f"F_MSY is an exploitation rate of {percent(rate)}."
        if rate > HIGH_RATE and not rule.ofl_may_exceed_biomass:
            notice = _odd(run, member, "log_f_msy", found, _TAKE_THE_LOG)
            yield AuditLine.of(notice, "mistake" if rate > 1 else "odd")
        elif rate:
            yield AuditLine.passed(found)
        for year, total in rule.biomass.items():
            for key, most in (("fishable_biomass", OVER_TOTAL), ("spawning_biomass", 1)):
                share = _stated(rule, year).get(key, 0) / total
                if share > most:
                    found = f"The {_words(key)} of {year} is {times(share)} the total biomass."
                    notice = _odd(run, member, key, found, _IN_OUR_UNIT)
                    yield AuditLine.of(notice, "mistake" if share > FAR_OVER_TOTAL else "odd")


def _stated(rule: MsyRule, year: int) -> dict[str, float]:
    """A year's biomasses, by key."""
    fishable = rule.fishable_biomass.get(year)
    figures = {
        "fishable_biomass": fishable.estimate if fishable else None,
        "spawning_biomass": rule.spawning_biomass.get(year),
        "biomass": rule.biomass.get(year),
    }
    return {key: value for key, value in figures.items() if value}


def _words(key: str) -> str:
    return key.replace("_", " ")


def against_population(run: Audited) -> Lines:
    year = run.stock.advice_years[0]
    for member, rule in _rules(run):
        estimated = _estimated(run, member.species, year)
        for key, stated in _stated(rule, year).items():
            ours = "biomass" if key == "fishable_biomass" else key
            if not estimated.get(ours):
                continue
            ratio = stated / estimated[ours]
            what = "estimate" if ours == key else "total biomass"
            found = f"The stated {_words(key)} of {year} is {times(ratio)} the model's {what}."
            if (1 / APART if ours == key else LEAST_FISHABLE) <= ratio <= APART:
                yield AuditLine.passed(found)
            else:
                notice = _odd(run, member, key, found, _IN_OUR_UNIT)
                yield AuditLine.of(notice, "mistake" if is_beyond(ratio, FAR_APART) else "odd")
    yield from _b_msy_against_unfished(run)


def _b_msy_against_unfished(run: Audited) -> Lines:
    for member, rule in _rules(run):
        projection = run.advice.by_species[member.species].projection
        if projection is None or rule.b_msy is None or run.fit.given.spawning_unit:
            continue
        share = rule.b_msy / projection.reference_points.b100
        found = f"The stated B_MSY is {times(share)} the model's B100%."
        if LEAST_B_MSY < share < 1:
            yield AuditLine.passed(found)
        else:
            yield AuditLine.of(_odd(run, member, "b_msy", found, _IN_OUR_UNIT))


def _estimated(run: Audited, species: str, year: int) -> dict[str, float]:
    """What Tier 3 projects for a year, or else the fit's last biomass."""
    beside = run.advice.by_species[species].under_tier3.get(year)
    if beside and beside.biomass:
        spawners = 0 if run.fit.given.spawning_unit else beside.spawning_biomass or 0
        return {"biomass": beside.biomass.estimate, "spawning_biomass": spawners}
    series = list(run.fit.biomass(species).values())
    return {"biomass": series[-1].estimate} if series else {}
