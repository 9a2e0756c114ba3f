"""Nodes of pandoc's syntax tree. Text that goes in as a node can never be read as markup."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from assess.core.words import Paragraph
from assess.report.elements import Cell, Markup, Strong, cell_text, printable

Node = dict[str, Any]
Change = Callable[[Node], list[Node] | None]  # the nodes to put in the place of one, if any


def node(kind: str, content: Any = None) -> Node:
    return {"t": kind} if content is None else {"t": kind, "c": content}


def attributes(identifier: str = "", *classes: str, **pairs: str) -> list[Any]:
    return [identifier, list(classes), [[k.replace("_", "-"), v] for k, v in pairs.items()]]


def text(words: object) -> list[Node]:
    if not (shown := str(words)).isprintable():  # which is quick to ask of a table's every cell
        shown = re.sub(r"[\t\n\r]", " ", printable(shown))
    return [node("Str", shown)] if shown else []


def inlines(cell: Cell) -> list[Node]:
    if isinstance(cell, Strong):
        return [node("Strong", inlines(cell.cell))]
    if isinstance(cell, Markup):
        return [node("Subscript", text(t)) if low else node("Str", t) for t, low in cell.runs]
    return text(cell_text(cell))


def paragraph(content: list[Node]) -> Node:
    return node("Para", content)


def styled(style: str, *blocks: Node) -> Node:
    """In a Word style, and the page's class of the same name."""
    of_page = style.lower().replace(" ", "-")
    return node("Div", [attributes("", of_page, custom_style=style), blocks])


def heading(level: int, words: str, identifier: str = "") -> Node:
    return node("Header", [level, attributes(identifier), text(words)])


def bullets(items: list[list[Node]]) -> list[Node]:
    return [node("BulletList", [[node("Plain", item)] for item in items])] if items else []


def equation(tex: str) -> Node:
    return paragraph([node("Math", [node("DisplayMath"), tex])])


def reference(name: str) -> Node:
    """To a table or a figure, whose number is not yet known."""
    return node("Reference", name)


def placed(name: str) -> Node:
    """Where a table or a figure stands."""
    return node("Placed", name)


def phrase(ours: str, *values: object) -> list[Node]:
    """Our own words, with `$TeX$` and a `{}` for each value. A value is nodes, or else text."""
    remaining = iter(values)
    found: list[Node] = []
    for piece in re.split(r"(\$[^$]+\$|\{\})", ours):
        if piece == "{}":
            value = next(remaining)
            found += value if isinstance(value, list) else text(value)
        elif piece.startswith("$"):
            found.append(node("Math", [node("InlineMath"), piece[1:-1]]))
        else:
            found += text(piece)
    return found


def say(ours: str, *values: object) -> Node:
    return paragraph(phrase(ours, *values))


def laid_out(passage: Iterable[Paragraph]) -> list[Node]:
    blocks = []
    for each in passage:
        blocks += [say(each.words, *each.values)] if each.words else []
        blocks += [equation(each.tex)] if each.tex else []
        blocks += bullets([phrase(item.words, *item.values) for item in each.items])
    return blocks


def rewritten(tree: Any, change: Change) -> Any:
    """A copy in which `change` may put others in place of each node, from the leaves up."""
    if isinstance(tree, dict):
        return {key: rewritten(value, change) for key, value in tree.items()}
    if not isinstance(tree, list | tuple):
        return tree
    copy: list[Any] = []
    for item in (rewritten(each, change) for each in tree):
        others = change(item) if isinstance(item, dict) and "t" in item else None
        copy += [item] if others is None else others
    return copy


def every(tree: Any, *kinds: str) -> Iterator[Node]:
    """The nodes of some kinds, in reading order."""
    if isinstance(tree, dict):
        if tree.get("t") in kinds:
            yield tree
        yield from every(tree.get("c"), *kinds)
    elif isinstance(tree, list | tuple):
        for item in tree:
            yield from every(item, *kinds)


def caption_of(block: Node) -> list[Node]:
    """Of a table or a figure."""
    return [inline for line in block["c"][1][1] for inline in line["c"]]


def row_lists(table: Node) -> list[list[Any]]:
    """A table's own lists of rows, which a caller may change. The first is its head."""
    head, bodies, foot = table["c"][3:6]
    return [head[1], *(rows for body in bodies for rows in body[2:4]), foot[1]]


def with_quotes(quoted: Node) -> list[Node]:
    kind, words = quoted["c"]
    return phrase("‘{}’" if kind["t"] == "SingleQuote" else "“{}”", words)


def words_of(tree: Any) -> str:
    found = every(tree, "Str", "Space", "SoftBreak", "Code", "Math")
    pieces = (each.get("c", " ") for each in found)
    return "".join(piece if isinstance(piece, str) else piece[1] for piece in pieces)
