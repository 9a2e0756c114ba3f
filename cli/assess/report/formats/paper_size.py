"""How much of a table a page holds."""

import math
import re
from dataclasses import replace

from assess.core.frozen import frozen

TOLERANCE = 1.06  # programs and fonts differ a little in the width of the same text
LINE = 1.15  # the height of a line of Times, over its size
# The units of length that Word's XML and an image's `width` or `height` may have.
POINTS_IN = {"pt": 1, "px": 0.75, "mm": 72 / 25.4, "cm": 72 / 2.54}
POINTS_IN |= {"pc": 12, "pi": 12, "in": 72, "inch": 72}


@frozen
class Type:
    """A style of paragraph, in points."""

    size: float
    line: float
    spacing: float = 0  # above and below together
    digit: float = 0.5  # the width of one, over the size

    def height_of(self, letters: int, width: float) -> float:
        """Of a paragraph of prose, whose mean letter is narrower than a digit."""
        lines = math.ceil(letters * 0.88 * self.digit * self.size / width)
        return lines * self.line + self.spacing


@frozen
class Paper:
    """In points. The defaults are those of the built-in Word styles, on a letter page."""

    width: float = 468
    height: float = 648
    cell_margins: float = 7  # left and right together
    text: Type = Type(9, 9 * LINE, 2)
    caption: Type = Type(10, 10 * LINE, 15)
    note: Type = Type(9, 9 * LINE, 6)
    small_text: Type = Type(8, 8)

    @property
    def _letter(self) -> float:
        return self.text.size * self.text.digit * TOLERANCE

    @property
    def letters(self) -> int:
        """How many digits of a table's text go across the page."""
        return int(self.width / self._letter)

    @property
    def padding(self) -> int:
        """The letters of each column that its margins take."""
        return math.ceil(self.cell_margins / self._letter + 0.3)

    @property
    def small(self) -> "Paper":
        """The same page, for a table in small type with its rows close together."""
        return replace(self, text=self.small_text)


LETTER = Paper()


def image_points(size: str) -> float | None:
    """An image's stated width or height, if it can be read. A bare number is in pixels."""
    units = POINTS_IN | {"": POINTS_IN["px"], "%": LETTER.width / 100}
    found = re.fullmatch(r"(\d*\.?\d+)(\D*)", size)
    return float(found[1]) * units[found[2]] if found and found[2] in units else None
