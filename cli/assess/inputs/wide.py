"""What each column of a wide table holds, as far as its heading and its cells show."""

import re
from dataclasses import dataclass, replace

from assess.core.errors import InputError, listed, suggest
from assess.core.frozen import frozen
from assess.core.names import WHOLE, spelling, words
from assess.core.table_file import TableFile
from assess.inputs.body import Body
from assess.inputs.brackets import IN_HEADING
from assess.inputs.cells import (
    BRACKETED_FIGURE,
    holds_figures,
    is_meant_for_figures,
    is_missing,
    tidy_text,
)
from assess.inputs.header import Header
from assess.inputs.table import UNCERTAINTY, Layout
from assess.inputs.unread_amounts import is_sum_of
from assess.inputs.unused import IGNORED, ROW_NUMBERS, are_row_numbers
from assess.inputs.wide_headings import (
    Meaning,
    meaning_of,
    shared_bracket,
    split_measure,
    split_unit,
)

_CODES = {"month", "species", "area", "stratum"}  # our columns that whole numbers often name
_TOTALS = {"total", "all", "sum"}


@frozen
class Wide:
    """One of a wide table's columns."""

    name: str  # of its stratum, area or species
    column: str  # ours, that its cells go into
    position: int
    heading: str
    unit: str  # as the heading gives it, which may be no unit that we know
    has_brackets: bool  # after its values, as in 4,756 (48%)


