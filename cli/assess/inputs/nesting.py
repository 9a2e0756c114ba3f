"""Catching areas that contain one another, whose sum would count fish twice."""

import re

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, listed
from assess.inputs.table import InputTable

_TOTAL = re.compile(r"(grand )?total|all( areas| strata)?|combined|.* \(?total\)?", re.I)
_PARTS = {
    "bsai": {"bs", "ai", "ebs", "sbs", "wai", "cai", "eai"},
    "ai": {"wai", "cai", "eai", "541", "542", "543"},
    "goa": {"wgoa", "cgoa", "egoa", "wg", "cg", "eg", "western goa", "central goa", "eastern goa"},
}
_SEARCH_STEPS = 20_000  # for a whole table, so that many strata cost no more than a few


def refuse_nested(table: InputTable, area: str, value: str) -> None:
    """Stop if one area is named as a total of others, or equals their sum in every year."""
    for (species,), rows in table.groups("species").items():
        names = [name for name in rows.distinct(area) if name]
        if len(names) < 2:
            continue
        years, row_year = np.unique(rows["year"], return_inverse=True)
        column_of = {name: i for i, name in enumerate(["", *names])}
        values = np.zeros((len(names) + 1, len(years)))
        places = np.array([column_of[name] for name in rows[area]])
        np.add.at(values, (places, row_year), np.nan_to_num(rows[value]))
        found = _named_total(names, values[1:]) or _summed_total(values[1:])
        if found:
            whole, parts = names[found[0]], [names[i] for i in found[1]]
            raise InputError(
                f"{rows.place(int(np.argmax(rows[area] == whole)))}: '{whole}' contains "
                f"{listed(parts)}{f' for {species}' if species else ''}, so their sum would count "
                "fish twice. These areas are nested: keep one level, with "
                f"{{file: ..., where: {{{table.headings[area]}: [{listed(parts, 3)}]}}}}."
            )


def _named_total(names: list[str], values: Floats) -> tuple[int, list[int]] | None:
    for whole, name in enumerate(names):
        is_total, known = _TOTAL.fullmatch(name), _PARTS.get(name.casefold(), set())
        if is_total or known:
            parts = [
                i
                for i, other in enumerate(names)
                if i != whole
                and ((is_total and not _TOTAL.fullmatch(other)) or other.casefold() in known)
                and (values[i] * values[whole]).any()
            ]
            if parts:
                return whole, parts
    return None


def _summed_total(values: Floats) -> tuple[int, list[int]] | None:
    """An area whose values are the sum of some others'; `values` is [area, year]."""
    steps = _SEARCH_STEPS
    by_size = np.argsort(-values.sum(axis=1))
    for whole in by_size.tolist():
        seen = values[whole] > 0
        target, others = values[whole, seen], values[:, seen]
        slack = np.minimum(1.5, 2e-3 * target) + 1e-5 * target  # for rounded values
        inside = (others <= target + slack).all(axis=1) & others.any(axis=1)
        candidates = [i for i in by_size.tolist() if inside[i] and i != whole]
        # With few years or few digits, some subset of many areas would match by chance.
        evidence = np.log(target / slack).sum() - len(candidates) * np.log(2)
        if len(candidates) < 2 or len(np.unique(target)) < 2 or evidence < 10:
            continue
        remaining = np.cumsum(others[candidates][::-1], axis=0)[::-1]
        stack: list[tuple[int, Floats, list[int]]] = [(0, target, [])]
        while stack and steps:
            steps -= 1
            position, rest, parts = stack.pop()
            if len(parts) > 1 and (np.abs(rest) <= slack).all():
                if not _are_multiples(others[parts], target):
                    return whole, parts
            elif (
                position < len(candidates)
                and ((rest >= -slack) & (rest <= remaining[position] + slack)).all()
            ):
                part = candidates[position]
                stack.append((position + 1, rest, parts))
                stack.append((position + 1, rest - others[part], [*parts, part]))
    return None


def _are_multiples(parts: Floats, whole: Floats) -> bool:
    """Series that are one series rescaled sum to one another without being nested."""
    return bool(np.ptp(parts / whole, axis=1).max() < 1e-4) and len(whole) > 2
