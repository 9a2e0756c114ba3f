"""AMAK's files for a simulated stock, and that program's objective in its own parameters.

It shares no code with assess.
"""

import math
from pathlib import Path

import numpy as np

YEARS, AGES = np.arange(1990, 2020), np.arange(1, 9)
WEIGHT = (900 * (1 - np.exp(-0.35 * AGES)) ** 3).round()
MATURITY = (1 / (1 + np.exp(-1.5 * (AGES - 3)))).round(3)
READ = 0.8 * np.eye(8) + 0.15 * np.eye(8, k=1) + 0.05 * np.eye(8, k=-1)
READ[0, 0], READ[-1, -1] = 0.85, 0.95
SURVEYED, CHANGES = YEARS[1::2], {2000: 0.3, 2010: 0.2}
CONTROL = {
    "data": "stock.dat", "name": "made_up", "whose": "1 2 1 1", "curve": 2, "ageing": 1, "peel": 0,
    "downweighting": "", "steepness": "0.8 0.2 5", "sigma": "0.5 0.3 4", "curve years": "1993 2016",
    "growth": "70 0.1 -4 " * 4, "M": "0.3 0.1 4", "M by age": "0 -5", "M by year": "0 -4",
    "q": "1 0.2 4", "power": "1 0.2 -4", "q by year": "-1 0", "q ages": "4 7", "CV": 0.05,
    "projected": 10, "fishery": "1 6 3 0.9 0.4 2 2000 2010 0.3 0.2" + " 1" * 8,
    "index": "1 5 3 0.5 0.3 0" + " 1" * 8, "end": 123456789,
}  # fmt: skip
LONG = {"downweighting": "0 100 0.01"}
# The run-in's years, what deviations are about, the first year of plain squares, and any b.
PROGRAMS = {
    "classic": (7, "mean", 1993, False),
    "atka-2022": (7, "mean", 0, False),
    "pollock-2022": (8, "mean", 9999, False),
    "2021": (8, "curve", 1993, False),
    "2024": (8, "curve", 1993, True),
}


def older(numbers, z, recruits):
    alive = numbers * np.exp(-z)
    return np.array([recruits, *alive[:-2], alive[-2:].sum()])


def unfished(m):
    numbers = np.exp(-m * np.arange(8))
    return numbers / np.append(np.ones(7), 1 - math.exp(-m))


def simulated():
    """The catch, its ages, the survey, its ages and the spawning biomass."""
    rng, numbers, years = np.random.default_rng(1), 300 * unfished(0.3), []
    for f in np.interp(YEARS, [1990, 2003, 2019], [0.05, 0.45, 0.15]):
        fishing = f / (1 + np.exp(-1.4 * (AGES - 3.5)))
        z = 0.3 + fishing
        caught = numbers * fishing / z * (1 - np.exp(-z))
        seen = numbers * np.exp(-z / 2) / (1 + np.exp(-2 * (AGES - 2)))
        ages = [rng.multinomial(100, each / each.sum() @ READ) for each in (caught, seen)]
        spawners = numbers * np.exp(-z / 4) @ (WEIGHT * MATURITY) / 2
        survey = seen @ WEIGHT * rng.lognormal(0, 0.15)
        years.append((round(caught @ (1.1 * WEIGHT)), ages[0], round(survey), ages[1], spawners))
        numbers = older(numbers, z, 300 * rng.lognormal(0, 0.4))
    return list(map(np.array, zip(*years, strict=True)))


CATCH, CATCH_AGES, SURVEY, SURVEY_AGES, SPAWNERS = simulated()
DATA = {
    "years": [[1990, 2019, 1, 8]],
    "bins": [[2], [10, 20]],
    "fisheries": [[1], ["Trawl"]],
    "catch": [CATCH],
    "cv": [np.where(YEARS < 1995, 0.1, 0.05)],
    "fishery counts": [[30, 0]],
    "fishery ages": [YEARS, np.full(30, 100), *CATCH_AGES],
    "fishery weights": [1.1 * WEIGHT] * 30,
    "indices": [[1], ["Summer"]],
    "surveyed": [[15], SURVEYED],
    "month": [[7]],
    "index": [SURVEY[1::2], 0.15 * SURVEY[1::2]],
    "index counts": [[15, 0]],
    "index ages": [SURVEYED, np.full(15, 80), *SURVEY_AGES[1::2]],
    "index weights": [WEIGHT * (1 + t / 300) for t in range(30)],
    "weights": [WEIGHT],
    "maturity": [MATURITY / 2],
    "spawning": [[4]],
    "ageing": READ,
}


