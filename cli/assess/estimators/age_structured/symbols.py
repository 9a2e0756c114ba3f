"""The symbols that stand for a model's parameters in its equations."""

from itertools import accumulate, groupby

import casadi

from assess.core.arrays import Symbolic
from assess.estimators.fitting.parameters import Parameter


class Symbols:
    """A column for each quantity and source, such as one fishery's F in every year."""

    def __init__(self, parameters: list[Parameter], values: Symbolic) -> None:
        groups = [list(own) for _, own in groupby(parameters, lambda p: (p.quantity, p.source))]
        columns = casadi.vertsplit(values, [0, *accumulate(map(len, groups))])
        self._columns = {
            (first.quantity, first.source): (column, first.log)
            for (first, *_), column in zip(groups, columns, strict=True)
        }

    def has(self, quantity: str, source: str = "") -> bool:
        return (quantity, source) in self._columns

    def working(self, quantity: str, source: str = "") -> Symbolic:
        """On the optimizer's scale, which for most is the log."""
        return self._columns[quantity, source][0]

    def natural(self, quantity: str, source: str = "") -> Symbolic:
        column, is_log = self._columns[quantity, source]
        return casadi.exp(column) if is_log else column

    def of(self, parameters: list[Parameter]) -> Symbolic:
        """Some whole columns, on the optimizer's scale."""
        names = dict.fromkeys((p.quantity, p.source) for p in parameters)
        return casadi.vertcat(*(self.working(*name) for name in names))
