"""The estimator in words and equations, its convergence, and the evaluations that were made."""

from assess.core.words import capitalized
from assess.report.cautions import own_cautions
from assess.report.chapter.parts.context import Context, cite
from assess.report.methods import circumstances, fit_notes
from assess.report.nodes import Node, laid_out, node, say, text
from assess.report.words import TITLES, plain_words


def model(context: Context) -> list[Node]:
    results = context.results
    if results.settings.estimator is None:
        return [say("No population model is fitted.")]
    blocks = laid_out(results.settings.estimator.passage(circumstances(results)))
    notes = fit_notes(results)
    return blocks + ([say("{}", " ".join(notes))] if notes else [])


def evaluation(context: Context) -> list[Node]:
    results, blocks = context.results, []
    if checks := results.checks:
        passed = sum(check.outcome == "passed" for check in checks)
        blocks.append(
            say("The fit passed {} of its {} checks of convergence.", passed, len(checks))
        )
    for each in context.evaluations:
        if each.kind == "bridge":  # which the summary of changes has
            continue
        cited = cite(context.of("evaluation", each))
        title = [node("Emph", text(f"{TITLES[each.kind]}."))]
        cautions = own_cautions(each, results)
        verdict = " ".join([capitalized(plain_words(each.facts["verdict"])), *cautions])
        blocks.append(
            say("{} {} See {}.", title, verdict, cited) if cited else say("{} {}", title, verdict)
        )
    return blocks
