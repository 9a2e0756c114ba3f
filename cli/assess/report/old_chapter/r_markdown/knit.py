"""The text of a document and its children, with each piece of code taken out. Nothing is run."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from assess.core.errors import InputError
from assess.core.limits import LEGACY_FILE_BYTES
from assess.inputs.files import read_text
from assess.report.nodes import Node, node
from assess.report.old_chapter.draft import Draft, gap, spaced
from assess.report.old_chapter.r_markdown import header, hints, values
from assess.report.old_chapter.r_markdown.chunks import Chunk
from assess.report.old_chapter.r_markdown.held import Held, year_node
from assess.report.old_chapter.r_markdown.values import YEAR_MARK, Scope, Year

LAYOUT_NOTE = "These commands only controlled the page layout, and were left out: {}."
MOST_FILES = 100
_PIECE = re.compile(
    r"(?m)^[ \t>]*(?P<ticks>`{3,})[ \t]*\{(?P<options>[A-Za-z].*)\}[ \t]*\n"
    r"(?P<body>(?s:.*?))(?:^[ \t>]*(?P=ticks)`*[ \t]*$|(?=^[ \t]*`{3,}[ \t]*\{[A-Za-z])|\Z)"
    r"|^[ \t]*(?P<fence>`{3,}|~{3,})[^`\n]*\n(?s:.*?)^[ \t]*(?P=fence)[ \t]*$"
    r"|(?P<comment><!--(?s:.*?)-->)"
    r"|``[^`\n].*?``"
    r"|`(?:r[ #\n]|\{(?:r|python)\} )(?P<inline>(?:[^`\n]|\n(?!\n))+)`"
    r"|\{\{<\s*(?P<shortcode>.*?)\s*>\}\}"
    rf"|{header.BLOCK}"
)
_INCLUDERS = ("knit_child", "read_child")


@dataclass
class Knitter:
    main: Path
    draft: Draft
    held: Held = field(default_factory=Held)
    scope: Scope = field(default_factory=Scope)
    header: dict[str, Any] = field(default_factory=dict)
    folders: list[Path] = field(default_factory=list)  # of each file that was read
    _open: list[Path] = field(default_factory=list)

    def text_of(self, file: Path) -> str:
        text = re.sub("[\ue000-\ue009]", "", read_text(file, str(file), LEGACY_FILE_BYTES))
        self._open.append(file)
        self.folders.append(file.parent)
        text = self.without_code(text)
        self._open.pop()
        return text

    def without_code(self, text: str) -> str:
        return _PIECE.sub(self._piece, text)

    @cached_property
    def _project(self) -> list[Path]:
        """Its root, as the R package `here` finds it."""
        marks = ("*.Rproj", ".here", ".git", "_quarto.yml")
        above = self.main.resolve().parents
        return [each for each in above if any(any(each.glob(mark)) for mark in marks)][:1]

    def found(self, name: str) -> Path | None:
        """From the file that names it, or from another that was read, or from the project."""
        folders = [*(each.parent for each in self._open[-1:]), *self.folders, *self._project]
        paths = (folder / name.replace("\\", "/") for folder in folders)
        with suppress(OSError, ValueError):  # as of a name that is too long
            return next((path for path in paths if path.is_file()), None)
        return None

    def _piece(self, found: re.Match[str]) -> str:
        if found["ticks"]:
            return self._chunk(Chunk.of(found[0], found["options"], found["body"], self.scope))
        if found["comment"]:
            return self.held.mark([node("Comment", found[0][4:-3].strip("-"))])
        if found["inline"]:
            return self._inline(found["inline"].strip(), found[0])
        if found["shortcode"] is not None:
            return self._shortcode(found["shortcode"], found[0])
        return self._header(found["yaml"], found[0]) if found["yaml"] else found[0]

    def _header(self, text: str, typed: str) -> str:
        stated = header.read_header(text)
        if stated is None:
            return self._gap_block("a header that could not be read as YAML", typed)
        if len(self._open) == 1:  # a child's is only for knitting it alone
            header.take_parameters(stated, self.scope)
            self.header |= stated
        return f"\n{self.without_code(str(stated.get('abstract', '')))}\n"

    def _shortcode(self, words: str, typed: str) -> str:
        name, _, rest = words.partition(" ")
        if name == "include":
            return self._child(rest.strip(" \"'"), typed)
        if name == "pagebreak":
            self.draft.tally(LAYOUT_NOTE, typed)
            return ""
        if name == "meta" and rest.startswith("params."):
            return self._inline(rest.replace(".", "$", 1), typed)
        return self.held.mark([gap("the output of a Quarto shortcode", typed)], typed)

    def _inline(self, code: str, typed: str) -> str:
        if children := self._children_called(code):
            return "".join(self._child(name, typed) for name in children)
        value = self.scope.get(code)
        is_text = isinstance(value, str) and not re.search(r"\d", YEAR_MARK.sub("", value))
        is_number = code == "params$chapter" and value is not None
        if isinstance(value, Year) or is_number or (is_text and self.scope.is_steady(code)):
            if not YEAR_MARK.search(str(value)):
                self.draft.tally("These values from `params` are now plain text: {}.", code)
            return self.held.mark(self._with_years(str(value)), typed)
        missing = gap("a value that R computed", typed, hints.for_value(code))
        return self.held.mark([missing], typed)

    def _with_years(self, text: str) -> list[Node]:
        pieces = enumerate(YEAR_MARK.split(text))
        return [n for i, x in pieces for n in ([year_node(int(x))] if i % 2 else spaced(x))]

    def _children_called(self, code: str) -> list[str]:
        given = (values.arguments(c) for name in _INCLUDERS for c in values.calls(code, name))
        stated = (named.get("input") or "".join(unnamed[:1]) for unnamed, named in given)
        return [path for each in stated for path in self.scope.paths(each) or []]

    def _child(self, name: str, typed: str) -> str:
        file = self.found(name)
        if file is None:
            return self._gap_block("the text of a file that was not found", typed, name)
        if any(file.samefile(each) for each in self._open):
            return self._gap_block("the text of a file that includes itself", typed, name)
        if len(self.folders) > MOST_FILES:
            return self._gap_block(f"the text of a file beyond the first {MOST_FILES}", typed, name)
        try:
            text = self.text_of(file)
        except InputError:
            return self._gap_block("the text of a file that could not be read", typed, name)
        self.draft.tally("These files were included: {}.", name)
        return f"\n\n{text}\n\n"

    def _gap_block(self, words: str, code: str, old: str = "") -> str:
        return self.held.alone(gap(words, old)) + self._kept(code)

    def _kept(self, code: str) -> str:
        return self.held.alone(node("Comment", code.strip()))

    def _chunk(self, chunk: Chunk) -> str:
        if not chunk.is_run:
            said = "These chunks were not run (eval=FALSE), and are now comments: {}."
            self.draft.tally(said, chunk.label or chunk.options.get("child") or "one with no name")
            return self._kept(chunk.text)
        if "child" in chunk.options:
            return self._child_option(chunk)
        if chunk.engine == "asis":
            return f"\n\n{self.without_code(chunk.code)}\n\n"
        self.scope.run(chunk.code if chunk.engine == "r" else "")
        children = [] if chunk.is_hidden else self._children_called(chunk.code)
        shown = chunk.statements
        if children:
            shown = [s for s in shown if not re.search(r"_child\(|^cat\([\w.]+[,)]", s)]
        text = "".join(self._child(name, chunk.text) for name in children)
        is_unfollowed = not children and any(f"{name}(" in chunk.code for name in _INCLUDERS)
        if not chunk.is_hidden and (shown or is_unfollowed or chunk.cited_as):
            return text + self._output(chunk, shown)
        if not children:
            said = "These chunks showed nothing, and are now comments: {}."
            self.draft.tally(said, chunk.label or "one with no name")
        return self._kept(chunk.text) + text

    def _child_option(self, chunk: Chunk) -> str:
        paths = self.scope.paths(chunk.options["child"])
        if paths is None:
            return self._gap_block("the text of a file that R chose", chunk.text)
        names = [name.strip() for each in paths for name in re.split("[,;]", each)]
        if chunk.value("eval", True) is None:
            said = "These files were included, although R code decided whether to show them: {}."
            self.draft.tally(said, ", ".join(names))
        return "".join(self._child(name, chunk.text) for name in names)

    def _output(self, chunk: Chunk, shown: list[str]) -> str:
        """A `Shown` holds the files or the gap, and its caption follows it as Markdown."""
        files = self._graphics(shown)
        words = self._text_option(chunk.caption_code)
        hint = hints.for_chunk(chunk.kind, words, f"{chunk.label} {chunk.code}")
        old = f"chunk {chunk.label}" if chunk.label else ""
        thing = {"tbl": "a table that R made", "fig": "a figure that R drew"}
        missing = gap(thing.get(chunk.kind, "the output of a chunk of code"), old, hint)
        stated = {
            "kind": chunk.kind,
            "label": chunk.cited_as,
            "files": files,
            "alt": str(chunk.value("fig.alt") or ""),
            "width": str(chunk.value("out.width") or ""),
            "missing": missing,
        }
        mark = self.held.mark([node("Shown", stated)])
        return f"\n\n{mark} {words}\n\n" + ("" if files else self._kept(chunk.text))

    def _graphics(self, statements: list[str]) -> list[str]:
        """The files of a chunk that does nothing but show them."""
        files: list[str] = []
        for statement in statements:
            call = re.fullmatch(r"(?s)(?:knitr::)?include_graphics\((.*)\)", statement)
            unnamed, named = values.arguments(call[1] if call else "")
            paths = self.scope.paths(named.get("path") or "".join(unnamed[:1]))
            if not paths:
                return []
            files += [str(at.resolve()) if (at := self.found(each)) else each for each in paths]
        return files

    def _text_option(self, code: str | None) -> str:
        value = self.scope.get(code) if code else ""
        if not isinstance(value, str):
            return self.held.mark([gap("a caption that R computed", code or "")])
        marked = YEAR_MARK.sub(lambda year: self.held.mark([year_node(int(year[1]))]), value)
        return self.without_code(" ".join(marked.split()))
