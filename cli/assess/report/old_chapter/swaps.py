"""Putting our tables in the place of last year's, which are set aside."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from assess.core.words import capitalized, joined
from assess.report import nodes
from assess.report.chapter.placeholders import OR_GAP
from assess.report.chapter.typed_summary import Summary, summary_in, value_of
from assess.report.nodes import Node
from assess.report.old_chapter.captions import CONTINUED
from assess.report.old_chapter.draft import NOTE_MARK, Draft, directive, gap, plain_words
from assess.report.old_chapter.grids import texts_of
from assess.report.old_chapter.known_tables import OF_ADVICE, SUMMARY, known_as

SET_ASIDE_FILE = "old_tables.md"


@dataclass
class Swaps:
    names: dict[str, str] = field(default_factory=dict)  # ours, by the name of each old table
    set_aside: list[Node] = field(default_factory=list)
    summary: Summary | None = None  # the stock's own


def is_appendix(block: Node) -> bool:
    return block["t"] == "Header" and plain_words(block).lower().startswith("appendi")


def swap_tables(draft: Draft) -> Swaps:
    blocks, swaps = draft.blocks, Swaps()
    changes: dict[int, list[Node]] = {}
    for name, positions in _candidates(blocks).items():
        chosen = _chosen(name, [blocks[each] for each in positions])
        for position in positions:
            table = blocks[position]
            if table is chosen:
                parts = [position, *_continuations(blocks, position)]
                changes |= {each: [] for each in parts}
                changes[position] = [directive(f"place {name} {OR_GAP}")]
                swaps.names[table["c"][0][0]] = name
                swaps.set_aside += [nodes.heading(1, f"Now {name}"), *(blocks[i] for i in parts)]
                swaps.summary = summary_in(texts_of(table)) or swaps.summary
                draft.notes.append(
                    f"{capitalized(_title(table))} was replaced by {name}, which assess makes."
                )
            elif name in OF_ADVICE:
                stale = gap(
                    "this year's figures, in the table below", hint=f"a reference to @{name}"
                )
                changes[position] = [nodes.paragraph([stale]), table]
        if chosen is None:
            titles = capitalized(joined(_title(blocks[each]) for each in positions))
            draft.notes.append(f"{titles} could each be {name}, so none was replaced.")
    draft.blocks = [new for i, block in enumerate(blocks) for new in changes.get(i, [block])]
    if swaps.set_aside:
        draft.notes.append(
            f"The replaced tables, with their captions and notes, are kept in {SET_ASIDE_FILE}."
        )
    return swaps


def _candidates(blocks: list[Node]) -> dict[str, list[int]]:
    """The positions of the tables that could be each of ours. An appendix's are of other things."""
    found, section = defaultdict(list), ""
    for position, block in enumerate(blocks):
        if is_appendix(block):
            break
        if block["t"] == "Header":
            section = plain_words(block)
        if block["t"] != "Table" or CONTINUED in block["c"][0][1]:
            continue
        if name := known_as(plain_words(nodes.caption_of(block)), section, texts_of(block)):
            found[name].append(position)
    return found


def _chosen(name: str, tables: list[Node]) -> Node | None:
    if name != SUMMARY:
        return tables[0] if len(tables) == 1 or name in OF_ADVICE else None
    summaries = [summary_in(texts_of(table)) for table in tables]
    ofls = [value_of(each.of("ofl")[0].text) for each in summaries if each]
    different = set(ofls)
    for table, ofl in zip(tables, ofls, strict=True):
        # A complex has a table for each member too, and its own OFL is their sum.
        others = different - {ofl}
        if not others or (len(others) > 1 and abs(sum(others) - ofl) <= len(others)):
            return table
    return None


def _continuations(blocks: list[Node], position: int) -> list[int]:
    """The further parts of a table, and the notes at its foot."""
    found: list[int] = []
    for later, block in enumerate(blocks[position + 1 :], position + 1):
        is_next = later == [position, *found][-1] + 1
        if (block["t"] == "Table" and CONTINUED in block["c"][0][1]) or (
            is_next and _is_note(block)
        ):
            found.append(later)
        elif block["t"] in ("Table", "Figure", "Header"):
            break
    return found


def _is_note(block: Node) -> bool:
    first = next(nodes.every(block, "Str", "Superscript"), None) if block["t"] == "Para" else None
    marks = (NOTE_MARK, "*", "†", "‡", *"¹²³")
    return first is not None and (first["t"] == "Superscript" or first["c"].startswith(marks))


def _title(table: Node) -> str:
    words = plain_words(nodes.caption_of(table)).rstrip(".")
    first_row = ", ".join(filter(None, texts_of(table)[0]))
    shown = re.sub(r"^(.{45}\S*) .*", r"\1 ...", words or first_row)
    return f"the table '{shown}'" if words else f"the table that starts '{shown}'"
