"""Writes this folder's simulated tables. Run it with: python simulate.py

It shares no code with assess, so the tests also use it as an outside truth. Arrays are
[sex, age] or [year, sex, age], with females first. Numbers are in millions and weights in grams,
so their product is in tonnes.
"""

import csv
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

YEARS, AGES, SEXES = np.arange(1980, 2025), np.arange(1, 16), ("female", "male")
M = np.array([[0.2], [0.26]])
STEEPNESS, R0, SIGMA = 0.7, 400, 0.4  # of a Beverton-Holt curve
SPAWNING_TIME, SURVEY_TIME = 2 / 12, 6 / 12
TEMPERATURE_EFFECT, A50_SD, FISHABLE_AGE = 0.15, 0.1, 4
WEIGHT = (np.array([[1400], [900]]) * (1 - np.exp(-np.array([[0.22], [0.3]]) * AGES)) ** 3).round()
F = {
    "trawl": np.interp(YEARS, [1980, 1990, 2000, 2008, 2024], [0.03, 0.55, 0.5, 0.05, 0.1]),
    "longline": np.interp(YEARS, [1987, 1988, 1998, 2024], [0, 0.02, 0.08, 0.05]),
}


def logistic(a50, slope):
    return 1 / (1 + np.exp(-slope * (AGES - np.array(a50, ndmin=2).T)))


MATURITY = logistic(5, 1.3)[0]
TRAWL_A50 = np.array([4.0, 4.8])
LONGLINE = logistic([6.5, 6.5], 1.1) * [[1], [0.6]]  # it takes fewer males
SURVEY = logistic([2.5, 2.5], 1.6)


def per_recruit(fishing):
    """Numbers at equilibrium under an F at age, for one recruit of either sex."""
    survival = np.exp(-(M + fishing))
    numbers = np.full((2, len(AGES)), 0.5)
    for a in range(1, len(AGES)):
        numbers[:, a] = numbers[:, a - 1] * survival[:, a - 1]
    numbers[:, -1] /= 1 - survival[:, -1]
    return numbers


def spawners(numbers, fishing):
    return (numbers * np.exp(-(M + fishing) * SPAWNING_TIME) * WEIGHT)[0] @ MATURITY


def caught(numbers, fishing, of_fleet):
    return numbers * of_fleet / (M + fishing) * (1 - np.exp(-(M + fishing)))


B0 = R0 * spawners(per_recruit(0 * WEIGHT), 0)
ALPHA = 4 * STEEPNESS * R0 / (5 * STEEPNESS - 1)  # R = ALPHA S / (BETA + S)
BETA = B0 * (1 - STEEPNESS) / (5 * STEEPNESS - 1)


def at_msy(selectivity):
    """`selectivity` is the F at age for a stock's F of one."""

    def equilibrium(f):
        numbers = per_recruit(f * selectivity)
        return numbers * max(ALPHA - BETA / spawners(numbers, f * selectivity), 0)

    def catch(f):
        return (caught(equilibrium(f), f * selectivity, f * selectivity) * WEIGHT).sum()

    f = minimize_scalar(lambda f: -catch(f), bounds=(0, 1), options={"xatol": 1e-9}).x
    return {
        "f_msy": f,
        "msy": catch(f),
        "b_msy": spawners(equilibrium(f), f * selectivity),
        "msy_exploitation_rate": catch(f)
        / (equilibrium(f) * WEIGHT)[:, AGES >= FISHABLE_AGE].sum(),
    }


def population(fishing, rng):
    """Numbers at the start of each year, from an unfished stock."""
    factors = rng.lognormal(-(SIGMA**2) / 2, SIGMA, (len(YEARS), len(AGES)))
    numbers = [R0 * per_recruit(0 * WEIGHT) * factors[0]]
    for t in range(1, len(YEARS)):
        parents = spawners(numbers[-1], fishing[t - 1])
        survivors = numbers[-1] * np.exp(-(M + fishing[t - 1]))
        following = np.roll(survivors, 1, axis=1)
        following[:, -1] += survivors[:, -1]
        following[:, 0] = ALPHA * parents / (BETA + parents) * factors[t, 0] / 2
        numbers.append(following)
    return np.array(numbers)


