"""The year for which an imported model's chapter asks whether the stock is nearly overfished."""

from assess.importers.imported import Example, Noted, assumed

LATER_FORM_FROM = 2022  # the earliest chapter that is known to use it, of Gulf dusky rockfish


def approaching_in(assessment_year: int) -> Noted:
    """Tier 3's key of that name. No program's files hold it."""
    if assessment_year >= LATER_FORM_FROM:
        return assumed(2, "status is evaluated in Y+2 and Y+12, as in recent chapters")
    return Example(2, "to evaluate status in Y+2 and Y+12, instead of Y+3 and Y+13")
