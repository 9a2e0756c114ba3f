"""The bibliography, and the citations and Quarto references that pandoc reads alike."""

import re
from typing import Any

from assess.core.errors import InputError
from assess.core.limits import LEGACY_FILE_BYTES
from assess.core.markdown import repeated_entries
from assess.inputs.files import read_text
from assess.report import nodes, pandoc
from assess.report.nodes import Node, node
from assess.report.old_chapter.draft import Draft, gap, mention, spaced
from assess.report.old_chapter.r_markdown.knit import Knitter
from assess.results.attachments import BIBLIOGRAPHY

_CROSS_REFERENCE = re.compile(r"(?i)(tbl|fig|sec)[-:]")


def copy_bibliography(knitter: Knitter, draft: Draft) -> set[str]:
    """Its files become one. Return the keys that can be cited."""
    stated = knitter.header.get("bibliography") or []
    texts = []
    for name in map(str, stated if isinstance(stated, list) else [stated]):
        try:
            file = knitter.found(name) or knitter.main.parent / name
            text = read_text(file, name, LEGACY_FILE_BYTES)
            if not _keys_in(text):
                raise InputError(f"{name}: this file has no BibTeX entries.")
            texts.append(text)
        except (InputError, pandoc.PandocError) as error:
            draft.notes.append(f"A bibliography was left out, so its citations are gaps. {error}")
    if not texts:
        return set()
    whole = "\n".join(texts)
    draft.files[BIBLIOGRAPHY] = whole.encode()
    return _keys_in(whole) - {each.key for each in repeated_entries(whole) if each.differs}


def _keys_in(bibliography: str) -> set[str]:
    listed = pandoc.run(
        ["--from=biblatex", "--to=native", "-s"], bibliography.encode(), {}
    ).decode()
    return set(re.findall(r'\(\s*"id"\s*,\s*MetaString\s*"([^"]+)"', listed))


def converted_citation(cite: Node, known: set[str]) -> list[Node] | None:
    citations: list[dict[str, Any]] = cite["c"][0]
    if all(each["citationId"] in known for each in citations):
        return None
    is_bracketed = citations[0]["citationMode"]["t"] != "AuthorInText"
    shown: list[Node] = []
    for each in citations:
        key, before, after = each["citationId"], each["citationPrefix"], each["citationSuffix"]
        if _CROSS_REFERENCE.match(key):
            cited = mention(key[0].lower() + key[1:], f"@{key}")
        elif key in known:
            alone = {
                "citationPrefix": [],
                "citationSuffix": [],
                "citationMode": node("AuthorInText"),
            }
            cited = node("Cite", [[each | alone], []])
        else:
            cited = gap("a citation that is not in the bibliography, or is in it twice", f"@{key}")
        is_word = after and not re.match(r"[\s,.;:]", nodes.words_of(after))
        shown += spaced("; " * bool(shown)) + before + spaced(" " * bool(before))
        shown += [cited, *spaced(" " * bool(is_word)), *after]
    is_of_papers = not all(_CROSS_REFERENCE.match(each["citationId"]) for each in citations)
    return [*spaced("("), *shown, *spaced(")")] if is_bracketed and is_of_papers else shown
