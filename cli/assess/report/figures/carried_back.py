"""Marking the years of a total biomass in which some strata had not yet been surveyed."""

from collections.abc import Mapping

import numpy as np

from assess.report.figures.marks import Axes, named
from assess.results.estimates import Estimate

TALLEST_BAND = 2  # times the highest interval of the later years


def shade_before(ax: Axes, first_year: int, series: Mapping[int, Estimate]) -> None:
    """Call it last. So far from any data, an interval could flatten all else, and is cut off."""
    if not series or not min(series) < first_year <= max(series):
        return
    label = named("Not all strata surveyed")
    ax.axvspan(min(series), first_year, color="0.93", linewidth=0, zorder=0, **label)
    later = max(row.upper or row.estimate for year, row in series.items() if year >= first_year)
    drawn = (np.nanmax(line.get_ydata(), initial=0) for line in ax.lines)
    ax.set_ylim(top=min(ax.get_ylim()[1], max(TALLEST_BAND * later, 1.05 * max(drawn))))
