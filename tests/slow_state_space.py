"""The joint density of docs/state-space.md for a noisy stock, from whole covariance matrices.

It shares no code with assess. `value` has each parameter on its natural scale, by name.
"""

import math

import numpy as np
from scipy import linalg, special, stats

from noisy_stock import CATCH_CV, SURVEY_CV
from slow_recent import block
from slow_recruits import named


class SlowStateSpace:
    def __init__(self, stock, config, value):
        self.stock, self.config, self.value, self.nll = stock, config, value, {}
        self.years, self.ages, self.log_ratios = stock.years, stock.ages, {}
        fleets = {"fishery": config["fishery"], "survey": config["surveys"]["survey"]}
        self.selectivity = {
            name: self.curves(name, own.get("selectivity", {})) for name, own in fleets.items()
        }
        self.m = self.varying(
            "natural_mortality",
            "",
            config["natural_mortality"],
            "natural_mortality_deviations",
            self.years,
        )
        self.f = self.series("fishing_mortality", self.years)[:, None] * self.selectivity["fishery"]
        self.z = self.m[:, None] + self.f
        self.numbers = self.project()
        self.observe(fleets)

    def add(self, source, term):
        self.nll[source] = self.nll.get(source, 0) + term

    def series(self, quantity, labels, source=""):
        return np.array([self.value[named(quantity, source, each)] for each in labels])

    def normal(self, part, table, name, source, setting, links=(), corrected=False, sigma=None):
        """`table` is [year, other], and `links` has the keys of their correlations."""
        table = np.reshape(table, (len(table), -1))
        sigma = sigma or self.value.get(named(f"{name}_sigma", source))
        sigma = sigma or setting.get("sd", setting.get("sigma"))
        rhos = [self.value.get(named(f"{name}_{key}", source), 0) for key in (*links, "", "")[:2]]
        variance = sigma**2 / math.prod(1 - rho**2 for rho in rhos)
        down, across = (
            linalg.toeplitz(r ** np.arange(n)) for r, n in zip(rhos, table.shape, strict=True)
        )
        mean = np.full(table.shape, -corrected * variance / 2)
        if setting.get("random_walk"):
            steps = np.arange(len(table)) + 1
            down, mean = np.minimum.outer(steps, steps), mean.cumsum(axis=0)
        density = stats.multivariate_normal(mean.ravel(), variance * np.kron(down, across))
        at_best = density.logpdf(mean.ravel())
        constant = -table.size * math.log(2 * math.pi) / 2 if setting.get("integrate") else at_best
        self.add(part, constant - density.logpdf(table.ravel()))

    def varying(self, quantity, source, setting, part, years):
        """[year], of which only `years` are fitted."""
        setting, x = (
            block(setting, "value"),
            dict.fromkeys(self.years, self.value[named(quantity, source)]),
        )
        if own := setting.get("deviations"):
            span = np.arange(years[0], years[-1] + 1) if "correlation" in own else years
            factors = self.series(f"{quantity}_deviation", span, source)
            self.normal(
                part, np.log(factors), f"{quantity}_deviation", source, own, ["correlation"]
            )
            x |= {year: x[year] * each for year, each in zip(span, factors, strict=True)}
        if setting.get("random_walk"):
            factors = self.series(f"{quantity}_walk", years[1:], source)
            sd = self.value[named(f"{quantity}_walk_sigma", source)] * np.sqrt(np.diff(years))
            steps = stats.norm.logpdf(np.diff(np.log(factors), prepend=0), 0, sd)
            self.add(part, -np.sum(steps + math.log(2 * math.pi) / 2))
            x |= {year: x[year] * each for year, each in zip(years[1:], factors, strict=True)}
        return np.array(list(x.values()))

    def moves(self, fleet, setting, names):
        """[year, parameter], of a whole curve. Each name is a quantity and any age."""
        for key, kind, years in (
            ("deviations", "deviation", self.years),
            ("random_walk", "walk", self.years[1:]),
        ):
            if own := setting.get(key):
                labels = [[f"{y}.{age}".rstrip(".") for y in years] for _, age in names]
                rows = (
                    self.series(f"{q}_{kind}", at, fleet)
                    for (q, _), at in zip(names, labels, strict=True)
                )
                table, links = np.log(list(rows)).T, ["year_correlation", "parameter_correlation"]
                own = block(own, "sd") | {"random_walk": kind == "walk"}
                self.normal(f"{fleet}_selectivity", table, "selectivity", fleet, own, links)
                return np.pad(table, ((len(self.years) - len(years), 0), (0, 0)))
        return np.zeros((len(self.years), len(names)))

    def curves(self, fleet, setting):
        if full := setting.get("full_at"):
            free = [age for age in self.ages if age not in full]
            moves = self.moves(fleet, setting, [("selectivity_coefficient", age) for age in free])
            curves = np.ones((len(self.years), len(self.ages)))
            curves[:, np.array(free) - 1] = self.series(
                "selectivity_coefficient", free, fleet
            ) * np.exp(moves)
            return curves
        names = [("selectivity_a50", ""), ("selectivity_slope", "")]
        e, oldest = self.moves(fleet, setting, names), self.ages[-1]
        a50 = self.varying(
            "selectivity_a50", fleet, setting.get("a50", {}), f"{fleet}_selectivity", self.years
        )
        slope = self.value[named("selectivity_slope", fleet)]
        if block(setting.get("deviations", {}), "sd").get("scale") == "logit":
            a50 = oldest * special.expit(special.logit(a50 / oldest) + e[:, 0])
            slope = 1 / (oldest * special.expit(special.logit(1 / slope / oldest) + e[:, 1]))
        else:
            a50, slope = a50 * np.exp(e[:, 0]), slope * np.exp(e[:, 1])
        curves = special.expit(slope[:, None] * (self.ages - a50[:, None]))
        return curves / curves[:, -1:] if "scaled_to" in setting else curves

    def first_year(self):
        setting, of_recruits = (
            block(self.config["initial_ages"], "form"),
            self.config["recruitment"],
        )
        if setting["form"] == "free":
            return self.series("initial_numbers", self.ages[1:])
        born = self.series("initial_recruitment", self.ages[1:])
        center = self.value[
            "median_recruitment"
            if setting["form"] == "shared_mean"
            else "median_initial_recruitment"
        ]
        sigma = self.value.get("initial_ages_sigma", self.value["recruitment_sigma"])
        own = {"integrate": of_recruits["integrate"]} | setting
        self.normal(
            "initial_ages",
            np.log(born / center),
            "initial_ages",
            "",
            own,
            ["correlation"],
            True,
            sigma,
        )
        numbers = born * np.exp(-self.m[0] * (self.ages[1:] - 1))
        numbers[-1] /= 1 - math.exp(-self.m[0])
        return numbers

    def project(self):
        numbers, errors = np.zeros(self.z.shape), []
        numbers[:, 0], numbers[0, 1:] = self.series("recruitment", self.years), self.first_year()
        setting = block(self.config.get("numbers", {}), "sigma")
        for t, year in enumerate(self.years[1:], 1):
            left = numbers[t - 1] * np.exp(-self.z[t - 1])
            numbers[t, 1:] = survivors = np.r_[left[:-2], left[-2] + left[-1]]
            if setting:
                numbers[t, 1:] = self.series("numbers", (f"{year}.{age}" for age in self.ages[1:]))
                errors.append(np.log(numbers[t, 1:] / survivors))
        if setting:
            self.errors, links = np.array(errors), ["year_correlation", "age_correlation"]
            self.normal(
                "process_error",
                self.errors,
                "numbers",
                "",
                setting,
                links,
                setting.get("bias_correction", True),
            )
        own, first = self.config["recruitment"], int(self.config["initial_ages"] == "free")
        part, expected = "recruitment_deviations", self.value.get("median_recruitment")
        if "curve" in own:
            part, expected = "stock_recruit", self.beverton_holt(numbers)
        deviations = np.log(numbers[:, 0] / expected)[first:]
        self.normal(
            part,
            deviations,
            "recruitment",
            "",
            own,
            ["correlation"],
            own.get("bias_correction", True),
        )
        return numbers

    def beverton_holt(self, numbers):
        per_fish, h = self.stock.weight * self.stock.maturity / 2, self.value["steepness"]
        alive = np.exp(-self.m[-1] * (self.ages - 1))
        alive[-1] /= 1 - math.exp(-self.m[-1])
        r0, s = (
            self.value["unfished_recruitment"],
            (numbers @ per_fish)[np.r_[0, : len(numbers) - 1]],
        )
        return 4 * h * r0 * s / (r0 * (alive @ per_fish) * (1 - h) + s * (5 * h - 1))

    def lognormal(self, source, observed, predicted, cv, is_corrected):
        w = math.log1p(cv**2)
        errors = np.log(observed / predicted) + is_corrected * w / 2
        self.add(source, np.sum(errors**2 / (2 * w) + math.log(w) / 2))

    def observe(self, fleets):
        tables = {name: np.array(rows[1:]) for name, rows in self.stock.tables.items()}
        fish = {
            "fishery": self.numbers * self.f / self.z * (1 - np.exp(-self.z)),
            "survey": self.numbers * self.selectivity["survey"],
        }
        setting = block(fleets["fishery"]["catch_cv"], "data")
        catch, is_corrected = (
            fish["fishery"] @ self.stock.weight,
            setting.get("bias_correction", False),
        )
        self.lognormal(
            "catch", tables["catch"][:, 1], catch, setting.get("value", CATCH_CV), is_corrected
        )
        self.add("f_deviations", 0)
        if own := fleets["fishery"].get("f_deviations"):
            f = (
                self.series("fishing_mortality", self.years)
                / self.value["median_fishing_mortality"]
            )
            own = {"random_walk": "correlation" not in own} | own
            self.normal("f_deviations", np.log(f), "fishing_mortality", "", own, ["correlation"])
        years = tables["survey"][:, 0].astype(int)
        q = self.varying(
            "catchability",
            "survey",
            fleets["survey"].get("catchability", 1),
            "survey_catchability_deviations",
            years,
        )
        predicted = (q * (fish["survey"] @ self.stock.weight))[years - self.years[0]]
        self.lognormal("survey", tables["survey"][:, 1], predicted, SURVEY_CV, False)
        for fleet in fleets:
            for year, size, *counts in tables[f"{fleet}_ages"]:
                self.compose(
                    f"{fleet}_age",
                    int(year),
                    size,
                    np.array(counts),
                    fish[fleet][int(year) - self.years[0]],
                )

    def compose(self, source, year, size, counts, fish):
        seen = counts > 0
        p, fitted = counts[seen] / counts.sum(), fish[seen] / fish.sum()
        if (tau := self.value.get(named("composition_sigma", source))) is None:
            return self.add(source, size * p @ np.log(p / fitted))
        d, s = np.log(p / p[-1] * fitted[-1] / fitted)[:-1], tau / math.sqrt(size)
        self.log_ratios |= {
            (source, year, age): each / s for age, each in zip(self.ages[seen], d, strict=False)
        }
        return self.add(source, np.sum(d**2 / (2 * s**2) + math.log(s)))


