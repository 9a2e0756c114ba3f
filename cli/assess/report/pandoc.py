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
from typing import Any, Literal

from assess.core.errors import AssessError

OLDEST = "3.8.2"  # the first that reads the {#tbl-name} of a table's caption
LONGEST_SECONDS = 120
API_VERSION = [1, 23, 1]
WRONG_PROCESSOR = 86  # macOS's EBADARCH, which Python's errno has only on macOS
REMEDY = (
    f"Install pandoc {OLDEST} or later from https://pandoc.org/installing.html. If it is not on "
    "the PATH, set the environment variable ASSESS_PANDOC to its path."
)
ROSETTA = (
    "It is an Intel program, which needs Rosetta on Apple silicon. Run `softwareupdate "
    "--install-rosetta`, or install a native pandoc with `brew install pandoc`."
)
# Nothing raw passes through, and no metadata can name a file or an address.
MARKDOWN = (
    "markdown-raw_html-raw_tex-raw_attribute-native_divs-native_spans-yaml_metadata_block"
    "-pandoc_title_block-latex_macros-example_lists-fancy_lists-blank_before_header"
    "+lists_without_preceding_blankline"
)


class PandocError(AssessError):
    """Pandoc could not be started, or did not finish."""


def program() -> str:
    return _chosen(os.environ.get("ASSESS_PANDOC", ""), shutil.which("pandoc"))


@cache
def _chosen(named: str, on_path: str | None) -> str:
    """One on the PATH is preferred, since the wheel for Apple silicon holds an Intel program.

    Paths are made absolute, because pandoc runs in another folder.
    """
    if named:
        path = str(Path(shutil.which(named) or named).absolute())
        if (version := _version(path)) and not _is_supported(version):
            raise PandocError(
                f"ASSESS_PANDOC names pandoc {version}, but {OLDEST} or later is needed. Name a "
                "newer one, or unset ASSESS_PANDOC to use the pandoc that comes with assess."
            )
        return path
    if on_path and _is_supported(_version(on_path)):
        return str(Path(on_path).absolute())
    wheel = importlib.util.find_spec("pypandoc")
    folder = Path(wheel.origin).with_name("files") if wheel and wheel.origin else None
    if bundled := folder and shutil.which("pandoc", path=folder):
        return bundled
    raise PandocError(f"No usable pandoc was found. {REMEDY}")


@cache
def _answer(path: str, flag: str) -> str:
    """What the program prints for --version or --help. It is empty if the program cannot start."""
    try:
        printed = subprocess.run([path, flag], capture_output=True, timeout=20).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return printed.decode(errors="replace")


def _version(path: str) -> str:
    found = re.search(r"\d+(\.\d+)+", _answer(path, "--version"))
    return found[0] if found else ""


def _is_supported(version: str) -> bool:
    own, oldest = ([int(part) for part in re.findall(r"\d+", each)] for each in (version, OLDEST))
    return own >= oldest


def math_options(method: Literal["mathml", "plain"]) -> list[str]:
    """How HTML shows equations. Newer pandocs deprecate --mathml, and make MathML the default."""
    if "--math-method" in _answer(program(), "--help"):
        return [f"--math-method={method}"]
    return ["--mathml"] if method == "mathml" else []


def run(options: list[str], source: bytes, files: Mapping[str, bytes]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        return run_in(Path(folder), options, source)


def run_in(folder: Path, options: list[str], source: bytes) -> bytes:
    """Text goes in and comes out as UTF-8 bytes, so the locale has no effect on it."""
    path = program()
    # A larger nursery spares most of pandoc's garbage collection.
    command = [path, "+RTS", "-A16m", "-RTS", "--data-dir=.", "--output=-", "--eol=lf", *options]
    try:
        done = subprocess.run(
            command, input=source, capture_output=True, cwd=folder, timeout=LONGEST_SECONDS
        )
    except OSError as error:
        remedy = ROSETTA if error.errno == WRONG_PROCESSOR else REMEDY
        raise PandocError(
            f"pandoc ({path}) cannot be started: {error.strerror}. {remedy}"
        ) from None
    except subprocess.TimeoutExpired:
        raise PandocError(f"pandoc did not finish in {LONGEST_SECONDS} seconds.") from None
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())
        crashed = f"{path} exited with code {done.returncode}, and gave no reason. {REMEDY}"
        raise PandocError(f"pandoc stopped: {said or crashed}")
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
