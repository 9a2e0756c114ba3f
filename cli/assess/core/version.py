"""What tells one assess from another."""

import hashlib
import io
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

VERSION = "3.0.0"
FORMAT = 1  # of configs and of saved runs


@cache
def code_digest() -> str:
    """A hash of the package's source, which changes even where the version number does not."""
    digest = hashlib.sha256()
    for name, path in sorted(_sources(str(Path(__file__).resolve().parents[1]), "")):
        with io.FileIO(path) as file:  # in half the time of a Path's read_bytes
            source = file.readall()
        digest.update(name.encode())
        digest.update(source.replace(b"\r\n", b"\n") if b"\r" in source else source)
    return digest.hexdigest()[:12]


def _sources(folder: str, prefix: str) -> Iterator[tuple[str, str]]:
    for entry in os.scandir(folder):
        if entry.name.endswith(".py"):
            yield prefix + entry.name, entry.path
        elif entry.is_dir() and entry.name not in ("__pycache__", "bundled"):  # only in a wheel
            yield from _sources(entry.path, f"{prefix}{entry.name}/")


def versions() -> dict[str, str]:
    """Of what has made a result: ourselves, Python, and the numerical libraries that are loaded."""
    libraries = ("numpy", "scipy", "casadi", "pydantic")
    loaded = {name: sys.modules[name].__version__ for name in libraries if name in sys.modules}
    return {"assess": VERSION, "code": code_digest(), "python": sys.version.split()[0]} | loaded
