"""The settings that differ between two runs and are choices of method.

Tables, paths of files, an author's words and figures that are new each year do not count.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args

from assess.core.estimable import Estimable
from assess.core.frozen import frozen
from assess.core.names import spelling
from assess.core.process import Correlation
from assess.core.settings import File, Settings
from assess.core.table_file import TableFile
from assess.estimators.age_structured.curves.curve import Curve
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.harvest.tier3.settings import Tier3
from assess.report.last_run import LastRun
from assess.results.results import Results

_KINDS = ("method", "rule", "form")  # which decide what a block's other keys are
_WORDS = {"reason", "source", "spawning_unit", "comp_report"}
# Each full assessment restates these, besides those that a rule restates every year.
_FIGURES = {"amount", "gear_shares", "log_f_msy", "b_msy", "b0", "biomass", "assessed_in"}
_NO_METHOD_IN: dict[type[Settings], set[str]] = {
    NumbersAtAge: {"year", "recent_f"},
    Tier3: {"years"},  # of the projections that are shown
}
_ROLLING = {"recruitment_years", "recent_f_years", "last_year_class"}  # with the assessment year


class MethodChange(NamedTuple):
    keys: tuple[str, ...]  # from the top of the config, less the author's own names
    old: Any
    new: Any


def method_changes(block: str, last: LastRun, results: Results) -> Iterator[MethodChange]:
    old, new = getattr(last.settings, block), getattr(results.settings, block)
    return _Comparison(last, results).changes(old, new, (block,))


@frozen
class _Comparison:
    last: LastRun
    results: Results

    def changes(self, old: Any, new: Any, keys: tuple[str, ...]) -> Iterator[MethodChange]:
        """A block that is new or gone is one change, whatever defaults it brings."""
        if _is_table(old) or _is_table(new):
            return
        if isinstance(old, Settings) and isinstance(new, Settings):
            yield from self._of_blocks(old, new, keys)
        elif isinstance(old, dict) or isinstance(new, dict):
            for was, now in _paired(old, new):
                yield from self.changes(was, now, keys)
        elif not self._is_same(old, new, keys):
            yield MethodChange(keys, old, new)

    def _of_blocks(
        self, old: Settings, new: Settings, keys: tuple[str, ...]
    ) -> Iterator[MethodChange]:
        before, after = _methods_of(old), _methods_of(new)
        names = [name for name in _KINDS if before.get(name) != after.get(name)]
        for name in names or before | after:
            yield from self.changes(before.get(name), after.get(name), (*keys, name))

    def _is_same(self, old: Any, new: Any, keys: tuple[str, ...]) -> bool:
        if old is None and new is not None:
            first_year = min(self.last.series("biomass"), default=None)
            old = _implied(keys[-1], self.last.summary, first_year)
        elif new is None and old is not None:
            first_year = min(self.results.estimates.series("biomass"), default=None)
            new = _implied(keys[-1], self.results, first_year)
        if _ROLLING.intersection(keys) and "at_age" not in keys:
            return _has_rolled(old, new, self.results.year - self.last.year)
        return bool(_plain(old) == _plain(new))


def _methods_of(block: Settings) -> dict[str, Any]:
    others = _WORDS | _FIGURES | _NO_METHOD_IN.get(type(block), set())
    others.update(getattr(block, "restated_yearly", ()), block.reading_keys)
    if isinstance(getattr(block, "curve", None), Curve):  # whose keys are among the block's own
        others.add("curve")
    for name, field in type(block).model_fields.items():
        if _is_file(field.rebuild_annotation()):
            others.add(name)
    is_estimated = isinstance(block, Estimable) and block.is_estimated
    if is_estimated or (isinstance(block, Correlation) and block.estimate):
        others.add("value")  # where the search starts
    return {name: value for name, value in block.as_keys().items() if name not in others}


def _is_file(annotation: Any) -> bool:
    return annotation is get_args(File)[-1] or any(map(_is_file, get_args(annotation)))


def _is_table(value: Any) -> bool:
    return isinstance(value, TableFile)


def _paired(old: Any, new: Any) -> list[tuple[Any, Any]]:
    """By name or by period. One value stands for all of them."""
    before, after = (
        {spelling(str(name)): each for name, each in value.items()}
        if isinstance(value, dict)
        else None
        for value in (old, new)
    )
    return [
        (old if before is None else before.get(name), new if after is None else after.get(name))
        for name in (before or {}) | (after or {})
    ]


def _implied(key: str, run: Results, first_year: int | None) -> Any:
    """What a run took for a key that it left unset, where the key's default depends on the run."""
    estimator = run.settings.estimator
    oldest = getattr(estimator, "ages", [None])[-1]
    implied = dict.fromkeys(("survey_catchability", "fraction", "f_fraction"), 1) | {
        "start_year": first_year,
        "first_age": run.fit.ages.first_age,
        "oldest_observed_age": oldest,
        "oldest_deviation": oldest,
        "constant_from_age": getattr(estimator, "oldest_observed_age", None) or oldest,
    }
    return implied.get(key)


def _has_rolled(old: Any, new: Any, years_between: int) -> bool:
    if isinstance(old, tuple) and isinstance(new, tuple):
        return all(_has_rolled(*pair, years_between) for pair in zip(old, new, strict=True))
    return bool(old == new or (isinstance(old, int) and old + years_between == new))


def _plain(value: Any) -> Any:
    """Neither the spelling nor the order of names counts."""
    if isinstance(value, str):
        return spelling(value)
    if isinstance(value, list | tuple):
        items = list(map(_plain, value))
        return sorted(items) if all(isinstance(each, str) for each in items) else items
    return value
