"""Which sums of catch must be hidden, so that none of too few vessels can be worked out.

Each sum that a report prints is a vector of ones and zeros over a year's rows. A confidential sum
is given away exactly when its vector is a linear combination of those that are shown.
"""

from collections.abc import Collection, Iterator

import numpy as np

from assess.core.arrays import Floats
from assess.core.rows import Row, grouped
from assess.results.hidden import CUTS, Sum
from assess.stock.vessels import COUNT, FEWEST, fewest_vessels

_ZERO = 1e-9  # a squared length


def hidden_sums(rows: list[Row], also: Collection[Sum] = ()) -> list[Sum]:
    """`also` has any that must be hidden for another reason. A year with no vessels is public."""
    hidden: list[Sum] = []
    for (year,), own in grouped((row for row in rows if row["catch"] > 0), "year").items():
        forced = [each for each in also if each.year == year]
        is_few = any(fewest_vessels([row]) < FEWEST for row in own)
        if forced or (is_few and any(row.get(COUNT) is not None for row in own)):
            hidden += _of_year(own, forced)
    return hidden


def _of_year(rows: list[Row], forced: list[Sum]) -> Iterator[Sum]:
    members: dict[Sum, list[int]] = {}
    for cut in (each for each in CUTS if set(each) <= rows[0].keys()):
        for position, row in enumerate(rows):
            members.setdefault(Sum.of(row, cut), []).append(position)

    def is_secret(positions: list[int]) -> bool:
        return fewest_vessels(rows[i] for i in positions) < FEWEST

    def vector(positions: list[int]) -> Floats:
        return np.bincount(positions, minlength=len(rows)).astype(float)

    hidden = [each for each, own in members.items() if is_secret(own) or each in forced]
    secrets = [members[each] for each in hidden] + [[i] for i in range(len(rows)) if is_secret([i])]
    secrets += filter(is_secret, _remainders(hidden, members))
    yield from hidden

    # What the sums that are shown leave unexplained of each secret. The largest are shown first.
    unexplained, shown = np.array(list(map(vector, secrets))), np.zeros((0, len(rows)))
    others = [each for each in members if each not in hidden]
    for each in sorted(others, key=lambda s: -sum(rows[i]["catch"] for i in members[s])):
        new = vector(members[each])
        new -= shown.T @ (shown @ new)
        if new @ new < _ZERO:  # it follows from those
            continue
        new /= np.sqrt(new @ new)
        left = unexplained - np.outer(unexplained @ new, new)
        if ((left**2).sum(axis=1) < _ZERO).any():
            yield each
        else:
            unexplained, shown = left, np.vstack([shown, new])


def _remainders(hidden: list[Sum], members: dict[Sum, list[int]]) -> Iterator[list[int]]:
    """What a total less its shown parts would be: two hidden parts may be of the same vessel."""
    found: dict[tuple[object, ...], list[int]] = {}
    for each in hidden:
        for total in dict.fromkeys([(), *((part,) for part in each.parts)]):
            found.setdefault((each.cut, total), []).extend(members[each])
    yield from found.values()