def write(control=None, data=None):
    lines = (f"# {name}\r\n{value}\r\n" for name, value in (CONTROL | (control or {})).items())
    Path("amak.dat").write_bytes("".join(lines).encode())
    blocks = (
        "\n".join([f"# {name}", *(" ".join(map(str, row)) for row in rows)])
        for name, rows in (DATA | (data or {})).items()
    )
    Path("stock.dat").write_text("\n".join(blocks), encoding="utf-8")


def squares(values, sd):
    return float(np.sum(np.square(values))) / (2 * sd**2)


def coefficients(value, fleet, count, scaled_over, sds, changes):
    """[year, age], and their penalties."""
    periods, nll = {}, 0
    for start in (1990, *changes):
        own = [
            value[f"selectivity_coefficient[{fleet},{age}]"]
            * value.get(f"selectivity_coefficient_walk[{fleet},{start}.{age}]", 1)
            for age in range(1, count)
        ]
        curve = np.array(own + [1] * (9 - count))
        logs = np.log(curve / curve[scaled_over].mean())
        nll += squares(np.diff(logs, 2), sds[0])
        nll += squares([max(logs[j - 2] - logs[j - 1], 0) for j in range(4, count + 1)], sds[1])
        if periods:
            nll += squares(logs - periods[max(periods)], changes[start])
        periods[start] = logs
    return np.exp([periods[max(s for s in periods if s <= year)] for year in YEARS]), nll


def objective(value, program, month=7):
    """Up to a constant. `value` has each of our parameters on its natural scale, by name."""
    run_in, about, plain_from, has_b = PROGRAMS[program]
    m, sigma, h = value["natural_mortality"], value["recruitment_sigma"], value["steepness"]
    r0, mu = value["unfished_recruitment"], math.log(value["median_recruitment"])
    fished, nll = coefficients(value, "fishery", 6, slice(None), (0.9, 0.4), CHANGES)
    seen, more = coefficients(value, "Summer", 5, slice(3, 7), (0.5, 0.3), {})
    nll += more + squares(math.log(r0) - mu, 1) + squares(math.log(m / 0.3), 0.1)
    nll += squares(math.log(h / 0.8), 0.2) + squares(math.log(sigma / 0.5), 0.3)
    nll += squares(math.log(q := value["catchability[Summer]"]), 0.2)

    def multinomial(size, counts, predicted):
        return -size * (counts / counts.sum() + 0.001) @ np.log(predicted + 0.001)

    numbers, z = r0 * unfished(m), None
    spawners = b0 = numbers * math.exp(-m / 4) @ (WEIGHT * MATURITY) / 2
    for year in range(1990 - run_in, 2020):
        recruits, t = value[f"recruitment[{year}]"], year - 1990
        numbers = np.append(recruits, numbers[1:]) if z is None else older(numbers, z, recruits)
        from_curve = math.log(recruits * (b0 * (1 - h) + spawners * (5 * h - 1)) / (4 * h * r0))
        from_curve -= math.log(spawners)
        d = from_curve if about == "curve" and t > 0 else math.log(recruits) - mu
        if 1993 <= year <= 2016:
            weight = 1 if has_b else 1 + 1 / (2 * 24)
            nll += weight * squares(from_curve + has_b * sigma**2 / 2, sigma)
        nll += (year <= 1993 or year >= 2016) * squares(d, sigma) + (year >= plain_from) * d**2

        fishing = value[f"fishing_mortality[{year}]"] * fished[t] if t >= 0 else 0
        z = m + fishing
        spawners = numbers * np.exp(-z / 4) @ (WEIGHT * MATURITY) / 2
        if t >= 0:
            caught = numbers * fishing / z * (1 - np.exp(-z))
            sd = math.sqrt(math.log(1 + DATA["cv"][0][t] ** 2))
            nll += squares(math.log(CATCH[t] / (caught @ (1.1 * WEIGHT))), sd)
            nll += multinomial(100, CATCH_AGES[t], READ @ caught / sum(READ @ caught))
        if year in SURVEYED:
            alive = numbers * np.exp(-z * (month - 1) / 12) * seen[t]
            error = math.log(SURVEY[t] / (q * alive @ DATA["index weights"][t]))
            nll += squares(error, math.sqrt(math.log(1 + 0.15**2)))
            nll += multinomial(80, SURVEY_AGES[t], READ @ (alive / alive.sum()))
    return nll + (run_in + 30 + 10) * math.log(sigma)
