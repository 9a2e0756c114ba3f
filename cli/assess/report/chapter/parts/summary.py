"""The executive summary: what changed, and what is recommended."""

from assess.report import nodes
from assess.report.change_words import changes_in_data, changes_in_methods
from assess.report.chapter.parts.context import Context, cite
from assess.report.chapter.parts.model import cautions_of
from assess.report.findings.abc_change import abc_findings
from assess.report.findings.sentence import as_sentences
from assess.report.findings.trend import standing
from assess.report.last_run import kept_year, last_run
from assess.report.nodes import Node, say
from assess.report.numbers import Style
from assess.report.sentences import opening
from assess.report.tables.catch_notes import (
    CATCH_THROUGH,
    assumed_catch_notes,
    full_year_notes,
    with_catch_date,
)
from assess.results.results import Results


def summary(context: Context) -> list[Node]:
    results = context.results
    findings = standing(results) + abc_findings(results)
    found = [nodes.paragraph(as_sentences(findings, []))] if findings else []
    return [say("{}", opening(results)), *found]


def catches(context: Context) -> list[Node]:
    results = context.results
    said = []
    if (last := results.estimates.find("catch", year=results.year - 1)) is not None:
        verb = "has reached" if results.year - 1 in results.facts.get("part_years", []) else "was"
        said.append(f"The {results.year - 1} catch {verb} {Style.of(results).amount(last)}.")
    said += with_catch_date(results, CATCH_THROUGH)
    said += assumed_catch_notes(results) or full_year_notes(results)  # each has the full year's
    blocks = [say("{}", " ".join(said))] if said else []
    if cited := cite(context.of("catches")):
        blocks.append(say("The projection used for the summary table is given in {}.", cited))
    return blocks


def update(context: Context) -> list[Node]:
    year = kept_year(context.results)
    kept = f"The {year} assessment" if year else "The last assessment"
    return [say("No model was fitted this year. {} is used, with updated catch data.", kept)]


def changes(context: Context) -> list[Node]:
    """Nothing is said without a run to compare with."""
    bridges = [each for each in context.evaluations if each.kind == "bridge"]
    last = next(filter(None, map(last_run, (context.results, *bridges))), None)
    if last is None:
        return []
    blocks = []
    for subject, changes_in in (("data", changes_in_data), ("methods", changes_in_methods)):
        if items := [nodes.text(each) for each in changes_in(context.results, last)]:
            blocks += [say("Changes in {} since the {} assessment:", subject, last.year)]
            blocks += nodes.bullets(items)
        else:
            blocks += [say("The {} are unchanged from the {} assessment.", subject, last.year)]
    settings = context.results.settings
    if settings.estimator and settings.estimator.is_given and not settings.update_of:
        blocks.append(
            say("The model was fitted in another program, whose settings are not compared here.")
        )
    return blocks + [block for each in bridges for block in _bridge(each, context)]


def _bridge(bridge: Results, context: Context) -> list[Node]:
    cited, words = cite(context.of("changes", bridge)), bridge.facts["verdict"]
    verdict = say("{} See {}.", words, cited) if cited else say("{}", words)
    return [verdict, *cautions_of(bridge, context)]
