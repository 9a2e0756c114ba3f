"""Fish stock assessments, from one YAML file to a SAFE chapter.

results = assess.run("my_stock")
results.estimates.value("abc", year=2025)
"""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from assess.core.errors import AssessError, ConvergenceError, InputError
from assess.core.version import VERSION as __version__

if TYPE_CHECKING:
    from assess.config.load import Config
    from assess.results.results import Results

__all__ = ["AssessError", "ConvergenceError", "InputError", "__version__", "load", "read", "run"]

# The imports below wait for a call, so that `assess --help` starts quickly.


def load(stock: str | Path, model: str | None = None) -> Config:
    """Find and validate a stock's config; `model` names one of its alternatives."""
    from assess.config.load import load_config

    return load_config(stock, model)


def run(
    stock: Config | str | Path,
    model: str | None = None,
    *,
    out: str | Path | None = None,
    report: bool = True,
) -> Results:
    """Fit a stock and apply its harvest rule. Files are written only if `out` is given.

    A file in `out` that cannot be replaced, and so is out of date, raises a UserWarning.
    """
    from assess.cycle.reuse import fresh_results

    if isinstance(stock, str | Path):
        config = load(stock, model)
    else:
        config = stock if model is None else load(stock.path, model)
    if out is None:
        return fresh_results(config)

    from assess.cycle.failures import owning_up
    from assess.cycle.further_documents import check_documents
    from assess.cycle.left_files import left_warnings
    from assess.cycle.outputs import refuse_kept_run, save

    refuse_kept_run(config, Path(out))
    with owning_up(config.path, config.model, Path(out)):
        if report:
            check_documents(config)
        results = fresh_results(config)
        save(results, Path(out), documents=report)
    for warning in left_warnings(Path(out)):
        warnings.warn(warning, stacklevel=2)
    return results


def read(folder: str | Path) -> Results:
    """Open the results that a run or an evaluation saved."""
    from assess.results.storage.saved import read_results

    return read_results(Path(folder))
