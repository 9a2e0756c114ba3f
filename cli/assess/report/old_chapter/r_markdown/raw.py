"""Raw TeX and HTML, as pandoc's own nodes where they have a meaning."""

import re
from functools import lru_cache

from assess.report import nodes, pandoc
from assess.report.nodes import Node, node
from assess.report.old_chapter.draft import Draft, gap, inlines_of, remark, spaced
from assess.report.old_chapter.r_markdown.knit import LAYOUT_NOTE

_BARE_COMMANDS = (
    "newpage pagebreak clearpage cleardoublepage FloatBarrier centering raggedright noindent "
    "[vh]fill (big|med|small)skip [be]landscape tiny small footnotesize scriptsize normalsize "
    "[lL]arge (single|double|onehalf)spacing tableofcontents listof(tables|figures) begingroup "
    "endgroup appendix"
)
_SETTINGS = (  # whose arguments are no text
    "allsectionsfont [vh]space setlength (re)?newcommand setcounter (this)?pagestyle pagenumbering "
    "needspace captionsetup"
)
_ARGUMENT = r"\[[^]]*\]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_LAYOUT = re.compile(
    rf"\\(?:{'|'.join(_BARE_COMMANDS.split())})(?![a-zA-Z])|\\(?:begin|end)\{{landscape\}}"
    rf"|\\(?:{'|'.join(_SETTINGS.split())})\*?(?:{_ARGUMENT})+"
)
_EQUATION = re.compile(
    r"(?s)\\begin\{(equation|align|eqnarray|gather|multline)\*?\}(.*)\\end\{\1\*?\}\s*"
)
_STYLES = {"sub": "Subscript", "sup": "Superscript", "i": "Emph", "em": "Emph"}
_STYLES |= {"b": "Strong", "strong": "Strong"}
_PLAIN_TAGS = "a center div font p span u small big hr ul ol li details summary caption h1 h2 h3 h4"
_TAG = re.compile(r"</?(\w+)[^>]*>\s*")


def with_html_tables_whole(text: str) -> str:
    """Pandoc would split such a table at each tag."""
    whole = r"(?is)^[ \t]*(<table\b.*?</table>)"
    return re.sub(whole, lambda found: f"\n\n````{{=html}}\n{found[1]}\n````\n\n", text, flags=re.M)


def without_raw(blocks: list[Node], draft: Draft) -> list[Node]:
    def change(each: Node) -> list[Node] | None:
        if each["t"] in ("Para", "Plain"):
            return [node(each["t"], _with_tags_paired(each["c"]))]
        is_tag = each["t"] == "RawInline" and _style_of(each) is not None
        return _converted(each, draft) if each["t"].startswith("Raw") and not is_tag else None

    def unpaired(each: Node) -> list[Node] | None:
        return [] if each["t"] == "RawInline" else None

    return list(nodes.rewritten(nodes.rewritten(blocks, change), unpaired))


def _style_of(each: Node) -> str | None:
    tag = _TAG.fullmatch(each["c"][1]) if each["t"] == "RawInline" else None
    return _STYLES.get(tag[1].lower()) if tag else None


def _with_tags_paired(inlines: list[Node]) -> list[Node]:
    done: list[Node] = []
    for each in inlines:
        style = _style_of(each)
        starts = [i for i, earlier in enumerate(done) if style and _style_of(earlier) == style]
        if style and starts and each["c"][1].startswith("</"):
            done[starts[-1] :] = [node(style, done[starts[-1] + 1 :])]
        else:
            done.append(each)
    return done


def _converted(each: Node, draft: Draft, is_nested: bool = False) -> list[Node]:
    (form, text), is_block = each["c"], each["t"] == "RawBlock"

    def placed(inlines: list[Node]) -> list[Node]:
        return [nodes.paragraph(inlines)] if is_block else inlines

    is_tex = form in ("tex", "latex")
    if is_tex and (equation := _EQUATION.fullmatch(text)):
        tex = equation[2].replace(r"\nonumber", "")
        tex = (
            rf"\begin{{aligned}}{tex}\end{{aligned}}"
            if "\\\\" in tex and equation[1] != "equation"
            else tex
        )
        return placed([node("Math", [node("DisplayMath"), tex])])
    if is_tex:
        for command in _LAYOUT.finditer(text):
            draft.tally(LAYOUT_NOTE, re.sub(r"(?s)(?<!begin)(?<!end)[{[].*", "", command[0]))
        text = _LAYOUT.sub("", text)
        if not text.strip("{} \n"):
            return [] if is_block else [node("Space")]
    if form == "openxml" and not re.search(r"<w:t[ >]|<w:drawing", text):
        draft.tally(LAYOUT_NOTE, "raw Word XML")
        return []
    if form == "html" and (tag := _TAG.fullmatch(text)) and tag[1].lower() != "img":
        if tag[1].lower() == "br":
            return [] if is_block else [node("LineBreak")]
        if tag[1].lower() not in (*_PLAIN_TAGS.split(), *_STYLES):
            return placed(spaced(text))  # only words in angle brackets
        draft.tally(LAYOUT_NOTE, f"<{tag[1].lower()}>")
        return []
    if form == "html" and re.match(r"(?i)<(style|script)\b", text):
        draft.tally(LAYOUT_NOTE, "<style> or <script>")
        return []
    read = _read(text, is_tex) if (is_tex or form == "html") and not is_nested else []
    if read:
        blocks = nodes.rewritten(
            read, lambda n: _converted(n, draft, True) if n["t"].startswith("Raw") else None
        )
        return list(blocks) if is_block else inlines_of(blocks)
    words = f"raw {'TeX' if is_tex else 'HTML' if form == 'html' else 'markup'}"
    return [*placed([gap(words)]), remark(text)] if is_block else [gap(words, text)]


@lru_cache(maxsize=256)
def _read(text: str, is_tex: bool) -> list[Node]:
    """No blocks if pandoc cannot read it. They are shared, so a caller changes only a copy."""
    try:
        return pandoc.blocks_of(text.encode(), "latex+raw_tex" if is_tex else "html")
    except pandoc.PandocError:
        return []
