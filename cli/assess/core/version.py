"""What tells one assess from another."""

import hashlib
import platform
import sys
from functools import cache
from pathlib import Path

VERSION = "1.1.0"
FORMAT = 1  # of configs and of saved runs


@cache
def code_digest() -> str:
    """A hash of the package's source, which changes even where the version number does not."""
    package, digest = Path(__file__).resolve().parents[1], hashlib.sha256()
    files = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    for name in sorted(files):
        if not name.startswith("bundled/"):  # a wheel has these, and a checkout does not
            digest.update(name.encode() + files[name].read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def versions() -> dict[str, str]:
    """Of what has made a result: ourselves, Python, and the numerical libraries that are loaded."""
    libraries = ("numpy", "scipy", "casadi", "pydantic")
    loaded = {name: sys.modules[name].__version__ for name in libraries if name in sys.modules}
    return {"assess": VERSION, "code": code_digest(), "python": platform.python_version()} | loaded
