"""The standard slides. They show only what the chapter shows, and say what it says."""

from collections.abc import Iterator
from typing import NamedTuple

from assess.core.words import capitalized
from assess.report import nodes
from assess.report.cautions import for_readers
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import written
from assess.report.findings.abc_change import abc_findings
from assess.report.findings.fishing import fishing_findings
from assess.report.findings.retrospective import retrospective_findings
from assess.report.findings.sentence import Finding, as_sentences
from assess.report.findings.survey_fit import fit_to
from assess.report.findings.trend import course, standing
from assess.report.findings.year_classes import recruitment_findings
from assess.report.nodes import Node
from assess.report.rows import by_source
from assess.report.sentences import opening_sentences
from assess.report.words import TITLES, index_title, plain_words, slug

MOST_PANELS = 6  # that can be read on one slide
MOST_PARAMETERS = 12
ALWAYS, USUAL, IF_ROOM, LAST = range(4)  # a long deck loses the later kinds first


class Topic(NamedTuple):
    """A slide, or several if it does not fit on one."""

    title: str
    blocks: list[Node]
    need: int = ALWAYS


def standard_topics(context: Context) -> list[Topic]:
    parts = (_summary, _data, _fits, _population, _evaluations, _advice)
    return [topic for part in parts for topic in part(context) if topic.blocks]


def _shown(context: Context, names: str, findings: list[Finding] | None = None) -> list[Node]:
    """The first of some exhibits that suits a slide, with at most two findings."""
    for name in filter(context.exhibits.__contains__, names.split()):
        if sum(len(page.grid.items) for page in context.exhibits[name].pages) <= MOST_PANELS:
            return [*_bullets((findings or [])[:2]), nodes.placed(name)]
    return []


def _bullets(findings: list[Finding]) -> list[Node]:
    return nodes.bullets([as_sentences([each], []) for each in findings])


def _summary(context: Context) -> Iterator[Topic]:
    results = context.results
    changes = written("update", context) if results.settings.update_of else []
    changes += written("changes", context)
    why = _bullets(abc_findings(results))
    advice = nodes.bullets(list(map(nodes.text, opening_sentences(results))))
    advice += _bullets(standing(results))
    yield Topic("Recommendation", advice if changes else advice + why)
    warnings = for_readers(results, results.open_notices)
    yield Topic("Warnings", nodes.bullets(list(map(nodes.text, warnings))))
    yield Topic("Summary of results", _shown(context, "tbl-summary tbl-catch-report"))
    yield Topic("Members of the complex", _shown(context, "tbl-members"), USUAL)
    yield Topic("Changes since the last assessment", changes and changes + why)
    yield Topic("Steps from the last ABC", _shown(context, "fig-abc-steps"), USUAL)


def _data(context: Context) -> Iterator[Topic]:
    yield Topic("Catch", _shown(context, "fig-catch"), USUAL)
    yield Topic("Data", _shown(context, "fig-data-by-year tbl-data-sources"), IF_ROOM)


def _fits(context: Context) -> Iterator[Topic]:
    results = context.results
    for position, index in enumerate(by_source(results, "index_fits")):
        title, need = index_title(results, index), IF_ROOM if position else ALWAYS
        names = f"fig-{slug(index)}-fit" + " fig-survey-total" * (index == "survey")
        yield Topic(f"Fit to {title}", _shown(context, names, fit_to(results, index)), need)
        yield Topic(f"Trend in {title}", _shown(context, f"fig-{slug(index)}-trend"), need)
    yield Topic("Fit to the compositions", _shown(context, "fig-pooled-compositions"), USUAL)
    yield Topic(
        "Parameters", _shown(context, "tbl-parameters") * _has_few_parameters(context), LAST
    )
    yield Topic("Selectivity", _shown(context, "fig-selectivity"), LAST)


def _has_few_parameters(context: Context) -> bool:
    table = (
        context.exhibits["tbl-parameters"].table if "tbl-parameters" in context.exhibits else None
    )
    return table is not None and len(table.rows) <= MOST_PARAMETERS


def _population(context: Context) -> Iterator[Topic]:
    results = context.results
    spawners = _shown(context, "fig-spawning-biomass", course(results, "spawning_biomass"))
    total = _shown(context, "fig-biomass tbl-mean-biomass", course(results, "biomass"))
    yield Topic("Spawning biomass", spawners)
    yield Topic("Biomass", total, LAST if spawners else ALWAYS)
    earlier = _shown(context, "fig-earlier-spawning-biomass fig-earlier-biomass")
    yield Topic("Earlier assessments", earlier, IF_ROOM)
    recruits = _shown(context, "fig-recruitment", recruitment_findings(results))
    yield Topic("Recruitment", recruits, USUAL)
    fishing = _shown(context, "fig-fishing-mortality", fishing_findings(results))
    yield Topic("Fishing mortality", fishing, IF_ROOM)
    yield Topic("Phase plane", _shown(context, "fig-phase-plane"), USUAL)
    rates = _shown(context, "fig-exploitation-rate")
    yield Topic("Exploitation rate", rates, LAST if fishing else USUAL)


def _evaluations(context: Context) -> Iterator[Topic]:
    figures = {"compare": "fig-compare", "retro": "fig-retrospective"}
    for each in (each for each in context.evaluations if each.kind in figures):
        verdict = capitalized(plain_words(each.facts["verdict"])).removesuffix(".")
        findings = [nodes.text(verdict)] if verdict else []
        findings += retrospective_findings(each) if each.kind == "retro" else []
        names = f"{figures[each.kind]}-spawning-biomass {figures[each.kind]}-biomass"
        need = ALWAYS if each.kind == "retro" else IF_ROOM
        yield Topic(TITLES[each.kind], _shown(context, names, findings), need)


def _advice(context: Context) -> Iterator[Topic]:
    results = context.results
    if _shown(context, "tbl-risk"):
        yield Topic("Risk table", written("risk", context)[1:])  # less the sentence that leads in
    yield Topic("Distribution of the OFL", _shown(context, "tbl-ofl-distribution"), USUAL)
    yield Topic("Apportionment", _shown(context, "tbl-apportionment"))
    yield Topic("Shares of the areas", _shown(context, "fig-apportionment"), LAST)
    if results.estimates.select("tier"):
        yield Topic("Status", written("status", context), LAST)
    yield Topic("Summary for the Plan Team", _shown(context, "tbl-plan-team"), IF_ROOM)
    yield Topic("Limits and catch by area", _shown(context, "tbl-plan-team-by-area"), LAST)
