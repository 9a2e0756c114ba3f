"""Validating the base model and every alternative, with all their errors at once."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError

from assess.config.account import Reading
from assess.config.overlay import overlay
from assess.config.place import BASE, line_of
from assess.config.problems import describe, value_at
from assess.config.settings import RunSettings
from assess.config.slips import pasted_character
from assess.config.yaml_file import KeyPath, YamlFile, in_any_case
from assess.core.errors import InputError
from assess.core.settings import Validation


def read_models(yaml_file: YamlFile, folder: Path) -> dict[str, Reading]:
    base = dict(yaml_file.data)
    overlays: dict[str, Any] = {BASE: {}}
    overlays |= _overlays(base.pop("alternatives", None) or {}, yaml_file)
    problems = dict.fromkeys((line, f": {text}") for line, text in yaml_file.problems)
    readings: dict[str, Reading] = {}
    for name, changes in overlays.items():
        data = overlay(base, changes, readings[BASE].settings if BASE in readings else None)
        validation = Validation(folder)
        try:
            settings = RunSettings.model_validate(data, context=validation)
        except ValidationError as failure:
            for error in failure.errors(include_url=False):
                key, fix = describe(error, data, validation)
                where = f", {'.'.join(map(str, key))}" if key else ""
                line = line_of(yaml_file.lines, name, key)
                hint = pasted_character(_typed_at(data, key))
                # Without a valid base, only what an alternative itself states can be judged.
                is_stated = ("alternatives", name, *key) in yaml_file.lines
                is_judged = name == BASE or is_stated or BASE in readings
                if is_judged and line not in yaml_file.cut_lines:
                    problems[line, f"{where}: {fix} {hint}".rstrip()] = None
        else:
            layer = () if name == BASE else ("alternatives", name)
            readings[name] = Reading(layer, data, validation, settings)
    if problems:
        errors = [f"{yaml_file.shown}, line {line}{text}" for line, text in sorted(problems)]
        errors += [
            f"{yaml_file.shown}, line {yaml_file.lines[key]}: {slip.finding} {slip.remedy}"
            for key, slip in yaml_file.misread
            if any(line == yaml_file.lines.get(key) for line, _ in problems)
        ]
        raise InputError(*errors, *map(str, yaml_file.warnings))
    return readings


def _typed_at(data: Any, key: KeyPath) -> str:
    """A key and its value, as far as they are text."""
    return " ".join(each for each in (*key[-1:], value_at(data, key)) if isinstance(each, str))


def _overlays(alternatives: Any, yaml_file: YamlFile) -> dict[str, Any]:
    if not isinstance(alternatives, dict):
        alternatives = {"": None}
    for path, line in list(yaml_file.lines.items()):
        if path[0] == "alternatives":  # whose names may be in another case than the base's
            yaml_file.lines.setdefault((*path[:2], *in_any_case(path[2:])), line)
    valid = {}
    for name, changes in alternatives.items():
        line = yaml_file.lines.get(("alternatives", name)) or yaml_file.lines[("alternatives",)]
        if name == BASE:
            yaml_file.problems.append(
                (line, f"the name `{BASE}` is reserved for the base model. Choose another name.")
            )
        elif not isinstance(changes, dict):
            problem = "write each alternative as a name, with the keys that it changes under it."
            yaml_file.problems.append((line, problem))
        else:
            valid[name] = changes
    return valid
