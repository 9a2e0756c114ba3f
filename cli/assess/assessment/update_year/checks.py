"""Warnings about what an update's config gives but cannot use, or omits from the accepted run."""

import math
from dataclasses import replace

from assess.assessment.division import SHARES, split_surveys
from assess.assessment.update_year.differences import TO_REFIT
from assess.assessment.update_year.kept_run import KeptRun
from assess.config.settings import RunSettings
from assess.core.errors import InputError, listed, year_spans
from assess.core.names import WHOLE
from assess.core.notices import About, about
from assess.core.table_file import file_names
from assess.inputs.reader import Reader
from assess.inputs.record import InputRecord
from assess.results.results import UNUSED
from assess.stock.data import StockData
from assess.stock.settings import SurveyUse
from assess.stock.surveys import OLD, read_survey

REVISED = 0.01  # a change in a year's catch, as a share, that is worth a warning


def check_update(kept: KeptRun, settings: RunSettings, stock: StockData) -> None:
    """Warn of whatever the config gives that is not used, or leaves out that was."""
    if settings.estimator and settings.estimator.method != kept.saved.estimator.get("method"):
        found = (
            f"The config names another estimator ({settings.estimator.title}), but an update "
            "refits nothing. The advice is based on the accepted fit: "
            f"{kept.estimator_title or 'none'}."
        )
        stock.warn("unused-setting", about("estimator", settings.estimator.method), found)
    if not kept.keeps_shares(settings.apportionment):
        found = "The ABC is apportioned by a different method from that of the accepted run."
        remedy = "Remove `apportionment` to keep that run's shares."
        stock.warn("other-shares", about("apportionment", stock.year), found, remedy)
    members = [member.species for member in stock.roster.members]
    lost = [name for name in kept.saved.facts["members"] if name not in (WHOLE, *members)]
    lost += kept.saved.estimates.names("added_ofl", "area")
    if lost and members:
        found = f"The accepted run gave limits for {listed(lost)}, but this update gives none."
        stock.warn("lost-limits", about(*lost), found)
    for use in _unused_surveys(settings, kept.keeps_shares(settings.apportionment)):
        _check_survey(kept, use, stock)
    _check_age_of_surveys(kept, stock)
    _check_earlier_catch(kept, stock)


def _check_survey(kept: KeptRun, use: SurveyUse, stock: StockData) -> None:
    """The table is read apart, since nothing in it bears on the advice."""
    apart = Reader(stock.reader.path(""), stock.units)
    subject = About(use.key, listed(file_names(use.source.file)), use.title)
    use = use._replace(set_aside=tuple(stock.roster.groups))
    try:
        table = read_survey(replace(stock.intake, reader=apart), use)
    except InputError:
        stock.warn("unused-survey", subject, "the table has errors. An update does not use it.")
        return
    has_changed = False
    for key, record in apart.records.items():
        unused = InputRecord(
            record.file, record.sha256, keys=record.keys, lf_sha256=record.lf_sha256
        )
        stock.reader.records[UNUSED + key] = unused
        has_changed |= not record.has_content_of(kept.saved.inputs.get(key, record))
    stock.reader.keep(UNUSED + use.key, table)  # for the figure of its trend
    known = {row["year"] for row in kept.saved.data.get(use.key, [])}
    new = [year for year in table.distinct("year") if year > max(known, default=kept.fit.year)]
    if new:
        found = f"the survey of {year_spans(new)} is not used."
        stock.warn("unused-survey", subject.narrowed(year_spans(new)), found, TO_REFIT)
    elif has_changed:
        found = "the table has changed since the accepted run, and is not used."
        stock.warn("changed-survey", subject.narrowed(stock.year), found, TO_REFIT)


def _check_age_of_surveys(kept: KeptRun, stock: StockData) -> None:
    years = [row["year"] for row in kept.fit.details.get("index_fits", []) if row["observed"]]
    last = max(years, default=kept.fit.year)
    if kept.fit.estimates.select("biomass") and stock.year - last >= OLD:
        found = (
            f"The latest data in the accepted fit are from {last}, {stock.year - last} years "
            f"before the assessment year {stock.year}."
        )
        stock.warn("old-fit", about(last), found)


def _check_earlier_catch(kept: KeptRun, stock: StockData) -> None:
    was_fitted = kept.fit.population or kept.fit.estimates.select("surplus_production")
    if not (was_fitted and stock.catch):
        return
    start = kept.fit.population.year if kept.fit.population else kept.fit.year
    now = stock.catch.by_year()
    revised = [
        year
        for year, row in kept.saved.estimates.series("catch").items()
        if year < start
        and not math.isclose(now.get(year, row.estimate), row.estimate, rel_tol=REVISED)
    ]
    if revised:
        years = year_spans(revised)
        found = (
            f"the catch of {years} differs from that in the accepted run. An update uses the new "
            f"catch only from {start} on."
        )
        stock.warn("catch-differs", stock.catch.recorded.about(years), found)


def _unused_surveys(settings: RunSettings, keeps_shares: bool) -> list[SurveyUse]:
    uses = settings.estimator.survey_uses() if settings.estimator else []
    division = settings.apportionment
    survey = division.estimator.survey if division.estimator else division.survey
    if survey and keeps_shares:
        uses.append(SurveyUse(f"{SHARES}_survey", survey, needs_cv=False))
    if keeps_shares:
        uses += split_surveys(division).values()
    return uses
