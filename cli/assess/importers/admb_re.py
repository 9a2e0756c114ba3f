"""Importing the ADMB random-effects model's files: its .dat, or its rwout.rep."""

import re
from pathlib import Path

from assess.core import limits
from assess.core.errors import InputError
from assess.importers.imported import NAME_IN_REPORT, Imported, Noted, stock_name
from assess.importers.old_random_effects.data_file import from_data
from assess.importers.old_random_effects.report_file import from_report
from assess.inputs.files import read_text
from assess.inputs.reader import shown_path


def import_admb_re(path: Path, uncertainty: str | None = None) -> Imported:
    """`uncertainty` is `cv` or `se`, in place of the ADMB model's own guess."""
    shown = shown_path(path)
    result = Imported(f"Imported from the ADMB random-effects model's {path.name}.", shown)
    text = read_text(path, shown, limits.LEGACY_FILE_BYTES)
    if not re.search(r"^[ \t]*(yrs_srv|srv_est)\w*[ \t]*$", text, re.M):
        year, estimator = from_data(path, uncertainty, result)
    elif uncertainty:
        raise InputError(
            f"--uncertainty: {shown} is a report file, whose uncertainties are always log-scale "
            "standard deviations. Remove the option."
        )
    else:
        year, estimator = from_report(text, shown, result)
    advice = "for harvest advice, add harvest: {rule: tier5, natural_mortality: M}"
    result.config = {
        "name": Noted(stock_name(path.stem), NAME_IN_REPORT),
        "assessment_year": Noted(year, advice),
        **result.config,
        "estimator": {"method": "random_effects"} | estimator,
    }
    return result
