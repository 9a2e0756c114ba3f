"""Members from other configs that count the same fish twice, or are not who they are said to be."""

import math
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from assess.assessment.other_configs import OtherConfig
from assess.assessment.read import Assessment
from assess.core.names import WHOLE, nearly_same, spelling
from assess.core.notices import about
from assess.harvest.from_config.settings import FromConfig
from assess.inputs.table import InputTable
from assess.stock.data import StockData
from assess.stock.intake import to_confirm
from assess.stock.roster import Member
from assess.stock.wholes import names_the_stock, outside_the_plan

LEAST_SHARED = 3  # distinct values, for two series to be one
_POPULATIONS = ("report", "population")  # the keys of the files that hold a given stock's fish
Series = dict[int, float]


class Fish(NamedTuple):
    """Those that one member's limits are for."""

    member: str
    key: str  # of its rule
    file: str  # its config, if it has one of its own
    names: list[str]  # of its stock and its species
    areas: set[str]  # as they are compared; empty if they are not known
    series: list[Series]  # the surveys or catches that set its limits, in our unit
    hashes: set[str]  # of any files that hold its population


def check_members(ours: Assessment, others: list[tuple[OtherConfig, Assessment]]) -> None:
    stock, taken = ours.stock, {other.species: (other, theirs) for other, theirs in others}
    if not taken:
        return
    every = [
        _of_config(ours, member, *taken[member.species])
        if member.species in taken
        else _of_member(ours, member)
        for member in stock.roster.members
    ]
    for other, theirs in others:
        _check_plan(other, theirs.stock, stock)
    for one, another in combinations(sorted(every, key=lambda fish: not fish.file), 2):
        if one.file:
            _check_names(one, another, stock)
            _check_data(one, another, stock)


def _of_member(of: Assessment, member: Member, factor: float = 1) -> Fish:
    stock, species = of.stock, member.parts or (member.species,)
    table, column = next(iter(stock.surveys.values()), None), "value"
    if of.rules.of(member).covers == "caught":
        table, column = stock.catch.recorded if stock.catch else None, "catch"
    elif not (of.settings.estimator and of.settings.estimator.survey_uses()) or of.kept:
        table = None
    series = list(_series(table, column, species, factor)) if table else []
    areas = set(map(spelling, stock.roster.surveyed_areas))
    return Fish(member.species, member.key, "", list(filter(None, species)), areas, series, set())


def _series(
    table: InputTable, column: str, species: tuple[str, ...], factor: float
) -> Iterator[Series]:
    """Each species' total, and its strata, since one config may read a part of another's table."""
    for (name,), rows in table.groups("species").items():
        if WHOLE in species or name in (*species, WHOLE):
            for part in (rows, *rows.groups("stratum").values()):
                yield {year: factor * sum_ for year, sum_ in part.sums_by_year(column).items()}


def _of_config(ours: Assessment, member: Member, other: OtherConfig, theirs: Assessment) -> Fish:
    parts = [_of_member(theirs, each, other.factor) for each in theirs.stock.roster.members]
    rule, records = ours.rules.of(member), theirs.stock.reader.records
    assert isinstance(rule, FromConfig)
    return Fish(
        member.species,
        member.key,
        other.file,
        names=[theirs.settings.name, *theirs.stock.roster.species],
        areas={spelling(rule.area)} if rule.area else set().union(*(p.areas for p in parts)),
        series=[series for part in parts for series in part.series],
        hashes={records[key].sha256 for key in _POPULATIONS if key in records},
    )


def _check_plan(other: OtherConfig, theirs: StockData, ours: StockData) -> None:
    name, plans = theirs.intake.name, ["GOA", "BSAI"]
    foreign, theirs_lacks = outside_the_plan(plans, ours.intake.name), outside_the_plan(plans, name)
    is_named_for_another = foreign and theirs_lacks and foreign != theirs_lacks
    areas = theirs.roster.surveyed_areas
    lies_in_another = areas and outside_the_plan(areas, ours.intake.name) == areas
    if (is_named_for_another or lies_in_another) and not ours.intake.is_confirmed(name):
        raise ours.error(
            f"{other.key}.config",
            f"{other.file} is of '{name}', which is outside the region of '{ours.intake.name}'. "
            f"Name this region's config. If it belongs, add {to_confirm(name)}.",
        )


def _check_names(one: Fish, another: Fish, stock: StockData) -> None:
    """`one` has a config of its own."""
    is_confirmed = any(map(stock.intake.is_confirmed, (one.member, another.member)))
    if is_confirmed:
        return
    confirm = f"If that is right, add {to_confirm(one.member)}."
    if another.file and _is_of(one, another) and _is_of(another, one):
        problem = f"{one.file} is of '{one.names[0]}', and {another.file} of '{another.names[0]}'."
        raise stock.error(f"{one.key}.config", f"{problem} Are they swapped? {confirm}")
    if one.areas and another.areas and one.areas.isdisjoint(another.areas):
        return
    # Two configs may share a title, as the models of one stock's areas do.
    pairs = list(product(one.names, another.names))[1 if another.file else 0 :]
    for name, other in pairs:
        is_same = spelling(name) == spelling(other)
        if is_same and not another.file:
            raise stock.error(
                f"{one.key}.config",
                f"{one.file} is of '{name}', which has limits here too, so it would count twice. "
                f"Call this member '{other}', so that only that config's limits are used. "
                f"{confirm}",
            )
        if is_same or (nearly_same(name, other) and not (another.file or _is_named(one))):
            found = (
                f"The limits of {one.member} are for '{name}', and those of {another.member} for "
                f"'{other}', so the same fish may be counted twice."
            )
            stock.warn("member-twice", about(one.member, another.member), found, confirm)
            return


def _is_named(fish: Fish) -> bool:
    """Whether a member's config is of the stock that the member is called."""
    return any(names_the_stock(fish.member, name) for name in fish.names)


def _is_of(one: Fish, another: Fish) -> bool:
    """Whether one's config is of the other member, and not of its own."""
    return not _is_named(one) and names_the_stock(another.member, one.names[0])


def _check_data(one: Fish, another: Fish, stock: StockData) -> None:
    is_copy = any(_are_one(*pair) for pair in product(one.series, another.series))
    if (is_copy or one.hashes & another.hashes) and not stock.intake.is_confirmed(one.member):
        found = (
            f"The limits of {one.member} and of {another.member} are based on the same data, so "
            "the same fish may be counted twice."
        )
        remedy = f"Check the tables that {one.file} and {another.file or 'this config'} read."
        stock.warn("copied-series", about(one.member, another.member), found, remedy)


def _are_one(one: Series, another: Series) -> bool:
    shared = one.keys() & another.keys()
    is_long = len({one[year] for year in shared}) >= LEAST_SHARED
    return is_long and all(math.isclose(one[year], another[year], rel_tol=1e-6) for year in shared)
