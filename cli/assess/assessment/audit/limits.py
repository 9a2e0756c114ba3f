"""The limits, against the biomass, the recent catch and the last limits."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from assess.assessment.audit.audited import (
    CHECK_UNITS,
    Audited,
    Lines,
    is_beyond,
    percent,
    times,
)
from assess.assessment.audit.earlier_runs import to_our_unit
from assess.core.names import WHOLE
from assess.core.notices import Notice, about
from assess.core.units import TONNES_IN, UNKNOWN
from assess.harvest.advice import Limits, Subtier
from assess.results.audit import AuditLine
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS, Subject
from assess.stock.scale import FAR

LEAST_RATE, MOST_RATE = 0.002, 0.6  # of the OFL over the biomass
LARGEST_OFL = 6e6  # tonnes; the Bering Sea pollock's, which is the largest, has neared five million
LEAST_ABC = 0.05  # of the OFL
RECENT_YEARS = 10
MOST_CATCH = 4.0  # times the OFL
NOTABLE = 0.1  # of a complex's OFL; its smaller members' limits can move far and matter little
# Factors between two figures, either way.
JUMP = 3.0  # an OFL and the last one, and the two advice years' OFLs
JUMP_IN_UPDATE, JUMP_IN_TIER_6 = 1.5, 1.01  # an OFL and the accepted run's, for one year
PROJECTED = 2.0  # a projection's first biomass and the fit's last
DEPLETION = (1 / 30, 3.0)  # spawning biomass over B100%, at the least and the most


class Limited(NamedTuple):
    """A member, or the whole stock, with the limits of its first advice year."""

    species: str
    year: int
    limits: Limits

    @property
    def ofl(self) -> float:
        return self.limits.ofl.estimate

    @property
    def name(self) -> str:
        return f"The {self.year} OFL of {self.species}" if self.species else f"The {self.year} OFL"

    @property
    def is_lowered(self) -> bool:
        """Whether its rule has cut its F, as it does to nothing for a depleted stock."""
        return self.ofl == 0 or self.limits.subtier in (Subtier.B, Subtier.C)


def _each(run: Audited) -> Iterator[Limited]:
    """One that comes from another config was audited there, but not against this stock's data."""
    year = run.stock.advice_years[0]
    for species, own in run.advice.by_species.items():
        is_the_same_again = species == WHOLE and run.advice.members != [WHOLE]
        if not (is_the_same_again and len(run.advice.members) == 1):
            yield Limited(species, year, own.limits[year])


def _passed(found: dict[str, str]) -> Lines:
    """A complex's line gives its total, or else its first member."""
    if found:
        yield AuditLine.passed(found.get(WHOLE) or next(iter(found.values())))


def against_biomass(run: Audited) -> Lines:
    rules, passed = run.assessment.rules, {}
    confirmed = [m.species for m in run.stock.roster.members if rules.of(m).ofl_may_exceed_biomass]
    for each in _each(run):
        biomass = each.limits.adjusted_biomass or each.limits.biomass
        is_own = each.species in run.advice.members and each.species not in run.assessment.taken
        if not (biomass and biomass.estimate and is_own):
            continue
        rate = each.ofl / biomass.estimate
        found = f"{each.name} is {percent(rate)} of its biomass."
        is_high = rate > MOST_RATE and each.species not in confirmed
        if is_high or (rate < LEAST_RATE and not each.is_lowered):
            remedy = "Check the rule's rates, and the units of any weights."
            yield AuditLine.of(Notice("ofl-rate", about("ofl", each.species), found, remedy))
        else:
            passed[each.species] = found
    yield from _passed(passed)


def against_any_stock(run: Audited) -> Lines:
    """A stock with one table has nothing of its own to be compared with."""
    whole, unit = run.advice.by_species.get(WHOLE), run.stock.units.biomass
    if whole is None or unit == UNKNOWN:
        return
    year = run.stock.advice_years[0]
    ofl = whole.limits[year].ofl.estimate
    if ofl * TONNES_IN[unit] > LARGEST_OFL:
        found = (
            f"The {year} OFL, {run.weight(ofl)}, is larger than that of any known groundfish stock."
        )
        yield AuditLine.of(Notice("huge-limit", about("ofl"), found, "Check the tables' units."))
    else:
        yield AuditLine.passed(f"The OFL is below {LARGEST_OFL:,.0f} t.")


def against_catch(run: Audited) -> Lines:
    stock, passed = run.stock, {}
    if stock.catch is None:
        return
    for each in _each(run):
        catch = stock.catch.by_year(stock.in_catch(each.species))
        recent = [catch[year] for year in sorted(catch)[-RECENT_YEARS:] if catch[year]]
        if not (recent and each.ofl):
            continue
        most, usual = max(recent), median(recent[-3:])
        found = f"{each.name}, {run.weight(each.ofl)}, is "
        # A member's catch may well pass its own OFL, since only the complex's is enforced.
        is_enforced = each.species == WHOLE or len(run.advice.members) == 1
        if usual > (MOST_CATCH if is_enforced and not each.is_lowered else FAR) * each.ofl:
            found += f"{times(each.ofl / usual)} the usual recent catch, {run.weight(usual)}."
        else:
            found += f"{times(each.ofl / most)} the largest recent catch, {run.weight(most)}."
            if each.ofl < FAR * most or not _is_notable(each.ofl, run):
                passed[each.species] = found
                continue
        subject = about("ofl", each.species)
        yield AuditLine.of(Notice("far-from-catch", subject, found, CHECK_UNITS))
    yield from _passed(passed)


