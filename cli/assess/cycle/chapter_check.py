"""Checking a stock's chapter against what its run will offer."""

from functools import partial

from assess.assessment.read import Assessment
from assess.assessment.recording.results import results_of
from assess.assessment.recording.rows import published_rows
from assess.config.load import Config
from assess.report.chapter.check import check_chapter, check_names, foreseen
from assess.report.chapter.gaps import gap_notices
from assess.report.chapter.outlook import Outlook
from assess.report.chapter.source import all_prose_of
from assess.report.chapter.undescribed_images import image_notices
from assess.report.pandoc import PandocError


def outlook_of(config: Config, assessment: Assessment) -> Outlook:
    run = results_of(config, assessment, "run", published_rows(assessment.stock))
    if given := assessment.given_fit:
        run.details = given.details
    roster = assessment.stock.roster
    members = [member.species for member in roster.members]
    species = dict.fromkeys(filter(None, (*roster.species, *members, *roster.groups)))
    return Outlook(run, list(species))


def warn_of_text(config: Config, assessment: Assessment, outlook: Outlook) -> None:
    """For `assess check`. A run finds these warnings after its fit, when all is known."""
    texts = all_prose_of(config.settings.report, outlook.run.attachments)
    assessment.stock.reader.warnings += gap_notices(texts, lambda name: name in outlook.exhibits())
    assessment.stock.reader.warnings += image_notices(texts)


def check_report(outlook: Outlook) -> list[str]:
    """Refuse a chapter with faults. Return a warning if it cannot be read at all."""
    try:
        check_chapter(outlook)
        _check_slides(outlook)
    except PandocError as error:
        return [f"The chapter was not checked. {error}"]
    return []


def _check_slides(outlook: Outlook) -> None:
    slides = outlook.run.settings.report.slides
    if slides.template:
        from assess.report.slides.template import template_of

        template_of(outlook.run)
    if slides.text:
        from assess.report.slides.own import read_slides

        check_names(read_slides(outlook.run, partial(foreseen, outlook)), outlook)
