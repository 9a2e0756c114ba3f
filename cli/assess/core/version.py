"""What tells one assess from another."""

import hashlib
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
