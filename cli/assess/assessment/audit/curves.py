"""Curves at age that leave most of the stock unseen, or immature."""

from collections.abc import Iterable

import numpy as np

from assess.assessment.audit.at_age import AtAge
from assess.assessment.audit.audited import Audited, Lines, percent
from assess.core.errors import year_spans
from assess.core.names import WHOLE
from assess.core.notices import Notice, about
from assess.core.words import capitalized
from assess.inputs.sexes import SEXES
from assess.results.audit import AuditLine

# A curve is late if it is still rising this far through the observed ages, and selects less than
# this share of the spawners. One that is set by length may rise for most of the ages.
LATE = {0.75: 0.4, 0.9: 0.6}
NEXT_TO_NONE = 0.05  # of the spawners
MOST_UNSELECTED, NEARLY_ALL = 0.5, 0.9
BARELY = 0.2  # of the share of the other sex that a fleet selects
FEW_YEARS = 5
LEAST_MATURITY = 0.4  # some programs halve it, for the females' share of the fish


def selectivity_rises(run: Audited) -> Lines:
    if (fish := run.at_age) is None or not fish.selectivity:
        return
    oldest = oldest_observed(run)
    for fleet, age in late_curves(run).items():
        if _borrows(run, fleet):
            continue
        share = fish.share_of_spawners(fish.selectivity[fleet])
        found = (
            f"The selectivity of {fleet_name(fleet)} is still rising at age {age}, and the "
            f"observed ages end at {oldest}."
        )
        is_fitted = is_estimated(run, fleet)
        remedy = bound_it(run) if is_fitted else "Check that it is given by age, and not by length."
        is_sure = is_fitted and share < NEXT_TO_NONE and not _has_others_of_its_kind(run, fleet)
        found += f" It selects {percent(share)} of the spawning biomass." if is_sure else ""
        notice = Notice("late-selectivity", about(fleet), found, remedy)
        yield AuditLine.of(notice, "nonsense" if is_sure else "odd")
    latest = max(fish.age_risen(curves[-1]) for curves in fish.selectivity.values())
    yield AuditLine.passed(
        f"Every curve is near its peak by age {latest}, and the observed ages end at {oldest}."
    )


def late_curves(run: Audited) -> dict[str, int]:
    """The fleets that fully select only the oldest fish, each with the first such age."""
    if (fish := run.at_age) is None:
        return {}
    youngest, oldest = fish.ages[0], oldest_observed(run)
    late: dict[str, int] = {}
    for fleet, curves in fish.selectivity.items():
        for curve in (curves[-1], curves.mean(axis=0)):
            age, share = fish.age_risen(curve), fish.share_of_spawners(curve / (curve.max() or 1))
            way = (age - youngest) / max(oldest - youngest, 1)
            if any(way > far and share < few for far, few in LATE.items()):
                late.setdefault(fleet, age)
    return late


def oldest_observed(run: Audited) -> int:
    assert run.at_age is not None
    bins = [row["bin"] for row in run.fit.details.get("compositions", []) if row["kind"] == "age"]
    return int(max(bins, default=run.at_age.ages[-1]))


