"""What the chapter knows of the last accepted run."""

import json
from functools import cached_property, lru_cache

from assess.config.settings import RunSettings
from assess.core.conversion import factor_between
from assess.core.frozen import frozen
from assess.core.rows import Row
from assess.report.elements import Number
from assess.report.numbers import Style
from assess.report.printed import printed
from assess.results.attachments import LAST_RUN
from assess.results.estimates import LAST_ASSESSMENT, Estimate, Estimates
from assess.results.quantities import quantity_of
from assess.results.results import Results


@frozen
class LastRun:
    data: dict[str, list[Row]]
    titles: list[str | None]  # of its estimator and its rule
    saved_series: dict[str, list[tuple[int, float]]]
    summary: Results  # with only the estimates of its summary
    shown_in: Style  # the units of this year's run

    @property
    def settings(self) -> RunSettings:
        return self.summary.settings

    @property
    def year(self) -> int:
        return self.summary.year

    def factor(self, quantity: str) -> float | None:
        """It turns that run's figures into this year's units. None if nothing can."""
        kind, theirs, ours = quantity_of(quantity).kind, Style.of(self.summary), self.shown_in
        if kind == "spawners" and (theirs.spawning_unit or ours.spawning_unit):
            return 1.0 if theirs.spawning_unit and ours.spawning_unit else None  # both are eggs
        if kind == "fish":
            return factor_between(theirs.numbers_unit, ours.numbers_unit)
        if quantity_of(quantity).is_weight:
            return factor_between(theirs.biomass_unit, ours.biomass_unit)
        return 1.0

    def series(self, quantity: str) -> dict[int, float]:
        """In this year's units."""
        factor, saved = self.factor(quantity), self.saved_series.get(quantity, [])
        return {year: factor * value for year, value in saved} if factor else {}

    @cached_property
    def printed_summary(self) -> Estimates:
        """As it printed it, and as `last_assessment` would give it."""
        figures = {}
        for row in self.summary.estimates:
            if (factor := self.factor(row.quantity)) is None:
                continue
            shown = printed(self.summary, row.quantity, row.year, row.species)
            value = factor * (shown.value if isinstance(shown, Number) else row.estimate)
            for year in self.summary.advice_years if row.year is None else [row.year]:
                figure = Estimate(row.quantity, row.species, "", LAST_ASSESSMENT, "", year, value)
                if row.year or figure.key not in figures:
                    figures[figure.key] = figure
        return Estimates(figures.values())

    def new_years(self, key: str, years: list[int]) -> list[int]:
        if key not in self.data:
            return [year for year in years if year > self.year]
        known = {row.get("year") for row in self.data[key]}
        return [year for year in years if year not in known]


def last_run(results: Results) -> LastRun | None:
    if LAST_RUN not in results.attachments:
        return None
    return _opened(results.attachments[LAST_RUN], Style.of(results))


def kept_year(results: Results) -> int | None:
    """The year of the assessment that an update is based on.

    That is the year of the accepted fit. With no fit, as in Tier 6, it is the year of the accepted
    run, if that run was a full assessment.
    """
    if not results.settings.update_of:
        return None
    if results.facts["fit"]["last_years"]:
        return results.fit.year
    kept = None if results.settings.report.last_run else last_run(results)
    if kept is None or kept.settings.update_of or kept.settings.report.catch_report:
        return None
    return kept.year


@lru_cache(maxsize=1)  # most tables of the summary ask for it
def _opened(attachment: bytes, shown_in: Style) -> LastRun:
    record = json.loads(attachment)
    estimates = Estimates(Estimate(*row) for row in record["summary"])
    summary = Results("run", "", None, record["config"], estimates, facts=record["facts"])
    return LastRun(record["data"], record["titles"], record["series"], summary, shown_in)
