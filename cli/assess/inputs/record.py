"""What was read from an input file, as a saved run records it."""

from dataclasses import dataclass, field
from typing import TypedDict


class Tally(TypedDict):
    rows: int
    amounts: dict[str, float]  # their sums, by our column


class LeftOut(Tally):
    reason: str  # which follows "3 rows", as "after the assessment year" does
    years: str


class Account(TypedDict):
    """What became of a file's figures. The rows read are those used and those left out."""

    is_wide: bool  # each of its values then counts as a row
    units: dict[str, str]  # of the amounts, where they have one
    read: Tally
    used: Tally
    rows_left_out: list[LeftOut]
    columns_left_out: dict[str, list[str]]  # their headings, by reason


@dataclass
class InputRecord:
    """What was read from one input file."""

    file: str
    sha256: str
    format: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # our name: the file's heading
    units: str = ""
    rows: int = 0
    years: str = ""
    left_out: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)  # the columns that identify a row
    steps: list[str] = field(default_factory=list)  # of shaping, with the rows before and after
    skipped_lines: list[str] = field(default_factory=list)  # titles and notes, each with its kind
    # A file that is no table has none. Two models may use other rows of what is still one input.
    account: Account | None = field(default=None, compare=False)
    lf_sha256: str = ""  # of a text file with CRLF line ends, after they are converted to LF

    @property
    def fingerprint(self) -> str:
        """A hash that is the same whichever line ends the file has."""
        return self.lf_sha256 or self.sha256

    def has_content_of(self, other: "InputRecord") -> bool:
        """Releases 1.0 and 2.0 recorded only the plain hash."""
        return self.sha256 == other.sha256 or self.fingerprint == other.fingerprint

    def add_step(self, key: str, before: int, after: int) -> None:
        self.steps.append(f"{key}: {before:,} rows before, and {after:,} after")
