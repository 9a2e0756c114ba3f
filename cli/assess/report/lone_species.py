"""Leaving out a survey's code for a species, such as 30060, where the stock has no other."""

import re
from dataclasses import replace

from assess.core.frozen import frozen
from assess.report.elements import Cell, Table
from assess.results.results import Results

_OWNED = ("value", "values", "catch", "OFL")  # as in "the catch of 30060"


@frozen
class LoneSpecies:
    codes: tuple[str, ...]  # its tables may have one each

    @classmethod
    def of(cls, results: Results) -> "LoneSpecies":
        if len({*results.fit.species, *results.facts.get("members", [])} - {""}) > 1:
            return cls(())
        named = ({row.get("species") for row in rows} for rows in results.data.values())
        alone = {str(name) for names in named if len(names) == 1 for name in names}
        return cls(tuple(sorted(filter(str.isdecimal, alone))))

    def unnamed(self, text: str) -> str:
        """Only where a name would stand, since a figure may have the same digits."""
        for code in (each for each in self.codes if each in text):
            text = re.sub(rf"(^|\bof |\bfor |\(|[;:] ){code}, (?=[A-Z\d])", r"\1", text)
            text = re.sub(rf" \({code}\)|: {code}$", "", text)
            text = re.sub(rf"\b({'|'.join(_OWNED)}) of {code}(?= is | are )", r"\1", text)
        return text

    def unnamed_in(self, table: Table) -> Table:
        def shown(cell: Cell) -> Cell:
            return self.unnamed(cell) if isinstance(cell, str) else cell

        if not self.codes:
            return table
        return replace(
            table,
            header=[self.unnamed(h) if isinstance(h, str) else h for h in table.header],
            rows=[
                [shown(first), *("" if cell in self.codes else shown(cell) for cell in others)]
                for first, *others in table.rows
            ],
        )
