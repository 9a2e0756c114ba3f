"""Undoing what only lays out a page, so that captions are next to their tables and images."""

from collections.abc import Iterator

from assess.report import nodes
from assess.report.nodes import Node, node, row_lists
from assess.report.old_chapter.draft import CAPTION_MARK, EMPHASES, plain_words
from assess.report.old_chapter.grids import rows_of, unmerged
from assess.report.old_chapter.labels import CAPTION


def is_picture(inline: Node) -> bool:
    """An image, or the gap that replaces one. Such a gap's words must start as below."""
    words = inline["c"]["words"] if inline["t"] == "Gap" else ""
    return inline["t"] == "Image" or words.startswith(("an image", "a chart"))


def pictures_in(block: Node) -> list[Node]:
    """Of a paragraph that holds nothing else."""
    pictures = list(filter(is_picture, block["c"])) if block["t"] == "Para" else []
    others = [each for each in block["c"] if not is_picture(each)] if pictures else []
    return [] if plain_words(others) or any(nodes.every(others, "Gap", "Literal")) else pictures


def starts_as_caption(block: Node) -> bool:
    words = plain_words(block) if block["t"] in ("Para", "Plain", "Header") else ""
    if words.startswith(CAPTION_MARK):
        return True
    label = CAPTION.match(words)
    if label is None or label["stop"] or label["continued"] or block["t"] == "Header":
        return bool(label)
    return words[label.end() :][:1].isupper() or label.end() == len(words)


def flat(blocks: list[Node]) -> Iterator[Node]:
    for block in blocks:
        kind = block["t"]
        if kind == "Div":
            yield from flat(block["c"][1])
        elif kind == "BlockQuote" and any(map(_is_of_an_exhibit, within := list(flat(block["c"])))):
            yield from within
        elif kind == "Table":
            yield from _from_table(block)
        elif kind in ("Para", "Plain", "Header"):
            yield from _apart(block)
        else:
            yield block


def _is_of_an_exhibit(block: Node) -> bool:
    return block["t"] == "Table" or bool(pictures_in(block)) or starts_as_caption(block)


def _apart(block: Node) -> Iterator[Node]:
    """A caption or a heading, apart from any picture that shares its paragraph."""

    def bare(each: Node) -> list[Node] | None:
        is_wrapper = each["t"] in EMPHASES and any(map(is_picture, each["c"]))
        return list(each["c"]) if is_wrapper else None

    is_heading = block["t"] == "Header"
    inlines = nodes.rewritten(block["c"][2] if is_heading else block["c"], bare)
    words = [each for each in inlines if not is_picture(each)]
    rest = node("Header", [*block["c"][:2], words]) if is_heading else nodes.paragraph(words)
    is_empty = not plain_words(words).strip(f"{CAPTION_MARK} ") and not any(
        nodes.every(words, "Gap", "Literal", "Comment", "Note", "Superscript", "Image")
    )
    if not (is_heading or is_empty or starts_as_caption(rest)):
        yield nodes.paragraph(inlines)
        return
    said = (i for i, each in enumerate(inlines) if plain_words(each).strip(CAPTION_MARK))
    first_word = next(said, len(inlines))
    yield from (nodes.paragraph([each]) for each in inlines[:first_word] if is_picture(each))
    yield from [] if is_empty else [rest]
    yield from (nodes.paragraph([each]) for each in inlines[first_word:] if is_picture(each))


def _from_table(table: Node) -> Iterator[Node]:
    grid = [[list(flat(blocks)) for blocks in row] for row in unmerged(table)]
    filled = [blocks for row in grid for blocks in row if blocks]
    if nodes.caption_of(table) and filled:
        yield table
    elif len(grid) == len(filled) == 1 or all(map(_holds_only_exhibits, filled)):
        is_captioned = [any(starts_as_caption(b) for blocks in row for b in blocks) for row in grid]
        # Figures side by side have their captions in the row above or below.
        is_by_column = len(grid) == 2 and sum(is_captioned) == 1 and all(map(all, grid))
        for line in zip(*grid, strict=False) if is_by_column else grid:
            yield from (block for blocks in line for block in blocks)
    else:
        above = _caption_row(table, grid, 0)
        below = [] if above else _caption_row(table, grid, -1)
        yield from (*above, table, *below)


def _holds_only_exhibits(blocks: list[Node]) -> bool:
    """A cell that starts with a label, such as 'Table 3', may be only a reference."""
    is_bare_label = len(blocks) == 1 and CAPTION.fullmatch(plain_words(blocks))
    return any(map(_is_of_an_exhibit, blocks)) and not is_bare_label


def _caption_row(table: Node, grid: list[list[list[Node]]], position: int) -> list[Node]:
    """Takes the first or the last row out of the table, if it holds only a caption."""
    filled, row = [blocks for blocks in grid[position] if blocks], rows_of(table)[position]
    if len(grid) < 2 or len(filled) != 1 or not starts_as_caption(filled[0][0]):
        return []
    if any(cell[2] > 1 for cell in row[1]) or sum(cell[3] for cell in row[1]) < len(table["c"][2]):
        return []  # it shares a merged cell with another row
    [rows for rows in row_lists(table) if rows][position].pop(position)
    return filled[0]
