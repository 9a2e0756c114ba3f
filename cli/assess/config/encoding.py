"""A config file's bytes as text."""

import codecs
import json
from typing import NamedTuple

from assess.core.notices import About, Notice
from assess.inputs.files import decode, detect_encoding


class ConfigText(NamedTuple):
    shown: str
    text: str
    guessed: dict[int, str]  # the lines that were read as Windows-1252, by number

    def warnings(self, data: object) -> list[Notice]:
        """Name the encoding, if a guessed letter reached the parsed `data` and not a comment."""
        in_use = {letter for letter in json.dumps(data, ensure_ascii=False) if not letter.isascii()}
        for number, line in self.guessed.items():
            if in_use & set(line) and not line.lstrip().startswith("#"):
                subject = About("config", f"{self.shown}, line {number}", "the config")
                found = "this is not UTF-8, so it was read as Windows-1252."
                remedy = f"If '{line.strip()}' looks wrong, save the file as UTF-8."
                return [Notice("guessed-encoding", subject, found, remedy)]
        return []


def config_text(content: bytes, shown: str) -> ConfigText:
    """Each line is judged alone, so that one pasted character cannot garble the others."""
    if detect_encoding(content, shown) != "cp1252":
        return ConfigText(shown, decode(content, shown), {})
    lines, guessed = [], {}
    raw_lines = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a").splitlines()
    for number, raw in enumerate(raw_lines, 1):
        try:
            line = raw.decode("utf-8")
        except UnicodeDecodeError:
            line = raw.decode("cp1252")
            guessed[number] = line
        lines.append(line + "\n")
    return ConfigText(shown, "".join(lines), guessed)
