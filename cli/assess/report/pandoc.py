"""Running pandoc, in a folder that holds only the files that it is given."""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from assess.core.errors import AssessError

OLDEST, LONGEST_SECONDS = (3, 8), 120
API_VERSION = [1, 23, 1]
REMEDY = "Install pandoc 3.8 or later on the PATH, or name one in ASSESS_PANDOC."
# Nothing raw passes through, and no metadata can name a file or an address.
MARKDOWN = (
    "markdown-raw_html-raw_tex-raw_attribute-native_divs-native_spans-yaml_metadata_block"
    "-pandoc_title_block-latex_macros-example_lists-fancy_lists-blank_before_header"
    "+lists_without_preceding_blankline"
)


class PandocError(AssessError):
    """Pandoc could not be started, or did not finish."""


def program() -> str:
    return os.environ.get("ASSESS_PANDOC") or _found(shutil.which("pandoc"))


@cache
def _found(on_path: str | None) -> str:
    """One on the PATH comes first, since the wheel for Apple silicon holds an Intel program."""
    if on_path and _version(on_path) >= OLDEST:
        return on_path
    wheel = importlib.util.find_spec("pypandoc")
    folder = Path(wheel.origin).with_name("files") if wheel and wheel.origin else None
    if bundled := folder and shutil.which("pandoc", path=folder):
        return bundled
    raise PandocError(f"There is no pandoc. {REMEDY}")


def _version(path: str) -> tuple[int, ...]:
    try:
        printed = subprocess.run([path, "--version"], capture_output=True, timeout=20).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ()
    found = re.search(rb"(\d+)\.(\d+)", printed)
    return tuple(map(int, found.groups())) if found else ()


def run(options: list[str], source: bytes, files: Mapping[str, bytes]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        return run_in(Path(folder), options, source)


def run_in(folder: Path, options: list[str], source: bytes) -> bytes:
    # A larger nursery spares most of pandoc's garbage collection.
    command = [program(), "+RTS", "-A16m", "-RTS", "--data-dir=.", "--output=-", *options]
    try:
        done = subprocess.run(
            command, input=source, capture_output=True, cwd=folder, timeout=LONGEST_SECONDS
        )
    except OSError as error:
        raise PandocError(f"pandoc cannot be started ({error.strerror}). {REMEDY}") from None
    except subprocess.TimeoutExpired:
        raise PandocError(f"pandoc did not finish in {LONGEST_SECONDS} seconds.") from None
    if done.returncode:
        raise PandocError(
            f"pandoc stopped: {' '.join(done.stderr.decode(errors='replace').split())}"
        )
    return done.stdout


def read(markdown: str, bibliography: bytes | None) -> list[dict[str, Any]]:
    """The blocks of a text, with its citations formatted if there is a bibliography."""
    return list(json.loads(_parsed(markdown, bibliography))["blocks"])


def blocks_of(source: bytes, form: str) -> list[dict[str, Any]]:
    """The blocks of a text in one of pandoc's other formats, such as html."""
    return list(json.loads(run([f"--from={form}", "--to=json", "--sandbox"], source, {}))["blocks"])


@lru_cache(maxsize=2)  # a run reads its chapter and its slides before the fit, and again after it
def _parsed(markdown: str, bibliography: bytes | None) -> bytes:
    options, files = [f"--from={MARKDOWN}", "--to=json", "--sandbox"], {}
    if bibliography is not None:
        options += ["--citeproc", "--bibliography=references.bib", "--metadata=lang:en-US"]
        files["references.bib"] = bibliography
    return run(options, markdown.encode(), files)


def write(
    blocks: list[Any], meta: dict[str, Any], options: list[str], files: Mapping[str, bytes]
) -> bytes:
    tree = {"pandoc-api-version": API_VERSION, "meta": meta, "blocks": blocks}
    return run(["--from=json", *options], json.dumps(tree).encode(), files)
