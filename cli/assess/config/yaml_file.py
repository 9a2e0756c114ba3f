"""Parsing YAML into plain data, with the line of every key.

Only `true`, `false` and `null` are interpreted here. Every other value stays text until its
setting says what it is, so `NO` and `541` can be names, and `1e-3` a number.
"""

import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from assess.config import slips
from assess.core import limits
from assess.core.errors import InputError
from assess.core.names import spelling
from assess.core.notices import Notice
from assess.inputs.cells import tidy_text

KeyPath = tuple[str | int, ...]

_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_QUOTED_FILE = re.compile(r'"[^"\n]{0,500}\\[^"\n]{0,500}\.\w{2,4}"')
_QUOTED_FOLDER = re.compile(r'\bupdate_of: +"[^"\n]{0,1000}"')
_MERGE = "<<"
_NEAR = 200  # characters


@dataclass
class YamlFile:
    shown: str
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    problems: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    cut_lines: set[int] = field(default_factory=set)  # whose values a typing error has cut short
    empty: list[KeyPath] = field(default_factory=list)  # keys with nothing after them, not `null`
    misread: list[tuple[KeyPath, slips.Slip]] = field(default_factory=list)
    wrapped: dict[KeyPath, list[str]] = field(default_factory=dict)  # the lines of longer texts


def in_any_case(path: KeyPath) -> KeyPath:
    return tuple(spelling(step) if isinstance(step, str) else step for step in path)


def parse_yaml(text: str, shown: str) -> YamlFile:
    # Between double quotes YAML would read the \t of "inputs\table.csv" as a tab.
    for quoted_path in (_QUOTED_FILE, _QUOTED_FOLDER):
        text = quoted_path.sub(lambda match: _with_forward_slashes(match[0]), text)
    text = slips.with_plain_spaces(text)
    yaml_file = YamlFile(shown)
    events = yaml.parse(text, Loader=yaml.SafeLoader)
    try:
        builder = _Builder(yaml_file, events, text)
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                if yaml_file.data is not None and _line(event) <= text.rstrip().count("\n") + 1:
                    raise builder.error(event, "a second YAML document starts here. Remove `---`")
                value = builder.value(event, ())
                yaml_file.data = value if yaml_file.data is None else yaml_file.data
    except yaml.MarkedYAMLError as error:
        line, problem = _explain(error, text.split("\n"))
        raise InputError(f"{shown}, line {line}: {problem}") from None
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


def _explain(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    """The line at fault, and its problem. The parser may stop a line after the error."""
    problem = error.problem or "this is not valid YAML"
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    if "\\t" in problem:
        return line, "a tab is used here. YAML is indented with spaces."
    typed = [(n, text) for n, text in enumerate(lines[:line], 1) if text.partition("#")[0].strip()]
    for number, text in typed[-2:]:
        if glued := slips.glued_value(text):
            return number, glued
    hints = ((n, slips.pasted_character(text)) for n, text in reversed(typed[-2:]))
    hint = next((f" See line {number}. {text}" for number, text in hints if text), "")
    if "mapping values are not allowed" in problem:
        return (
            line,
            f"unexpected colon. Check the indentation, or quote text that holds ': '.{hint}",
        )
    start = f" (from line {error.context_mark.line + 1})" if error.context_mark else ""
    return line, f"{problem}{start}. Check the indentation, brackets and quotation marks.{hint}"


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


def _span(event: yaml.Event) -> tuple[int, int]:
    assert event.start_mark and event.end_mark
    return event.start_mark.index, event.end_mark.index


def _as_year(key: str) -> str:
    """2025.0 and 02025 are the key 2025."""
    found = re.fullmatch(r"\+?0*([12]\d{3})(\.0*)?", key)
    return found[1] if found else key


class _Builder:
    def __init__(self, yaml_file: YamlFile, events: Iterator[yaml.Event], text: str) -> None:
        self.yaml_file = yaml_file
        self.text = text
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
                raise self.error(
                    event,
                    f"*{event.anchor} refers to &{event.anchor}, which is not defined in full "
                    "above it",
                )
            value, size = self.anchors[event.anchor]
            self._count(event, size, len(path) + _depth(value))
            return copy.deepcopy(value)
        if getattr(event, "tag", None) not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.error(event, "YAML tags are not used in a config. Remove the `!` word")
        if isinstance(event, yaml.ScalarEvent):
            text = event.value.encode(errors="replace").decode()
            value = text if event.style else _WORDS.get(text.casefold(), text)
            self._look_over(event, path)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, path)
        else:
            value = self._mapping(path)
        self.anchors[getattr(event, "anchor", None)] = (value, self.size - size_before)
        return value

    def _around(self, event: yaml.Event) -> tuple[str, str]:
        """The text near an event on its first and last lines."""
        start, end = _span(event)
        before, after = self.text[max(start - _NEAR, 0) : start], self.text[end : end + _NEAR]
        return before.rpartition("\n")[2], after.partition("\n")[0].rstrip()

    def _look_over(self, event: yaml.ScalarEvent, path: KeyPath) -> None:
        typed = [line.strip() for line in self.text[slice(*_span(event))].splitlines()]
        if len(typed) > 1:
            self.yaml_file.wrapped[path] = typed
        if not (event.style or event.value):
            self.yaml_file.empty.append(path)
        elif not event.style:
            self.yaml_file.misread += [
                (path, s) for s in slips.of_text(typed, *self._around(event))
            ]

    def _count(self, event: yaml.Event, values: int, depth: int) -> None:
        self.size += values
        if self.size > limits.CONFIG_VALUES:
            raise self.error(
                event,
                f"the config is over the limit of {limits.CONFIG_VALUES:,} values and aliases",
            )
        if depth > limits.CONFIG_DEPTH:
            raise self.error(
                event, f"the config is nested deeper than the limit of {limits.CONFIG_DEPTH} levels"
            )

    def _sequence(self, start: yaml.SequenceStartEvent, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.yaml_file.lines[(*path, len(items))] = _line(event)
            items.append(self.value(event, (*path, len(items))))
        typed = self.text[_span(start)[0] : _span(event)[1]]
        if start.flow_style and re.fullmatch(r"[][\d\s.,+-]*", typed):
            self.yaml_file.misread += [(path, slip) for slip in slips.of_list(typed)]
        return items

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        items: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be plain text. Put it in quotation marks")
            key = tidy_text(event.value)
            value = self.value(next(self.events), (*path, key))
            before, after = self._around(event)
            is_bare = value is None and not after.lstrip().startswith(":")
            if is_bare and (problem := slips.of_bare_key(key, before, after)):
                self.yaml_file.problems.append((_line(event), problem))
                self.yaml_file.cut_lines.add(_line(event))
                continue
            if first := first_lines.get(_as_year(key)):
                message = f"the key `{key}` is repeated from line {first}. Keep one of them."
                self.yaml_file.problems.append((_line(event), message))
            self.yaml_file.lines[(*path, key)] = first_lines[_as_year(key)] = _line(event)
            items[key] = value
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
