"""The whole conversion: read, attach the captions, name, swap, cite, write and prove."""

from pathlib import Path
from typing import Any, NamedTuple

import yaml

from assess.core.errors import InputError
from assess.inputs.files import read_bytes
from assess.report import nodes
from assess.report.formats.word.parts import MOST_BYTES
from assess.report.nodes import Node
from assess.report.old_chapter.captions import attach_captions
from assess.report.old_chapter.draft import CHAPTER_FILE, Draft, Missing, directive, plain_words
from assess.report.old_chapter.last_columns import SUMMARY_FILE, save_last_columns, typed_figures
from assess.report.old_chapter.names import give_names, resolve_references
from assess.report.old_chapter.proof import proved
from assess.report.old_chapter.r_markdown.reading import read_r_markdown
from assess.report.old_chapter.swaps import SET_ASIDE_FILE, swap_tables
from assess.report.old_chapter.word import read_word
from assess.report.old_chapter.writing import written
from assess.results.attachments import BIBLIOGRAPHY

MARKDOWN_ENDINGS = (".rmd", ".qmd", ".rmarkdown")
_LONGEST_SHOWN = 60  # letters of old code


class Converted(NamedTuple):
    files: dict[str, bytes]
    to_do: list[str]  # by line of the chapter
    notes: list[str]
    report: dict[str, Any]

    def config_lines(self, folder: Path) -> str:
        paths = {name: (folder / name).as_posix() for name in self.files}
        named = {"chapter": paths[CHAPTER_FILE], "bibliography": paths.get(BIBLIOGRAPHY)}
        keys = {
            "last_assessment": paths.get(SUMMARY_FILE),
            "report": {key: value for key, value in (named | self.report).items() if value},
        }
        stated = {key: value for key, value in keys.items() if value}
        return yaml.safe_dump(stated, sort_keys=False, allow_unicode=True, width=1000).rstrip()


def converted(file: Path) -> Converted:
    if file.suffix.lower() in MARKDOWN_ENDINGS:
        draft = read_r_markdown(file)
    else:
        draft = read_word(read_bytes(file, str(file), MOST_BYTES), str(file))
    attach_captions(draft)
    if not draft.blocks:
        raise InputError(f"{file}: this has no text. Give the file that holds the chapter.")
    names = give_names(draft)
    swaps = swap_tables(draft)
    resolve_references(draft, names, swaps.names)
    _note_what_stays(draft)
    draft.blocks = _with_back_matter(draft.blocks)
    text = proved(draft)
    to_do = [(line, _item(line, missing)) for line, missing in text.gaps]
    if swaps.set_aside:
        set_aside = Draft(swaps.set_aside)
        resolve_references(set_aside, names, swaps.names)
        draft.files[SET_ASIDE_FILE] = written(set_aside.blocks).markdown.encode()
    if swaps.summary:
        save_last_columns(swaps.summary, draft)
        to_do += typed_figures(text.markdown, swaps.summary)
    else:
        draft.notes.append(
            "No summary table was found in the chapter, so you will need to supply "
            "`last_assessment` in the config yourself."
        )
    files = draft.files | {CHAPTER_FILE: text.markdown.encode()}
    in_order = [words for _, words in sorted(to_do, key=lambda each: each[0])]
    return Converted(files, in_order, draft.all_notes, draft.report)


def _item(line: int, missing: Missing) -> str:
    old = " ".join(missing.old.split())
    old = old if len(old) <= _LONGEST_SHOWN else f"{old[: _LONGEST_SHOWN - 3]}..."
    was = f" ({old})" if old else ""
    hint = f". Try {missing.hint}" if missing.hint else ""
    return f"{CHAPTER_FILE}, line {line}: a gap for {missing.words}{was}{hint}"


def _note_what_stays(draft: Draft) -> None:
    stay = [
        each["t"].lower()
        for each in nodes.every(draft.blocks, "Table", "Figure")
        if not any(nodes.every(each, "Gap"))
    ]
    counts = [
        f"{count} {kind}{'s' * (count > 1)}"
        for kind in ("table", "figure")
        if (count := stay.count(kind))
    ]
    if counts:
        draft.notes.append(
            f"The chapter keeps {' and '.join(counts)} with last year's content. Update each by "
            "hand, or replace it with one that assess makes. `assess names` lists those."
        )


def _with_back_matter(blocks: list[Node]) -> list[Node]:
    """The rest of our tables end the old section of that name, and so do the figures."""
    for word in ("tables", "figures"):
        headings = [(i, each) for i, each in enumerate(blocks) if each["t"] == "Header"]
        for start, heading in headings:
            if plain_words(heading).lower().strip("0123456789. ") == word:
                ends = (i for i, each in headings if i > start and each["c"][0] <= heading["c"][0])
                end = next(ends, len(blocks))
                blocks = [*blocks[:end], directive(word), *blocks[end:]]
                break
    return blocks
