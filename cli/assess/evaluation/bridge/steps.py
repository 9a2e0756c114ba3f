"""Putting the changes in order, and joining those that cannot stand alone."""

from contextlib import suppress
from typing import NamedTuple

from assess.core.errors import AssessError, InputError, suggest
from assess.evaluation.bridge.changes import Change, Changes
from assess.evaluation.bridge.refits import Refit, Refits


class Step(NamedTuple):
    changes: list[Change]  # the first is the one that was asked for, and it needs the others
    refit: Refit

    @property
    def name(self) -> str:
        return " + ".join(each.name for each in self.changes)


def in_order(changes: list[Change], order: list[str]) -> list[Change]:
    """Those that `order` names come first. A setting may be named by the end of its key."""
    first: list[Change] = []
    for name in order:
        named = [each for each in changes if each.name == name]
        named = named or [each for each in changes if each.name.endswith(f".{name}")]
        if not named:
            hint = suggest(name, (each.name for each in changes))
            raise InputError(f"--order: '{name}' is not one of the changes since that run. {hint}")
        if any(each in first for each in named):
            raise InputError(f"--order: '{name}' is given twice. Name each change once.")
        first += named
    return first + [each for each in changes if each not in first]


def steps_of(between: Changes, every: list[Change], refits: Refits) -> list[Step]:
    """The last is the new run itself, as it was read from its files."""

    def refit_after(made: list[Change]) -> Refit | None:
        if len(made) == len(every):
            return refits.of_new_run
        with suppress(AssessError, ValueError):
            return refits.of(between.after(made, every))
        return None

    steps: list[Step] = []
    made: list[Change] = []
    while left := [each for each in every if each not in made]:
        together = left[:1]
        refit = refit_after([*made, *together])
        if refit is None:  # as a new year's catch needs that year's weights
            together, refit = left, refits.of_new_run
            for change in reversed(left[1:]):
                fewer = [each for each in together if each != change]
                if without := refit_after([*made, *fewer]):
                    together, refit = fewer, without
        steps.append(Step(together, refit))
        made += together
    return steps
