"""An old chapter's title block, as the keys of `report`."""

import re
from typing import Any

_NUMBERED = re.compile(r"(?i)(?:chapter )?(\d{1,3}[A-Z]?)[.:]? +(\D.*)")


def title_keys(title: str, authors: list[str], date: str, number: str = "") -> dict[str, Any]:
    if found := _NUMBERED.fullmatch(title):
        number, title = found.groups()
    between = r"\s*(?:,? \band\b|,(?! Jr\b)|;|&)\s*"
    names = [name.strip() for each in authors for name in re.split(between, each) if name.strip()]
    number = number if re.fullmatch(r"[0-9]{1,3}[A-Za-z]?", number) else ""
    keys = {"number": number, "title": title, "authors": names, "date": date}
    return {key: value for key, value in keys.items() if value}
