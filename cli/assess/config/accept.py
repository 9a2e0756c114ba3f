"""Warnings that the author has accepted."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import yaml
from pydantic import AfterValidator, Field

from assess.core.notices import About, Notice
from assess.core.settings import Name, Settings

UNMATCHED = "unmatched-acceptance"  # the code of a warning that cannot itself be accepted


def _stated(reason: str) -> str:
    if not reason.strip():
        raise ValueError("write why this warning is harmless. The diagnostics show that reason")
    return reason.strip()


class Acceptance(Settings):
    """A warning that you have checked and found harmless. A run prints the entry for each one."""

    code: Name
    """The warning's code."""
    subject: Annotated[str, Field(min_length=1)]
    """What the warning is about: a table or key, and any names and years."""
    reason: Annotated[str, AfterValidator(_stated)]
    """Why the warning is harmless. The diagnostics show this reason beside it."""

    def matches(self, notice: Notice) -> bool:
        ours, theirs = (_parts(text) for text in (self.subject, notice.subject.name))
        return self.code == notice.code and ours == theirs


def _parts(subject: str) -> list[str]:
    """Spaces and case do not count. Years count in full: 2018 is not 2018-2019."""
    return [part.strip().casefold() for part in subject.split(",")]


def with_reasons(notices: list[Notice], entries: list[Acceptance]) -> list[Notice]:
    """The same warnings, each with the reason of the entry that accepts it, if any."""
    return [
        replace(
            each, reason=next((e.reason for e in entries if e.matches(each)), None) or each.reason
        )
        for each in notices
    ]


def unmatched(notices: list[Notice], entries: list[Acceptance]) -> list[Acceptance]:
    return [entry for entry in entries if not any(map(entry.matches, notices))]


def judged(
    notices: list[Notice], entries: list[Acceptance], place: Callable[[str, int], str]
) -> list[Notice]:
    """All of a run's warnings with their reasons, then one for each entry that matches none."""
    every = list(dict.fromkeys(with_reasons(notices, entries)))
    for entry in unmatched(notices, entries):
        found = f"no warning has the code {entry.code} and the subject '{entry.subject}'."
        remedy = "Remove the entry, or replace it with the line that a run prints."
        subject = About(entry.subject, place("accept", entries.index(entry)))
        every.append(Notice(UNMATCHED, subject, found, remedy))
    return every


def _quoted(text: str) -> str:
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=math.inf).strip()


def entry_to_accept(notice: Notice) -> str:
    return f'{{code: {notice.code}, subject: {_quoted(notice.subject.name)}, reason: ""}}'


def lines_to_accept(notices: list[Notice]) -> list[str]:
    """YAML for the config's `accept`."""
    lines = (
        f"  - {entry_to_accept(each)}"
        for each in notices
        if not each.reason and each.code != UNMATCHED
    )
    return list(dict.fromkeys(lines))
