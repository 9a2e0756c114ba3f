"""How a table or a figure is declared, once, above the function that makes it.

`check`, `names`, the terminal, the chapter and the diagnostics all follow these declarations.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from itertools import count
from typing import Any, ClassVar, TypeVar

from assess.core.frozen import frozen
from assess.core.words import capitalized
from assess.report.elements import Cell, Markup, Table, plain
from assess.report.words import plain_words
from assess.results.traits import Has

F = TypeVar("F", bound=Callable[..., object])
FROM_DATA = Has(0)  # the `needs` of an exhibit that can be made before any fit
EVERY_KIND = ""
_order = count()


class Section(IntEnum):
    SUMMARY = auto()  # which the terminal and summary.md show
    BREAKDOWN = auto()  # of an evaluation's summary, and too long for the terminal
    BODY = auto()
    CONVERGENCE = auto()  # these three head the diagnostics
    AUDIT = auto()
    PROVENANCE = auto()


@frozen
class Pointer:
    """A sentence of a part of the chapter, which cites every exhibit that names it."""

    part: str
    sentence: str  # with a `{}` for the references
    starts_paragraph: bool = False
    rank: int = field(default_factory=lambda: next(_order))  # a part has them in this order


Place = str | Pointer  # a part's name alone leaves it to that part, or else to stand at its end


@dataclass(frozen=True, eq=False)
class Declared:
    name: str  # of its file. A blank, such as {species} or {index}, is filled from its `of`.
    needs: Has = Has.ANYTHING  # for `check` to accept its name
    part: Place | tuple[Place, ...] = ()  # without one, it goes in the diagnostics
    section: Section = Section.BODY
    kind: str = "run"  # of results: the command that makes them
    cited_as: str = ""  # where a chapter knows it by another name than its file's
    unless: str = ""  # the exhibits that its part would rather cite. A table's may have a `{}`.
    for_readers: Callable[[Table], Table] | None = None  # the default is `tidied`
    given: object = None  # a second argument for its function, where that makes several
    rank: int = field(default_factory=lambda: next(_order))
    makers: ClassVar["Makers"]

    def __call__(self, function: F) -> F:
        self.makers[self] = function
        return function

    @property
    def places(self) -> tuple[Place, ...]:
        return self.part if isinstance(self.part, tuple) else (self.part,)

    def filled(self, of: str, cited: bool = False) -> str:
        start, _, blank = ((cited and self.cited_as) or self.name).partition("{")
        return (start + of + blank.partition("}")[2]) if of else start.rstrip("_ ")


Makers = dict[Declared, Callable[..., Any]]


class table(Declared):
    makers: ClassVar[Makers] = {}


class figure(Declared):
    makers: ClassVar[Makers] = {}


def as_is(table: Table) -> Table:
    return table


def tidied(table: Table) -> Table:
    """For a reader: in plain words, less any empty column, and with its gaps left blank."""

    def in_words(cell: Cell) -> Cell:
        return table.decoded.get(cell) or _in_plain_words(cell) if isinstance(cell, str) else cell

    table = replace(
        table,
        header=[h if isinstance(h, Markup) else str(in_words(h)) for h in table.header],
        rows=[[in_words(row[0]), *row[1:]] for row in table.rows],
        notes=[plain_words(note) for note in table.notes],
    )
    rows = [row for row in table.rows if len(row) > 1]
    kept = [i for i in range(len(table.header)) if any(plain(row[i]) for row in rows)]
    table = table.with_columns(kept) if len(kept) > 1 else table
    if len(set(table.groups[1:])) == 1 and table.groups[1] == "Total":
        table = replace(table, groups=[])
    return replace(table, rows=[["" if c is None else c for c in row] for row in table.rows])


def _in_plain_words(text: str) -> str:
    return text if (words := plain_words(text)) == text else capitalized(words)
