"""The Markdown of a chapter, with a mark where each placeholder and directive was.

Values are put in after pandoc has read the text, so no value can be taken for markup.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

from assess.config.report import Report, TextSection
from assess.core.errors import InputError, suggest
from assess.core.markdown import line_at, without_comments
from assess.inputs.files import decode
from assess.report.chapter.placeholders import PLACEHOLDER, table_that_may_lack
from assess.report.chapter.wrapped_lines import with_numbers_as_text
from assess.report.elements import printable
from assess.results.attachments import CHAPTER, SLIDES_TEXT

OPEN, CLOSE = "\ue000", "\ue001"  # characters for private use, which mean nothing to Markdown
MARK = re.compile(f"{OPEN}(\\d+){CLOSE}")
DIRECTIVES = ("place", "omit", "caption", "part", "text", "tables", "figures", "references")
MATH = r"(?s:\$\$.+?\$\$)|(?<!\\)\$(?=\S)[^$\n]+(?<=\S)\$(?!\d)"
_SPECIAL = re.compile(
    rf"(?P<math>{MATH})|(?P<code>`+[^`\n]+`+)|_\{{(?P<subscript>[^{{}}\n]+)\}}"
    r"|\{\{(?P<inside>.*?)\}\}|\{\{"
)


class Mark(NamedTuple):
    content: str  # between the braces
    where: str  # the file, the line and the words
    is_subscript: bool = False

    @property
    def word(self) -> str:
        return "" if self.is_subscript else "".join(self.content.split()[:1])

    @property
    def arguments(self) -> list[str]:
        if table := table_that_may_lack(self.content):
            return [table]
        return [each.removeprefix("@") for each in self.content.split()[1:]]


def prose_of(report: Report, attachments: Mapping[str, bytes]) -> dict[str, str]:
    """The text of each of the chapter's Markdown files."""
    names = {file: f"{section}.md" for section, file in report.text.items()}
    if report.chapter:
        names[report.chapter] = CHAPTER
    return {file: decode(attachments[name], file) for file, name in names.items()}


def all_prose_of(report: Report, attachments: Mapping[str, bytes]) -> dict[str, str]:
    """The text of the chapter's files and of the slides."""
    file = report.slides.text
    slides = {file: decode(attachments[SLIDES_TEXT], file)} if file else {}
    return prose_of(report, attachments) | slides


@dataclass
class Source:
    report: Report  # the config's block
    attachments: Mapping[str, bytes]
    marks: list[Mark] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)  # by file, as written
    file: str = "the built-in outline"

    def text_file(self, section: object) -> str | None:
        return next((file for name, file in self.report.text.items() if name == section), None)

    def markdown(self, built_in: str) -> str:
        if self.report.chapter:
            self.file = self.report.chapter
            built_in = decode(self.attachments[CHAPTER], self.file)
        if re.match(r"---\s*\n\w[\w-]*:", built_in):
            raise InputError(
                f"{self.file}, line 1: a chapter cannot have a YAML header. Remove it, and give "
                "the title, authors, date and bibliography under `report` in the config."
            )
        marked = self._marked(built_in, self.file)
        for section, file in self.report.text.items():
            if not any(m.word == "text" and m.arguments == [section] for m in self.marks):
                raise InputError(
                    f"{self.file}: there is no place for {file}. Add a line "
                    f"{{{{text {section}}}}}, or remove the file from `report.text`."
                )
        return marked

    def where(self, words: str) -> str:
        """The file and line in which some words first appear."""
        for file, text in self.texts.items():
            if found := re.search(re.escape(words) + r"(?![\w-])", text):
                return f"{file}, line {line_at(text, found.start())}, {words}"
        return f"{self.file}, {words}"

    def _marked(self, text: str, file: str) -> str:
        text = re.sub(f"[{OPEN}{CLOSE}]", "", printable(text))
        self.texts[file] = text = with_numbers_as_text(without_comments(text))

        def mark(content: str, start: int, shown: str, is_subscript: bool = False) -> str:
            where = f"{file}, line {line_at(text, start)}, {shown}"
            self.marks.append(Mark(content, where, is_subscript))
            return f"{OPEN}{len(self.marks) - 1}{CLOSE}"

        def within(found: re.Match[str], inner: re.Match[str]) -> str:
            is_tex = found["math"] and not re.match(r"\w+ \w+=", inner[1] or "")  # as in {{a}}
            return inner[0] if is_tex else mark(inner[1] or "", found.start(), inner[0])

        def replace(found: re.Match[str]) -> str:
            if found["math"] or found["code"]:
                return PLACEHOLDER.sub(lambda inner: within(found, inner), found[0])
            if found["subscript"]:
                return mark(found["subscript"], found.start(), found[0], is_subscript=True)
            marked, made = mark(found["inside"] or "", found.start(), found[0]), self.marks[-1]
            if made.word not in DIRECTIVES:
                return marked
            if text[: found.start()].rpartition("\n")[2].strip():
                raise InputError(f"{made.where}: this needs a line of its own.")
            if made.word == "caption":
                return f"\n\n{marked}"
            if made.word == "references":
                return "\n\n::: {#refs}\n:::\n\n"
            included = self._included(made, file) if made.word == "text" else ""
            return f"\n\n{included}{marked}\n\n"

        return _SPECIAL.sub(replace, text)

    def _included(self, mark: Mark, within: str) -> str:
        section, sections = " ".join(mark.arguments), get_args(TextSection)
        if section not in sections:
            raise InputError(
                f"{mark.where}: there is no such section. {suggest(section, sections)}"
            )
        if within != self.file:
            raise InputError(f"{mark.where}: only the main chapter file can include another.")
        if (file := self.text_file(section)) is None:
            return ""
        marked = self._marked(decode(self.attachments[f"{section}.md"], file), file)
        return f":::::: {{.included section={section}}}\n\n{marked}\n\n::::::\n\n"