def _is_notable(amount: float, run: Audited) -> bool:
    whole = run.advice.by_species[WHOLE].limits[run.stock.advice_years[0]]
    return amount >= NOTABLE * whole.ofl.estimate


def against_last_limits(run: Audited) -> Lines:
    passed = {}
    for each in _each(run):
        last = _last_ofl(run, each)
        if last is None or not each.ofl:
            continue
        ratio = each.ofl / last.amount
        found = (
            f"{each.name}, {run.weight(each.ofl)}, is {times(ratio)} {last.source} for "
            f"{last.year}, {run.weight(last.amount)}."
        )
        if is_beyond(ratio, last.factor) and _is_notable(max(each.ofl, last.amount), run):
            remedy = "Check what has changed, in the data and in the config."
            subject = about("ofl", each.species, each.year)
            yield AuditLine.of(Notice("limit-jump", subject, found, remedy))
        else:
            passed[each.species] = found
    yield from _passed(passed)


class LastOfl(NamedTuple):
    year: int
    amount: float
    source: str
    factor: float = JUMP


def _last_ofl(run: Audited, of: Limited) -> LastOfl | None:
    """The accepted run's OFL for the same year, or else the latest that is known."""
    kept, known = run.assessment.kept, []
    if kept and (ofl := kept.saved.estimates.find("ofl", species=of.species, year=of.year)):
        # Tier 6 has nothing to project, so only a change in its past catch can move it.
        factor = JUMP_IN_TIER_6 if of.limits.tier == 6 else JUMP_IN_UPDATE
        return LastOfl(of.year, ofl, "the accepted run's OFL", factor)
    for source, words in (
        (LAST_ASSESSMENT, "last year's advice"),
        (SPECIFICATIONS, "the OFL specified"),
    ):
        figures = run.stock.published.figures.get(source, {})
        for year in range(of.year - RECENT_YEARS, of.year + 1):
            if ofl := figures.get(Subject(of.species, WHOLE, year), {}).get("ofl"):
                known.append(LastOfl(year, ofl, words))
    for saved in filter(None, (kept.saved if kept else None, run.last_run)):
        if scale := to_our_unit(saved, run.stock):
            rows = saved.estimates.series("ofl", species=of.species).items()
            known += [LastOfl(y, scale * row.estimate, "the last run's OFL") for y, row in rows]
    usable = (each for each in known if each.amount and each.year <= of.year)
    return max(usable, key=lambda each: each.year, default=None)


def between_years(run: Audited) -> Lines:
    passed, second = {}, run.stock.advice_years[1]
    for each in _each(run):
        later = run.advice.by_species[each.species].limits[second].ofl.estimate
        if each.species not in run.advice.members or not (each.ofl and later):
            continue
        found = f"{each.name} is {times(each.ofl / later)} that of {second}."
        if is_beyond(each.ofl / later, FAR if each.is_lowered else JUMP):
            subject, remedy = about("ofl", each.species, second), "Check each year's figures."
            yield AuditLine.of(Notice("limit-jump", subject, found, remedy))
        else:
            passed[each.species] = found
    yield from _passed(passed)


def abc_against_ofl(run: Audited) -> Lines:
    passed = {}
    for each in _each(run):
        if each.species not in run.advice.members or each.is_lowered:
            continue
        shares = {
            year: limits.max_abc.estimate / limits.ofl.estimate
            for year, limits in run.advice.by_species[each.species].limits.items()
            if limits.max_abc and limits.max_abc.estimate and limits.ofl.estimate
        }
        if not shares:
            continue
        year = min(shares, key=shares.__getitem__)
        whose = f" of {each.species}" if each.species else ""
        found = f"The {year} maximum ABC{whose} is {percent(shares[year])} of its OFL."
        if shares[year] < LEAST_ABC:
            subject, remedy = about("abc", each.species), "Check the rule's figures."
            yield AuditLine.of(Notice("tiny-abc", subject, found, remedy))
        else:
            passed[each.species] = found
    yield from _passed(passed)


def projection_against_fit(run: Audited) -> Lines:
    whole, fitted = run.advice.by_species.get(WHOLE), run.fit.biomass()
    if not (whole and whole.projection and fitted) or run.assessment.taken:
        return
    year = run.stock.advice_years[0]
    limits = (whole.under_tier3 or whole.limits)[year]
    last = max((each for each in fitted if each <= year), default=min(fitted))
    assert limits.biomass is not None and limits.spawning_biomass is not None
    ratio = limits.biomass.estimate / fitted[last].estimate
    found = f"The projected biomass for {year} is {times(ratio)} the model's estimate for {last}."
    if is_beyond(ratio, PROJECTED ** max((year - last) / 2, 1)):
        remedy = "Check the recent weights at age, the recruitment and the catch."
        yield AuditLine.of(Notice("projection-jump", about("biomass", year), found, remedy))
    else:
        yield AuditLine.passed(found)
    depletion = limits.spawning_biomass / whole.projection.reference_points.b100
    found = f"The spawning biomass of {year} is {times(depletion)} B100%."
    if not DEPLETION[0] < depletion < DEPLETION[1]:
        remedy = "Check the mean recruitment behind B100%, and its unit."
        yield AuditLine.of(Notice("projection-jump", about("b100"), found, remedy))
    else:
        yield AuditLine.passed(found)
