"""Reading a file of ADMB's kind: values by position, with # comments."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.inputs.files import read_text
from assess.inputs.reader import shown_path


@dataclass(frozen=True)
class _Word:
    text: str
    line: int
    starts_block: bool  # whether a comment stands between it and the word before


class Fields:
    """Hands out a file's values in order. Each request names its field, for the messages."""

    def __init__(self, path: Path) -> None:
        self.shown = shown_path(path)
        self._words: list[_Word] = []
        self._next = 0
        after_comment = True
        lines = read_text(path, self.shown, limits.LEGACY_FILE_BYTES).split("\n")
        for number, line in enumerate(lines, 1):
            for text in line.partition("#")[0].split():
                self._words.append(_Word(text, number, after_comment))
                after_comment = False
            after_comment = after_comment or "#" in line

    @property
    def remaining(self) -> int:
        return len(self._words) - self._next

    @property
    def next_line(self) -> int:
        return self._words[self._next].line

    def next_is_below(self, limit: float) -> bool:
        try:
            return float(self._words[self._next].text) < limit
        except (IndexError, ValueError):
            return False

    def error(self, field: str, problem: str) -> InputError:
        """An error at the value last read."""
        line = self._words[max(self._next - 1, 0)].line if self._words else 1
        return InputError(f"{self.shown}, line {line}, field '{field}': {problem}")

    def unsupported(self, field: str, value: object, supported: str) -> InputError:
        return self.error(field, f"{value} is not supported. assess imports only {supported}.")

    def word(self, field: str) -> str:
        return self._take(field, 1)[0].text

    def numbers(self, field: str, count: int, low: float = 0, high: float = 1e30) -> Floats:
        """A vector. One that does not end with its line, or spans a comment, is misaligned."""
        start, words = self._next, self._take(field, count)
        values = []
        for position, word in enumerate(words):
            self._next = start + position + 1
            try:
                values.append(float(word.text))
            except ValueError:
                values.append(math.nan)
            if not low <= values[-1] <= high:
                raise self.error(
                    field,
                    f"expected a number from {low:g} to {high:g}, and found '{word.text[:30]}'. "
                    "Check this field and the length of the one before it.",
                )
        is_cut = self.remaining and count > 1 and self._words[self._next].line == words[-1].line
        spans_comment = any(word.starts_block for word in words[1:])
        starts_line = not start or not count or self._words[start - 1].line < words[0].line
        if self._is_labelled and count > 1 and (spans_comment or (is_cut and starts_line)):
            self._next = start + 1
            raise self.error(field, f"expected {count} values here, and the count differs.")
        return np.array(values)

    def matrix(self, field: str, rows: int, columns: int, high: float = 1e30) -> Floats:
        values = [self.numbers(f"{field}, row {i + 1}", columns, 0, high) for i in range(rows)]
        return np.array(values).reshape(rows, columns)

    def number(self, field: str, low: float = 0, high: float = 1e30) -> float:
        return float(self.numbers(field, 1, low, high)[0])

    def integers(self, field: str, count: int, low: int = 0, high: int = 10**6) -> Ints:
        values = self.numbers(field, count, low, high)
        if (values % 1).any():
            raise self.error(field, "expected whole numbers. Check the length of the field before.")
        return values.astype(np.intp)

    def integer(self, field: str, low: int = 0, high: int = 10**6) -> int:
        return int(self.integers(field, 1, low, high)[0])

    def years(self, field: str, count: int) -> Ints:
        return self.integers(field, count, limits.FIRST_YEAR, limits.LAST_YEAR)

    def year(self, field: str) -> int:
        return int(self.years(field, 1)[0])

    def finish(self, field: str) -> None:
        if self.remaining:
            raise self.error(field, f"{self.remaining} values follow the last field. Remove them.")

    @property
    def _is_labelled(self) -> bool:
        """Whether the file has a line for each field, so that its lines say where fields end."""
        return self._words[-1].line > self._words[0].line + 1

    def _take(self, field: str, count: int) -> list[_Word]:
        if count > self.remaining:
            self._next = len(self._words)
            raise self.error(field, "the file ends before this field does. It is too short.")
        self._next += count
        return self._words[self._next - count : self._next]
