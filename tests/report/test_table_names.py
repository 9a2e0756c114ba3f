"""No table goes without a test of its numbers."""

import ast
from fnmatch import filter as matching
from pathlib import Path

from shown import table_names


def names_asked_for(file):
    """The names in a file's calls of `shown`, with `{…}` for any part that varies."""
    for call in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "shown":
            yield ast.unparse(call.args[1]).removeprefix("f").strip("'")


def test_every_table_has_a_test_of_its_numbers():
    files = Path(__file__).parent.glob("test_table_*.py")
    tested = [name for file in files for name in names_asked_for(file)]
    names = table_names()
    assert len(names) > 50
    assert sorted(name for name in names if not matching(tested, name)) == []
