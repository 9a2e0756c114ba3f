"""Loading a stock: its config file, with one alternative laid over it, validated."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from assess.config.account import Doubt, doubts_by_model, notice_of, refuse_sure_mistakes
from assess.config.encoding import config_text
from assess.config.locate import locate, stock_id
from assess.config.models import read_models
from assess.config.place import BASE as BASE
from assess.config.place import Place
from assess.config.settings import RunSettings
from assess.config.yaml_file import YamlFile, parse_yaml
from assess.core import limits
from assess.core.errors import InputError, suggest
from assess.core.frozen import frozen
from assess.core.hashes import fingerprint
from assess.core.table_file import tables_in
from assess.core.version import FORMAT, VERSION
from assess.inputs.files import read_bytes, sha256
from assess.inputs.reader import shown_path
from assess.results.storage.saved import ESTIMATES_FILE, RUN_FILE


@frozen
class Config:
    """A validated config. `model` is the alternative in use, or None for the base model."""

    path: Path
    model: str | None
    models: dict[str, RunSettings]
    typed: YamlFile
    doubts: dict[str, list[Doubt]]  # by model

    @property
    def yaml_file(self) -> YamlFile:
        """With the warnings of the model in use."""
        own = [notice_of(each, self.place) for each in self.doubts[self.model or BASE]]
        return replace(self.typed, warnings=[*self.typed.warnings, *own])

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

    @property
    def kept_folder(self) -> Path | None:
        """That of the run which this one is an update of."""
        kept = self.settings.update_of
        return (self.path.parent / kept).resolve() if kept else None

    def signature(self) -> str:
        """A digest of all the models' settings and doubts, and of the data that they read."""
        settings = [self.with_model(name).resolved(report=False) for name in self.models]
        files = {file for config in self.models.values() for file in _data_files(config)}
        hashes = {file: fingerprint(self.path.parent / file) for file in files}
        return digest_of(settings, hashes, self.doubts)

    def with_model(self, model: str | None) -> "Config":
        if model is not None and model not in self.models:
            raise InputError(
                f"{self.typed.shown}: there is no model '{model}' under `alternatives`. "
                + suggest(model, self.models)
            )
        return replace(self, model=None if model == BASE else model)

    @property
    def place(self) -> Place:
        return Place(self.typed.shown, self.model, self.typed.lines)


def _data_files(settings: RunSettings) -> Iterator[str]:
    for _, table in tables_in(settings):
        yield from table.files
    yield from files_of_fit(settings)


def files_of_fit(settings: RunSettings) -> Iterator[str]:
    """Those that are no tables."""
    if settings.estimator:
        yield from (*settings.estimator.files(), *settings.estimator.optional_files())
    if settings.update_of:
        yield from (f"{settings.update_of}/{name}" for name in (ESTIMATES_FILE, RUN_FILE))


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
    readings = read_models(yaml_file, path.parent)
    models = {name: each.settings for name, each in readings.items()}
    config = Config(path.resolve(), None, models, yaml_file, doubts_by_model(readings, yaml_file))
    config = config.with_model(model)
    refuse_sure_mistakes(config.doubts[config.model or BASE], config.settings, config.place)
    return config


def _refuse_newer_format(yaml_file: YamlFile) -> None:
    stated = str(yaml_file.data.get("format", FORMAT))
    if stated.isdecimal() and float(stated) > FORMAT:
        line = yaml_file.lines.get(("format",), 1)
        raise InputError(
            f"{yaml_file.shown}, line {line}: this config has format {stated}, and this version "
            f"of assess reads up to format {FORMAT}. Upgrade assess."
        )
