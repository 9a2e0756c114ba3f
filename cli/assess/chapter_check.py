"""Checking a stock's chapter against what its run will offer."""

from assess.config.load import Stock
from assess.recording.results import results_of
from assess.recording.rows import published_rows
from assess.report.chapter.check import check_chapter
from assess.report.chapter.outlook import Outlook
from assess.report.pandoc import PandocError
from assess.study import Study


def outlook_of(stock: Stock, study: Study) -> Outlook:
    run = results_of(stock, study, "run", published_rows(study.stock))
    estimator = study.config.estimator
    if study.model and (study.kept or (estimator and estimator.is_given)):
        run.details = study.model.fit().details
    roster = study.stock.roster
    members = [member.species for member in roster.members]
    species = dict.fromkeys(filter(None, (*roster.species, *members, *roster.groups)))
    return Outlook(run, list(species))


def check_report(stock: Stock, study: Study) -> list[str]:
    """Refuse a chapter with faults. Return a warning if it cannot be read at all."""
    try:
        check_chapter(outlook_of(stock, study))
    except PandocError as error:
        return [f"The chapter was not checked. {error}"]
    return []
