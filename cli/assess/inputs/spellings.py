"""One spelling for each species, area and gear, across all of a stock's tables."""

from collections.abc import Mapping, Sequence

from assess.core.names import spelling


class Spellings:
    """The first spelling that is met stands for all the others."""

    def __init__(self, also_called: Mapping[str, Sequence[str]] | None = None) -> None:
        self._first: dict[tuple[str, str], str] = {}
        self._renamed = {
            spelling(other): name
            for name, others in (also_called or {}).items()
            for other in others
        }

    def of(self, kind: str, name: str) -> str:
        """`kind` is a column's name, such as `species`. Strata and areas are of one kind."""
        return self.insist_on(kind, self._renamed.get(spelling(name), name))

    def insist_on(self, kind: str, name: str) -> str:
        """As `of`, but a name that is met first stands even where the config prefers another."""
        kind = "area" if kind == "stratum" else kind
        key = spelling(self._renamed.get(spelling(name), name))
        return self._first.setdefault((kind, key), str.__str__(name))
