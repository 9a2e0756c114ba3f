"""Matrices that are nested in records, lists and mappings, taken as one collection."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, cast

T = TypeVar("T")


def mapped(change: Callable[[Any], Any], tree: T) -> T:
    """The same nesting, with each matrix changed."""
    result: Any
    if tree is None or isinstance(tree, str):
        result = tree
    elif isinstance(tree, Mapping):
        result = {key: mapped(change, each) for key, each in tree.items()}
    elif isinstance(tree, list | tuple):
        result = [mapped(change, each) for each in tree]
    elif is_dataclass(tree) and not isinstance(tree, type):
        own = {each.name: getattr(tree, each.name) for each in fields(tree)}
        result = replace(tree, **mapped(change, own))
    else:
        result = change(tree)
    return cast(T, result)


def leaves(tree: object) -> list[Any]:
    found: list[Any] = []
    mapped(found.append, tree)
    return found


def filled(tree: T, matrices: Iterable[Any]) -> T:
    """The same nesting, with other matrices in the order of `leaves`."""
    following = iter(matrices)
    return mapped(lambda _: next(following), tree)
