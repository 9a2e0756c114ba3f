"""TeX equations in Typst's markup. pandoc converts them, and only plain mathematics is kept."""

import re

from assess.report import nodes, pandoc
from assess.report.formats.pdf.code import Formula
from assess.report.nodes import node

_BETWEEN = "\ue000"  # a character that the chapter's reader removes from every text
# Typst runs code after a #, and `std` leads to all of its functions. pandoc lays out with these.
_CODE = re.compile(r"#(?!(?:h|scale|hide|box)[(\[]|none\b|true\b)|\bstd\b")
# pandoc still writes these symbols by names that Typst has dropped.
_RENAMED = {"sect": "∩", "sect.big": "⋂", "times.circle": "⊗", "dot.circle": "⊙"}
_NAME = re.compile(r'\\.|"(?:\\.|[^"\\])*"|[a-z]+(?:\.[a-z]+)*')  # or a string, which stays


def in_typst(formulas: list[Formula]) -> dict[Formula, str]:
    """Those that can be converted."""
    if not formulas:
        return {}
    blocks = []
    for tex, is_displayed in formulas:
        math = node("Math", [node("DisplayMath" if is_displayed else "InlineMath"), tex])
        blocks += [nodes.paragraph([math]), node("RawBlock", ["typst", _BETWEEN])]
    written = pandoc.write(blocks, {}, ["--to=typst", "--wrap=none", "--sandbox"], {}).decode()
    *pieces, _ = (each.strip() for each in written.split(_BETWEEN))
    return {
        formula: _NAME.sub(lambda found: _RENAMED.get(found[0], found[0]), markup)
        for formula, markup in zip(formulas, pieces, strict=True)
        if markup.startswith("$") and formula[0].strip() and not _is_code(markup)
    }


def _is_code(markup: str) -> bool:
    return bool(_CODE.search(re.sub(r"\\.", "", markup, flags=re.S)))
