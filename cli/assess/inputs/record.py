"""What was read from an input file, as a saved run records it."""

from dataclasses import dataclass, field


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

    def add_step(self, key: str, before: int, after: int) -> None:
        self.steps.append(f"{key}: {before:,} rows before, and {after:,} after")
