"""The estimator in words and equations, its convergence, and the evaluations that were made."""

from dataclasses import replace

from assess.core.words import capitalized, joined
from assess.report.cautions import for_readers, own_cautions
from assess.report.chapter.parts.context import Context, cite
from assess.report.findings.retrospective import retrospective_findings
from assess.report.findings.sentence import as_sentences
from assess.report.methods import circumstances, fit_notes
from assess.report.nodes import Node, laid_out, node, paragraph, phrase, say, styled, text
from assess.report.words import TITLES, plain_words
from assess.results.results import Results

_PASSED = {  # what each check shows, by its name
    "Gradient": "the gradient is near zero",
    "Hessian": "the Hessian is positive definite",
    "Weights": "the composition weights have stabilized",
    "Bounds": "no parameter is on a bound",
}


def model(context: Context) -> list[Node]:
    results = context.results
    if results.settings.estimator is None:
        return [say("No population model is fitted.")]
    blocks = laid_out(results.settings.estimator.passage(circumstances(results)))
    notes = fit_notes(results)
    return blocks + ([say("{}", " ".join(notes))] if notes else [])


def evaluation(context: Context) -> list[Node]:
    blocks = [say("{}", words)] if (words := _convergence(context.results)) else []
    for each in context.evaluations:
        if each.kind != "bridge":  # which the summary of changes has
            blocks += [_verdict(each, context), *cautions_of(each, context)]
    return blocks


def _convergence(results: Results) -> str:
    """It is said to have converged only if its gradient and its Hessian both show that."""
    passed = [check.name for check in results.checks if check.outcome == "passed"]
    clauses = joined(words for name, words in _PASSED.items() if name in passed)
    if {"Gradient", "Hessian"} <= {*passed}:
        clauses = f"the model converged: {clauses}"
    doubts = for_readers(results, (check.notice for check in results.checks if check.notice))
    return " ".join([f"{capitalized(clauses)}."] * bool(clauses) + doubts)


def _verdict(evaluation: Results, context: Context) -> Node:
    title = [node("Emph", text(f"{TITLES[evaluation.kind]}."))]
    words = phrase("{} {}", title, capitalized(plain_words(evaluation.facts["verdict"])))
    if evaluation.kind == "retro" and (findings := retrospective_findings(evaluation)):
        words += phrase(" {}", as_sentences(findings, []))
    cited = cite(context.of("evaluation", evaluation))
    return say("{} See {}.", words, cited) if cited else paragraph(words)


def cautions_of(evaluation: Results, context: Context) -> list[Node]:
    """Warnings are set apart from the prose. Those of compared models go under the first table."""
    labels, notices = own_cautions(evaluation, context.results)
    shown = [context.exhibits[name] for name in context.of("evaluation", evaluation)]
    of_models = [each for each in notices if each.owner]
    host = next((each for each in shown if each.table), None)
    blocks = []
    if host and host.table and of_models and evaluation.kind == "compare":
        notes = [*host.table.notes, *for_readers(evaluation, of_models)]
        host.table = replace(host.table, notes=list(dict.fromkeys(notes)))
        notices = [each for each in notices if not each.owner]
        blocks = [say("The notes to {} give each model's warnings.", cite([host.name]))]
    warnings = [f"Warning: {words}" for words in for_readers(evaluation, notices)]
    cautions = [f"{label}." for label in labels] + warnings
    return blocks + [styled("Caution", say("{}", words)) for words in cautions]
