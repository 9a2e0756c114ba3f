"""The changes between two runs' inputs, and the inputs that some of them leave."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from pydantic_core import to_jsonable_python

from assess.assessment.recording.dependence import CATCH_KEYS
from assess.config.changed_settings import changed_settings
from assess.core.frozen import frozen
from assess.core.names import spelling
from assess.core.rows import Row
from assess.core.settings import Settings
from assess.core.table_file import TableFile, tables_in
from assess.evaluation.bridge.inputs import PUBLISHED, Inputs, without_past_catches
from assess.report.change_words import setting_in_words
from assess.report.changes import changed_cells
from assess.stock.read import GROUPS

Path = tuple[str, ...]  # of keys, from the top of the config
YEAR, CATCH = "assessment_year", "catch"
_CATCH_TABLES = (CATCH, "observed_species", "partial_catch")
_NO_STEP = {"format", "name", "also_called", "distinct", "accept", "update_of", "reason", "source"}


@frozen
class Change:
    name: str  # a table's key in the saved run, or a setting's dotted key
    is_data: bool
    tables: tuple[str, ...] = ()
    paths: tuple[Path, ...] = ()
    needs_year: bool = False  # whether it belongs to a later year than the old run's


@frozen
class Changes:
    old: Inputs
    new: Inputs

    def every(self, in_use: Collection[str]) -> list[Change]:
        """The catch, the other data and then the settings. `in_use` has the keys of the tables."""
        found = [self._of_data(CATCH, _CATCH_TABLES, CATCH_KEYS)]
        for key in in_use:
            if key not in (*_CATCH_TABLES, *PUBLISHED) and not key.startswith(GROUPS):
                found.append(self._of_data(key, (key, GROUPS + key), ()))
        if self.old.year == self.new.year:
            found += [self._of_data(key, (key,), (key,)) for key in PUBLISHED]
        old = without_past_catches(self.old.settings, self.new.year)
        apart = (*CATCH_KEYS, *PUBLISHED, YEAR)
        of_settings = [
            self._of_setting(path)
            for path in _differences(old, self.new.settings, ())
            if path[0] not in apart
        ]
        changes = sorted(
            [*filter(None, found), *_with_weights_joined(of_settings)],
            key=lambda each: not each.is_data,
        )
        if self.old.year < self.new.year and not any(each.needs_year for each in changes):
            changes.insert(0, Change(YEAR, is_data=True, needs_year=True))
        return changes

    def _of_data(self, name: str, keys: tuple[str, ...], settings: Path) -> Change | None:
        paths = tuple((key,) for key in settings)
        shared = [key for key in keys if key in self.old.tables and key in self.new.tables]
        is_revised = any(self._differs(key) for key in shared)
        if not (is_revised or any(_plain(a) != _plain(b) for a, b in map(self.values, paths))):
            return None
        years = (row.get("year", 0) for key in keys for row in self.new.rows(key))
        is_later = max(years, default=0) > self.old.year or name == CATCH
        return Change(name, True, keys, paths, is_later and name not in PUBLISHED)

    def _differs(self, key: str) -> bool:
        old, new = (sorted(each.rows(key), key=_labels) for each in (self.old, self.new))
        return len(old) != len(new) or any(changed_cells(old, new, []))

    def _of_setting(self, path: Path) -> Change:
        """One that brings or removes a table is a data set's."""
        has_tables = [any(tables_in(value)) for value in self.values(path)]
        is_data = has_tables[0] != has_tables[1] and None in self.values(path)
        return Change(".".join(path), is_data, paths=(path,), needs_year=is_data and has_tables[1])

    def values(self, path: Path) -> tuple[Any, Any]:
        """A setting's old and new values."""
        old, new = self.old.settings, self.new.settings
        for key in path:
            old, new = _part(old, key), _part(new, key)
        return old, new

    def row_of(self, change: Change) -> Row:
        """For changes.csv. A setting has its two values, if only one of its keys differs."""
        row = {"change": change.name, "kind": "data" if change.is_data else "setting"}
        key, old, new = "", None, None
        if change.paths and not change.tables:
            before, after = map(to_jsonable_python, self.values(change.paths[0]))
            if change.is_data:
                new = "added" if before is None else "removed"
            elif len(inner := list(changed_settings(before, after))) == 1:
                key, old, new = inner[0]
        return row | {"key": key, "old": setting_in_words(old), "new": setting_in_words(new)}

    def after(self, made: Collection[Change], every: list[Change]) -> Inputs:
        """The new inputs, with each change undone but those that are `made`.

        Raises ValueError if the settings then disagree with one another.
        """
        undone = [each for each in every if each not in made]
        if self.old.year < self.new.year and not any(each.needs_year for each in made):
            paths = tuple((key,) for key in (YEAR, *PUBLISHED))
            undone.append(Change(YEAR, True, PUBLISHED, paths))
        keys = [key for each in undone for key in each.tables if key in self.old.tables]
        tables = self.old.tables | self.new.tables | {key: self.old.tables[key] for key in keys}
        values = {path: self.values(path)[0] for each in undone for path in each.paths}
        of_catch = self.old if CATCH in keys else self.new
        return replace(of_catch, settings=_with(self.new.settings, values), tables=tables)


