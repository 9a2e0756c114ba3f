"""Deciding whether a stock must run again, by content and never by a file's time."""

from pathlib import Path

from assess.config.load import Stock
from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.version import VERSION
from assess.inputs.files import read_bytes, sha256
from assess.report.tables.model import flattened
from assess.storage.folder import OutputFolder
from assess.storage.saved import RUN_FILE, read_record, unchanged_since_written


def changed_settings(old: object, new: object) -> dict[str, tuple[object, object]]:
    before, after = dict(flattened(old)), dict(flattened(new))
    return {
        k: (before.get(k), after.get(k)) for k in before | after if before.get(k) != after.get(k)
    }


def why_run(stock: Stock, folder: Path, documents: bool) -> str | None:
    """The reason to run a stock, or None if the folder's results are current."""
    if not (folder / RUN_FILE).exists():
        return "it has no earlier run"
    try:
        record = read_record(folder)
        reasons = []
        if (version := record["versions"]["assess"]) != VERSION:
            reasons.append(f"assess changed from {version} to {VERSION}")
        if keys := changed_settings(record["config"], stock.resolved()):
            reasons.append(f"the config changed ({listed(keys, 4)})")
        elif stock.lender and record["facts"]["alternatives_signature"] != stock.signature():
            reasons.append("a model that it takes weights from may have changed")
        files = {entry["file"]: entry["sha256"] for entry in record["inputs"].values()}
        if names := [Path(n).name for n, h in files.items() if _hash(stock.path.parent / n) != h]:
            reasons.append(f"{listed(names)} changed")
        if record["kind"] != "run" or not unchanged_since_written(folder, record):
            reasons.append("its saved results are not whole")
    except (InputError, LookupError, TypeError):
        return "its earlier run cannot be read"
    reports = [name for name in OutputFolder(folder).written() if name.startswith("report.")]
    if documents and not reasons and not (reports and all((folder / n).exists() for n in reports)):
        reasons.append("it has no report")
    return "; ".join(reasons) or None


def _hash(path: Path) -> str | None:
    try:
        return sha256(read_bytes(path, str(path), limits.TABLE_BYTES))
    except InputError:
        return None
