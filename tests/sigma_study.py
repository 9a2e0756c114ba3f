"""Prints the simulation study of docs/state-space.md: python sigma_study.py [STOCKS]"""

import os
import sys
import tempfile
from dataclasses import replace
from statistics import fmean, median
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from joblib import Parallel, delayed

from noisy_stock import EXPECTED, LAST_YEAR, PENALIZED, NoisyStock
from support import model_of

SHORT_LIVED = NoisyStock(year_count=40, oldest=10, m=0.25, sampled_every=2)
LONG_LIVED = NoisyStock(
    year_count=45, oldest=25, m=0.1, sigma=1.0, reading_cv=0.12, sample_size=100, sampled_every=2
)
WITH_F = {"fishery.f_deviations": {"integrate": True}}
METHODS = {"Penalized": PENALIZED, "Integrated": {}, "Expected information": EXPECTED}
STUDIES = {
    "Aged exactly": (SHORT_LIVED, METHODS | {"Integrated, with F": WITH_F}),
    "With aging error": (LONG_LIVED, METHODS),
    "With process error": (
        replace(SHORT_LIVED, numbers_sigma=0.25, sampled_every=1),
        {"Integrated": {}, "Integrated, with F": WITH_F},
    ),
}


class Performance(NamedTuple):
    converged: int
    collapsed: int
    sigma_bias: float  # medians of the relative errors, over the fits that converged
    spawners_bias: float
    coverage: float  # of the last spawning biomass


def _fitted(stock, changes):
    """The failures, or else the two errors and whether the interval holds the truth."""
    with tempfile.TemporaryDirectory() as folder:
        fit = model_of(stock.write(changes, folder=folder)).fit()
    if fit.failures:
        return " ".join(fit.failures)
    last, truth = fit.estimates.get("spawning_biomass", year=LAST_YEAR), stock.spawning_biomass[-1]
    sigma = fit.estimates.value("numbers_sigma" if stock.numbers_sigma else "recruitment_sigma")
    return (
        sigma / (stock.numbers_sigma or stock.sigma) - 1,
        last.estimate / truth - 1,
        last.lower <= truth <= last.upper,
    )


def performance(stock, changes, count=100, jobs=1):
    stocks = (replace(stock, seed=seed) for seed in range(1, count + 1))
    fits = Parallel(jobs)(delayed(_fitted)(each, changes) for each in stocks)
    converged = [each for each in fits if not isinstance(each, str)]
    sigmas, spawners, hits = zip(*converged, strict=True)
    collapsed = sum("collapsed" in each for each in fits if isinstance(each, str))
    return Performance(len(converged), collapsed, median(sigmas), median(spawners), fmean(hits))


def main(count=100):
    print("| Stock | Fit | Converged | Collapsed | Bias of σ | Bias of SSB | Coverage |")
    print("|:--|:--|--:|--:|--:|--:|--:|")
    for name, (stock, methods) in STUDIES.items():
        for method, changes in methods.items():
            p = performance(stock, changes, count, jobs=-1)
            figures = f"{p.sigma_bias:+.1%} | {p.spawners_bias:+.1%} | {p.coverage:.0%}"
            row = f"| {name} | {method} | {p.converged} | {p.collapsed} | {figures} |"
            print(row.replace("-", "−"), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
