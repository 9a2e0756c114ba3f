"""What a run's files are called."""

import re
from pathlib import Path, PurePath

REPORT, COMPOSITIONS, PACKED = "Report.sso", "CompReport.sso", ".gz"


def report_in(path: Path) -> Path:
    """The report that a path names, which may be that of the run's folder."""
    if not path.is_dir():
        return path
    packed = path / (REPORT + PACKED)
    return packed if packed.is_file() and not (path / REPORT).is_file() else path / REPORT


def is_named_report(file: str) -> bool:
    """If it is not, its folder may well hold other runs."""
    return PurePath(file).name.casefold().removesuffix(PACKED) == REPORT.casefold()


def compositions_beside(report: str) -> list[str]:
    """Where its compositions may lie, the likeliest first: Report3.sso has CompReport3.sso."""
    path = PurePath(report)
    own = re.sub("(?i)report", "CompReport", path.name.removesuffix(PACKED), count=1)
    names = dict.fromkeys([own, COMPOSITIONS] if "CompReport" in own else [COMPOSITIONS])
    return [(path.parent / (name + end)).as_posix() for name in names for end in ("", PACKED)]
