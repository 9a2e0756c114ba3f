"""The Council's sheet of limits: a row for each `2021|OFL`, and a column for each `AI|Pollock`."""

import re
from itertools import islice
from typing import NamedTuple

from assess.core.codes import KnownArea, alaska
from assess.core.errors import InputError, listed, suggest
from assess.core.names import WHOLE, spelling, words
from assess.core.table_file import TableFile
from assess.inputs.cells import is_missing, looks_numeric, tidy_text
from assess.inputs.files import Grid, Line, LongGrid
from assess.inputs.header import LINES_ABOVE_HEADER
from assess.stock.strangers import SAYS_LITTLE
from assess.stock.wholes import outside_the_plan

_ROW = re.compile(r"(\d{4}) ?\| ?(.+)")
_NOT_SET = re.compile(r"0([.,]0*)?|UN")  # the sheet's marks where there was no such limit
_STATE = "alaska"


class _Column(NamedTuple):
    position: int
    area: str
    stock: str

    @property
    def heading(self) -> str:
        return f"{self.area}|{self.stock}"


def unfolded_sheet(name: str, grid: Grid, source: TableFile, shown: str) -> LongGrid | None:
    """As rows of year, name, area and value, for the stock of that `name`."""
    top = islice(grid.lines(), LINES_ABOVE_HEADER)
    first, header = next(((n, c) for n, c in top if sum("|" in x for x in c[1:]) > 1), (0, []))
    if not header:
        return None
    named = [(i, tidy_text(cell).partition("|")) for i, cell in enumerate(header) if i]
    every = [_Column(i, area.strip(), stock.strip()) for i, (area, _, stock) in named if stock]
    chosen = {spelling(heading): values for heading, values in source.where.items()}
    stock = _stock(name, chosen.get("species"), every, shown)
    own = [each for each in every if each.stock == stock]
    areas = {each: each.area for each in own} if "area" in chosen else _areas(name, own, shown)

    lines: list[Line] = [(first, ["year", "name", "species", "area", "value"])]
    for line, cells in grid.lines():
        if line > first and (row := _ROW.fullmatch(tidy_text("".join(cells[:1])))):
            if len(cells) < len(header):
                raise InputError(f"{shown}, line {line}: this row is shorter than the header.")
            figures = {
                (area, tidy_text(cells[each.position])): None for each, area in areas.items()
            }
            lines += [
                (line, [row[1], row[2], stock * ("species" in chosen), area, value])
                for area, value in figures
                if not (is_missing(value) or _NOT_SET.fullmatch(value))
            ]
        elif line > first and sum(map(looks_numeric, cells)) > 1:
            problem = "start this row with its year and its limit, as in 2021|OFL, or remove it."
            raise InputError(f"{shown}, line {line}: {problem}")
    others = [each.heading for each in every if each not in areas]
    note = (
        f"{shown}: the limits are those under {listed(dict.fromkeys(e.heading for e in areas))}. "
        "A zero there means that no limit was set."
    )
    return LongGrid(lines, grid, {"as they are of other stocks": others}, note)


def _stock(name: str, wanted: list[str] | None, columns: list[_Column], shown: str) -> str:
    """That which the config chooses, or else the one that shares most of the stock's name."""
    stocks = list(dict.fromkeys(each.stock for each in columns))
    found = [each for each in stocks if spelling(each) in map(spelling, wanted or ())]
    if not wanted:
        ours, score = _stems(name), {}
        for stock in stocks:
            own = _stems(stock)
            if own - _stems(" ".join(SAYS_LITTLE)) <= ours and own & ours:
                score[stock] = (own <= ours, len(own & ours))
        found = [stock for stock in score if score[stock] == max(score.values())]
    if len(found) != 1 or len(wanted or [name]) != 1:
        raise InputError(
            f"{shown}: this sheet holds many stocks. Name the one that is '{name}', with "
            f"{{file: ..., where: {{species: NAME}}}}. {suggest((wanted or [name])[0], stocks)}"
        )
    return found[0]


def _stems(name: str) -> set[str]:
    return {re.sub(r"(?<=us)es$|(?<=[^su])s$", "", word) for word in words(name)}


def _region_in(name: str) -> KnownArea | None:
    """The area that the longest phrase of a stock's name stands for."""
    own = words(name)
    phrases = (" ".join(own[i : i + n]) for n in range(len(own), 0, -1) for i in range(len(own)))
    return next(filter(None, (alaska().area(each) for each in phrases if len(each) > 1)), None)


def _areas(name: str, columns: list[_Column], shown: str) -> dict[_Column, str]:
    """The columns of the stock's region, each with its area. One species may be several stocks."""
    codes, region = alaska(), _region_in(name)
    bare = {each: re.sub(r"(?i) ?total$", "", each.area) for each in columns}
    if outside := outside_the_plan(list(bare.values()), name):
        raise InputError(
            f"{shown}: these limits are for {listed(dict.fromkeys(outside))}, outside the region "
            f"of '{name}'. Give that region's sheet."
        )
    if statewide := [each for each in columns if spelling(bare[each]) == _STATE and not region]:
        return dict.fromkeys(statewide, WHOLE)
    lineages = {each: codes.lineage(bare[each]) for each in columns}
    if region and region.within and (same := [c for c in columns if lineages[c][:1] == [region]]):
        return dict.fromkeys(same, WHOLE)
    wholes = [each for each in columns if len(lineages[each]) == 1]
    if not (wholes or len(columns) == 1 or (region and not region.within)):
        raise InputError(
            f"{shown}: {columns[0].stock} has limits of its own in {listed(bare.values())}. Name "
            f"this stock's area, as in {{file: ..., where: {{area: {columns[0].area}}}}}."
        )
    kept = (each for each in columns if spelling(bare[each]) != _STATE)
    return {each: WHOLE if each in wholes else bare[each] for each in kept}
