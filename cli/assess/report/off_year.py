"""What a catch report needs of a run, beyond what its config can tell."""

from assess.config.catch_report import KEY, CatchReport, not_for
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.report.last_run import kept_year
from assess.results.results import Results

FIRST_TIER = 4


@frozen
class OffYear:
    previous_assessment: int
    next_assessment: int


def off_year(results: Results) -> OffYear | None:
    """None unless the config asks for a catch report. A run that cannot give one is refused."""
    settings = results.settings
    if (stated := settings.report.catch_report) is None:
        return None
    for row in results.estimates.select("tier", source=""):  # as another config may bring
        if row.estimate < FIRST_TIER:
            member = f"{row.species or results.name}, which is in Tier {row.estimate:.0f}"
            raise InputError(f"{not_for(member)}.")
    if not results.estimates.series("catch"):
        raise InputError(f"{KEY} needs `catch`.")
    if "catch_as_of" not in results.facts:
        raise InputError(f"{KEY} states the date of the catch, so add `catch_as_of`.")
    return OffYear(_previous_assessment(results, stated), stated.next_assessment)


def _previous_assessment(results: Results, stated: CatchReport) -> int:
    kept, year = kept_year(results), stated.previous_assessment
    if kept and kept >= results.year:
        raise InputError(
            f"{KEY} is for a year between assessments, but the accepted run is also for {kept}. "
            "Raise `assessment_year`."
        )
    if kept and year and year != kept:
        raise InputError(
            f"{KEY} has {year} as its `previous_assessment`, but the accepted run is based on "
            f"the assessment of {kept}. Remove that key, or correct `update_of`."
        )
    if known := kept or year:
        return known
    raise InputError(
        f"{KEY} needs `previous_assessment`, because the accepted run does not record the year of "
        "the last full assessment."
    )
