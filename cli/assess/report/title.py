"""A document's title, and the labels and warnings that stand below it."""

from dataclasses import replace

from assess.core.words import joined
from assess.report import nodes
from assess.report.cautions import for_readers, labels_for_readers
from assess.report.chapter.compose import Document
from assess.report.sentences import subtitle
from assess.results.results import Results


def with_title(document: Document, results: Results, for_author: bool = False) -> Document:
    """Only the author is shown the files, keys and remedies that a warning names."""
    labels = results.labels if for_author else labels_for_readers(results)
    warnings = results.warnings if for_author else for_readers(results, results.open_notices)
    cautions = [nodes.paragraph([nodes.node("Strong", nodes.text(label))]) for label in labels]
    cautions += [nodes.say("Warning: {}", words) for words in warnings]
    if for_author:
        accepted = (each for each in results.notices if each.reason)
        cautions += [nodes.say("Accepted: {} Reason: {}", each, each.reason) for each in accepted]
    below = [nodes.styled("Caution", each) for each in cautions]
    if results.kind != "run":
        return replace(document, title=results.name, subtitle=subtitle(results), cautions=below)
    stated = results.settings.report
    kind = "Harvest projection for" if results.settings.update_of else "Assessment of"
    title = stated.title or f"{'Catch report for' if stated.catch_report else kind} {results.name}"
    if disclaimer := stated.disclaimer:
        below.append(nodes.styled("Table Note", nodes.say("{}", disclaimer)))
    return replace(
        document,
        title=f"{stated.number}. {title}" if stated.number else title,
        subtitle=subtitle(results),
        authors=list(filter(None, [joined(stated.authors), stated.affiliation])),
        date=stated.date or "",
        cautions=below,
    )
