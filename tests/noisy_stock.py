"""Simulated stocks with random recruits and other deviations. No code is shared with assess."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.stats import norm

from support import write_stock
from two_sexes import changed

LAST_YEAR, MEAN_RECRUITS = 2024, 100.0
CATCH_CV, SURVEY_CV = 0.05, 0.2


def logistic(ages, a50, slope):
    return 1 / (1 + np.exp(-slope * (ages - a50)))


@dataclass(frozen=True)
class NoisyStock:
    seed: int = 1
    year_count: int = 30
    oldest: int = 8
    m: float = 0.3
    sigma: float = 0.7
    numbers_sigma: float = 0.0
    catchability_sigma: float = 0.0  # of the steps of a walk
    reading_cv: float = 0.0
    sample_size: int = 40
    sampled_every: int = 1  # years, for the survey and for all ages

    @property
    def years(self):
        return np.arange(LAST_YEAR - self.year_count, LAST_YEAR) + 1

    @property
    def ages(self):
        return np.arange(1, self.oldest + 1)

    @property
    def weight(self):
        return 1000 * (1 - np.exp(-1.5 * self.m * self.ages)) ** 3  # g, and so t per million

    @property
    def maturity(self):
        return logistic(self.ages, 0.4 * self.oldest, 12 / self.oldest)

    @property
    def reading(self):
        """[true age, age read]"""
        if not self.reading_cv:
            return np.eye(self.oldest)
        edges, true = np.r_[-np.inf, self.ages[:-1] + 0.5, np.inf], self.ages[:, None]
        return np.diff(norm.cdf(edges, true, self.reading_cv * true))

    @cached_property
    def truth(self):
        """Numbers and F, each as [year, age]. Fishing rises and falls every 30 years."""
        rng, count = np.random.default_rng([self.seed, 0]), self.year_count
        f = self.m * (0.8 - 0.6 * np.cos(np.arange(count) / 30 * 2 * np.pi))
        f = f[:, None] * logistic(self.ages, 0.35 * self.oldest, 14 / self.oldest)

        def noise(sd, size):
            return rng.lognormal(-(sd**2) / 2, sd, size)

        numbers = np.zeros((count, self.oldest))
        numbers[0] = MEAN_RECRUITS * np.exp(-self.m * (self.ages - 1))
        numbers[0] *= noise(self.sigma, self.oldest)
        numbers[0, -1] /= 1 - np.exp(-self.m)
        for t in range(1, count):
            left = numbers[t - 1] * np.exp(-self.m - f[t - 1])
            older = np.r_[left[:-2], left[-2] + left[-1]] * noise(self.numbers_sigma, len(left) - 1)
            numbers[t] = np.r_[MEAN_RECRUITS * noise(self.sigma, 1), older]
        return numbers, f

    @property
    def spawning_biomass(self):
        return self.truth[0] @ (self.weight * self.maturity) / 2

    @cached_property
    def tables(self):
        rng, (numbers, f) = np.random.default_rng([self.seed, 1]), self.truth
        caught = numbers * f / (self.m + f) * (1 - np.exp(-self.m - f))
        seen = numbers * logistic(self.ages, 0.25 * self.oldest, 16 / self.oldest)
        q = np.exp(np.r_[0, rng.normal(0, self.catchability_sigma, len(f) - 1).cumsum()])
        sampled = np.flatnonzero((LAST_YEAR - self.years) % self.sampled_every == 0)

        def observed(values, cv):
            return values * rng.lognormal(0, np.sqrt(np.log1p(cv**2)), len(values))

        def aged(fish):
            shares = fish @ self.reading / fish.sum(axis=1, keepdims=True)
            size = self.sample_size
            rows = [(self.years[t], size, *rng.multinomial(size, shares[t])) for t in sampled]
            return [("year", "sample_size", *self.ages), *rows]

        catch = observed(caught @ self.weight, CATCH_CV)
        survey = observed(q * (seen @ self.weight), SURVEY_CV)
        return {
            "catch": [
                ("year", "catch", "cv"),
                *((y, c, CATCH_CV) for y, c in zip(self.years, catch, strict=True)),
            ],
            "survey": [
                ("year", "biomass", "cv"),
                *((self.years[t], survey[t], SURVEY_CV) for t in sampled),
            ],
            "fishery_ages": aged(caught),
            "survey_ages": aged(seen),
            "life": [
                ("age", "weight", "maturity"),
                *zip(self.ages, self.weight, self.maturity, strict=True),
            ],
            "reading": [
                ("true_age", *self.ages),
                *((a, *row) for a, row in zip(self.ages, self.reading, strict=True)),
            ],
        }

    def estimator(self, changes=None):
        """The model that it was simulated from."""
        own = {
            "method": "age_structured",
            "ages": [1, self.oldest],
            "natural_mortality": self.m,
            "weight_at_age": "life.csv",
            "maturity": "life.csv",
            "recruitment": {"integrate": True},
            "initial_ages": {"form": "shared_mean"},
            "fishery": {
                "catch_cv": "catch.csv",
                "f_penalty": 0,
                "ages": {"data": "fishery_ages.csv"},
            },
            "surveys": {
                "survey": {
                    "data": "survey.csv",
                    "month": 1,
                    "errors": "exact_lognormal",
                    "ages": {"data": "survey_ages.csv"},
                }
            },
        }
        own |= {"numbers": {"integrate": True}} if self.numbers_sigma else {}
        own |= {"ageing_error": "reading.csv"} if self.reading_cv else {}
        return changed(own, changes or {})

    def write(self, changes=None, tables=None, folder=".", **config):
        config = {"assessment_year": LAST_YEAR, "catch": "catch.csv"} | config
        every = self.tables | (tables or {})
        return write_stock(every, folder, estimator=self.estimator(changes), **config)


PENALIZED = {"recruitment": {"sigma": {"estimate": True}, "fixed_years": 0, "sum_to_zero": False}}
EXPECTED = {"information": "expected"}
