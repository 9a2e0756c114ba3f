"""`@frozen` is `@dataclass(frozen=True)`, and takes half as long to define a class.

`dataclass` compiles new source for each method of each class, which is a tenth of a short run.
"""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: type[T]) -> type[T]:
    own: Any = kind
    own.__doc__ = own.__doc__ or own.__name__  # or `dataclass` would work out its signature
    dataclass(own, frozen=True, eq=False, repr=False)
    compared = [each for each in fields(own) if each.compare]
    for_equality = attrgetter("__class__", *(each.name for each in compared))
    for_hash = attrgetter("__class__", *(each.name for each in compared if each.hash is not False))

    def is_equal(self: object, other: object) -> Any:
        if type(other) is not type(self):
            return NotImplemented
        return for_equality(self) == for_equality(other)

    own.__eq__, own.__hash__, own.__repr__ = is_equal, lambda self: hash(for_hash(self)), _shown
    return kind


def _shown(self: Any) -> str:
    values = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(values)})"
