"""Where an update's harvest rule and estimator differ from those of the accepted run."""

import json
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from assess.assessment.update_year.kept_run import KeptRun
from assess.config.changed_settings import ChangedSetting, changed_settings
from assess.config.settings import RunSettings
from assess.core import limits
from assess.core.errors import listed
from assess.core.hashes import file_hash, has_hash
from assess.core.notices import About, Notice, about
from assess.core.table_file import tables_in
from assess.estimators.settings import EstimatorSettings
from assess.harvest.settings import HarvestSettings
from assess.inputs.record import InputRecord
from assess.results.results import UNUSED
from assess.stock.data import StockData
from assess.stock.roster import Member

_MOVE_NO_LIMIT = ("reason", "file", "ofl_may_exceed_biomass")  # in any rule
TO_REFIT = "An update refits nothing; remove `update_of` to use it."


def differences(kept: KeptRun, settings: RunSettings, stock: StockData) -> Iterator[Notice]:
    then = kept.saved.settings
    rules = (_other_rule(then, settings, member) for member in stock.roster.members)
    yield from dict.fromkeys(filter(None, rules))
    if then.estimator and settings.estimator and then.estimator.method == settings.estimator.method:
        yield from _unused_settings(then.estimator, settings.estimator)
        yield from _unused_files(kept, settings.estimator, stock)


def _other_rule(then: RunSettings, now: RunSettings, member: Member) -> Notice | None:
    old, new = then.rule_of(member.species), now.rule_of(member.species)
    changes = _changes_of_rule(old, new, member.species, now.assessment_year) if old and new else []
    if not changes:
        return None
    whose = f" of {member.species}" if member.own_rule else ""
    found = (
        f"The harvest rule{whose} differs from that of the accepted run, which can change the "
        "limits."
    )
    subject = about(member.key, *(each.key for each in changes))
    return Notice("other-rule", subject, found, f"See {_in_words(changes)}.")


def _changes_of_rule(
    old: HarvestSettings, new: HarvestSettings, species: str, year: int
) -> list[ChangedSetting]:
    if old.rule != new.rule:
        return [ChangedSetting("rule", old.rule, new.rule)]
    changes = changed_settings(
        _of(species, old.model_dump(mode="json")), _of(species, new.model_dump(mode="json"))
    )
    restated = (*new.restated_yearly, "recommended_abc.amount")
    # A figure that is restated each year may change, but it may not be forgotten.
    return [
        each
        for each in changes
        if not _is_among(each.key, (*new.moves_no_limit, *_MOVE_NO_LIMIT))
        and not (_is_among(each.key, restated) and not _is_forgotten(new, each.key, year))
    ]


def _of(species: str, value: Any) -> Any:
    """Settings with one species' own value in place of each mapping by species."""
    if not isinstance(value, dict):
        return value
    if species in value:
        return value[species]
    return {key: _of(species, inner) for key, inner in value.items()}


def _is_among(key: str, names: tuple[str, ...]) -> bool:
    parts = key.split(".")
    return parts[0] in names or parts[-1] in names or ".".join(parts[:2]) in names


def _is_forgotten(rule: HarvestSettings, key: str, year: int) -> bool:
    """A figure for a past year, such as an expected catch, may be dropped."""
    name, _, inner = key.partition(".")
    is_past = inner.isdecimal() and limits.FIRST_YEAR <= int(inner) <= year
    return getattr(rule, name) in (None, {}) and not is_past


def _unused_settings(old: EstimatorSettings, new: EstimatorSettings) -> Iterator[Notice]:
    """Its files are judged by their content, since they may have been moved or renamed."""
    paths = {file for _, file in _files(new)}
    changes = [
        each
        for each in changed_settings(old.model_dump(mode="json"), new.model_dump(mode="json"))
        if each.key.rpartition(".")[2] != "file"
        and not (isinstance(each.new, str) and each.new in paths)
    ]
    if changes:
        found = "The estimator's settings differ from those of the accepted fit, and are not used."
        subject = about("estimator", *(each.key for each in changes))
        yield Notice("unused-setting", subject, found, f"See {_in_words(changes)}. {TO_REFIT}")


def _unused_files(
    kept: KeptRun, estimator: EstimatorSettings, stock: StockData
) -> Iterator[Notice]:
    """Its surveys are read, and are compared year by year elsewhere."""
    surveys = {file for use in estimator.survey_uses() for file in use.source.files}
    known = {record.fingerprint for record in kept.saved.inputs.values()}
    names = {PurePosixPath(record.file).name for record in kept.saved.inputs.values()}
    for key, file in _files(estimator):
        if file in surveys:
            continue
        name, content = PurePosixPath(file).name, file_hash(stock.reader.path(file))
        if content:  # so that a change to it is noticed
            stock.reader.records[f"{UNUSED}{key}_{name}"] = InputRecord(file, content)
        if not has_hash(stock.reader.path(file), *known) if content else name not in names:
            subject = About(key, name, "the estimator's inputs").narrowed(stock.year)
            what = key.replace(".", " ").replace("_", " ")
            found = f"the {what} is new or has changed since the accepted run, and is not used."
            yield Notice("unused-input", subject, found, TO_REFIT)


def _files(estimator: EstimatorSettings) -> list[tuple[str, str]]:
    """Each with its dotted key."""
    files = [("report", file) for file in estimator.files()]
    for key, table in tables_in(estimator):
        files += [(key.removesuffix(".data"), file) for file in table.files]
    return files


def _in_words(changes: list[ChangedSetting]) -> str:
    def shown(value: Any) -> str:
        return "unset" if value is None else json.dumps(value, ensure_ascii=False).strip('"')

    words = (f"`{each.key}` ({shown(each.old)} then, {shown(each.new)} now)" for each in changes)
    return listed(words, 6)
