"""A term of the negative log-likelihood, with what integration needs to know of it."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from assess.core.arrays import Symbolic

# `totals` are catches and indices. They and `log_ratios` are normal residuals, while `counts`
# are predictions on a scale where their variance is one.
Kind = Literal["penalty", "effects", "totals", "log_ratios", "counts"]


class Term(NamedTuple):
    nll: Symbolic
    kind: Kind = "penalty"
    standardized: Symbolic | None = None  # a column, unless it is a penalty
    years: Iterable[int] = ()  # of each residual

    @classmethod
    def of(cls, term: "Term | Symbolic") -> "Term":
        """A bare expression is a penalty."""
        return term if isinstance(term, cls) else cls(term)
