"""The symbols that stand for a model's parameters in its equations."""

from itertools import accumulate, groupby

import casadi

from assess.core.arrays import Symbolic
from assess.estimators.fitting.parameters import Parameter

Part = tuple[list[Parameter], Symbolic]  # some parameters, and a column of their symbols


class Symbols:
    """A column for each quantity and source, such as one fishery's F in every year."""

    def __init__(self, *parts: Part) -> None:
        """A quantity that is in several parts has its values in their order."""
        self._columns: dict[tuple[str, str], tuple[Symbolic, bool]] = {}
        for parameters, values in parts:
            groups = [list(own) for _, own in groupby(parameters, lambda p: (p.quantity, p.source))]
            columns = casadi.vertsplit(values, [0, *accumulate(map(len, groups))])
            for (first, *_), column in zip(groups, columns, strict=True):
                name = first.quantity, first.source
                earlier = [self.working(*name)] if self.has(*name) else []
                self._columns[name] = casadi.vertcat(*earlier, column), first.log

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
