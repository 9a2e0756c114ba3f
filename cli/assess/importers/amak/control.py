"""AMAK's control file, in its short layout or its long one."""

from typing import NamedTuple

import numpy as np

from assess.core import limits
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.importers.amak.data import LEAST_YEARS, AmakData
from assess.importers.fields import NO_MINIMUM, Fields

END = 123456789
CURVES = {2: "beverton_holt", 4: "ricker"}
LEAST_COEFFICIENTS = 3
_OTHER_SELECTIVITIES = {3: "type 3, the double logistic,", 4: "type 4, the spline,"}


class Prior(NamedTuple):
    center: float
    sd: float  # of the log
    is_estimated: bool


class Coefficients(NamedTuple):
    free_ages: int
    curvature_sd: float
    decline_sd: float


class Selectivity(NamedTuple):
    lender: int | None  # its position among the fisheries, and then the indices
    coefficients: Coefficients | None  # or else it is logistic
    changes: dict[int, float]  # each new period's first year, and its SD


@frozen
class Control:
    is_long: bool
    curve: str
    has_ageing_error: bool
    peel: int
    steepness: Prior
    sigma: Prior
    curve_years: tuple[int, int]  # before any peel
    mortality: Prior
    mortality_from_age: dict[int, float]
    catchabilities: list[Prior]
    q_ages: list[tuple[int, int]]
    projected_years: int
    selectivities: list[Selectivity]


def read_control(fields: Fields, data: AmakData) -> Control:
    """In the layout that ends on the marker. If neither does, the one that got further is meant."""
    failures = []
    for is_long in (False, True):
        attempt = fields.from_start()
        try:
            control = _read(attempt, data, is_long)
        except InputError as error:
            failures.append((attempt.position, InputError(*attempt.refusals, *error.problems)))
        else:
            attempt.raise_refusals()
            return control
    raise max(failures, key=lambda failure: failure[0])[1]


def _read(fields: Fields, data: AmakData, is_long: bool) -> Control:
    fields.word("data file"), fields.word("name of the model")
    lenders = _lenders(fields, data)
    curve = fields.integer("stock-recruit curve", 1, 4)
    if curve not in CURVES:
        fields.refuse("stock-recruit curve", f"curve {curve}", "2, Beverton-Holt, and 4, Ricker")
    has_ageing_error = fields.integer("aging error switch", -1, 9) != 0
    peel = fields.integer("years to peel", 0, len(data.years) - LEAST_YEARS - 1)
    if is_long:
        fields.only("downweighting of the last survey", 0, "which leaves its weight as it is")
        fields.skip("sizes of the downweighting", 2)
    steepness = _prior(fields, "steepness", 0.2001, 1 if curve == 2 else 20)
    sigma = _prior(fields, "sigma R", 1e-3, 5)
    first = fields.year("first year of the curve")
    last = fields.integer("last year of the curve", first + peel + 2, data.years[-1])
    for name in ("L infinity", "k", "the first length", "the spread of lengths"):
        fields.skip(f"prior of {name}", 2)
        _refuse_estimating(fields, name, "growth")
    mortality = _prior(fields, "M", 1e-3, 5)
    mortality_from_age = _mortality_from_age(fields, data)
    fields.skip("phase of M by year", 1)
    _refuse_changes(fields, "M", 1)
    catchabilities = _catchabilities(fields, len(data.indices))
    q_ages = [
        fields.integers(f"{end} ages of q", len(data.indices), 0, limits.AGES).tolist()
        for end in ("first", "last")
    ]
    fields.skip("unused CV", 1)
    projected_years = fields.integer("years to project", 0, 100)
    names = [each.name for each in (*data.fisheries, *data.indices)]
    selectivities = [
        _selectivity(fields, data, name, lender)
        for name, lender in zip(names, lenders, strict=True)
    ]
    if fields.number("end marker", NO_MINIMUM) != END:
        raise fields.error(
            "end marker", f"expected {END}. A field above has too few values or too many."
        )
    return Control(
        is_long=is_long,
        curve=CURVES.get(curve, ""),
        has_ageing_error=has_ageing_error,
        peel=peel,
        steepness=steepness,
        sigma=sigma,
        curve_years=(first, last),
        mortality=mortality,
        mortality_from_age=mortality_from_age,
        catchabilities=catchabilities,
        q_ages=list(zip(*q_ages, strict=True)),
        projected_years=projected_years,
        selectivities=selectivities,
    )


def _lenders(fields: Fields, data: AmakData) -> list[int | None]:
    field, fisheries = "whose selectivity each fleet uses", len(data.fisheries)
    count = fisheries + len(data.indices)
    is_index = fields.integers(field, count, 1, 2) == 2
    numbers = fields.integers(field, count, 1, count)
    if (numbers > np.where(is_index, len(data.indices), fisheries)).any():
        raise fields.error(field, "this names a fleet that the data file does not have.")
    used = numbers - 1 + is_index * fisheries
    if is_index[:fisheries].any():
        fields.refuse(
            field,
            "a fishery that uses an index's selectivity",
            "an index that uses a fishery's selectivity",
        )
    elif (used[used] != used).any():
        fields.refuse(
            field,
            "using the selectivity of a fleet that itself uses another's",
            "using the selectivity of the fleet for which it is estimated",
        )
    return [None if lender == own else lender for own, lender in enumerate(used.tolist())]


