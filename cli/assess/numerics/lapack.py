"""LAPACK's banded solvers, without the cost of importing scipy.linalg."""

import importlib
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

import scipy

_NEEDED = ("dpbtrf", "dpbtrs", "dtbtrs")


def _routines() -> Any:
    """The compiled module's place is not public, so the public one serves if it has moved."""
    folder = Path(scipy.__file__).with_name("linalg")
    spec = PathFinder.find_spec("scipy.linalg._flapack", [str(folder)])
    if spec and spec.loader:
        try:
            module = module_from_spec(spec)
            spec.loader.exec_module(module)
        except ImportError:
            module = None
        if all(hasattr(module, name) for name in _NEEDED):
            return module
    return importlib.import_module("scipy.linalg.lapack")


lapack = _routines()