@dataclass
class WideColumns:
    """Finds a wide table's columns. The header is given the reason for each that is left out."""

    header: Header
    body: Body
    layout: Layout
    source: TableFile
    label: str  # our column that the headings go into
    shown: str

    def named(self, by_name: dict[str, str | dict[str, str]]) -> list[Wide]:
        """Those that the config names."""
        measures, wide = [column.name for column in self.layout.measures], []
        for name, given in by_name.items():
            for column, heading in given.items() if isinstance(given, dict) else [("", given)]:
                if column and column not in measures:
                    hint = suggest(column, measures)
                    problem = f"`across` maps '{column}', which is unknown. {hint}"
                    raise InputError(f"{self.shown}: {problem}")
                each = self._column(self.header.position_named(heading, "across", self.shown))
                if not column:  # a name's only column holds its values, even if it is headed SE
                    column = self._of_values(each) if each.column in UNCERTAINTY else each.column
                wide.append(replace(each, name=name, column=column or self._of_values(each)))
        if len({each.position for each in wide}) < len(wide):
            problem = "`across` names one heading twice. Give each name its own column."
            raise InputError(f"{self.shown}: {problem}")
        self._release({each.position for each in wide})
        return wide

    def others(self) -> list[Wide]:
        """Every column of figures that is not otherwise used, and that may hold the amount."""
        header, source = self.header, self.source
        self._release(self._amounts_headed_as_names())
        spoken_for = header.positions_of_all(source.row_headings)
        ignored = header.positions_of_all(source.ignore or [])
        header.reasons |= dict.fromkeys(ignored, IGNORED)
        figures = [i for i in header.unused if is_meant_for_figures(self.body.cells[i])]
        figures = [i for i in figures if i not in spoken_for]
        headings = [header.cells[i] for i in figures if i not in ignored]
        bracket, all_words = shared_bracket(headings), {spelling(each) for each in headings}
        are_all_percents = all("%" in heading for heading in headings)

        wide, doubtful, reason = [], [], ""
        for position in figures:
            each = self._column(position, bracket)
            meaning = meaning_of(each.heading, self.layout, all_words, are_all_percents)
            if position in ignored:
                reason = IGNORED
            elif position < self._first_used and are_row_numbers(self.body.column(position)):
                reason = ROW_NUMBERS
            elif meaning is Meaning.OTHER:
                reason = f"as they hold no {self.layout.adds[0] if self._is_of_one else 'limit'}"
                header.other_quantities.append(each.heading)
            elif not (_is_bare(each) and each.column == "cv"):  # which goes with the column before
                reason = ""
            if reason:
                header.reasons[position] = reason
                continue
            wide.append(replace(each, column=each.column or self._of_values(each)))
            doubtful += [wide[-1]] if meaning is Meaning.DOUBTFUL else []
        self._refuse_unheaded(wide)
        if not wide:
            raise self._error("`across` finds no other column of numbers.")
        wide = self._with_owners(wide)
        self._refuse_doubtful(doubtful, wide)
        return wide

    @property
    def _is_of_one(self) -> bool:
        return len(self.layout.adds) == 1

    @property
    def _first_used(self) -> int:
        return min(self.header.positions.values())

    def _error(self, problem: str) -> InputError:
        return InputError(f"{self.shown}, line {self.header.line}: {problem}")

    def _column(self, position: int, bracket: str = "") -> Wide:
        """Its `column` is empty where the heading does not say what it holds."""
        heading = tidy_text(self.header.cells[position])
        has_brackets = any(map(BRACKETED_FIGURE.fullmatch, self.body.cells[position]))
        text = IN_HEADING.sub("", heading) if has_brackets else heading
        text, unit = split_unit(text, self.layout, bracket, bool(self.source.units))
        name, column = split_measure(text, self.layout)
        if has_brackets and column in UNCERTAINTY:  # an area such as SE, with its own CVs
            name, column = text, ""
        return Wide(name, column, position, heading, unit, has_brackets)

    def _of_values(self, each: Wide) -> str:
        required = [column.name for column in self.layout.measures if column.required]
        if len(required) != 1:
            names = listed(column.name for column in self.layout.measures)
            raise InputError(
                f"{self.shown}: the heading '{each.heading}' does not say which of {names} it "
                "holds. Give each name's columns under `across`, as in {area: {West: {abc: "
                "HEADING}}}."
            )
        return required[0]

    def _release(self, positions: set[int]) -> None:
        """They hold amounts, and so are none of our columns of names."""
        kept = {name: i for name, i in self.header.positions.items() if i not in positions}
        self.header.positions = kept

    def _amounts_headed_as_names(self) -> set[int]:
        """`Fishery` may head the names of fisheries, or the catch of one."""
        header, body, found = self.header, self.body, set()
        for name, position in header.positions.items():
            column, heading = self.layout.column(name), tidy_text(header.cells[position])
            cells = [cell.strip() for cell in body.cells[position] if not is_missing(cell)]
            is_chosen = name in self.source.columns or {"code", "id"} & set(words(heading))
            if not column or column.kind != "name" or is_chosen or not holds_figures(cells):
                continue
            are_whole = all(re.fullmatch(r"\d+(\.0)?", cell) for cell in cells)
            if not all(holds_figures([cell]) for cell in cells) or (are_whole and name in _CODES):
                continue
            others = [body.codes[i] for i in header.positions.values() if i != position]
            tells_rows_apart = len(set(zip(*others, strict=True))) < len(body.lines)
            if not are_whole or (not tells_rows_apart and len(cells) > 1):
                found.add(position)
            elif not tells_rows_apart or len(cells) > len(body.lines) / 2 + 1:
                raise self._error(
                    f"the figures under '{heading}' could be amounts, or codes for the {name}. "
                    f"Write `columns: {{{name}: null}}` if they are amounts, or `columns: "
                    f"{{{name}: {heading}}}` if they are codes."
                )
        return found

    def _refuse_unheaded(self, wide: list[Wide]) -> None:
        """Unless it numbers the rows, or is their total."""
        parts = [e.position for e in wide if e.column not in UNCERTAINTY and not _is_total(e)]
        for position in self.header.unheaded:
            cells = self.body.column(position)
            is_known = position == 0 and are_row_numbers(cells, may_skip=True)
            if holds_figures(cells) and not (is_known or is_sum_of(position, parts, self.body)):
                raise self._error(
                    f"column {position + 1} holds figures, but has no heading. Give each column "
                    "a whole heading of its own in this one row, such as 'Western trawl', or "
                    "remove the column."
                )

    def _with_owners(self, wide: list[Wide]) -> list[Wide]:
        """A bare CV or SE is that of the column before it. But SE is also Southeast."""
        uncertain = {spelling(each.name) for each in wide if each.column in UNCERTAINTY}
        wide = [self._as_name(e) if spelling(self._text(e)) in uncertain else e for e in wide]
        valued = {spelling(each.name) for each in wide if each.column not in UNCERTAINTY}
        is_lone_se = sum(_is_bare(each) and each.column == "se" for each in wide) == 1
        owned: list[Wide] = []
        for each, following in zip(wide, [*wide[1:], None], strict=True):
            before = owned[-1] if owned else None
            is_orphan = each.column in UNCERTAINTY and spelling(each.name) not in valued
            if each.column == "se" and (is_orphan or _is_bare(each)):
                is_free = not before or before.has_brackets or before.column in UNCERTAINTY
                has_bare_cv = following and _is_bare(following) and (is_free or each.name)
                is_in_doubt = is_lone_se and len(valued) > 1 and not _is_total(before)
                if has_bare_cv:
                    each = self._as_name(each)
                elif each.name or is_in_doubt or not before:
                    raise self._in_doubt(each, "a standard error")
            elif is_orphan and each.name:
                raise self._error(
                    f"'{each.heading}' is the {each.column} of '{each.name}', which has no column "
                    "of values. Use the same name in both headings, or list this column under "
                    "`ignore`."
                )
            owned.append(replace(each, name=before.name) if before and _is_bare(each) else each)
        return owned

    def _text(self, each: Wide) -> str:
        return split_unit(each.heading, self.layout, "", is_stated=True)[0]

    def _as_name(self, each: Wide) -> Wide:
        """A column that seemed to hold standard errors, but has an uncertainty of its own."""
        if each.column != "se":
            return each
        return replace(each, name=self._text(each), column=self._of_values(each))

    def _refuse_doubtful(self, doubtful: list[Wide], wide: list[Wide]) -> None:
        """A column with an uncertainty of its own is an estimate, whatever its heading."""
        uncertain = {each.name for each in wide if each.has_brackets or each.column in UNCERTAINTY}
        for each in doubtful:
            if each.name not in uncertain:
                raise self._in_doubt(each, "another quantity")

    def _in_doubt(self, each: Wide, other: str) -> InputError:
        heading, label = each.heading, self.label
        return self._error(
            f"the column '{heading}' could be one {label}, or it could be {other}. Name each "
            f"{label}'s columns, as in `across: {{{label}: {{'{heading}': '{heading}', ...}}}}`, "
            f"or leave it out with `ignore: ['{heading}']`."
        )


def _is_bare(each: Wide) -> bool:
    return each.name == WHOLE and each.column in UNCERTAINTY


def _is_total(each: Wide | None) -> bool:
    return each is not None and bool(_TOTALS & set(words(each.name)))
