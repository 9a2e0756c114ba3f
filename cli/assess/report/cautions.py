"""Labels and warnings as a chapter's reader needs them: the finding, without the remedy."""

from collections.abc import Iterable

from assess.config.accept import UNMATCHED
from assess.core.notices import EARLIER_RELEASE, Notice
from assess.core.words import capitalized
from assess.report.lone_species import LoneSpecies
from assess.report.older_warnings import reworded
from assess.results.results import KEPT_FROM, Results


def labels_for_readers(results: Results) -> list[str]:
    """An update's label does not name the folder of the accepted run."""
    return [label.partition(KEPT_FROM)[0] for label in results.labels]


def for_readers(results: Results, notices: Iterable[Notice]) -> list[str]:
    said = []
    for notice in notices:
        if notice.code == EARLIER_RELEASE:
            said.append(reworded(results, notice.finding))
        elif notice.code != UNMATCHED:  # which is a matter of the config alone
            title = notice.subject.title
            finding = f"In {title}, {notice.finding}" if title else capitalized(notice.finding)
            said.append(f"{notice.owner}: {finding}" if notice.owner else finding)
    return list(dict.fromkeys(map(LoneSpecies.of(results).unnamed, said))) if said else []


def own_cautions(evaluation: Results, run: Results) -> tuple[list[str], list[Notice]]:
    """The labels and warnings that an evaluation has, and its run has not."""
    of_run = {(notice.code, notice.subject.name) for notice in run.notices}
    own = [n for n in evaluation.open_notices if (n.code, n.subject.name) not in of_run]
    return [label for label in evaluation.labels if label not in run.labels], own
