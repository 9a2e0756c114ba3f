"""Commands that a message suggests, written so that they can be pasted into the user's shell."""

import re
import shlex
import sys
from pathlib import PurePath

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:/+-]+")


def command(*words: str | PurePath) -> str:
    """`assess` and these arguments, between backticks."""
    # Every shell on Windows passes a forward slash on, whereas Git Bash drops a backslash.
    texts = (word.as_posix() if isinstance(word, PurePath) else word for word in words)
    return f"`{' '.join(['assess', *map(_quoted, texts)])}`"


def _quoted(word: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(word)
    # cmd.exe knows only double quotes. Both it and PowerShell read "" inside them as one quote.
    return word if _PLAIN_ON_WINDOWS.fullmatch(word) else '"' + word.replace('"', '""') + '"'
