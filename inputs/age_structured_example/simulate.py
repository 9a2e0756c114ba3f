"""Writes this folder's simulated tables. Run it with: python simulate.py

It shares no code with assess, so the tests also use it as an outside truth.
"""

import csv
from pathlib import Path

import numpy as np
from scipy.stats import norm

YEARS, AGES, LENGTHS = np.arange(1990, 2025), np.arange(2, 21), np.arange(20, 66, 3)
M, SIGMA, MEAN_RECRUITS, SPAWNING_TIME = 0.15, 0.6, 30, 2 / 12
F = np.interp(YEARS, [1990, 2000, 2006, 2014, 2024], [0.03, 0.3, 0.26, 0.07, 0.1])
LENGTH = 60 * (1 - np.exp(-0.2 * (AGES + 0.5)))
WEIGHT = 1000 * 1e-5 * LENGTH**3  # grams


def logistic(a50, slope):
    return 1 / (1 + np.exp(-slope * (AGES - a50)))


def binned(means, sds, bins):
    edges = [-np.inf, *(bins[1:] + bins[:-1]) / 2, np.inf]
    return np.array([np.diff(norm.cdf(edges, m, s)) for m, s in zip(means, sds, strict=True)])


DOME = logistic(6, 1.2) * logistic(21, -0.35)
AGEING = binned(AGES, np.linspace(0.3, 1.2, len(AGES)), AGES)
POWER = np.log(0.08 * LENGTH[-1] / (0.12 * LENGTH[0])) / np.log(AGES[-1] / AGES[0])
TO_LENGTH = binned(LENGTH, 0.12 * LENGTH[0] * (AGES / AGES[0]) ** POWER, LENGTHS)


def population(selectivity, rng):
    """Numbers at the start of each year, and total mortality, as [year, age]."""
    recruits = MEAN_RECRUITS * rng.lognormal(-(SIGMA**2) / 2, SIGMA, len(YEARS) + len(AGES) - 1)
    mortality = M + F[:, None] * selectivity
    numbers = np.zeros(mortality.shape)
    numbers[0] = recruits[len(AGES) - 1 :: -1] * np.exp(-M * (AGES - AGES[0]))
    numbers[0, -1] /= 1 - np.exp(-M)
    for t in range(1, len(YEARS)):
        survivors = numbers[t - 1] * np.exp(-mortality[t - 1])
        numbers[t] = [recruits[len(AGES) - 1 + t], *survivors[:-1]]
        numbers[t, -1] += survivors[-1]
    return numbers, mortality


def tables(selectivity=DOME, fish_per_haul=3, survey_cv=0.15, seed=4):
    """`selectivity` is the fishery's, by age or by year and age."""
    rng = np.random.default_rng(seed)
    selectivity = np.broadcast_to(selectivity, (len(YEARS), len(AGES)))
    selectivity = selectivity / selectivity.max(axis=1, keepdims=True)
    numbers, mortality = population(selectivity, rng)
    mean_numbers = numbers * (1 - np.exp(-mortality)) / mortality
    caught, surveyed = mean_numbers * F[:, None] * selectivity, mean_numbers * logistic(3.5, 1.5)
    catch, survey_years = caught @ WEIGHT, YEARS[::2]

    def compositions(at_age, matrix, bins, years):
        rows = [("year", "sample_size", *bins)]
        for year in years:
            hauls, expected = rng.integers(40, 80), at_age[year - YEARS[0]] @ matrix
            counts = rng.multinomial(fish_per_haul * hauls, expected / expected.sum())
            rows.append((year, hauls, *counts))
        return rows

    def by_year(header, *columns):
        return [("year", *header), *zip(*columns, strict=True)]

    survey = (surveyed @ WEIGHT)[::2] * rng.lognormal(0, survey_cv, len(survey_years))
    spawners = numbers * np.exp(-mortality * SPAWNING_TIME) @ (WEIGHT * logistic(6, 1)) / 2
    return {
        "catch": by_year(["catch"], YEARS, catch.round().astype(int)),
        "survey": by_year(
            ["biomass", "cv"], survey_years, survey.round().astype(int), [survey_cv] * len(survey)
        ),
        "fishery_ages": compositions(caught, AGEING, AGES, YEARS[4:-1:2]),
        "fishery_lengths": compositions(caught, TO_LENGTH, LENGTHS, YEARS[1:-1:4]),
        "survey_ages": compositions(surveyed, AGEING, AGES, survey_years[:-1]),
        "truth": by_year(
            ["assessment", "biomass", "spawning_biomass", "recruitment", "fishing_mortality"],
            YEARS,
            ["Simulated truth"] * len(YEARS),
            (numbers @ WEIGHT).round().astype(int),
            spawners.round().astype(int),
            numbers[:, 0].round(2),
            F.round(4),
        ),
        "northern_catch": northern_catch(catch, rng),
    }


def northern_catch(catch, rng):
    """A neighbouring region's catch, with unsampled years and years with two modes combined."""
    rows = [("year", "mode", "catch")]
    for year, amount in zip(YEARS, catch, strict=True):
        boat, pier, beach = (amount * rng.lognormal(np.log([0.06, 0.02, 0.01]), 0.2)).round()
        shore = {"shore": pier + beach} if 1996 <= year <= 1998 else {"pier": pier, "beach": beach}
        if not 1999 <= year <= 2002:
            rows += [(year, mode, int(value)) for mode, value in ({"boat": boat} | shore).items()]
    return rows


if __name__ == "__main__":
    for name, rows in tables().items():
        with Path(__file__).with_name(f"{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
