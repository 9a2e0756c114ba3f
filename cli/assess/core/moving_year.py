"""A year that may be counted back from the model's last, so that it moves with a peel."""

import re
from typing import TYPE_CHECKING, Annotated

from pydantic import AfterValidator

from assess.core.settings import Year, either


def _counted_back(text: str) -> str:
    if not re.fullmatch(r"Y(-\d{1,3})?", tidy := text.upper().replace(" ", "").replace("−", "-")):
        raise ValueError("write a year, or count back from the terminal year, as in Y or Y-6")
    return tidy


def year_of(stated: int | str, last_year: int) -> int:
    return stated if isinstance(stated, int) else last_year + int(stated[1:] or 0)


def are_out_of_order(earlier: int | str, later: int | str) -> bool:
    """As far as can be told without the model's last year."""
    return type(earlier) is type(later) and year_of(earlier, 0) > year_of(later, 0)


if TYPE_CHECKING:
    MovingYear = int | str
else:
    MovingYear = either(
        lambda value: "text" if str(value).strip()[:1].isalpha() else "year",
        year=Year,
        text=Annotated[str, AfterValidator(_counted_back)],
    )
