"""File names made from users' text, valid on every system."""

import hashlib
import re
import unicodedata
from collections.abc import Container

# Windows takes these names for devices, whatever extension follows them.
_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.I)


def file_name(text: str, taken: Container[str] = (), longest: int = 80) -> str:
    """A safe name whose lower case is not among `taken`."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9.-]+", "_", plain).strip("_.-")[:longest] or "unnamed"
    stem = _DEVICE.sub(r"\1_", stem)
    name, number = stem, 1
    while name.lower() in taken:
        number += 1
        name = f"{stem[: longest - len(str(number)) - 1]}_{number}"
    return name


def marked_name(text: str) -> str:
    """A safe name with a mark of the exact text, so that no other text has it in any case."""
    mark = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
    return f"{file_name(text, longest=70)}-{mark}"
