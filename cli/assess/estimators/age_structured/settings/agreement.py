"""The checks that a model's parts refer to one another correctly."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from assess.core.errors import suggest
from assess.core.settings import Settings
from assess.estimators.age_structured.settings.named import Named, Stated, own_curves
from assess.estimators.age_structured.settings.selectivity import Selectivity
from assess.estimators.age_structured.sources import source_of

_TAKEN = {"total", "catch", "maturity", "initial_ages", "last_assessment"}
_OF_TWO_SEXES = ("female", "male", "male_multiplier", "by_sex", "sexes")


class Lender(NamedTuple):
    """The curves that a `same_as` can name."""

    fleet: str
    sex: int | None  # None for that of the borrower
    block: int | None = None  # None for each year's own


def check_names(fleets: Iterable[str], kind: str, taken: set[str]) -> None:
    for name in fleets:
        is_part = name.endswith(("_age", "_length", "_selectivity", "_deviations"))
        if name in _TAKEN | taken or is_part or name.startswith("prior_"):
            raise ValueError(
                f"the name '{name}' is taken by another part of the results. Give this {kind} a "
                "different name"
            )


def curve_lenders(selectivities: Mapping[str, Selectivity]) -> dict[str, Lender]:
    """By the name that `same_as` gives."""
    found = {}
    for fleet, selectivity in selectivities.items():
        for own in own_curves(fleet, selectivity):
            sex = int(own.sex == "male")
            found[own.source] = Lender(fleet, sex, own.block)
            found[source_of(fleet, sex=own.sex)] = Lender(fleet, sex)
        if selectivity.curves:
            found[f"{fleet}_female"], found[fleet] = Lender(fleet, 0), Lender(fleet, None)
    return found


def check_borrowed_curves(selectivities: Mapping[str, Selectivity]) -> None:
    sources = [own.source for each in selectivities.items() for own in own_curves(*each)]
    for source in sources:
        if sources.count(source) > 1:
            raise ValueError(f"'{source}' is the name of two curves. Rename that fleet")
    known = curve_lenders(selectivities)
    for fleet, selectivity in selectivities.items():
        for sex, own in selectivity.by_sex.items():
            if own.same_as is None:
                continue
            key = f"the selectivity of {fleet} is `same_as: {own.same_as}`"
            if (lender := known.get(own.same_as)) is None:
                hint = suggest(own.same_as, known)
                raise ValueError(f"{key}, which has no curve of its own. {hint}")
            theirs = list(selectivities[lender.fleet].by_sex.values())
            if lender.sex is not None or sex:
                position = int(sex == "male") if lender.sex is None else lender.sex
                theirs = [theirs[min(position, len(theirs) - 1)]]
            if borrowed := [each.same_as for each in theirs if each.same_as]:
                raise ValueError(
                    f"{key}, which is itself `same_as: {borrowed[0]}`. Name that curve directly"
                )


def check_shared_parameters(parameters: Mapping[Named, Stated]) -> None:
    for name, stated in parameters.items():
        if (lender := stated.lender(name)) is None:
            continue
        key = f"`{stated.key.removeprefix('estimator.')}` is `same_as: {stated.setting.same_as}`"
        others = [
            each.source or "female"
            for each, theirs in parameters.items()
            if each.quantity == name.quantity and not theirs.setting.same_as
        ]
        if lender not in parameters or parameters[lender].setting.same_as:
            hint = suggest(stated.setting.same_as or "", others) if others else "Remove it"
            raise ValueError(f"{key}, which has no such value of its own. {hint}")


def check_natural_scales(parameters: Mapping[Named, Stated]) -> None:
    """Deviations on the natural scale could make a rate or a slope negative."""
    for name, stated in parameters.items():
        ways = filter(None, (stated.setting.deviations, stated.setting.random_walk))
        is_age = name.quantity.endswith(("_a50", "_age"))
        if not is_age and any(way.scale == "natural" for way in ways):
            key = stated.key.removeprefix("estimator.")
            raise ValueError(
                f"`{key}` is not an age, so it can vary only on the log scale. Remove `scale`"
            )


def lenders(
    selectivities: Mapping[str, Selectivity], parameters: Mapping[Named, Stated]
) -> set[str]:
    """The fleets whose curves or parameters another fleet takes."""
    known = curve_lenders(selectivities)
    pairs = [
        (fleet, known[own.same_as].fleet)
        for fleet, selectivity in selectivities.items()
        for own in selectivity.by_sex.values()
        if own.same_as
    ]
    for name, stated in parameters.items():
        if lender := stated.lender(name):
            pairs.append((stated.fleet, parameters[lender].fleet))
    return {lender for borrower, lender in pairs if lender != borrower}


def refuse_second_sex(setting: Any, path: tuple[str, ...] = ()) -> None:
    """Of a model with one sex."""
    if isinstance(setting, Settings | dict):
        for key, value in dict(setting).items():
            if path and isinstance(setting, Settings) and key in _OF_TWO_SEXES and value:
                raise ValueError(f"`{'.'.join((*path, key))}` needs two sexes. Add `sexes: 2`")
            refuse_second_sex(value, (*path, str(key)))