def bound_it(run: Audited) -> str:
    """Wide bounds leave a local optimum on their edge, so the example's are tight."""
    assert run.at_age is not None
    youngest = max(int(run.at_age.ages[0]), 1)
    upper = youngest + max((oldest_observed(run) - youngest) // 3, 2)
    example = f"`a50: {{bounds: [{youngest}, {upper}]}}`"
    return f"Give that selectivity curve a prior or `bounds`, as in {example}."


def is_estimated(run: Audited, fleet: str) -> bool:
    """Whether our own fit estimated a fleet's curve, in any of its time blocks."""
    assert run.at_age is not None
    return any(
        _fleet_of(row.source, run.at_age.selectivity) == fleet
        for row in run.fit.estimates
        if row.quantity.startswith("selectivity_") and row.se
    )


def _fleet_of(source: str, fleets: Iterable[str]) -> str:
    """A source is a fleet's name with any block and sex, and one name may start with another."""
    return max(
        (name for name in fleets if f"{source}_".startswith(f"{name}_")), key=len, default=""
    )


def _borrows(run: Audited, fleet: str) -> bool:
    """A curve is judged once, in the fleet that it belongs to."""
    return run.estimator is not None and fleet in run.estimator.borrowers()


def _has_others_of_its_kind(run: Audited, fleet: str) -> bool:
    """Another survey can set the stock's size, and another fishery can take its limits."""
    assert run.at_age is not None
    surveys = run.estimator.index_names() if run.estimator else []
    return sum((name in surveys) == (fleet in surveys) for name in run.at_age.selectivity) > 1


def fleet_name(fleet: str, species: str = WHOLE) -> str:
    name = fleet.replace("_", " ")
    name = f"the {name}" if name.casefold().endswith(("fishery", "survey")) else f"'{fleet}'"
    return f"{name} of {species}" if species else name


def spawners_are_selected(run: Audited) -> Lines:
    """Spawners that no gear can catch are informed by no data, and yet they set the status."""
    if (fish := run.at_age) is None or not fish.selectivity:
        return
    unselected = 1 - fish.share_of_spawners(np.max(list(fish.selectivity.values()), axis=0))
    who = "no fishery or survey" if fish.has_surveys else "no fishery"
    found = f"Of the spawning biomass, {percent(unselected)} is selected by {who}."
    # Where the surveys' curves are not known, they may select the rest.
    if unselected < (MOST_UNSELECTED if fish.has_surveys else NEARLY_ALL):
        yield AuditLine.passed(found)
        return
    is_fitted = any(is_estimated(run, fleet) for fleet in fish.selectivity)
    remedy = "Check the selectivity and the maturity at age."
    if is_fitted:
        remedy = "Try one fleet with a logistic selectivity, or give the curves `bounds`."
    notice = Notice("unselected-spawners", about("selectivity"), found, remedy)
    yield AuditLine.of(notice, "nonsense" if is_fitted and unselected > NEARLY_ALL else "odd")


def both_sexes_are_selected(run: Audited) -> Lines:
    """Where no data inform the sex ratio, one sex's curve can run past every age."""
    if not any("sex" in row for row in run.fit.details.get("selectivity", [])[:1]):
        return
    females, males = (AtAge.from_tables(run.fit.details, sex) for sex in SEXES)
    least = 1.0
    for fleet in females.selectivity:
        shares = np.array([each.share_of_biomass(fleet) for each in (females, males)])
        ratios = shares.min(axis=0) / np.maximum(shares.max(axis=0), 1e-300)
        least, is_bare = min(least, ratios.min()), ratios < BARELY
        # One year's deviation is no pattern, unless it is the last, which sets the limits.
        if not (is_bare[-1] or is_bare.sum() >= FEW_YEARS) or _borrows(run, fleet):
            continue
        t = np.flatnonzero(is_bare)[-1]
        rare, other = ("females", "males") if shares[0, t] < shares[1, t] else ("males", "females")
        years = "" if is_bare.all() else f" in {year_spans(females.years[is_bare])}"
        found = (
            f"{capitalized(fleet_name(fleet))} barely selects {rare}{years}. In {females.years[t]} "
            f"it selects {percent(shares[:, t].min())} of their biomass, compared with "
            f"{percent(shares[:, t].max())} for {other}."
        )
        remedy = "Check that fleet's selectivity by sex."
        if is_estimated(run, fleet):
            remedy = f"This may be a local optimum. Run `assess jitter`. {bound_it(run)}"
        yield AuditLine.of(Notice("one-sex-selected", about(fleet, rare), found, remedy))
    yield AuditLine.passed(
        f"Every fleet selects each sex at least {percent(least)} as strongly as the other."
    )


def maturity_rises(run: Audited) -> Lines:
    if (fish := run.at_age) is None:
        return
    most = float(fish.maturity.max())
    if most >= LEAST_MATURITY:
        age = fish.age_risen(fish.maturity)
        yield AuditLine.passed(f"Maturity is near its peak of {percent(most)} by age {age}.")
        return
    found = f"Maturity never rises above {percent(most)}, up to age {fish.ages[-1]}."
    remedy = (
        "Check that its `a50` is an age, and not a length. Give maturity by age, as a proportion."
    )
    notice = Notice("low-maturity", about("maturity"), found, remedy)
    yield AuditLine.of(run.warned("low-maturity") or notice)
