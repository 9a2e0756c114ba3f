"""The docstrings of a class's fields, which Python does not keep."""

import ast
import inspect
from itertools import pairwise


def field_docstrings(kind: type) -> dict[str, str]:
    """Read from the source, and so only when a schema is wanted. Inherited fields are included."""
    found = {}
    for each in reversed(kind.__mro__):
        if not each.__module__.startswith("assess."):
            continue
        definition = ast.parse(inspect.getsource(each)).body[0]
        assert isinstance(definition, ast.ClassDef)
        for statement, following in pairwise([*definition.body, None]):
            if isinstance(statement, ast.AnnAssign):
                text = ""
                if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant):
                    text = inspect.cleandoc(str(following.value.value))
                found[ast.unparse(statement.target)] = text
    return {name: text for name, text in found.items() if text}
