"""Telling that a folder's chapter is of its results, so that adding a PDF need not rewrite it."""

import json
from collections.abc import Mapping
from pathlib import Path

from assess.core.version import code_digest
from assess.results.storage.folder import PRIVATE, digest
from assess.results.storage.saved import RUN_FILE

STAMP = f"{PRIVATE}/chapter.json"
_DOCUMENTS = ("report.docx", "report.html", "diagnostics.html", "tables.xlsx")


def stamp(path: Path, record: bytes, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Hashes of the documents and their sources. A run.json has the hashes of its run's files."""
    evaluations = [each.read_bytes() for each in sorted(path.glob(f"*/{RUN_FILE}"))]
    documents = [files.get(name, b"") for name in _DOCUMENTS]
    digests = [code_digest(), *map(digest, (record, *evaluations, *documents))]
    return {STAMP: json.dumps(digests).encode()}


def current_documents(path: Path) -> dict[str, bytes]:
    """The documents, if this code wrote all of them from these results and evaluations."""
    try:
        files = {name: (path / name).read_bytes() for name in _DOCUMENTS}
        now = stamp(path, (path / RUN_FILE).read_bytes(), files)
        return files if now[STAMP] == (path / STAMP).read_bytes() else {}
    except OSError:
        return {}
