"""The ABC that the author recommends, which may be below the maximum and never above it."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from assess.core.notices import about
from assess.core.rounding import round_half_up
from assess.harvest.basis import Basis
from assess.harvest.settings import RecommendedAbc
from assess.stock.scale import FAR

T = TypeVar("T")
PRINTED_DECIMALS = (0, 1, 2, 3)


def authors_abc(
    choice: RecommendedAbc | None,
    basis: Basis,
    year: int,
    maximum: float,
    catch_at: Callable[[float], float] | None = None,
) -> float:
    """`catch_at` gives the catch at a fraction of the maximum F. By default it is proportional."""
    if choice is None:
        return maximum
    if choice.amount is None:
        f_fraction = _own(choice.f_fraction, basis, 1.0)
        at_lower_f = catch_at(f_fraction) if catch_at else maximum * f_fraction
        return at_lower_f * _own(choice.fraction, basis, 1.0)
    amount = basis.in_year(_own(choice.amount, basis, maximum), year)
    is_maximum_as_printed = amount in (round_half_up(maximum, n) for n in PRINTED_DECIMALS)
    # A refit's maximum moves with its data, so there the amount is only capped.
    if amount > maximum and not (is_maximum_as_printed or basis.is_refit):
        raise basis.error(
            "recommended_abc.amount",
            f"{amount:,g} is above the maximum ABC for {year}, {maximum:,.2f}. Lower it.",
        )
    if 0 < amount < maximum / FAR and not basis.is_refit:
        found = (
            f"The recommended ABC of {amount:g} is a tiny fraction of the maximum permissible ABC."
        )
        subject = about("abc", basis.species, year)
        basis.stock.warn("tiny-setting", subject, found, "Check its unit.")
    return min(amount, maximum)


def stated_fraction(choice: RecommendedAbc | None, basis: Basis) -> float:
    """The share of the maximum that the author's fractions leave, as F and so catch near zero."""
    if choice is None:
        return 1.0
    return _own(choice.f_fraction, basis, 1.0) * _own(choice.fraction, basis, 1.0)


def _own(value: T | Mapping[str, T] | None, basis: Basis, unreduced: float) -> T | float:
    """A member's reduction. A mapping need not name the species that have none."""
    if isinstance(value, Mapping):
        return value.get(basis.species, unreduced)
    return unreduced if value is None else value
