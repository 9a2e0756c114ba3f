"""An author's images that have no alternative text, which Section 508 requires."""

import re
from collections.abc import Iterator, Mapping

from assess.core.markdown import line_at, without_code, without_comments
from assess.core.notices import About, Notice
from assess.report.chapter.gaps import place_of

CODE = "no-alt-text"
# A caption serves as the alternative text, so only an image with empty brackets can be without.
_UNCAPTIONED = re.compile(
    r"(?<!\\)!\[\s*\]"
    r"(?:\((?:[^()]|\([^()]*\))+\)|\[[^][]+\])"  # its path, or the name of a reference to one
    r"""(?P<attributes>\{(?:"[^"]*"|'[^']*'|[^{}"'])*\})?"""
)
_ALT_TEXT = re.compile(r"""[{\s]fig-alt=(?:"\s*[^"\s]|'\s*[^'\s]|[^"'\s}])""")


def image_notices(texts: Mapping[str, str]) -> Iterator[Notice]:
    """One warning for each of the author's files that has such images."""
    for file, text in texts.items():
        text = without_code(without_comments(text))
        lines = [
            line_at(text, found.start())
            for found in _UNCAPTIONED.finditer(text)
            if not _ALT_TEXT.search(found["attributes"] or "")
        ]
        if not lines:
            continue
        count, have = ("1 image", "has") if len(lines) == 1 else (f"{len(lines):,} images", "have")
        finding = f"{count} {have} no description (alt text) for readers who use a screen reader."
        remedy = (
            "Give each image a caption, as in ![The survey strata.](map.png), or a description, "
            'as in ![](map.png){fig-alt="A map of the survey strata."}.'
        )
        yield Notice(CODE, About(f"{file}, {count}", place_of(file, lines)), finding, remedy)
