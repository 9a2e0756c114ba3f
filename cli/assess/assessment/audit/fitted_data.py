"""Data that the model has converged without fitting."""

import math
from statistics import geometric_mean

from assess.assessment.audit.audited import Audited, Lines, is_beyond, percent, times
from assess.assessment.audit.curves import fleet_name
from assess.core.errors import year_spans
from assess.core.notices import Notice, about
from assess.core.rows import Row, grouped
from assess.results.audit import AuditLine

POOR_FIT = 2.0  # the factor between an index and its predictions
MOST_EXCESS = 0.4  # of a year's fish, in one bin
FEWEST_FISH = 10


def indices_are_fitted(run: Audited) -> Lines:
    ratios = {
        key: geometric_mean(row["predicted"] / row["observed"] for row in rows)
        for key, rows in observed_indices(run).items()
    }
    for (source, species), ratio in ratios.items():
        if is_beyond(ratio, POOR_FIT):
            index = fleet_name(source, species)
            found = (
                f"The model's predictions for {index} are typically {times(ratio)} the observed "
                "values."
            )
            remedy = "Check its units, its catchability and its likelihood weight."
            yield AuditLine.of(Notice("unfitted-index", about(source, species), found, remedy))
    if ratios:
        worst = max(ratios.values(), key=lambda ratio: abs(math.log(ratio)))
        yield AuditLine.passed(
            f"For the index with the largest bias, predictions are typically {worst:.0%} of the "
            "observed values."
        )


def observed_indices(run: Audited) -> dict[tuple[str, str], list[Row]]:
    """The rows of index_fits.csv that have a value, by source and species."""
    rows = run.fit.details.get("index_fits", [])
    above_zero = (row for row in rows if min(row["observed"] or 0, row["predicted"] or 0) > 0)
    return grouped(above_zero, "source", "species")


def compositions_are_fitted(run: Audited) -> Lines:
    def excess(row: Row) -> float:
        return float(row["observed"] - row["predicted"])

    every = run.fit.details.get("compositions", [])
    # Another program's samples may be a few fish, or of one length.
    if run.estimator and run.estimator.is_given:
        every = [r for r in every if r["sample_size"] >= FEWEST_FISH and not r.get("length")]
    for (source,), rows in grouped((r for r in every if excess(r) > MOST_EXCESS), "source").items():
        worst, years = max(rows, key=excess), year_spans(row["year"] for row in rows)
        found = (
            f"The {source.replace('_', ' ')} compositions of {years} are far from the model's "
            f"predictions. In {worst['year']}, {worst['kind']} {worst['bin']:g} has "
            f"{percent(worst['observed'])} of the fish, where {percent(worst['predicted'])} is "
            "predicted."
        )
        notice = Notice("unfitted-composition", about(source, years), found, "Check those values.")
        yield AuditLine.of(notice)
    if every:
        most = percent(max(map(excess, every)))
        yield AuditLine.passed(f"No bin is above its prediction by more than {most} of the fish.")
