"""One line of the audit, which compares a result with all else that is known of the stock."""

from typing import Any, Literal

from assess.core.frozen import frozen
from assess.core.notices import Notice

# A `mistake` in an input, and a fit that is `nonsense`, give no advice until they are accepted.
Outcome = Literal["passed", "skipped", "odd", "mistake", "nonsense"]


@frozen
class AuditLine:
    outcome: Outcome
    detail: str
    notice: Notice | None = None  # unless it passed or was skipped
    name: str = ""  # of its check

    @classmethod
    def passed(cls, detail: str) -> "AuditLine":
        return cls("passed", detail)

    @classmethod
    def of(cls, notice: Notice, outcome: Outcome = "odd") -> "AuditLine":
        return cls(outcome, str(notice), notice)

    @classmethod
    def from_saved(cls, saved: dict[str, Any]) -> "AuditLine":
        notice = Notice.from_saved(saved["notice"]) if saved["notice"] else None
        return cls(saved["outcome"], saved["detail"], notice, saved["name"])

    @property
    def withholds_advice(self) -> bool:
        return self.outcome in ("mistake", "nonsense")


def notices_of(lines: list[AuditLine]) -> list[Notice]:
    return [line.notice for line in lines if line.notice]
