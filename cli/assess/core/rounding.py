"""Rounding as SAFE chapters do it: half up."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def round_half_up(value: float, decimals: int = 0) -> float:
    if not math.isfinite(value):
        return value
    # Twelve digits keep 0.75 × 0.025 at 0.01875, which binary arithmetic can put just below.
    exact = Decimal(f"{value:.12g}")
    return float(exact.quantize(Decimal(1).scaleb(-decimals), context=_WIDE)) + 0.0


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
