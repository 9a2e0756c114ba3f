"""The species, areas and gears that a config names, spelled as the stock's tables spell them."""

from collections.abc import Iterator
from typing import Any, TypeVar

from assess.core.errors import listed
from assess.core.notices import about
from assess.core.settings import AreaName, GearName, Settings, SpeciesName
from assess.stock.intake import Intake

S = TypeVar("S", bound=Settings)
_NAMES = (SpeciesName, AreaName, GearName)


def respelt(settings: S, intake: Intake) -> S:
    """After this, a name in the settings and one in a table are the same only if they are equal."""
    result: S = _respelt(settings, "", intake)
    return result


def _respelt(value: Any, key: str, intake: Intake) -> Any:
    if isinstance(value, _NAMES):
        return type(value)(intake.reader.spellings.of(value.kind, value))
    if isinstance(value, Settings):
        fields = {name: _respelt(each, f"{key}{name}.", intake) for name, each in value}
        return value.model_copy(update={n: v for n, v in fields.items() if v != getattr(value, n)})
    if isinstance(value, list | tuple):
        return type(value)(_respelt(each, key, intake) for each in value)
    if not isinstance(value, dict):
        return value
    mapping = {}
    for name, each in value.items():
        spelled = _respelt(name, key, intake)
        if spelled in mapping:
            raise intake.error(key.rstrip("."), f"'{name}' is given twice. Keep one of them.")
        mapping[spelled] = _respelt(each, f"{key}{name}.", intake)
    return mapping


def settings_by_species(settings: Settings, key: str) -> Iterator[tuple[str, list[str]]]:
    """The key of each setting that is given by species, with the species that it names."""
    for name, value in settings:
        if isinstance(value, Settings):
            yield from settings_by_species(value, f"{key}.{name}")
        elif isinstance(value, dict) and any(isinstance(each, SpeciesName) for each in value):
            yield f"{key}.{name}", list(value)


def warn_of_absent_species(settings: Settings, key: str, known: list[str], intake: Intake) -> None:
    for setting, named in settings_by_species(settings, key):
        if known and (absent := [name for name in named if name not in known]):
            found = f"The data do not include {listed(absent)}, so the limits leave it out."
            remedy = f"`{setting}` names it. Give it a rule under `members`, or remove it."
            intake.reader.warn("absent-name", about(setting, *absent), found, remedy)
