"""Reading a file of ADMB's kind: values by position, with # comments."""

import copy
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed
from assess.core.frozen import frozen
from assess.inputs.files import read_text
from assess.inputs.reader import shown_path

NO_MINIMUM = -1e30
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@frozen
class _Word:
    text: str
    line: int
    starts_block: bool  # whether a comment comes between it and the word before


class Fields:
    """Hands out a file's values in order. Each request names its field, for the messages."""

    def __init__(self, path: Path, has_end_marker: bool = False) -> None:
        """An end marker proves the count of values, so its file's lines and comments need not."""
        self.shown = shown_path(path)
        self._has_end_marker = has_end_marker
        self.doubts: list[str] = []
        self._words: list[_Word] = []
        self._next = 0
        self.refusals: list[str] = []  # of values that can be read past, but not imported
        after_comment = True
        lines = read_text(path, self.shown, limits.LEGACY_FILE_BYTES).split("\n")
        for number, line in enumerate(lines, 1):
            for text in line.partition("#")[0].split():
                self._words.append(_Word(text, number, after_comment))
                after_comment = False
            after_comment = after_comment or "#" in line
        self._on_line = Counter(word.line for word in self._words)

    def from_start(self) -> "Fields":
        """The same file, to be read another way."""
        other = copy.copy(self)
        other._next, other.refusals = 0, []
        return other

    @contextmanager
    def read_as(self, subject: str) -> Iterator[None]:
        """Around the reading of a whole file, which must then end and hold nothing refused."""
        try:
            yield
            self.finish("the last")
        except InputError as error:
            hint = f"The file was read as {subject}, because that is the layout of the data file."
            raise InputError(*self.refusals, *error.problems, hint) from None
        self.raise_refusals()

    @property
    def position(self) -> int:
        return self._next

    @property
    def remaining(self) -> int:
        return len(self._words) - self._next

    @property
    def next_line(self) -> int:
        return self._words[self._next].line

    def ahead(self) -> list[str]:
        """The words that are left, without taking them."""
        return [word.text for word in self._words[self._next :]]

    def left_on_line(self) -> int:
        """How many values follow the last one on its line, in a file that has a line for each."""
        line = self._words[self._next - 1].line
        left = sum(word.line == line for word in self._words[self._next :])
        return left if self._is_labeled else 0

    def left_before_comment(self) -> int:
        """How many values precede the next comment. It is zero if no value follows a comment."""
        return next((i for i, word in enumerate(self._words[self._next :]) if word.starts_block), 0)

    def comments_among(self, count: int) -> int:
        """How many comments lie among the last `count` values that were read."""
        return sum(word.starts_block for word in self._words[self._next - count + 1 : self._next])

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

    def refuse(self, field: str, value: object, supported: str) -> None:
        """As `unsupported`, but reading goes on, so that the file's layout can still be told."""
        self.refusals += self.unsupported(field, value, supported).problems

    def refuse_damaged_numbers(self, end: str = "") -> None:
        """In a file of numbers alone, up to any `end`. ADMB reads the start of such a word."""
        words = self._words[: self.ahead().index(end)] if end in self.ahead() else self._words
        if not (damaged := [word for word in words if not _NUMBER.fullmatch(word.text)]):
            return
        first, others = damaged[0], [word.line for word in damaged[1:]]
        problem = f"{self.shown}, line {first.line}: '{first.text[:30]}' is not a number."
        if start := _NUMBER.match(first.text):
            problem += f" ADMB reads it as {start[0][:30]}, with no warning."
        if others:
            lines = listed(dict.fromkeys(others), 12)
            problem += f" The file has {len(damaged):,} such entries; see also lines {lines}."
        raise InputError(f"{problem} Correct the file.")

    def raise_refusals(self) -> None:
        if self.refusals:
            raise InputError(*self.refusals)

    def only(self, field: str, supported: float, meaning: str) -> None:
        if (value := self.number(field, NO_MINIMUM)) != supported:
            self.refuse(field, f"{value:g}", f"{supported:g}, {meaning}")

    def skip(self, field: str, count: int) -> None:
        """Numbers that have no effect, on any number of lines."""
        for _ in range(count):
            self.number(field, NO_MINIMUM)

    def is_estimated(self, parameter: str) -> bool:
        """Read its phase. ADMB estimates a parameter whose phase is positive."""
        return self.number(f"phase of {parameter}", NO_MINIMUM) > 0

    def phase(self, parameter: str) -> int:
        return self.integer(f"phase of {parameter}", -100, 100)

    def require_estimated(self, parameters: Iterable[str], supported: str) -> None:
        for parameter in parameters:
            if (phase := self.phase(parameter)) <= 0:
                self.refuse(f"phase of {parameter}", phase, supported)

    def word(self, field: str) -> str:
        return self._take(field, 1)[0].text

    def numbers(self, field: str, count: int, low: float = 0, high: float = 1e30) -> Floats:
        return self.ragged(field, [count], low, high)[0]

    def ragged(
        self, field: str, counts: Sequence[int] | Ints, low: float = 0, high: float = 1e30
    ) -> list[Floats]:
        """Vectors in a row. A comment within one, or more on its last line, shows misalignment."""
        start, total = self._next, int(sum(counts))
        words, values = self._take(field, total), []
        for position, word in enumerate(words):
            self._next = start + position + 1
            try:
                values.append(float(word.text))
            except ValueError:
                values.append(math.nan)
            if not low <= values[-1] <= high:
                span = f" from {low:g} to {high:g}" if low > NO_MINIMUM else ""
                raise self.error(
                    field,
                    f"expected a number{span}, and found '{word.text[:30]}'. Check this field, and "
                    "the number of values in the field before it.",
                )
        ends = np.cumsum(counts, dtype=np.intp)
        if self._is_labeled and total > 1:
            is_cut = self.remaining and self._words[self._next].line == words[-1].line
            starts_line = not start or self._words[start - 1].line < words[0].line
            after_comments = {i for i, word in enumerate(words) if word.starts_block}
            if after_comments - {0, *ends} or (is_cut and starts_line):
                self._next = start + 1
                raise self.error(
                    field, f"expected {total} values here, but found a different number."
                )
        return np.split(np.array(values), ends)[:-1]

    def matrix(
        self, field: str, rows: int, columns: int, low: float = 0, high: float = 1e30
    ) -> Floats:
        values, astray = [], []
        for i in range(rows):
            values.append(self.numbers(f"{field}, row {i + 1}", columns, low, high))
            line = self._words[self._next - 1].line
            if self.remaining and self.next_line == line and self._on_line[line] % columns:
                astray.append(line)
        if self._has_end_marker and 0 < len(astray) < rows - 1:
            self.doubts.append(
                f"{self.shown}, line {astray[0]}, field '{field}': a row ends within this line, so "
                f"some lines do not have {columns} values. The values are read in order, as ADMB "
                "reads them. Check that no value has shifted into another year."
            )
        return np.array(values).reshape(rows, columns)

    def number(self, field: str, low: float = 0, high: float = 1e30) -> float:
        return float(self.numbers(field, 1, low, high)[0])

    def integers(self, field: str, count: int, low: int = 0, high: int = 10**6) -> Ints:
        return self._whole(field, self.numbers(field, count, low, high))

    def _whole(self, field: str, values: Floats) -> Ints:
        if (values % 1).any():
            raise self.error(
                field, "expected whole numbers. Check the number of values in the previous field."
            )
        return values.astype(np.intp)

    def integer(self, field: str, low: int = 0, high: int = 10**6) -> int:
        return int(self.integers(field, 1, low, high)[0])

    def years(self, field: str, count: int) -> Ints:
        return self.integers(field, count, limits.FIRST_YEAR, limits.LAST_YEAR)

    def ragged_years(self, field: str, counts: Ints) -> list[Ints]:
        vectors = self.ragged(field, counts, limits.FIRST_YEAR, limits.LAST_YEAR)
        return [self._whole(field, each) for each in vectors]

    def year(self, field: str) -> int:
        return int(self.years(field, 1)[0])

    def finish(self, field: str) -> None:
        if self.remaining:
            raise self.error(field, f"{self.remaining} values follow the last field. Remove them.")

    @property
    def _is_labeled(self) -> bool:
        """Whether the file has a line for each field, so that its lines say where fields end."""
        return not self._has_end_marker and self._words[-1].line > self._words[0].line + 1

    def _take(self, field: str, count: int) -> list[_Word]:
        if count > self.remaining:
            self._next = len(self._words)
            raise self.error(field, "the file ends before this field is complete.")
        self._next += count
        return self._words[self._next - count : self._next]
