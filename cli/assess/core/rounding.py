"""Rounding as SAFE chapters do it: half up."""

import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def round_half_up(value: float, decimals: int = 0) -> float:
    if not math.isfinite(value):
        return value
    scaled = abs(value) * 10.0 ** min(decimals, 300)
    if scaled < 1e8 and abs(scaled % 1 - 0.5) > 0.01:  # far from a half, as most are
        return round(float(value), decimals) + 0.0
    # Twelve digits keep 0.75 × 0.025 at 0.01875, which binary arithmetic can put just below.
    exact = Decimal(f"{value:.12g}")
    return float(exact.quantize(_last_place(decimals), context=_WIDE)) + 0.0


@cache
def _last_place(decimals: int) -> Decimal:
    return Decimal(1).scaleb(-decimals)


def round_to_total(parts: Sequence[float], total: float, decimals: int = 0) -> list[float]:
    """Round parts so that they sum to the rounded total, by largest remainder."""
    scale = 10**decimals
    floors = [math.floor(part * scale + 1e-9) for part in parts]
    units = round(round_half_up(total, decimals) * scale)
    nearest = [round_half_up(part, decimals) for part in parts]
    if round(sum(nearest) * scale) == units:
        return nearest
    # As the chapters do, the remainders are those of each part's share of the rounded total.
    by_remainder = sorted(
        range(len(parts)), key=lambda i: floors[i] - units * parts[i] / (total or 1)
    )
    for i in [i for i in by_remainder if parts[i]][: max(units - sum(floors), 0)]:
        floors[i] += 1
    return [floor / scale for floor in floors]


def round_table(
    rows: Sequence[Sequence[float]], totals: Sequence[float], decimals: int = 0
) -> list[list[float]]:
    """Round each cell up or down, so that each row sums to its rounded total.

    The cells that go up are those of the columns that are furthest below their true sums so far.
    """
    if len(rows) == 1:
        return [round_to_total(rows[0], totals[0], decimals)]
    scale, rounded = 10**decimals, []
    shortfall: dict[int, float] = defaultdict(float)  # by column
    for row, total in zip(rows, totals, strict=True):
        units = [math.floor(cell * scale + 1e-9) for cell in row]
        remainders = {i: cell * scale - units[i] for i, cell in enumerate(row)}
        can_rise = [i for i in remainders if remainders[i] > 1e-9]
        can_rise.sort(key=lambda i: -shortfall[i] - remainders[i])
        for i in can_rise[: round(round_half_up(total, decimals) * scale) - sum(units)]:
            units[i] += 1
        for i, cell in enumerate(row):
            shortfall[i] += cell * scale - units[i]
        rounded.append([unit / scale for unit in units])
    return rounded
