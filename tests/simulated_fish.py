"""Simulated single fish: specimens, length frequencies, and pairs of readings."""

import numpy as np
from scipy.stats import norm

RNG = np.random.default_rng(1)
AGE = RNG.choice(np.arange(2, 21), 60_000, p=(shares := 0.85 ** np.arange(19)) / shares.sum())
LENGTH = np.round(RNG.normal(60 * (1 - np.exp(-0.2 * (AGE + 0.5))), 2 * AGE**0.25))
WEIGHT = 1e-5 * LENGTH**3 * RNG.lognormal(-0.005, 0.1, len(AGE))
# Otoliths are taken from the first 60 fish of each length, as on a survey.
AGED = np.concatenate([np.flatnonzero(each == LENGTH)[:60] for each in np.unique(LENGTH)])
FISH = list(zip(AGE[AGED], LENGTH[AGED], WEIGHT[AGED].round(4), strict=True))
FREQUENCIES = list(zip(*np.unique(LENGTH, return_counts=True), strict=True))
# The tester's age is the true one here, and two readers agree if they err alike.
TEST_AGE = RNG.integers(4, 17, 8000)
SD = np.interp(TEST_AGE, [4, 16], [0.4, 1.0])
CHANCES = [norm.cdf(0.5 - j, 0, SD) - norm.cdf(-0.5 - j, 0, SD) for j in range(3)]
AGREES = RNG.random(len(SD)) < CHANCES[0] ** 2 + 2 * CHANCES[1] ** 2 + 2 * CHANCES[2] ** 2
TABLES = {
    "fish": [("age", "length (cm)", "weight (kg)"), *FISH],
    "lengths": [("length (cm)", "frequency"), *FREQUENCIES],
    "readings": [("read_age", "test_age"), *zip(TEST_AGE + ~AGREES, TEST_AGE, strict=True)],
}
