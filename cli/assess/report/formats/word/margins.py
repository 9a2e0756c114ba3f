"""The headers and footers of a template's page, and its page numbers."""

import re
from typing import Any

from assess.report.formats.word.parts import FOOTER, W, built_in_parts, element, parse

Margins = dict[tuple[str, str], Any]  # by header or footer, and then by the kind of page
_PAGE_FIELD = re.compile(r"\bPAGE\b", re.I)


def number_pages(margins: Margins, kinds: list[str], style: str | None) -> None:
    """A first page stays bare only where the template numbers the others."""
    bare = [
        kind
        for kind in kinds
        if not any(_has_number(part) for (_, of), part in margins.items() if of == kind)
    ]
    for kind in bare:
        if kind == "first" and "default" not in bare:
            continue
        ours = parse(built_in_parts()[FOOTER])
        number = ours[0]
        if style:
            number[0].insert(0, element("pStyle", val=style))
        ours.remove(number)
        footer: Any = margins.setdefault(("footer", kind), ours)
        if len(footer) and _is_blank(footer[-1]):
            footer.remove(footer[-1])
        footer.append(number)


def _has_number(part: Any) -> bool:
    codes = [each.get(f"{W}instr", "") for each in part.iter(f"{W}fldSimple")]
    # Word may split a field's code over several runs.
    codes.append("".join(each.text or " " for each in part.iter(f"{W}instrText", f"{W}fldChar")))
    return any(map(_PAGE_FIELD.search, codes)) or part.find(f".//{W}pgNum") is not None


def _is_blank(block: Any) -> bool:
    has_content = any(each.tag != f"{W}pPr" for each in block)
    return block.tag == f"{W}p" and not has_content and block.find(f".//{W}pBdr") is None
