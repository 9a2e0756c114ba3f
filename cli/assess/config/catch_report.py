"""The keys of a catch report, which Tiers 4 to 6 may hand in between assessments."""

from collections.abc import Iterable

from assess.core.settings import Settings, Year
from assess.harvest.from_config.settings import FromConfig
from assess.harvest.settings import HarvestSettings
from assess.results.traits import Has

KEY = "`report.catch_report`"


def not_for(title: str) -> str:
    return f"{KEY} is for Tiers 4 to 6, not for {title}. Remove it to write a harvest projection"


class CatchReport(Settings):
    """A catch report, which Tiers 4 to 6 may submit in a year with no full assessment."""

    next_assessment: Year
    """The year of the next full assessment."""
    previous_assessment: Year | None = None
    """The year of the last full assessment. The default is the year of the `update_of` run."""

    def check(
        self, year: int, rules: Iterable[HarvestSettings], is_update: bool, has_estimator: bool
    ) -> None:
        """Raise a ValueError if the report does not suit the rest of the config."""
        if not (rules := list(rules)):
            raise ValueError(
                f"{KEY} states the catch limits, so it needs a harvest control rule. Add `harvest`"
            )
        for rule in rules:
            if rule.is_pacific:
                raise ValueError(not_for("the Pacific Council's rules"))
            if Has.PROJECTION in rule.gives and not isinstance(rule, FromConfig):
                raise ValueError(not_for(rule.title))
        if has_estimator and not is_update:
            raise ValueError(
                f"{KEY} is for a year with no new fit. Add `update_of`, with the folder of the "
                "last full run"
            )
        if self.next_assessment <= year:
            raise ValueError(f"{KEY} needs a `next_assessment` later than this year, {year}")
        if self.previous_assessment is None and not is_update:
            raise ValueError(
                f"{KEY} needs `previous_assessment`, the year of the last full assessment, "
                "where there is no `update_of`"
            )
        if (self.previous_assessment or 0) >= year:
            raise ValueError(f"{KEY} needs a `previous_assessment` earlier than this year, {year}")
