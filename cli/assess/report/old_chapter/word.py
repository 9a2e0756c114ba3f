"""Reading a chapter in Word."""

import json
import re
import tempfile
from pathlib import Path, PurePosixPath

from assess.core.errors import InputError
from assess.report import nodes, pandoc
from assess.report.formats.word.parts import DAMAGED, unpacked
from assess.report.nodes import Node
from assess.report.old_chapter import images
from assess.report.old_chapter.draft import Draft, gap, plain_words
from assess.report.old_chapter.title_keys import title_keys
from assess.report.old_chapter.word_xml import prepared


def read_word(content: bytes, shown: str) -> Draft:
    draft = Draft()
    try:
        content = prepared(unpacked(content), draft)
    except DAMAGED:
        raise InputError(
            f"{shown}: this is not a Word file. Save it as .docx, or give a .Rmd or .qmd file."
        ) from None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = ["--from=docx", "--to=json", "--extract-media=.", "--sandbox"]
        tree = json.loads(pandoc.run_in(folder, options, content))
        media = {p.name: p.read_bytes() for p in folder.rglob("*") if p.is_file()}
    draft.blocks = nodes.rewritten(tree["blocks"], lambda each: _changed(each, media, draft))
    meta = tree["meta"]
    authors = meta.get("author", {})
    listed = authors["c"] if authors.get("t") == "MetaList" else [authors]
    title = plain_words(meta.get("title")) or _typed_title(draft.blocks)
    draft.report = title_keys(title, list(map(plain_words, listed)), plain_words(meta.get("date")))
    draft.leave_out_subtitle(plain_words(meta.get("subtitle")))
    if abstract := meta.get("abstract"):
        is_one_line = abstract["t"] == "MetaInlines"
        draft.blocks[:0] = [nodes.paragraph(abstract["c"])] if is_one_line else abstract["c"]
    return draft


def _typed_title(blocks: list[Node]) -> str:
    """A title that has no style of its own is taken out of the text."""
    is_line = blocks and blocks[0]["t"] in ("Para", "Header")
    words = plain_words(blocks[0]) if is_line and not any(nodes.every(blocks[0], "Image")) else ""
    if not re.fullmatch(r"(?i)(chapter )?(\d+\w?[.:]? )?assessment of [^.]{3,200}", words):
        return ""
    del blocks[0]
    return words


def _changed(each: Node, media: dict[str, bytes], draft: Draft) -> list[Node] | None:
    kind, content = each["t"], each.get("c", [])
    if kind == "Span" and {"chart", "diagram"} & set(content[0][1]):
        return [gap("a chart that was drawn in Word", hint=images.AS_PNG)]
    if kind == "Span":  # a bookmark, which may be inside a label
        return list(content[1])
    if kind == "Link" and content[2][0].startswith("#"):
        is_to_label = re.match(r"(?i)tab|fig|\d", plain_words(content[1]))
        return list(content[1]) if is_to_label else None
    if kind != "Image":
        return None
    name, description = PurePosixPath(content[2][0]).name, plain_words(content[1])
    if name not in media:
        return [gap("an image that is linked, and is not in the Word file", content[2][0])]
    if file := images.saved(draft, name, media[name]):
        return [images.image(draft, file, description, **dict(content[0][2]))]
    file = images.kept(draft, name, media[name])
    form = re.sub(r"\W", "", PurePosixPath(file).suffix.upper()) or "an unknown"
    return [gap(f"an image in {form} format", file, images.AS_PNG)]
