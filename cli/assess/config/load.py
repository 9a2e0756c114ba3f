"""Loading a stock: its config file, with one alternative laid over it, validated."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from assess import limits
from assess.config.locate import locate, stock_id
from assess.config.messages import describe
from assess.config.stock import StockConfig
from assess.config.yaml_file import Document, KeyPath, parse_yaml
from assess.errors import InputError, suggest
from assess.inputs.files import read_text, sha256
from assess.inputs.reader import shown_path
from assess.settings import Settings, Validation
from assess.version import FORMAT, VERSION

BASE = "base"  # the name of the model that no alternative is laid over


@dataclass(frozen=True)
class Stock:
    """A validated config. `model` is the alternative in use, or None for the base model."""

    path: Path
    model: str | None
    models: dict[str, StockConfig]
    document: Document

    @property
    def id(self) -> str:
        return stock_id(self.path)

    @property
    def config(self) -> StockConfig:
        return self.models[self.model or BASE]

    @property
    def alternatives(self) -> list[str]:
        return [name for name in self.models if name != BASE]

    def resolved(self, report: bool = True) -> dict[str, Any]:
        """The config with every default filled in, as plain data."""
        return self.config.model_dump(mode="json", exclude=None if report else {"report"})

    @property
    def lender(self) -> str | None:
        """The other model, if any, whose fit tunes this one."""
        estimator = None if self.config.update_of else self.config.estimator
        name = estimator.borrowed_model() if estimator else None
        return None if name == (self.model or BASE) else name

    def signature(self) -> str:
        """A digest of the settings of all the models."""
        return digest_of([self.with_model(name).resolved(report=False) for name in self.models])

    def with_model(self, model: str | None) -> "Stock":
        if model is not None and model not in self.models:
            raise InputError(
                f"{self.document.shown}: there is no model '{model}' under `alternatives`. "
                + suggest(model, self.models)
            )
        return Stock(self.path, None if model == BASE else model, self.models, self.document)

    def place(self, key: str) -> str:
        """Where a dotted key stands, as 'file, line n, key'."""
        line = _line_of(self.document, self.model, tuple(key.split(".")))
        return f"{self.document.shown}, line {line}, {key}"


def digest_of(*parts: object) -> str:
    return sha256(json.dumps([VERSION, *parts], sort_keys=True).encode())[:16]


def load_stock(stock: str | Path, model: str | None = None) -> Stock:
    """Validate the base model and every alternative, and report all their errors at once."""
    path = locate(stock)
    shown = shown_path(path)
    document = parse_yaml(read_text(path, shown, limits.CONFIG_BYTES), shown)
    if not isinstance(document.data, dict):
        raise InputError(f"{shown}, line 1: this is not a config. Start one with `assess new`.")
    _refuse_newer_format(document)
    base = dict(document.data)
    overlays: dict[str, Any] = {BASE: {}}
    overlays |= _overlays(base.pop("alternatives", None) or {}, document)
    problems = dict.fromkeys((line, f": {text}") for line, text in document.problems)
    models: dict[str, StockConfig] = {}
    for name, changes in overlays.items():
        data = overlay(base, changes, models.get(BASE))
        validation = Validation(path.parent)
        try:
            models[name] = StockConfig.model_validate(data, context=validation)
        except ValidationError as failure:
            for error in failure.errors(include_url=False):
                key, fix = describe(error, data, validation)
                where = f", {'.'.join(map(str, key))}" if key else ""
                line = _line_of(document, name, key)
                if not any(text == f"{where}: {fix}" and at == line for at, text in problems):
                    # Without a valid base, only what an alternative itself states can be judged.
                    is_stated = ("alternatives", name, *key) in document.lines
                    if name == BASE or is_stated or BASE in models:
                        problems[line, f"{where}: {fix}"] = None
    if problems:
        raise InputError(*(f"{shown}, line {line}{text}" for line, text in sorted(problems)))
    return Stock(path.resolve(), None, models, document).with_model(model)


def overlay(base: Any, changes: Any, validated: Any = None) -> Any:
    """Merge mappings key by key. `null` removes a key; a new method or rule replaces its block.

    `validated` is what `base` became, which tells where `base` is a block's shorthand.
    """
    if not isinstance(changes, dict):
        return changes
    is_shorthand = isinstance(validated, Settings) and not isinstance(base, dict | None)
    if is_shorthand and changes.keys() <= type(validated).model_fields.keys():
        base = {validated.shorthand: base}
    parts = {} if not isinstance(validated, Settings | dict) else dict(validated)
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
                value
                if key in ("columns", "where")
                else overlay(merged.get(key), value, parts.get(key))
            )
    return merged


def _overlays(alternatives: Any, document: Document) -> dict[str, Any]:
    if not isinstance(alternatives, dict):
        alternatives = {"": None}
    valid = {}
    for name, changes in alternatives.items():
        line = document.lines.get(("alternatives", name)) or document.lines[("alternatives",)]
        if name == BASE:
            document.problems.append((line, f"the name `{BASE}` is taken. Choose another."))
        elif not isinstance(changes, dict):
            problem = "write each alternative as a name, with the keys that it changes under it."
            document.problems.append((line, problem))
        else:
            valid[name] = changes
    return valid


def _refuse_newer_format(document: Document) -> None:
    stated = str(document.data.get("format", FORMAT))
    if stated.isdecimal() and float(stated) > FORMAT:
        raise InputError(
            f"{document.shown}, line {document.lines.get(('format',), 1)}: this config has format "
            f"{stated}, and this version of assess reads up to format {FORMAT}. Upgrade assess."
        )


def _line_of(document: Document, model: str | None, key: KeyPath) -> int:
    """The line of a key or of its nearest parent, looking in the alternative first."""
    for length in range(len(key), 0, -1):
        for path in (("alternatives", model or BASE, *key[:length]), key[:length]):
            if path in document.lines:
                return document.lines[path]
    return document.lines.get(("alternatives", model or BASE), 1)
