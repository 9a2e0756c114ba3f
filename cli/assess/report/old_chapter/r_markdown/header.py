"""The YAML header of R Markdown or Quarto."""

import re
from typing import Any

import yaml

from assess.report.old_chapter.draft import Draft
from assess.report.old_chapter.r_markdown.values import YEAR_MARK, Scope
from assess.report.old_chapter.title_keys import title_keys

# A second block, lower down, may give a title that R has worked out.
BLOCK = (
    r"(?:\A\s*|(?<=\n\n)|(?<=```\n))---[ \t]*\n"
    r"(?P<yaml>(?:#.*\n)*[\w-]+:(?s:.*?))\n(?:---|\.\.\.)[ \t]*$"
)
_INLINE = re.compile(r"`(?:r|\{r\})\s+([^`]+)`")
_TRUTHS = {"true": True, "false": False}


def read_header(text: str) -> dict[str, Any] | None:
    """Every value stays text. None if the header is not YAML."""
    quoted = re.sub(
        r"(?m)^([\w-]+: *)(`.*)$", lambda f: f"{f[1]}'{f[2].replace(chr(39), chr(39) * 2)}'", text
    )
    try:
        stated = yaml.load(quoted, yaml.BaseLoader)
    except yaml.YAMLError:
        return None
    return stated if isinstance(stated, dict) else None


def take_parameters(header: dict[str, Any], scope: Scope) -> None:
    stated = header.get("params")
    for name, value in stated.items() if isinstance(stated, dict) else ():
        value = value.get("value") if isinstance(value, dict) else value
        if isinstance(value, str):
            scope.set_parameter(name, _TRUTHS.get(value.lower(), value))


def report_keys(header: dict[str, Any], scope: Scope, draft: Draft) -> dict[str, Any]:
    def words(key: str, value: Any) -> str:
        text = _INLINE.sub(lambda found: str(scope.get(found[1], "`r `")), _text_of(value))
        if "`r " in text or YEAR_MARK.search(text):
            draft.tally(
                "These parts of the header were computed by R, so give them under `report` in the "
                "config: {}.",
                key,
            )
            return ""
        return " ".join(re.sub(r"\^[^^]*\^|\*|\\", "", text).split())

    authors = header.get("author") or header.get("authors") or []
    authors = authors if isinstance(authors, list) else [authors]
    keys = title_keys(
        words("title", header.get("title")),
        [words("authors", each) for each in authors],
        words("date", header.get("date")),
        str(scope.known.get("params$chapter", "")),
    )
    places = (_first(a, "affiliation", "affiliations") for a in authors if isinstance(a, dict))
    if affiliation := next((p for place in places if len(p := _text_of(place)) > 3), ""):
        keys["affiliation"] = affiliation
    if template := _word_template(header):
        draft.notes.append(f"To keep the old styles, name {template} as `report.template`.")
    draft.leave_out_subtitle(_text_of(header.get("subtitle")))
    return keys


def _first(stated: dict[str, Any], *keys: str) -> Any:
    return next((stated[key] for key in keys if key in stated), None)


def _text_of(value: Any) -> str:
    """An author or a place may be a name, a mapping that has one, or a mapping from one."""
    if isinstance(value, list):
        return _text_of(value[0]) if value else ""
    if isinstance(value, dict):
        if "family" in value:
            return f"{_text_of(value.get('given'))} {_text_of(value['family'])}"
        return _text_of(_first(value, "name", "literal") or ("" if "ref" in value else [*value]))
    return str(value or "")


def _word_template(stated: Any) -> str:
    """Its key may be at any depth of the header."""
    for key, value in stated.items() if isinstance(stated, dict) else ():
        is_template = key in ("reference_docx", "reference-doc")
        if found := (_text_of(value) if is_template else _word_template(value)):
            return found
    return ""
