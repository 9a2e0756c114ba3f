"""Finding the names that contain others, by what they say and by what their numbers sum to.

A match of numbers could be chance. Its evidence is the log of the odds against that: a value of
500 that is matched to the last digit gives ln 500, and each subset that was tried takes some away.
"""

from collections.abc import Collection
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.frozen import frozen
from assess.stock import wholes
from assess.stock.intake import Intake

STRONG_EVIDENCE = 10.0  # about 20,000 to 1
SOME_EVIDENCE = 5.0  # about 150 to 1
NAMED_TOLERANCE = 0.005  # a printed total may differ from its parts' sum by this share
SEARCH_STEPS = 20_000  # for a whole table, so that many strata cost no more than a few


class Finding(Enum):
    NAMED = auto()  # its name marks it as a total, and its numbers agree
    SUMMED = auto()  # its numbers alone show it, beyond chance
    DOUBTFUL = auto()  # it equals the sum of others, but that could be chance
    MISMATCHED = auto()  # it looks like a total, but is not always the sum of its parts


@frozen
class Nest:
    whole: str
    parts: list[str]
    finding: Finding


@frozen
class Crosstab:
    """Amounts by name and by cell, where a cell is a year, or a year and a species."""

    names: list[str]
    values: Floats  # [name, cell]; zero where there is none

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def of(self, name: str) -> Floats:
        return np.asarray(self.values[self.positions[name]])

    def sum_of(self, names: list[str]) -> Floats:
        return np.asarray(self.values[[self.positions[name] for name in names]].sum(axis=0))


class _Beside(NamedTuple):
    """A name against the others, in the cells that have both it and some of them."""

    totals: Floats  # [cell], the name's own
    parts: Floats  # [other, cell]
    sums: Floats  # [cell], of the parts


def rounding_step(values: Floats) -> float:
    """The largest power of ten of which every value is a multiple."""
    for step in (1000.0, 100.0, 10.0, 1.0, 0.1, 0.01, 0.001, 0.0001):
        if np.allclose(values / step, np.round(values / step), rtol=1e-12, atol=1e-6):
            return step
    for step in (1e-5, 1e-6, 1e-7, 1e-8):  # as of small weights that were converted from kg
        if values.max(initial=0) < 1e8 * step and np.allclose(
            values / step, np.round(values / step), rtol=0, atol=1e-6
        ):
            return step
    return 0.0


def slack_of(totals: Floats, step: float, is_named: bool) -> Floats:
    """How far from each total the sum of its parts may lie, once all are rounded."""
    rounding = 2 * min(step, 1.0)
    if is_named:
        return np.asarray(np.minimum(rounding, 0.25 * totals) + NAMED_TOLERANCE * totals)
    return np.asarray(np.minimum(rounding, 0.02 * totals) + 1e-4 * totals)


def evidence_of(totals: Floats, parts: Floats, step: float) -> float:
    """That `totals` [cell] are the sums of `parts` [part, cell], and do not just happen to be."""
    miss = np.abs(parts.sum(axis=0) - totals)
    by_cell = np.log(totals / np.maximum(step + 2 * miss, 1e-6 * totals))
    # Fixed shares of one series match in every cell if they match in one.
    at_fixed_shares = np.outer(parts.sum(axis=1) / totals.sum(), totals)
    slack = slack_of(totals, step, is_named=False)
    if len(totals) > 1 and len(parts) > 1 and (np.abs(parts - at_fixed_shares) <= slack).all():
        return 0.0
    return float(by_cell[np.unique(parts, axis=1, return_index=True)[1]].sum())  # repeats add none


