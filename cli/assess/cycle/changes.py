"""Deciding whether a stock must run again, by content and never by a file's time."""

from pathlib import Path
from typing import Any

from assess.config.account import MISREAD, UNUSED
from assess.config.changed_settings import changed_settings
from assess.config.load import BASE, Config
from assess.config.saved import with_defaults
from assess.core.errors import InputError, listed
from assess.core.hashes import has_hash
from assess.core.version import VERSION, code_digest
from assess.cycle.further_documents import FILES, Also, held_in
from assess.results.storage.folder import OutputFolder, settle
from assess.results.storage.saved import RUN_FILE, read_record, unchanged_since_written
from assess.results.storage.stale import why_stale


def why_run(config: Config, folder: Path, documents: bool, also: Also = ()) -> str | None:
    """The reason to run a stock, or None if the folder's results are current."""
    settle(folder)
    if not (folder / RUN_FILE).exists():
        return "it has no earlier run"
    try:
        record = read_record(folder)
        reasons = _changes_in_assess(record["versions"]) + _changes_in_stock(config, record)
        if record["kind"] != "run" or not unchanged_since_written(folder, record):
            reasons.append("its saved results are incomplete or were edited")
        if reasons:
            return "; ".join(reasons)
        if config.lender and record["facts"]["alternatives_signature"] != config.signature():
            return "the model that supplies its data weights may have changed"
        if config.kept_folder and _kept_run_differs(config, config.kept_folder, record):
            return "the accepted run that it updates may have changed"
        if _doubts_differ(config, record):
            return "the warnings on its config may have changed"
    except (InputError, OSError, LookupError, TypeError, AttributeError):
        return "its earlier run cannot be read"
    if why_stale(folder):
        return "its last run failed, or its config was missing"
    if locked := [name for name, why in OutputFolder(folder).left().items() if why == "locked"]:
        return f"{listed(locked, 4)} could not be replaced last time"
    if documents and not _has_report(folder):
        return "it has no report"
    lacking = {*config.settings.report.also, *also} - set(held_in(folder))
    if documents and lacking:
        return f"it has no {' or '.join(name for each, name in FILES.items() if each in lacking)}"
    return None


def _changes_in_assess(versions: dict[str, str]) -> list[str]:
    if versions["assess"] != VERSION:
        return [f"assess changed from {versions['assess']} to {VERSION}"]
    if versions.get("code") != code_digest():
        return [f"the code of assess {VERSION} changed"]
    return []


def _changes_in_stock(config: Config, record: dict[str, Any]) -> list[str]:
    reasons = []
    changes = changed_settings(with_defaults(record["config"]), config.resolved())
    if keys := dict.fromkeys(each.key for each in changes):
        reasons.append(f"the config changed ({listed(keys, 4)})")
    inputs = record["inputs"].values()
    hashes = {entry["file"]: entry.get("lf_sha256") or entry["sha256"] for entry in inputs}
    folder = config.path.parent
    if files := [file for file, saved in hashes.items() if not has_hash(folder / file, saved)]:
        reasons.append(f"{listed(Path(file).name for file in files)} changed")
    if (estimator := config.settings.estimator) and not config.settings.update_of:
        found = next((file for file in estimator.optional_files() if (folder / file).is_file()), "")
        if found and found not in hashes:
            reasons.append(f"{Path(found).name} is new")
    return reasons


def _kept_run_differs(config: Config, kept: Path, record: dict[str, Any]) -> bool:
    """In more than its estimates: an update takes its labels and warnings too."""
    was_stale = any(
        notice["code"] == "stale-run" and not notice["owner"] for notice in record["notices"]
    )
    signature = record["facts"]["alternatives_signature"]
    return signature != config.signature() or was_stale != bool(why_stale(kept))


def _doubts_differ(config: Config, record: dict[str, Any]) -> bool:
    """Correcting a typing error may leave every setting as it was."""
    had_doubts = any(notice["code"] in (UNUSED, MISREAD) for notice in record["notices"])
    is_concerned = had_doubts or bool(config.doubts[config.model or BASE])
    return is_concerned and record["facts"]["alternatives_signature"] != config.signature()


def _has_report(folder: Path) -> bool:
    written = OutputFolder(folder).written().keys() - FILES.values()
    reports = [name for name in written if name.startswith("report.")]
    return bool(reports) and all((folder / name).exists() for name in reports)