def _with_weights_joined(changes: list[Change]) -> list[Change]:
    """Where the way of finding the compositions' weights changed, those weights go with it."""
    way = next((each for each in changes if each.name == "estimator.reweighting"), None)
    if way is None:
        return changes
    weights = [each for each in changes if each.name.endswith((".ages.weight", ".lengths.weight"))]
    joined = replace(way, paths=(*way.paths, *(each.paths[0] for each in weights)))
    return [joined if each is way else each for each in changes if each not in weights]


def _labels(row: Row) -> list[Any]:
    """So that a table whose rows are only in another order is no change."""
    whole = [value for _, value in sorted(row.items()) if isinstance(value, str)]
    return [whole, *(row.get(name) or 0 for name in ("year", "true_age", "age", "length"))]


def _part(value: Any, key: str) -> Any:
    if isinstance(value, dict):
        return {spelling(name): each for name, each in value.items()}.get(spelling(key))
    return getattr(value, key, None)


def _differences(old: Any, new: Any, path: Path) -> Iterator[Path]:
    if isinstance(new, Settings) and new.has_many_choices and type(old) is type(new):
        keys = [key for key in type(new).model_fields if key not in (*_NO_STEP, *new.reading_keys)]
    elif _are_named_blocks(old) and _are_named_blocks(new):
        keys = list({spelling(name): name for name in (*old, *new)}.values())
    else:
        yield from [path] if _plain(old) != _plain(new) else []
        return
    for key in keys:
        yield from _differences(_part(old, key), _part(new, key), (*path, key))


def _are_named_blocks(value: Any) -> bool:
    """As the surveys and the members are."""
    blocks = value.values() if isinstance(value, dict) else [None]
    return all(isinstance(each, Settings) and each.has_many_choices for each in blocks)


def _plain(value: Any) -> Any:
    """What bears on a result. A table's own rows are compared elsewhere."""
    if isinstance(value, TableFile):
        return "a table"
    if isinstance(value, Settings):
        others = (*_NO_STEP, *value.reading_keys)
        return {key: _plain(each) for key, each in value if key not in others}
    if isinstance(value, dict):
        return {spelling(str(name)): _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return spelling(value) if isinstance(value, str) else value


def _with(block: Any, values: dict[Path, Any]) -> Any:
    """Each block on the way is validated again, so that its keys are checked against each other."""
    if () in values or not values:
        return values.get((), block)
    is_mapping = isinstance(block, dict)
    keys = dict(block) if is_mapping else {k: getattr(block, k) for k in block.model_fields_set}
    for key in dict.fromkeys(path[0] for path in values):
        inner = {path[1:]: value for path, value in values.items() if path[0] == key}
        keys[key] = _with(_part(block, key), inner)
        unset = None if is_mapping else type(block).model_fields[key].default
        if _plain(keys[key]) == _plain(unset):
            del keys[key]
    return keys if is_mapping else type(block).model_validate(keys)
