"""Loading a stock: its config file, with one alternative laid over it, validated."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from assess.config.locate import locate, stock_id
from assess.config.settings import RunSettings
from assess.config.yaml_file import KeyPath, YamlFile, config_text, parse_yaml
from assess.core import limits
from assess.core.errors import InputError, suggest
from assess.core.settings import Settings, Validation
from assess.core.table_file import TableFile
from assess.core.version import FORMAT, VERSION
from assess.inputs.files import read_bytes, sha256
from assess.inputs.reader import shown_path
from assess.results.storage.saved import ESTIMATES_FILE

BASE = "base"  # the name of the model that no alternative is laid over
_REPLACED_WHOLE = (
    "columns",
    "where",
    "where_not",
    "across",
    "set",
    "combine",
    "groups",
    "area_abc",
    "last_year_class",
)
_FIXES = {
    "float_parsing": "'{input}' is not a number. Write one such as 0.03 or 1500, with no commas",
    "float_type": "write one number here",
    "finite_number": "write a finite number",
    "int_parsing": "'{input}' is not a whole number. Write one such as 2014",
    "int_type": "write one whole number here",
    "bool_parsing": "'{input}' is not true or false. Write one of those",
    "bool_type": "write true or false",
    "string_type": "write text here, in quotation marks if it holds brackets or colons",
    "string_too_short": "write some text here",
    "greater_than": "{input} is too small. Write a value above {gt:g}",
    "greater_than_equal": "{input} is too small. Write a value of at least {ge:,g}",
    "less_than": "{input} is too large. Write a value below {lt:g}",
    "less_than_equal": "{input} is too large. The limit is {le:,.12g}",
    "list_type": "write a list, such as [a, b]",
    "tuple_type": "write two values, such as [1978, 1995]",
    "too_short": "write at least {min_length} values",
    "too_long": "write at most {max_length} values",
    "dict_type": "write `key: value` pairs under this key",
    "model_type": "write `key: value` pairs under this key",
    "date_from_datetime_parsing": "'{input}' is not a date. Write it as YYYY-MM-DD",
}


@dataclass(frozen=True)
class Place:
    """Finds a key in a config. It holds no path, so a worker on another system can take it."""

    shown: str
    model: str | None
    lines: Mapping[KeyPath, int]

    def __call__(self, key: str, *position: int) -> str:
        """Where a dotted key stands, as 'file, line n, key'. `position` is in its list."""
        line = _line_of(self.lines, self.model, (*key.split("."), *position))
        return f"{self.shown}, line {line}, {key}"


@dataclass(frozen=True)
class Config:
    """A validated config. `model` is the alternative in use, or None for the base model."""

    path: Path
    model: str | None
    models: dict[str, RunSettings]
    yaml_file: YamlFile

    @property
    def id(self) -> str:
        return stock_id(self.path)

    @property
    def settings(self) -> RunSettings:
        return self.models[self.model or BASE]

    config = settings  # as programs that use `assess.load` may call it

    @property
    def alternatives(self) -> list[str]:
        return [name for name in self.models if name != BASE]

    def resolved(self, report: bool = True) -> dict[str, Any]:
        """The config with every default filled in, as plain data.

        Without `report`, it lacks the keys that bear on no result.
        """
        return self.settings.model_dump(
            mode="json", exclude=None if report else {"report", "accept"}
        )

    @property
    def lender(self) -> str | None:
        """The other model, if any, whose fit tunes this one."""
        estimator = None if self.settings.update_of else self.settings.estimator
        name = estimator.borrowed_model() if estimator else None
        return None if name == (self.model or BASE) else name

    def signature(self) -> str:
        """A digest of the settings of all the models, and of the data that any of them reads."""
        settings = [self.with_model(name).resolved(report=False) for name in self.models]
        files = {file for config in self.models.values() for file in _data_files(config)}
        return digest_of(settings, {file: file_hash(self.path.parent / file) for file in files})

    def with_model(self, model: str | None) -> "Config":
        if model is not None and model not in self.models:
            raise InputError(
                f"{self.yaml_file.shown}: there is no model '{model}' under `alternatives`. "
                + suggest(model, self.models)
            )
        return Config(self.path, None if model == BASE else model, self.models, self.yaml_file)

    @property
    def place(self) -> Place:
        return Place(self.yaml_file.shown, self.model, self.yaml_file.lines)


def _data_files(settings: RunSettings) -> Iterator[str]:
    yield from _table_files(settings)
    if settings.estimator:
        yield from settings.estimator.files()
    if settings.update_of:
        yield f"{settings.update_of}/{ESTIMATES_FILE}"


def _table_files(setting: object) -> Iterator[str]:
    """The file of every table in a setting, at any depth."""
    if isinstance(setting, TableFile):
        yield from setting.files
    if isinstance(setting, Settings | dict):
        setting = list(dict(setting).values())
    if isinstance(setting, list | tuple):
        for part in setting:
            yield from _table_files(part)


def file_hash(path: Path) -> str | None:
    """The SHA-256 of a file, or None if it cannot be read as an input."""
    try:
        if not path.is_file() or path.stat().st_size > limits.TABLE_BYTES:
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def digest_of(*parts: object) -> str:
    return sha256(json.dumps([VERSION, *parts], sort_keys=True).encode())[:16]


def load_config(stock: str | Path, model: str | None = None) -> Config:
    """Validate the base model and every alternative, and report all their errors at once."""
    path = locate(stock)
    shown = shown_path(path)
    source = config_text(read_bytes(path, shown, limits.CONFIG_BYTES), shown)
    yaml_file = parse_yaml(source.text, shown)
    yaml_file.warnings += source.warnings(yaml_file.data)
    if not isinstance(yaml_file.data, dict):
        raise InputError(f"{shown}, line 1: this is not a config. Start one with `assess new`.")
    _refuse_newer_format(yaml_file)
    base = dict(yaml_file.data)
    overlays: dict[str, Any] = {BASE: {}}
    overlays |= _overlays(base.pop("alternatives", None) or {}, yaml_file)
    problems = dict.fromkeys((line, f": {text}") for line, text in yaml_file.problems)
    models: dict[str, RunSettings] = {}
    for name, changes in overlays.items():
        data = overlay(base, changes, models.get(BASE))
        validation = Validation(path.parent)
        try:
            models[name] = RunSettings.model_validate(data, context=validation)
        except ValidationError as failure:
            for error in failure.errors(include_url=False):
                key, fix = describe(error, data, validation)
                where = f", {'.'.join(map(str, key))}" if key else ""
                line = _line_of(yaml_file.lines, name, key)
                if not any(text == f"{where}: {fix}" and at == line for at, text in problems):
                    # Without a valid base, only what an alternative itself states can be judged.
                    is_stated = ("alternatives", name, *key) in yaml_file.lines
                    if name == BASE or is_stated or BASE in models:
                        problems[line, f"{where}: {fix}"] = None
    if problems:
        errors = [f"{shown}, line {line}{text}" for line, text in sorted(problems)]
        raise InputError(*errors, *map(str, yaml_file.warnings))
    return Config(path.resolve(), None, models, yaml_file).with_model(model)


def _overlays(alternatives: Any, yaml_file: YamlFile) -> dict[str, Any]:
    if not isinstance(alternatives, dict):
        alternatives = {"": None}
    valid = {}
    for name, changes in alternatives.items():
        line = yaml_file.lines.get(("alternatives", name)) or yaml_file.lines[("alternatives",)]
        if name == BASE:
            yaml_file.problems.append((line, f"the name `{BASE}` is taken. Choose another."))
        elif not isinstance(changes, dict):
            problem = "write each alternative as a name, with the keys that it changes under it."
            yaml_file.problems.append((line, problem))
        else:
            valid[name] = changes
    return valid


def _refuse_newer_format(yaml_file: YamlFile) -> None:
    stated = str(yaml_file.data.get("format", FORMAT))
    if stated.isdecimal() and float(stated) > FORMAT:
        line = yaml_file.lines.get(("format",), 1)
        raise InputError(
            f"{yaml_file.shown}, line {line}: this config has format {stated}, and this version "
            f"of assess reads up to format {FORMAT}. Upgrade assess."
        )


def _line_of(lines: Mapping[KeyPath, int], model: str | None, key: KeyPath) -> int:
    """The line of a key or of its nearest parent, looking in the alternative first."""
    for length in range(len(key), 0, -1):
        for path in (("alternatives", model or BASE, *key[:length]), key[:length]):
            if path in lines:
                return lines[path]
    return lines.get(("alternatives", model or BASE), 1)


def overlay(base: Any, changes: Any, validated: Any = None) -> Any:
    """Merge mappings key by key. `null` removes a key; a new method or rule replaces its block.

    `validated` is what `base` became, which tells where `base` is a block's shorthand.
    """
    if not isinstance(changes, dict):
        return changes
    is_shorthand = isinstance(validated, Settings) and not isinstance(base, dict | None)
    if is_shorthand and changes.keys() <= set(validated.known_keys()):
        base = {validated.shorthand: base}
    parts = validated.as_keys() if isinstance(validated, Settings) else validated
    parts = parts if isinstance(parts, dict) else {}
    replaced = not isinstance(base, dict) or any(
        key in changes and changes[key] != base.get(key, parts.get(key))
        for key in ("method", "rule", "form")
    )
    merged = {} if replaced else dict(base)
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = (
                value if key in _REPLACED_WHOLE else overlay(merged.get(key), value, parts.get(key))
            )
    return merged


def describe(error: ErrorDetails, data: Any, validation: Validation) -> tuple[KeyPath, str]:
    """The key at fault and what to do about it."""
    # A union's tag, such as <tier5>, is in the error's location but not in the file.
    path = tuple(
        step for step in error["loc"] if not (str(step).startswith("<") or step == "[key]")
    )
    kind, facts = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        known = validation.known_keys.get(id(_at(data, path[:-1])), [])
        return path, f"this key is unknown. {suggest(str(path[-1]), known)}"
    if kind == "missing":
        return path, "this is required. Add it."
    if kind == "unknown_kind":
        return (*path, facts["key"]), error["msg"]
    while path and not isinstance(_at(data, path[:-1]), dict | list):
        path = path[:-1]  # the key of a shorthand
    if error["input"] is None:
        return path, "this has no value. Give it one, or remove the key."
    if kind == "literal_error":
        choices = facts["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return path, f"'{error['input']}' is not an option. {suggest(str(error['input']), choices)}"
    if kind in _FIXES:
        return path, _FIXES[kind].format(input=error["input"], **facts) + "."
    message = error["msg"].removeprefix("Value error, ").strip()
    return path, message if message.endswith((".", "?")) else message + "."


def _at(data: Any, path: tuple[Any, ...]) -> Any:
    for step in path:
        try:
            data = data[step] if isinstance(data, dict | list) else None
        except (KeyError, IndexError, TypeError):
            return None
    return data
