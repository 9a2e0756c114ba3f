"""Typing errors in an author's files that pandoc would print as typed, or silently ignore."""

import re
from collections.abc import Iterator, Mapping

from assess.config.report import Report
from assess.core import markdown
from assess.core.errors import InputError
from assess.core.markdown import line_at, only_lines, without_code, without_comments
from assess.core.shell import command
from assess.core.words import joined
from assess.inputs.files import decode
from assess.report.chapter.placeholders import KEYS, PLACEHOLDER, WORDS, repeated_key
from assess.report.chapter.source import DIRECTIVES, MATH, prose_of
from assess.results.attachments import BIBLIOGRAPHY
from assess.results.quantities import QUANTITIES

_KNOWN = rf"(?:{'|'.join([*QUANTITIES, *WORDS, *DIRECTIVES])})(?: [^{{}}\n]*)?"
_WITH_KEY = rf"\w+ +(?:{'|'.join(KEYS)})=[^{{}}\n]*"
# Braces after a bracket hold attributes, and those after _ or ^ a subscript or a superscript.
_ONE_BRACE = re.compile(rf"(?<![\\_^\])\w{{])\{{ *({_KNOWN}|{_WITH_KEY})\}}+")
_INLINE_PROGRAM = r"(?<!`)`(?:r[ #](?![=<>≈~+*/-] )|\{(?:r|python)\} )[^`]+`(?!`)"
_CODE = re.compile(rf"(?P<program>{_INLINE_PROGRAM})|{markdown.CODE}")
_CHUNK = re.compile(r"\s*`{3,} *\{(?:r|python)\b")
_BOOKDOWN_REFERENCE = re.compile(r"\\@ref\([^)\n]*\)")
_FOOTNOTE = re.compile(r"(?m)^ {0,3}\[\^[^]\s]+\]:")


def refuse_slips(report: Report, attachments: Mapping[str, bytes]) -> None:
    prose = prose_of(report, attachments)
    plain = {f"report.risk.{key}": concern.reasons for key, concern in report.risk or ()}
    for number, table in enumerate(report.tables, 1):
        plain[table.file] = decode(attachments[f"table_{number}.csv"], table.file)
        plain[f"the caption of {table.file}"] = table.caption

    problems = []
    for texts, slips_in in ((prose, _in_markdown), (plain, _in_placeholders)):
        for file, text in texts.items():
            problems += [
                f"{file}, line {line_at(found.string, found.start())}, {_start(found)}: {fix}"
                for found, fix in slips_in(text)
            ]
    problems += _repeated_footnotes(prose)
    if report.bibliography:
        bibliography = attachments[BIBLIOGRAPHY].decode(errors="replace")
        problems += _repeated_citations(bibliography, report.bibliography, prose)
    if problems:
        raise InputError(*_offers_to_import(prose), *problems)


def _offers_to_import(prose: Mapping[str, str]) -> Iterator[str]:
    for file, text in prose.items():
        if file.lower().endswith((".rmd", ".qmd")) and any(_in_markdown(text)):
            yield (
                f"{file}: a chapter is plain Markdown. {command('import', 'chapter', file)} "
                "converts this file, and marks what is left for you to fill in."
            )


def _start(found: re.Match[str]) -> str:
    words = found[0].strip().partition("\n")[0]
    return words if len(words) <= 50 else f"{words[:47]}..."


def _in_markdown(text: str) -> Iterator[tuple[re.Match[str], str]]:
    for found in markdown.COMMENT.finditer(text):
        comment = found["comment"]
        if comment and (not comment.endswith("-->") or "<!--" in comment[1:]):
            yield found, "this comment is not closed. End it with -->, or write \\<!-- to show it."
    text = without_comments(text)
    for found in _CODE.finditer(text):
        if found["program"] or _CHUNK.match(found[0]):
            fix = (
                "a chapter runs no code. Write a placeholder such as {{abc year=Y+1}}, or "
                "{{place NAME}} for a table or a figure. To show code, put it in double backticks."
            )
            yield found, fix
    text = re.sub(MATH, only_lines, without_code(text))
    for found in _BOOKDOWN_REFERENCE.finditer(text):
        yield found, "cite a table or a figure by its name, as in @tbl-catch or @fig-biomass."
    yield from _in_placeholders(text)


def _in_placeholders(text: str) -> Iterator[tuple[re.Match[str], str]]:
    for found in PLACEHOLDER.finditer(text):
        if key := repeated_key(found[1] or ""):
            yield found, f"`{key}` is given twice. Keep one."
    for found in _ONE_BRACE.finditer(PLACEHOLDER.sub("", text)):
        yield found, f"a placeholder needs two braces on each side. Write {{{{{found[1]}}}}}."


def _repeated_footnotes(prose: Mapping[str, str]) -> Iterator[str]:
    """The files are read as one, so only one note of each name would be printed."""
    places: dict[str, str] = {}
    for file, text in prose.items():
        text = without_code(without_comments(text))
        for found in _FOOTNOTE.finditer(text):
            place, name = f"{file}, line {line_at(text, found.start())}", found[0].strip(" :")
            if (first := places.setdefault(name, place)) != place:
                yield f"{place}, {name}: this footnote is also defined in {first}. Rename one."


def _repeated_citations(bibliography: str, file: str, prose: Mapping[str, str]) -> Iterator[str]:
    """Only a key that is cited, and whose entries differ, has two readings."""
    for key, lines, differs in markdown.repeated_entries(bibliography):
        citation = re.compile(rf"@\{{?{re.escape(key)}(?![:.-]?\w)")
        if differs and any(citation.search(without_comments(text)) for text in prose.values()):
            yield (
                f"{file}, lines {joined(lines)}: the key '{key}' is given twice, for different "
                "entries. Rename or remove one of them."
            )
