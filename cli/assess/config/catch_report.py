"""The keys of a catch report, which Tiers 4 to 6 may hand in between assessments."""

from assess.core.settings import Settings, Year


class CatchReport(Settings):
    """A catch report."""

    next_assessment: Year
    """The year of the next full assessment."""