def ages_table(at_age, years, size, rng, sexed_from=0):
    """A year's females and males are one sample. Before `sexed_from`, the sex was not noted."""
    rows = [("year", "sex", "sample_size", *AGES)]
    for year in years:
        expected = at_age[year - YEARS[0]]
        counts = rng.multinomial(size, expected.ravel() / expected.sum()).reshape(2, -1)
        by_sex = zip(SEXES, counts, strict=True) if year >= sexed_from else [("both", sum(counts))]
        rows += [(year, sex, size, *own) for sex, own in by_sex]
    return rows


def tables(seed=1):
    rng = np.random.default_rng(seed)
    shifts = rng.lognormal(0, A50_SD, (len(YEARS), 2))
    trawl = np.array([logistic(TRAWL_A50 * shift, 1.5) for shift in shifts])
    by_fleet = {
        "trawl": F["trawl"][:, None, None] * trawl,
        "longline": F["longline"][:, None, None] * LONGLINE,
    }
    fishing = sum(by_fleet.values())
    numbers = population(fishing, rng)
    at_age = {fleet: caught(numbers, fishing, own) for fleet, own in by_fleet.items()}
    tonnes = {fleet: (own * WEIGHT).sum(axis=(1, 2)) for fleet, own in at_age.items()}
    gears = {"NPT": 0.9 * tonnes["trawl"], "PTR": 0.1 * tonnes["trawl"], "HAL": tonnes["longline"]}

    surveyed = numbers * np.exp(-(M + fishing) * SURVEY_TIME) * SURVEY
    temperature = rng.normal(0, 1, len(YEARS)).round(2)
    index = np.exp(TEMPERATURE_EFFECT * temperature) * (surveyed * WEIGHT).sum(axis=(1, 2))
    index *= rng.lognormal(0, 0.12, len(YEARS))

    largest_f = {fleet: own.max(axis=(1, 2)) for fleet, own in by_fleet.items()}
    stock_f = sum(largest_f.values())
    true_values = at_msy(fishing[-1] / stock_f[-1]) | {
        "b0": B0,
        "steepness": STEEPNESS,
        "unfished_recruitment": R0,
        "catchability_effect": TEMPERATURE_EFFECT,
        "selectivity_male_multiplier": 0.6,
        "natural_mortality": M[1, 0],
    }
    sources = {
        "catchability_effect": "survey_temperature",
        "selectivity_male_multiplier": "longline",
        "natural_mortality": "male",
    }
    catch = [(y, gear, round(gears[gear][t])) for t, y in enumerate(YEARS) for gear in gears]
    weights = [(sex, *own) for sex, own in zip(SEXES, WEIGHT.astype(int), strict=True)]
    survey = [(year, round(value), 0.12) for year, value in zip(YEARS, index, strict=True)]
    truth = [
        (
            year,
            "Simulated truth",
            round((numbers[t] * WEIGHT).sum()),
            round(spawners(numbers[t], fishing[t])),
            numbers[t, :, 0].sum().round(2),
            stock_f[t].round(4),
        )
        for t, year in enumerate(YEARS)
    ]
    series = ("biomass", "spawning_biomass", "recruitment", "fishing_mortality")
    values = [(name, sources.get(name, ""), f"{value:.6g}") for name, value in true_values.items()]
    return {
        "catch": [("year", "gear", "catch"), *(row for row in catch if row[-1])],
        "weights": [("sex", *AGES), *weights],
        "survey": [("year", "biomass", "cv"), *survey[2:]],
        "temperature": [("year", "temperature"), *zip(YEARS[2:], temperature[2:], strict=True)],
        "trawl_ages": ages_table(at_age["trawl"], YEARS[2:-1:2], 150, rng, sexed_from=1990),
        "longline_ages": ages_table(at_age["longline"], YEARS[15:-1:3], 100, rng),
        "survey_ages": ages_table(surveyed, YEARS[3:-1:2], 200, rng),
        "truth": [("year", "assessment", *series), *truth],
        "true_values": [("quantity", "source", "value"), *values],
    }


if __name__ == "__main__":
    for name, rows in tables().items():
        with Path(__file__).with_name(f"{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
