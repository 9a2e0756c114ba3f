"""Comparing what was typed with the settings, so that nothing is silently lost."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from assess.config.accept import lines_to_accept, with_reasons
from assess.config.place import line_of
from assess.config.problems import value_at
from assess.config.settings import RunSettings
from assess.config.unread import unread_keys
from assess.config.usual_values import odd_values
from assess.config.yaml_file import KeyPath, YamlFile
from assess.core.errors import InputError
from assess.core.notices import About, Notice
from assess.core.settings import NOT_THERE, Settings, Validation

UNUSED, ODD, MISREAD = "unused-setting", "odd-setting", "misread-setting"


class Doubt(NamedTuple):
    code: str
    key: KeyPath
    finding: str
    remedy: str
    is_surely_wrong: bool = False


class Reading(NamedTuple):
    """One model of a config."""

    layer: KeyPath  # of its alternative in the file; empty for the base model
    data: dict[str, Any]  # with that alternative laid over the base
    validation: Validation
    settings: RunSettings


def notice_of(doubt: Doubt, place: Callable[[str], str]) -> Notice:
    key = ".".join(map(str, doubt.key))
    steps = [step for step in doubt.key if isinstance(step, str)]
    title = f"the setting of {', '.join(steps[1:] or steps).replace('_', ' ')}"
    subject = About(key, place(key), title)
    return Notice(doubt.code, subject, doubt.finding, doubt.remedy)


def refuse_sure_mistakes(
    doubts: list[Doubt], settings: RunSettings, place: Callable[[str], str]
) -> None:
    """Unless the author has accepted them."""
    sure = [notice_of(each, place) for each in doubts if each.is_surely_wrong]
    problems = [
        f"{notice} If the value is correct, add this line under `accept` and fill in the "
        f"reason:\n{line}"
        for notice in with_reasons(sure, settings.accept)
        for line in lines_to_accept([notice])
    ]
    if problems:
        raise InputError(*problems)


def doubts_by_model(readings: dict[str, Reading], yaml_file: YamlFile) -> dict[str, list[Doubt]]:
    """A key of the base model is not unused if any model uses it."""
    found = {name: list(_doubts_of(each, yaml_file)) for name, each in readings.items()}

    def serves_another(name: str, doubt: Doubt) -> bool:
        line = line_of(yaml_file.lines, name, doubt.key)
        return doubt.code == UNUSED and any(
            doubt not in found[other]
            and value_at(reading.data, doubt.key) is not None
            and line_of(yaml_file.lines, other, doubt.key) == line
            for other, reading in readings.items()
        )

    return {name: [d for d in own if not serves_another(name, d)] for name, own in found.items()}


def _doubts_of(reading: Reading, yaml_file: YamlFile) -> Iterator[Doubt]:
    yield from _of_typing(reading, yaml_file)
    for key in _removed_in_vain(reading.data, ()):
        found = "the alternative removes a value that the base model does not have."
        yield Doubt(UNUSED, key, found, "Check that the key is in the right block.")
    for path, block in _blocks(reading.settings, ()):
        for key, reason in unread_keys(block):
            found = f"the value has no effect, because {reason}."
            yield Doubt(UNUSED, (*path, *key), found, "Remove it.")
        for odd in odd_values(block):
            yield Doubt(ODD, (*path, *odd.key), odd.finding, odd.remedy, odd.is_surely_wrong)


def _of_typing(reading: Reading, yaml_file: YamlFile) -> Iterator[Doubt]:
    def own(path: KeyPath) -> KeyPath:
        """A key within this model, or nothing if it is another's or the alternative changes it."""
        if path[:1] == ("alternatives",):
            return path[2:] if path[:2] == reading.layer else ()
        return () if reading.layer and (*reading.layer, *path) in yaml_file.lines else path

    for path in yaml_file.empty:
        if (key := own(path)) and value_at(reading.data, key) is None:
            found = "there is no value, so none is used."
            yield Doubt(
                UNUSED, key, found, "Give a value, or write `null` to confirm that there is none."
            )
    for path, slip in yaml_file.misread:
        if (key := own(path)) and value_at(reading.data, key) is not None:
            yield Doubt(MISREAD, key, *slip)
    for path, lines in yaml_file.wrapped.items():
        if key := own(path):
            beside = reading.validation.known_keys.get(id(value_at(reading.data, key[:-1])), [])
            for line in lines[1:]:
                if (start := re.match(r"(\w+):", line)) and start[1] in beside:
                    found = f"'{line}' was read as part of the text above it, and not as a key."
                    remedy = f"Indent it to match `{key[-1]}`, and put a space after its colon."
                    yield Doubt(MISREAD, key, found, remedy)


def _removed_in_vain(data: Any, path: KeyPath) -> Iterator[KeyPath]:
    if data is NOT_THERE:
        yield path
    elif isinstance(data, dict):
        for key, each in data.items():
            yield from _removed_in_vain(each, (*path, key))


def _blocks(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Settings]]:
    """Every block that the config states, with its keys."""
    if isinstance(value, Settings):
        yield path, value
        for key, each in value:
            if key in value.model_fields_set:  # a curve's keys are typed as its block's own
                yield from _blocks(each, path if key == "curve" else (*path, key))
    elif isinstance(value, dict):
        for key, each in value.items():
            yield from _blocks(each, (*path, str(key)))
    elif isinstance(value, list):
        for position, each in enumerate(value):
            yield from _blocks(each, (*path, position))
