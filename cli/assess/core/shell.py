"""Commands that a message suggests, written so that they can be pasted into the user's shell."""

import re
import shlex
import sys

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:/\\+-]+")


def command(*words: object) -> str:
    """`assess` and these arguments, between backticks."""
    return f"`{' '.join(['assess', *(_quoted(str(word)) for word in words)])}`"


def _quoted(word: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(word)
    # cmd.exe knows only double quotes. Both it and PowerShell read "" inside them as one quote.
    return word if _PLAIN_ON_WINDOWS.fullmatch(word) else '"' + word.replace('"', '""') + '"'