ON, FREE = {"integrate": True}, {"estimate": True}
SURVEY = "surveys.survey"
LOG_RATIOS = {f"{fleet}.ages.likelihood": "logistic_normal" for fleet in ("fishery", SURVEY)}
_BOTH = {"year_correlation": FREE, "parameter_correlation": 0.3}
OPTIONS = {
    "recruits and the first year": {},
    "correlated recruits and ages of their own": {
        "recruitment": ON | {"correlation": FREE, "bias_correction": False},
        "initial_ages": {"form": "own_mean", "sigma": 0.5, "correlation": 0.4},
        "fishery.catch_cv": {"value": 0.1, "bias_correction": True},
    },
    "recruits and F that walk": {
        "fishery.f_deviations": ON,
        "recruitment": ON | {"random_walk": True},
        "initial_ages": {"form": "own_mean", "sigma": {"prior": {"median": 0.6, "cv": 0.3}}},
    },
    "a curve": {
        "recruitment": ON
        | {"curve": {"form": "beverton_holt", "steepness": 0.8}, "correlation": 0.2},
        "initial_ages": "free",
    },
    "correlated numbers and log ratios": LOG_RATIOS
    | {
        "numbers": ON | {"year_correlation": FREE, "age_correlation": -0.2},
        "initial_ages": "free",
    },
    "penalized numbers and selectivity": {
        "numbers": {"sigma": 0.1, "bias_correction": False},
        "fishery.selectivity": {"deviations": 0.05},
    },
    "a catchability that walks, and M with deviations": {
        f"{SURVEY}.catchability": {"value": 1, "random_walk": ON},
        "natural_mortality": {"value": 0.3, "deviations": ON | {"sd": 0.2}},
    },
    "correlated deviations of single parameters": {
        "fishery.f_deviations": ON | {"correlation": 0.9},
        f"{SURVEY}.catchability": {"value": 1, "deviations": ON | {"sd": 0.1, "correlation": 0.7}},
        "fishery.selectivity": {"a50": {"deviations": ON}},
    },
    "whole curves": {
        "fishery.selectivity": {
            "scaled_to": 8,
            "deviations": ON | _BOTH | {"scale": "logit", "sd": 0.1},
        },
        f"{SURVEY}.selectivity": {"form": "by_age", "full_at": [4, 5, 6, 7, 8], "random_walk": ON},
    },
}
