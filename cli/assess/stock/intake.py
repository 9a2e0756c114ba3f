"""What the checks of any one table need to know of the stock."""

from collections.abc import Callable

from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.names import spelling
from assess.inputs.ledger import LATE
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable


@frozen
class Intake:
    reader: Reader
    name: str  # of the stock
    year: int  # the last year of data
    place: Callable[[str], str]  # from a dotted key to "file, line n, key"
    distinct: tuple[str, ...] = ()  # names that the config confirms
    saved_part_years: tuple[int, ...] = ()  # of a saved catch, which has lost its dates

    def is_confirmed(self, name: str) -> bool:
        return spelling(name) in map(spelling, self.distinct)

    def error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.place(key)}: {problem}")

    def until_year(self, table: InputTable) -> InputTable:
        """A table without its rows after the last year of data."""
        late = table["year"] > self.year
        if not late.any():
            return table
        years = table.years_of(late)
        found = f"we left out {years}, after the assessment year {self.year}."
        remedy = "To use those rows, set a later `assessment_year`."
        self.reader.warn("late-rows", table.about(years), found, remedy)
        return table.leave_out(late, LATE)


def to_confirm(name: str) -> str:
    return f"`distinct: ['{name}']`"


def to_join(name: str, other: str) -> str:
    return f"`also_called: {{'{name}': '{other}'}}`"