def _refuse_estimating(fields: Fields, name: str, what: str) -> None:
    if fields.is_estimated(name):
        fields.refuse(f"phase of {name}", f"estimating {what}", "models that fix it")


def _prior(fields: Fields, name: str, least: float, most: float) -> Prior:
    center = fields.number(f"center of the prior of {name}", least, most)
    sd = fields.number(f"SD of the prior of {name}")
    prior = Prior(center, sd, fields.is_estimated(name))
    if prior.is_estimated and not sd:
        raise fields.error(
            f"SD of the prior of {name}",
            "this is zero. To fix the parameter, give it a negative phase.",
        )
    return prior


def _mortality_from_age(fields: Fields, data: AmakData) -> dict[int, float]:
    count = fields.integer("number of ages at which M changes", 0, len(data.ages))
    positions = fields.integers("ages at which M changes", count, 1, len(data.ages))
    if (np.diff(positions) <= 0).any():
        raise fields.error(
            "ages at which M changes", "list these in increasing order, with no repeats."
        )
    values = fields.numbers("M by age", count, 1e-6, 10)
    _refuse_estimating(fields, "M by age", "M by age")
    return dict(zip(data.ages[positions - 1].tolist(), values.tolist(), strict=True))


def _refuse_changes(fields: Fields, name: str, fleets: int) -> None:
    field = f"number of years in which {name} changes"
    # Real files swap this with the phase, and the program takes a negative count as none.
    if total := fields.integers(field, fleets, -100, limits.MODEL_YEARS).clip(0).sum():
        fields.refuse(field, f"{name} by year, a random walk,", f"a constant {name}")
        fields.skip(f"years and SDs of the changes in {name}", 2 * total)


def _catchabilities(fields: Fields, count: int) -> list[Prior]:
    centers = fields.numbers("center of the prior of q", count, 1e-30)
    sds = fields.numbers("SD of the prior of q", count)
    priors = [Prior(*each, fields.is_estimated("q")) for each in zip(centers, sds, strict=True)]
    if any(each.is_estimated and not each.sd for each in priors):
        raise fields.error(
            "SD of the prior of q", "this is zero. To fix q, give it a negative phase."
        )
    for _ in range(count):
        fields.only("power on biomass", 1, "which makes an index proportional to biomass")
    fields.skip("SD of the power on biomass", count)
    for _ in range(count):
        _refuse_estimating(fields, "the power on biomass", "the power")
    fields.skip("phases of q by year", count)
    _refuse_changes(fields, "q", count)
    return priors


def _selectivity(fields: Fields, data: AmakData, name: str, lender: int | None) -> Selectivity:
    of = f"the selectivity of {name}"
    kind = fields.integer(f"type of {of}", 1, 4)
    if kind in _OTHER_SELECTIVITIES:
        supported = "1, coefficients by age, and 2, the logistic"
        raise fields.unsupported(f"type of {of}", _OTHER_SELECTIVITIES[kind], supported)
    # What a borrower's own entry says is read, but has no effect.
    is_own = lender is None
    count, coefficients = 0, None
    if kind == 1:
        limits_of_count = (LEAST_COEFFICIENTS, len(data.ages)) if is_own else (0, limits.AGES)
        count = fields.integer(f"number of coefficients of {of}", *limits_of_count)
    if fields.is_estimated(of) != is_own:
        found = (
            "a fleet's own selectivity that is fixed"
            if is_own
            else "estimating a selectivity that is taken from another fleet"
        )
        wanted = (
            "a positive phase for a fleet's own selectivity, and a negative phase for one taken "
            "from another fleet"
        )
        fields.refuse(f"phase of {of}", found, wanted)
    least = 1e-6 if is_own else NO_MINIMUM
    if kind == 1:
        sds = [fields.number(f"SD of the {key} of {of}", least) for key in ("curvature", "decline")]
        coefficients = Coefficients(count, *sds)
    changes = fields.integer(f"number of changes in {of}", 0, limits.MODEL_YEARS)
    years = fields.years(f"years of the changes in {of}", changes)
    if is_own and (np.diff(years, prepend=data.years[0]) <= 0).any():
        problem = f"list these in increasing order, with no repeats, from {data.years[1]} on."
        raise fields.error(f"years of the changes in {of}", problem)
    steps = fields.numbers(f"SDs of the changes in {of}", changes, least)
    fields.skip(f"starting values of {of}", len(data.ages) if kind == 1 else 2)
    return Selectivity(lender, coefficients, dict(zip(years.tolist(), steps.tolist(), strict=True)))
