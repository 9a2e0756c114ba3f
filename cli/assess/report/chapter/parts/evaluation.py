"""Convergence in a sentence, and the evaluations that were made of the run."""

from assess.core.words import capitalized
from assess.report.cautions import for_readers
from assess.report.chapter.exhibits import slug
from assess.report.chapter.parts.context import Context
from assess.report.nodes import Node, node, say, text
from assess.report.tables.evaluations import TITLES, evaluation_tables
from assess.report.words import plain_words

_FIGURES = {
    "compare": "fig-compare-*",
    "retro": "fig-retrospective-*",
    "profile": "",  # which are named as its tables are
    "jitter": "fig-jitter",
    "mcmc": "fig-posterior-*",
    "simulate": "fig-simulation",
}


def evaluation(context: Context) -> list[Node]:
    results, blocks = context.results, []
    if checks := results.checks:
        passed = sum(check.outcome == "passed" for check in checks)
        blocks.append(
            say("The fit passed {} of its {} checks of convergence.", passed, len(checks))
        )
    of_run = {(notice.code, notice.subject.name) for notice in results.notices}
    for each in context.evaluations:
        stems = [slug(table.name) for table in evaluation_tables(each) if table.rows]
        figures = _FIGURES[each.kind] or " ".join(f"fig-{stem}" for stem in stems)
        cited = context.cite(" ".join([*(f"tbl-{stem}" for stem in stems), figures]))
        title = [node("Emph", text(f"{TITLES[each.kind]}."))]
        cautions = [f"{label}." for label in each.labels if label not in results.labels]
        own = (n for n in each.open_notices if (n.code, n.subject.name) not in of_run)
        cautions += [f"Warning: {words}" for words in for_readers(each, own)]
        verdict = " ".join([capitalized(plain_words(each.facts["verdict"])), *cautions])
        blocks.append(
            say("{} {} See {}.", title, verdict, cited) if cited else say("{} {}", title, verdict)
        )
    return blocks
