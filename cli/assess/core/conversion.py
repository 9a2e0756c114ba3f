"""The factor between the units of two runs."""

from assess.core.units import FISH_IN, TONNES_IN


def factor_between(old: str, new: str) -> float | None:
    """It turns amounts in one unit into the other. There is none if just one unit is unknown."""
    if old == new:
        return 1.0
    for sizes in (TONNES_IN, FISH_IN):
        if old in sizes and new in sizes:
            return sizes[old] / sizes[new]
    return None
