"""Parsing YAML into plain data, with the line of every key.

Only `true`, `false` and `null` are interpreted here. Every other value stays text until its
setting says what it is, so `NO` and `541` can be names, and `1e-3` a number.
"""

import codecs
import copy
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from assess.core import limits
from assess.core.errors import InputError
from assess.core.notices import About, Notice
from assess.inputs.cells import tidy_text
from assess.inputs.files import decode, detect_encoding

KeyPath = tuple[str | int, ...]

_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_QUOTED_FILE = re.compile(r'"[^"\n]{0,500}\\[^"\n]{0,500}\.\w{2,4}"')
_QUOTED_FOLDER = re.compile(r'\bupdate_of: +"[^"\n]{0,1000}"')
_MERGE = "<<"


@dataclass
class YamlFile:
    shown: str
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    problems: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def parse_yaml(text: str, shown: str) -> YamlFile:
    # Between double quotes YAML would read the \t of "inputs\table.csv" as a tab.
    for quoted_path in (_QUOTED_FILE, _QUOTED_FOLDER):
        text = quoted_path.sub(lambda match: _with_forward_slashes(match[0]), text)
    yaml_file = YamlFile(shown)
    events = yaml.parse(text, Loader=yaml.SafeLoader)
    try:
        builder = _Builder(yaml_file, events)
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                if yaml_file.data is not None and _line(event) <= text.rstrip().count("\n") + 1:
                    raise builder.error(event, "a second YAML document starts here; remove `---`")
                value = builder.value(event, ())
                yaml_file.data = value if yaml_file.data is None else yaml_file.data
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{shown}, line {line}: {_explain(error)}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{shown}, line {line}: remove the control character here.") from None
    except (ValueError, OverflowError):
        raise InputError(f"{shown}: a backslash escape is invalid. Use single quotes.") from None
    return yaml_file


def _with_forward_slashes(quoted: str) -> str:
    """A Windows path in double quotes, whether or not its backslashes were doubled."""
    separators = re.findall(r"\\+", quoted)
    forward = re.sub(r"\\+", "/", quoted)
    # A network path starts with two separators, so with more backslashes than stand later on.
    if '"\\\\' in quoted and len(separators[0]) > min(map(len, separators[1:]), default=1):
        return forward.replace('"/', '"//', 1)
    return forward


def _explain(error: yaml.MarkedYAMLError) -> str:
    problem = error.problem or "this is not valid YAML"
    if "\\t" in problem:
        return "a tab is used here. YAML is indented with spaces."
    if "mapping values are not allowed" in problem:
        return "unexpected colon. Check the indentation, or quote text that holds ': '."
    start = f" (from line {error.context_mark.line + 1})" if error.context_mark else ""
    return f"{problem}{start}. Check the indentation, brackets and quotation marks."


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


class _Builder:
    def __init__(self, yaml_file: YamlFile, events: Iterator[yaml.Event]) -> None:
        self.yaml_file = yaml_file
        self.events = events
        self.anchors: dict[str | None, tuple[Any, int]] = {}  # the value, and its size
        self.size = 0

    def error(self, event: yaml.Event, problem: str) -> InputError:
        return InputError(f"{self.yaml_file.shown}, line {_line(event)}: {problem}.")

    def value(self, event: yaml.Event, path: KeyPath) -> Any:
        size_before = self.size
        self._count(event, 1, len(path))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"*{event.anchor} has no finished &{event.anchor} above it")
            value, size = self.anchors[event.anchor]
            self._count(event, size, len(path) + _depth(value))
            return copy.deepcopy(value)
        if getattr(event, "tag", None) not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.error(event, "YAML tags are not used in a config. Remove the `!` word")
        if isinstance(event, yaml.ScalarEvent):
            text = event.value.encode(errors="replace").decode()
            value = text if event.style else _WORDS.get(text.casefold(), text)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(path)
        else:
            value = self._mapping(path)
        self.anchors[getattr(event, "anchor", None)] = (value, self.size - size_before)
        return value

    def _count(self, event: yaml.Event, values: int, depth: int) -> None:
        self.size += values
        if self.size > limits.CONFIG_VALUES:
            raise self.error(
                event, f"over the limit of {limits.CONFIG_VALUES:,} values and aliases"
            )
        if depth > limits.CONFIG_DEPTH:
            raise self.error(event, f"nested deeper than the limit of {limits.CONFIG_DEPTH} levels")

    def _sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.yaml_file.lines[(*path, len(items))] = _line(event)
            items.append(self.value(event, (*path, len(items))))
        return items

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        items: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be plain text. Put it in quotation marks")
            key = tidy_text(event.value)
            if key in items:
                first = self.yaml_file.lines[(*path, key)]
                message = f"the key `{key}` is repeated from line {first}. Keep one of them."
                self.yaml_file.problems.append((_line(event), message))
            self.yaml_file.lines[(*path, key)] = _line(event)
            items[key] = self.value(next(self.events), (*path, key))
        if _MERGE in items:
            return self._merged(items, path)
        return items

    def _merged(self, items: dict[str, Any], path: KeyPath) -> dict[str, Any]:
        """YAML's merge key. A mapping's own keys win, and then those of the earliest source."""
        sources = items.pop(_MERGE)
        merged: dict[str, Any] = {}
        for source in sources if isinstance(sources, list) else [sources]:
            if isinstance(source, dict):
                merged |= {key: value for key, value in source.items() if key not in merged}
            else:
                message = "`<<` merges blocks of keys. Write `<<: *a` or `<<: [*a, *b]`."
                self.yaml_file.problems.append((self.yaml_file.lines[(*path, _MERGE)], message))
        return merged | items


def _depth(value: Any) -> int:
    children = value.values() if isinstance(value, dict) else value
    return 1 + max(map(_depth, children), default=0) if isinstance(value, dict | list) else 0


@dataclass(frozen=True)
class ConfigText:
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
