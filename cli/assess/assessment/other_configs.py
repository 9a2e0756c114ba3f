"""The other configs that a stock's members take their limits from."""

import posixpath
from dataclasses import replace
from pathlib import Path

from assess.config.accept import with_reasons
from assess.config.load import Config, load_config
from assess.config.settings import RunSettings
from assess.core.conversion import factor_between
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.notices import Notice
from assess.core.units import TONNES_IN, UNKNOWN
from assess.harvest.from_config.settings import FromConfig
from assess.harvest.rules import Rules
from assess.inputs.reader import Reader
from assess.stock.data import StockData

Identity = tuple[Path, str | None]  # a config's path, and its model


@frozen
class OtherConfig:
    species: str  # the member
    key: str  # of its rule
    file: str  # relative to the config that names it
    config: Config
    factor: float  # from its unit of biomass to ours
    fish_factor: float | None  # and of numbers; None if ours is known and its unit is not

    def record_in(self, ours: Reader, theirs: Reader, attachments: set[str]) -> None:
        """Its config and its data become inputs of our run, so that a change to one is noticed."""
        folder = posixpath.dirname(self.file)
        ours.attachment(self.key, self.file)
        ours.records[self.key].format = "YAML"
        for key, record in theirs.records.items():
            if key not in attachments:
                file = posixpath.join(folder, record.file)
                ours.records[f"{self.key}.{key}"] = replace(record, file=file)
        self.pass_on(theirs.warnings, ours)

    def pass_on(self, warnings: list[Notice], ours: Reader) -> None:
        """What its own config accepts stays accepted."""
        settings = self.config.settings
        for warning in with_reasons(warnings, settings.accept):
            ours.add(warning.of(settings.name))


def other_configs(config: Config, settings: RunSettings, stock: StockData) -> list[OtherConfig]:
    _refuse_repeats(config, seen=set())
    rules, others = Rules(settings.harvest, settings.members), []
    for member in stock.roster.members:
        rule = rules.of(member)
        if isinstance(rule, FromConfig):
            file = _config_file(rule, config.path.parent)
            other = load_config(config.path.parent / file, rule.model)
            _check_fits(other, settings, f"{member.key}.config", stock)
            theirs, ours = other.settings.units, settings.units
            factor = TONNES_IN[theirs.biomass] / TONNES_IN[ours.biomass]
            fish = 1.0 if ours.numbers == UNKNOWN else factor_between(theirs.numbers, ours.numbers)
            others.append(OtherConfig(member.species, member.key, file, other, factor, fish))
    return others


def _config_file(rule: FromConfig, folder: Path) -> str:
    is_folder = (folder / rule.config).is_dir()
    return posixpath.join(rule.config, "stock.yaml") if is_folder else rule.config


def _check_fits(other: Config, settings: RunSettings, key: str, stock: StockData) -> None:
    theirs, shown = other.settings, other.yaml_file.shown
    if not (theirs.harvest or theirs.members):
        raise stock.error(key, f"{shown} has no `harvest`, so it gives no limits. Add one.")
    if theirs.assessment_year != settings.assessment_year:
        raise stock.error(
            key,
            f"{shown} has the assessment year {theirs.assessment_year}, and this config has "
            f"{settings.assessment_year}, so their limits are for different years. Bring one up to "
            "date, or name a config that updates it with `update_of`.",
        )
    if UNKNOWN in (theirs.units.biomass, settings.units.biomass):
        raise stock.error(
            key, f"limits in unknown units cannot be added. Give {shown} and this config `units`."
        )


def _refuse_repeats(config: Config, seen: set[Identity]) -> None:
    """A config that is reached twice would be counted twice, or would wait on itself."""
    seen.add((config.path, config.model))
    rules = {f"members.{name}": rule for name, rule in config.settings.members.items()}
    for key, rule in {"harvest": config.settings.harvest, **rules}.items():
        if isinstance(rule, FromConfig):
            folder = config.path.parent
            other = load_config(folder / _config_file(rule, folder), rule.model)
            if (other.path, other.model) in seen:
                raise InputError(
                    f"{config.place(f'{key}.config')}: {other.yaml_file.shown} is part of this "
                    "complex already, and its limits would count twice. Name each config once."
                )
            _refuse_repeats(other, seen)
