"""The line on which a model's key was typed."""

from collections.abc import Mapping

from assess.config.yaml_file import KeyPath, in_any_case
from assess.core.frozen import frozen

BASE = "base"  # the name of the model that no alternative is laid over


@frozen
class Place:
    """Finds a key in a config. It holds no path, so a worker on another system can take it."""

    shown: str
    model: str | None
    lines: Mapping[KeyPath, int]

    def __call__(self, key: str, *position: int) -> str:
        """Where a dotted key stands, as 'file, line n, key'. `position` is in its list."""
        line = line_of(self.lines, self.model, (*key.split("."), *position))
        return f"{self.shown}, line {line}, {key}"


def line_of(lines: Mapping[KeyPath, int], model: str | None, key: KeyPath) -> int:
    """The line of a key or of its nearest parent, looking in the alternative first."""
    for length in range(len(key), 0, -1):
        layer, start = ("alternatives", model or BASE), key[:length]
        for path in ((*layer, *start), (*layer, *in_any_case(start)), start):
            if path in lines:
                return lines[path]
    return lines.get(("alternatives", model or BASE), 1)
