"""bookdown's, Quarto's and LaTeX's references and labels, before pandoc reads the text."""

import re

from assess.report.old_chapter.draft import gap, mention, spaced
from assess.report.old_chapter.r_markdown.held import MARK, Held

# The word and the chapter's number that an author types before a number, as in "Table 9-".
_LEAD = (
    r"(?:\b(?:[Tt]ables?|[Ff]igures?|Figs?\.?|Tab\.)(?:[ ~\u00a0\n]|&nbsp;|\\ )*)?"
    rf"(?:(?:\b\d+[A-Z]?|{MARK.pattern})[-.–])?"
)
_OF_EXHIBIT = re.compile(
    rf"{_LEAD}(?:\\*@ref\((?P<bookdown>(?:tab|fig):[^)\s]+)\)|\\(?:auto)?ref\{{(?P<tex>(?:tab|tbl|fig)[^}}\s]*)\}})"
    rf"|(?:{_LEAD}\[-@|\[(?:Table|Figure|Fig\.?) @)(?P<bare>(?:tbl|fig)-[\w-]+)\]"
)
_OF_OTHER = re.compile(r"\\*@ref\(([^)\s]+)\)|\\(?:eq|auto)?ref\{([^}\s]+)\}")
_EQUATION_LABEL = re.compile(r"\(\\#(eq:[^)\s]+)\)|\\label\{(eq[^}\s]*)\}|\$\$\s*\{#(eq-[\w-]+)\}")
_TEXT_REFERENCE = re.compile(r"(?m)^(\(ref:[\w/-]+\)) +(.+)$")


def with_references_held(text: str, held: Held) -> str:
    for name, words in _TEXT_REFERENCE.findall(text):  # bookdown's names for long captions
        text = text.replace(f"\n{name} {words}", "\n", 1).replace(name, words)
    equations: dict[str, int] = {}

    def numbered(found: re.Match[str]) -> str:
        number = equations.setdefault(found[1] or found[2] or found[3], len(equations) + 1)
        return rf"\qquad ({number})" + "$$" * bool(found[3])

    def of_exhibit(found: re.Match[str]) -> str:
        label, before = found["bookdown"] or found["tex"] or found["bare"], ""
        # A mark before a dash is the chapter's number, or else another value that must stay.
        if (mark := MARK.search(found[0])) and "chapter" not in held.as_typed(mark[0]):
            before = f"{mark[0]}–"
        return before + held.mark([mention(label, held.as_typed(found[0]))], found[0])

    def of_other(found: re.Match[str]) -> str:
        label = found[1] or found[2]
        if label in equations:
            return held.mark(spaced(f"({equations[label]})"), found[0])
        return held.mark([mention(label, found[0])], found[0])

    def of_equation(found: re.Match[str]) -> str:
        number = equations.get(found[1])
        lost = [gap("a reference to an equation that is not in the chapter", found[0])]
        return held.mark(spaced(f"Equation {number}") if number else lost, found[0])

    text = _EQUATION_LABEL.sub(numbered, text)
    text = _OF_OTHER.sub(of_other, _OF_EXHIBIT.sub(of_exhibit, text))
    text = re.sub(r"(?<!\[)-(?=@(tbl|fig)-)", "–", text)  # a range, which pandoc would misread
    return re.sub(r"(?<![\w\\])@(eq-[\w-]*\w)", of_equation, text)
