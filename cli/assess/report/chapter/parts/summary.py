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
from assess.report.tables.catch_notes import as_of_notes, assumed_catch_notes, catch_notes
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
        said.append(f"The catch of {results.year - 1} was {Style.of(results).amount(last)}.")
    assumed = assumed_catch_notes(results)  # which give the full year's catch too
    said += (as_of_notes(results) + assumed) if assumed else catch_notes(results)
    blocks = [say("{}", " ".join(said))] if said else []
    if cited := cite(context.of("catches")):
        blocks.append(say("The projection behind the summary is in {}.", cited))
    return blocks


def update(context: Context) -> list[Node]:
    year = kept_year(context.results)
    kept = f"The assessment of {year}" if year else "The last assessment"
    return [
        say("No model was fitted this year. {} stands, with the catch brought up to date.", kept)
    ]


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
            blocks += [say("The {} are those of the {} assessment.", subject, last.year)]
    settings = context.results.settings
    if settings.estimator and settings.estimator.is_given and not settings.update_of:
        blocks.append(
            say("Another program fitted the model, and its own settings are not compared.")
        )
    return blocks + [block for each in bridges for block in _bridge(each, context)]


def _bridge(bridge: Results, context: Context) -> list[Node]:
    cited, words = cite(context.of("changes", bridge)), bridge.facts["verdict"]
    verdict = say("{} See {}.", words, cited) if cited else say("{}", words)
    return [verdict, *cautions_of(bridge, context)]
