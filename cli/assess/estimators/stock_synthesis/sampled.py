"""The data that the run fitted beside its catch and indices, as its Report.sso lists them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.rows import Row
from assess.estimators.stock_synthesis.run import Run

AT_LENGTH = "age_at_length"  # the kind of ages that are conditional on length
# Each kind's block, and the name under which the likelihood gives its weights.
_BLOCKS = {
    "length": ("FIT_LEN_COMPS", "Length"),
    "age": ("FIT_AGE_COMPS", "Age"),
    "discards": ("DISCARD_OUTPUT", "Disc"),
    "mean_weight": ("MEAN_BODY_WT_OUTPUT", "mnwt"),
}


class Sampled(NamedTuple):
    fleet: int
    kind: str
    year: int
    effective_size: float = np.nan  # of a composition


def read_sampled(run: Run) -> list[Sampled]:
    return [each for kind in _BLOCKS for each in _of_kind(run, kind)]


def _of_kind(run: Run, kind: str) -> list[Sampled]:
    name, component = _BLOCKS[kind]
    table = run.report.next_table(name, "fleet", "yr")
    if table is None:
        return []
    (block, fleets), unweighted = table.of_fleets(), run.unweighted(component)

    def column(heading: str) -> Floats:
        return block.numbers_or_nan(heading) if heading in block else np.full(len(block), np.nan)

    uses = block.texts("use") if "use" in block else [""] * len(block)
    figures = (column("yr"), column("effn"), are_conditional(column("lbin_lo"), column("lbin_hi")))
    rows = zip(fleets, uses, *(each.tolist() for each in figures), strict=True)
    return [
        Sampled(fleet, AT_LENGTH if is_at_length else kind, int(year), size)
        for fleet, use, year, size, is_at_length in rows
        if use not in ("skip", "-1") and fleet not in unweighted and year in run.series.totals
    ]


def are_conditional(shortest: Floats, longest: Floats) -> Flags:
    """Which samples of ages come from less than half of the lengths that they all span."""
    whole = np.fmax.reduce(longest, initial=-np.inf) - np.fmin.reduce(shortest, initial=np.inf)
    return np.asarray(longest - shortest < whole / 2)


def year_rows(run: Run, sampled: Iterable[Sampled]) -> list[Row]:
    """The rows of data_years.csv."""
    distinct = sorted({each[:3] for each in sampled})
    return [{"source": run.name_of(f), "kind": kind, "year": year} for f, kind, year in distinct]
