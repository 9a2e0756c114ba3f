"""What an importer makes: a commented config, and its tables."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import yaml


@dataclass(frozen=True)
class Noted:
    """A config value with a comment."""

    value: Any
    comment: str


@dataclass
class Imported:
    origin: str  # the comment that opens the config
    file: str = ""  # as errors name it
    config: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def table(self, name: str, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
        """Add a table, and return its file name for the config."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [_plain(cell) for cell in row] for row in (header, *rows)
        )
        self.tables[f"{name}.csv"] = text.getvalue().encode()
        return f"{name}.csv"

    def files(self) -> dict[str, bytes]:
        lines = [f"# {_one_line(self.origin)}", *_block(self.config, "")]
        return {"stock.yaml": ("\n".join(lines) + "\n").encode()} | self.tables


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _plain(value: Any) -> Any:
    """NumPy's values as Python's, with whole numbers written as such."""
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _block(mapping: dict[str, Any], indent: str) -> Iterable[str]:
    for key, entry in mapping.items():
        value, comment = (entry.value, entry.comment) if isinstance(entry, Noted) else (entry, "")
        if value is None:
            continue
        is_block = isinstance(value, dict) and (
            not indent or any(isinstance(item, dict | Noted) for item in value.values())
        )
        flow = (
            ""
            if is_block
            else yaml.safe_dump(
                [_plain(value)], default_flow_style=True, sort_keys=False, width=9999
            )
        )
        line = f"{indent}{key}: {re.sub(r'^.|.$', '', flow.strip())}".rstrip()
        yield from [""] * (is_block and not indent)
        yield f"{line}  # {_one_line(comment)}" if comment else line
        if is_block:
            yield from _block(value, indent + "  ")
