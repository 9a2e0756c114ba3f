"""Giving each typed caption to its table or image, whether it is above or below."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from assess.report import nodes
from assess.report.nodes import Node, attributes
from assess.report.old_chapter import images
from assess.report.old_chapter.draft import (
    CAPTION_MARK,
    NOTE_MARK,
    Draft,
    figure,
    gap,
    inlines_of,
    less_first_letters,
    or_caption_gap,
    plain_words,
    set_caption,
    spaced,
    with_text_changed,
)
from assess.report.old_chapter.grids import simple_table
from assess.report.old_chapter.labels import CAPTION, label_of
from assess.report.old_chapter.layout import flat, pictures_in, starts_as_caption

CONTINUED = "continued"  # the class of a table that goes on from the one before
_LOWEST_HEADING = 5  # from which a heading just above a table is its caption


class _Caption(NamedTuple):
    label: str  # or nothing
    words: list[Node]
    is_continued: bool
    block: Node

    def suits(self, body: Node) -> bool:
        """A table may have been pasted as a picture."""
        return body["t"] != "Table" or not self.label.startswith("fig")


_Item = _Caption | list[Node]  # a body is one table, or a run of pictures


def attach_captions(draft: Draft) -> None:
    items = _without_repeated_words(_items(list(flat(draft.blocks))))
    done: list[Node] = []
    for is_text, run in groupby(items, key=lambda item: isinstance(item, dict)):
        group = list(run)
        if is_text:
            done += [each for each in group if isinstance(each, dict)]
        else:
            done += _paired([each for each in group if not isinstance(each, dict)], draft)
    draft.blocks = with_text_changed(done, _unmarked)


def _is_body(block: Node) -> bool:
    return bool(pictures_in(block)) or (block["t"] == "Table" and not nodes.caption_of(block))


def _items(blocks: list[Node]) -> Iterator[_Item | Node]:
    position = 0
    while position < len(blocks):
        block, after = blocks[position], blocks[position + 1 : position + 3]
        position += 1
        is_low = block["t"] == "Header" and block["c"][0] >= _LOWEST_HEADING
        is_on_table = bool(after) and after[0]["t"] == "Table" and _is_body(after[0])
        if starts_as_caption(block) or (is_low and is_on_table):
            found = _caption(block)
            if _goes_on(found, after):
                words = [*found.words, *spaced(" " * bool(found.words)), *inlines_of(after[:1])]
                found, position = found._replace(words=words), position + 1
            yield found
        elif pictures_in(block):
            body = [block]
            while position < len(blocks) and pictures_in(blocks[position]):
                body, position = [*body, blocks[position]], position + 1
            yield body
        else:
            yield [block] if _is_body(block) else block


def _goes_on(found: _Caption, after: list[Node]) -> bool:
    """Whether a caption that is unfinished has a second paragraph, just above its body."""
    if found.is_continued or not found.label or plain_words(found.words).endswith("."):
        return False
    if len(after) < 2 or after[0]["t"] != "Para" or starts_as_caption(after[0]):
        return False
    is_above = not found.words or (found.label.startswith("tbl") and after[1]["t"] == "Table")
    return is_above and not _is_body(after[0]) and _is_body(after[1])


def _without_repeated_words(items: Iterable[_Item | Node]) -> Iterator[_Item | Node]:
    """The caption of a further page says nothing new, unless it names a part, such as the males."""
    said = set()
    for item in items:
        if isinstance(item, _Caption):
            words = (item.label, plain_words(item.words))
            item = item._replace(words=[]) if item.is_continued and words in said else item
            said.add(words)
        yield item


def _continuing(found: _Caption) -> list[Node]:
    return (
        [nodes.paragraph([*spaced(f"{NOTE_MARK}Continued: "), *found.words])] if found.words else []
    )


def _caption(block: Node) -> _Caption:
    inlines = with_text_changed(inlines_of([block]), _unmarked)
    label = CAPTION.match(nodes.words_of(inlines))
    if label is None:
        return _Caption("", inlines, False, block)
    words = less_first_letters(inlines, label.end())
    while len(words) == 1 and words[0]["t"] in ("Strong", "Emph"):  # a style sets a caption's look
        words = words[0]["c"]
    return _Caption(
        label_of(label["word"], label["number"]), words, bool(label["continued"]), block
    )


def _paired(items: list[_Item], draft: Draft) -> Iterator[Node]:
    """Of captions and bodies with no text between them."""
    items = list(_with_pictures_shared(items))
    partners = _best_pairs(items)
    for position, item in enumerate(items):
        if isinstance(item, _Caption):
            if position not in partners.values():
                yield from _alone(item, draft)
        elif isinstance(partner := items[partners.get(position, position)], _Caption):
            yield from _exhibit(partner, item, draft)
        else:
            yield from item


def _with_pictures_shared(items: list[_Item]) -> Iterator[_Item]:
    """Pictures between a table's caption and a figure's are one for the table, and the rest."""
    for position, item in enumerate(items):
        around = [items[i] for i in (position - 1, position + 1) if 0 <= i < len(items)]
        kinds = [each.label[:3] for each in around if isinstance(each, _Caption)]
        if isinstance(item, list) and len(item) > 1 and sorted(kinds) == ["fig", "tbl"]:
            yield from (item[:1], item[1:]) if kinds[0] == "tbl" else (item[:-1], item[-1:])
        else:
            yield item


def _best_pairs(items: list[_Item]) -> dict[int, int]:
    """Each body's caption, by position. As many are paired as can be, and then in the usual way:
    a table's caption above it, and a figure's below."""
    best: list[tuple[float, dict[int, int]]] = [(0.0, {}), (0.0, {})]
    for second in range(1, len(items)):
        options = [best[-1]]
        for at_body, at_caption in ((second, second - 1), (second - 1, second)):
            body, words = items[at_body], items[at_caption]
            if isinstance(words, _Caption) and isinstance(body, list) and words.suits(body[0]):
                is_table = body[0]["t"] == "Table"
                is_of_table = words.label.startswith("tbl") or (is_table and not words.label)
                score = 1 + 0.1 * (is_of_table == is_table)
                score += 0.001 * (is_of_table == (at_caption < at_body))
                options.append((best[-2][0] + score, best[-2][1] | {at_body: at_caption}))
        best.append(max(options, key=lambda option: option[0]))
    return best[-1][1]


def _alone(found: _Caption, draft: Draft) -> Iterator[Node]:
    """A typed label would be taken for one of the chapter's own numbers, so it cannot stay."""
    if not found.label:
        yield found.block
    elif found.is_continued:
        yield from _continuing(found)
    elif found.label.startswith("fig"):
        missing = gap("this figure, which was not found beside its caption")
        yield images.missing_figure(draft, found.label, found.words, missing)
    else:
        missing = gap("this table, which was not found beside its caption")
        yield simple_table(
            [[[nodes.paragraph([missing])]]], found.label, or_caption_gap(found.words)
        )


def _unmarked(text: str) -> list[Node]:
    return spaced(text.replace(CAPTION_MARK, ""))


def _exhibit(found: _Caption, body: list[Node], draft: Draft) -> Iterator[Node]:
    first, words = body[0], or_caption_gap(found.words)
    if found.is_continued:
        if first["t"] == "Table":
            first["c"][0] = attributes("", CONTINUED)
        yield from (*_continuing(found), *body)
    elif first["t"] == "Table":
        set_caption(first, found.label, words)
        yield first
    elif found.label.startswith("tbl"):
        yield simple_table([[body]], found.label, words)
    else:
        *others, last = (picture for block in body for picture in pictures_in(block))
        yield from (nodes.paragraph([each]) for each in others)
        if last["t"] == "Image":
            yield figure(found.label, words, last)
        else:
            yield images.missing_figure(draft, found.label, found.words, last)