class NestFinder:
    """Works from the smallest name up, so that a total's parts hold no subtotal."""

    def __init__(self, crosstab: Crosstab, intake: Intake, of_species: bool) -> None:
        self._crosstab, self._intake, self._of_species = crosstab, intake, of_species
        self._step = rounding_step(crosstab.values)
        self._steps_left = SEARCH_STEPS

    def find(self, no_totals: Collection[str] = ()) -> list[Nest]:
        crosstab, stock = self._crosstab, self._intake.name
        size = dict(zip(crosstab.names, crosstab.values.sum(axis=1), strict=True))
        plain = {name for name in crosstab.names if wholes.is_plain_total(name)}
        hinted = {name for name in crosstab.names if wholes.may_be_a_whole(name, stock)}
        leaves = [name for name in crosstab.names if name not in plain]
        is_leaf = np.array([name not in plain for name in crosstab.names])
        nests = []
        for name in sorted(size, key=lambda each: (each in plain, size[each], each not in hinted)):
            if name in no_totals or self._intake.is_confirmed(name):
                continue
            others, is_other = leaves.copy(), is_leaf.copy()
            if name not in plain:
                others.remove(name)
                is_other[crosstab.positions[name]] = False
            if others and (nest := self._nest(name, others, self._beside(name, is_other))):
                nests.append(nest)
                leaves, is_leaf = others, is_other
        return nests

    def _beside(self, name: str, is_other: Flags) -> _Beside:
        totals, parts = self._crosstab.of(name), self._crosstab.values[is_other]
        sums = parts.sum(axis=0)
        shared = (totals > 0) & (sums > 0)
        return _Beside(totals[shared], parts if shared.all() else parts[:, shared], sums[shared])

    def _nest(self, name: str, others: list[str], beside: _Beside) -> Nest | None:
        named = wholes.named_parts(name, others)
        for parts in filter(None, (named, wholes.joined_parts(name, others))):
            totals, _, sums = self._beside(name, np.isin(self._crosstab.names, parts))
            if (np.abs(totals - sums) <= slack_of(totals, self._step, is_named=True)).all():
                return Nest(name, parts, Finding.NAMED)
        is_hinted = bool(named) or wholes.may_be_a_whole(name, self._intake.name)
        if nest := self._sum_of_some(name, others, beside, is_hinted):
            return nest
        if named:
            return Nest(name, named, Finding.MISMATCHED)
        finding = self._beside_all_others(name, beside, is_hinted)
        return finding and Nest(name, others, finding)

    def _beside_all_others(self, name: str, beside: _Beside, is_hinted: bool) -> Finding | None:
        totals, parts, sums = beside
        if (2 * totals < sums).all() or (parts > 0).sum(axis=0).max(initial=0) < 2:
            return None
        if is_hinted and self._of_species and (totals >= sums).all():
            return Finding.MISMATCHED  # a complex, beside some of its members
        if np.allclose(totals, sums, rtol=0.002):
            return None if wholes.is_surely_a_part(name) else Finding.DOUBTFUL
        agrees = np.abs(totals - sums) <= slack_of(totals, self._step, is_named=False)
        is_usual = agrees.sum() >= max(len(agrees) / 2, 2)
        if is_usual and evidence_of(totals[agrees], parts[:, agrees], self._step) > STRONG_EVIDENCE:
            return Finding.MISMATCHED
        return None

    def _sum_of_some(
        self, name: str, others: list[str], beside: _Beside, is_hinted: bool
    ) -> Nest | None:
        """Of the others whose sum is the name's in every cell that it shares with them."""
        totals, values, _ = beside
        slack = slack_of(totals, self._step, is_hinted)
        candidates = np.flatnonzero((values <= totals + slack).all(axis=1))
        candidates = candidates[values[candidates].any(axis=1)]
        candidates = candidates[np.argsort(-values[candidates].sum(axis=1), kind="stable")]
        subsets_tried = len(candidates) * np.log(2)
        at_best = np.log(totals / np.maximum(self._step, 1e-6 * totals)).sum() - subsets_tried
        if not len(candidates) or (not is_hinted and at_best < SOME_EVIDENCE):
            return None
        chosen = candidates[self._search(values[candidates], totals, slack)]
        parts = [others[i] for i in sorted(chosen)]
        if is_hinted:
            return Nest(name, parts, Finding.NAMED) if parts else None
        if len(parts) < 2:
            return None
        evidence = evidence_of(totals, values[chosen], self._step) - subsets_tried
        if evidence >= STRONG_EVIDENCE:
            return Nest(name, parts, Finding.SUMMED)
        if evidence >= SOME_EVIDENCE and len(totals) > 1 and not wholes.is_surely_a_part(name):
            return Nest(name, parts, Finding.DOUBTFUL)
        return None

    def _search(self, values: Floats, totals: Floats, slack: Floats) -> list[int]:
        """Depth first: each row of `values` is taken or left, while the rest can still be made."""
        remaining = np.cumsum(values[::-1], axis=0)[::-1]
        stack: list[tuple[int, Floats, list[int]]] = [(0, totals, [])]
        while stack and self._steps_left:
            self._steps_left -= 1
            position, rest, taken = stack.pop()
            if taken and (np.abs(rest) <= slack).all():
                return taken
            if position < len(values) and (
                ((rest >= -slack) & (rest <= remaining[position] + slack)).all()
            ):
                stack.append((position + 1, rest, taken))
                stack.append((position + 1, rest - values[position], [*taken, position]))
        return []
