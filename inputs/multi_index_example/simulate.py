"""Writes this folder's simulated tables. Run it with: python simulate.py"""

import csv
from pathlib import Path

import numpy as np

YEARS = np.arange(1990, 2024)
TRAWL_YEARS = [*range(1990, 2000, 3), *range(2001, 2024, 2)]
DEPTHS = {"0-200 m": 0.2, "201-500 m": 0.55, "501-1000 m": 0.25}  # shares of an area
AREAS = {"West": (9_000, 2.0), "Central": (24_000, 0.5), "East": (17_000, 1.2)}  # biomass, q
PROCESS_SD = 0.12


def tables(seed=2):
    rng = np.random.default_rng(seed)

    def observe(truth, low_cv, high_cv):
        cv = round(rng.uniform(low_cv, high_cv), 2)
        return round(truth * rng.lognormal(0, np.sqrt(np.log1p(cv**2)))), cv

    trawl = [("year", "stratum", "biomass", "cv")]
    longline = [("year", "area", "value", "cv")]
    total = np.zeros(len(YEARS))
    for area, (level, catchability) in AREAS.items():
        walks = rng.normal(0, PROCESS_SD, (len(DEPTHS), len(YEARS))).cumsum(axis=1)
        biomass = level * np.array(list(DEPTHS.values()))[:, None] * np.exp(walks)
        total += biomass.sum(axis=0)
        for depth, series in zip(DEPTHS, biomass, strict=True):
            trawl += [
                (year, f"{area} {depth}", *observe(series[year - YEARS[0]], 0.15, 0.4))
                for year in TRAWL_YEARS
            ]
        for year, value in zip(YEARS[2:], biomass.sum(axis=0)[2:], strict=True):
            longline.append((year, area, *observe(catchability * value, 0.1, 0.25)))
    truth = [("assessment", "year", "biomass")]
    truth += [("Simulated truth", year, round(b)) for year, b in zip(YEARS, total, strict=True)]
    return {"trawl": trawl, "longline": longline, "truth": truth}


if __name__ == "__main__":
    for name, rows in tables().items():
        with Path(__file__).with_name(f"{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
