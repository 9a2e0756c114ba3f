"""A warning as a record. The author's wording is here, and the reader's is in the chapter."""

from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from assess.core.frozen import frozen

EARLIER_RELEASE = "earlier-release"  # the code of a warning that was saved as a bare sentence


class About(NamedTuple):
    """What a warning is about."""

    name: str  # as `accept` gives it: the table or key, then any names and years
    place: str = ""  # for the author: the file and line, or the key
    title: str = ""  # for a reader, such as "the survey data"

    def narrowed(self, *parts: object) -> "About":
        names = dict.fromkeys(str(part) for part in (self.name, *parts) if part != "")
        return self._replace(name=", ".join(names))


def about(*parts: object) -> About:
    return About("").narrowed(*parts)


@frozen
class Notice:
    """Something that is odd, but can be right."""

    code: str  # docs/warnings.md lists them. Configs name them, so they never change.
    subject: About
    finding: str  # which names no file, key or command, since a chapter prints it
    remedy: str = ""
    owner: str = ""  # the member, alternative or second fit that it comes from
    reason: str = ""  # the author's, for accepting it

    def __str__(self) -> str:
        # To the chapter's readers, "we" are its authors. To an author, it would be the program.
        said = f"{self.finding.removeprefix('we ')} {self.remedy}".strip()
        return ": ".join(filter(None, (self.owner, self.subject.place, said)))

    def of(self, owner: str) -> "Notice":
        subject = self.subject._replace(name=about(owner, self.subject.name).name)
        return replace(self, subject=subject, owner=": ".join(filter(None, (owner, self.owner))))

    @classmethod
    def from_saved(cls, saved: dict[str, Any] | str) -> "Notice":
        if isinstance(saved, str):
            return cls(EARLIER_RELEASE, About(saved), saved)
        fields: dict[str, Any] = saved | {"subject": About(*saved["subject"])}
        return cls(**fields)


class Warn(Protocol):
    def __call__(self, code: str, subject: About, finding: str, remedy: str = "") -> None: ...
