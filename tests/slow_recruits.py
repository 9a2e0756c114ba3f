"""The slow general model's recruitment, first year and passage through the years."""

import math

import numpy as np

from slow_recent import Recent, aged, block
from two_sexes import AGES, YEARS

SHAPE = (2, len(YEARS), len(AGES))  # of every schedule


def named(quantity, *parts):
    parts = [str(part) for part in parts if part]
    return f"{quantity}[{','.join(parts)}]" if parts else quantity


def joined(*parts):
    return "_".join(str(part) for part in parts if part)


def as_year(stated):
    return stated if isinstance(stated, int) else YEARS[-1] - int(stated.partition("-")[2] or 0)


def prior_term(x, prior):
    median = prior.get("median") or prior["mean"] * math.exp(-(prior["cv"] ** 2) / 2)
    return math.log(x / median) ** 2 / (2 * prior["cv"] ** 2)


def covers(penalty, year):
    first, last = map(as_year, penalty.get("years", (0, "Y")))
    return first <= year <= last


def survivors(z):
    """[sex, age] past the first, of one recruit."""
    alive = np.exp(-z[:, :-1].cumsum(axis=1))
    alive[:, -1] /= 1 - np.exp(-z[:, -1])
    return alive


class SlowRecruits:
    """A part of `SlowGeneral`, whose schedules it reads."""

    def ramp(self, year):
        """b, or None without a ramp."""
        if ramp := self.rule.get("bias_ramp"):
            return np.interp(year, list(map(as_year, ramp)), [0, 1, 1, 0])
        return None

    def lognormal(self, part, deviations, sigma, is_corrected, weight=1):
        """Each deviation comes with its year, or with None where no ramp applies."""
        for year, deviation in deviations:
            b = self.ramp(year) if year else None
            squared = (deviation + (is_corrected if b is None else b) * sigma**2 / 2) ** 2
            term = squared / (2 * sigma**2) + (1 if b is None else b) * math.log(sigma)
            self.add(part, self.rule.get("weight", 1) * weight * term)

    def corrected(self, year, log, sigma=None):
        """ln R + b σ²/2, which is μ plus that year's deviation."""
        own = (p for p in self.rule.get("penalties", []) if covers(p, year))
        sigma = sigma or next(own, {}).get("sigma", self.value["recruitment_sigma"])
        return log + (self.ramp(year) or 0) * sigma**2 / 2

    def earlier_z(self):
        """[sex, age], before the first year."""
        z = self.m[:, 0].copy()
        for fleet, own in self.config["fisheries"].items():
            f = self.value.get(named("initial_fishing_mortality", fleet), 0)
            if times := block(own.get("initial_f"), "value").get("times_mean"):
                f = times * np.exp(np.log(self.f[fleet][self.f[fleet] > 0]).mean())
            z += f * self.selectivity[fleet][:, 0]
        return z

    def first_year(self, setting):
        """[sex, age] past the first. It also finds μ."""
        sigma = setting.get("sigma", self.value["recruitment_sigma"])
        form, sources = setting.get("form", "own_mean"), ["", "male"][: 1 + ("by_sex" in setting)]
        centered = [self.corrected(year, log) for year, log in self.log_recruits.items()]
        self.mu = math.log(self.value.get("median_recruitment", math.exp(np.mean(centered))))
        if form == "run_in":
            return self.run_in()
        if form == "equilibrium":
            logs = np.log(self.value["median_initial_recruitment"])
        else:
            logs = np.log(
                [
                    [self.value[named("initial_recruitment", s, a)] for a in AGES[1:]]
                    for s in sources
                ]
            )
            born = [(YEARS[0] - 1 - a, log) for (_, a), log in np.ndenumerate(logs)]
            if form == "shared_mean":
                self.mu = np.mean(centered + [self.corrected(*each, sigma) for each in born])
                deviations = [(year, log - self.mu) for year, log in born]
            else:
                deviations = [(None, log - logs.mean()) for _, log in born]
            self.lognormal("initial_ages", deviations, sigma, form != "flat")
            if sd := setting.get("sex_difference_sd"):
                self.add("initial_ages", sum((logs[1] - logs[0]) ** 2) / (2 * sd**2))
        numbers = np.exp(logs) / 2 * np.ones((2, len(AGES) - 1))
        return numbers if form == "flat" else numbers * survivors(self.earlier_z())

    def run_in(self):
        level, z = self.value.get("unfished_recruitment", math.exp(self.mu)), self.earlier_z()
        numbers = np.column_stack([[0, 0], level / 2 * survivors(self.m[:, 0])])
        for year in range(min(self.log_recruits), YEARS[0]):
            numbers[:, 0] = math.exp(self.log_recruits[year]) / 2
            females = (numbers * np.exp(-z * (self.config["spawning_month"] - 1) / 12))[0]
            self.run_in_spawners[year] = females @ (self.maturity[0] * self.spawning_weight[0])
            numbers = aged(numbers, z, 0)
        return numbers[:, 1:]

    def project(self):
        setting = block(self.config.get("initial_ages", {}), "form")
        run_in = setting.get("years", len(AGES) - 1) * (setting.get("form") == "run_in")
        estimated = range(YEARS[0] - run_in, YEARS[-1] + 1 - self.rule.get("fixed_years", 0))
        self.log_recruits = {y: math.log(self.value[named("recruitment", y)]) for y in estimated}
        numbers, self.run_in_spawners = np.zeros(SHAPE), {}
        numbers[:, 0, 1:] = self.first_year(setting)
        log_mean = (
            self.mu + ("bias_ramp" not in self.rule) * self.value["recruitment_sigma"] ** 2 / 2
        )
        for t, year in enumerate(YEARS):
            numbers[:, t, 0] = math.exp(self.log_recruits.get(year, log_mean)) / 2
            if t:
                numbers[:, t] += aged(numbers[:, t - 1], self.z[:, t - 1], 0)
        return numbers

    def alive(self, t, month):
        numbers, z = self.numbers[:, t], self.z[:, t]
        return numbers * (np.exp(-z * (month - 1) / 12) if month else (1 - np.exp(-z)) / z)

    def spawn(self, t):
        females = self.alive(t, self.config["spawning_month"])[0]
        return females @ (self.maturity[t] * self.spawning_weight[t])

    def unfished_spawners(self):
        return self.value["unfished_recruitment"] * Recent(self, "msy").spawners_per_recruit(0)

    def expected_recruits(self, spawners):
        h, r0 = self.value["steepness"], self.value["unfished_recruitment"]
        b0 = self.unfished_spawners()
        if block(self.rule["curve"], "form")["form"] == "ricker":
            return r0 * spawners / b0 * (5 * h) ** (1.25 * (1 - spawners / b0))
        return 0.8 * h * r0 * spawners / (0.2 * b0 * (1 - h) + (h - 0.2) * spawners)

    def parents(self):
        """By the year of their recruits."""
        spawners = self.run_in_spawners | dict(zip(YEARS, self.spawners, strict=True))
        before = self.unfished_spawners() if self.run_in_spawners else self.spawners[0]
        return {year: spawners.get(year - AGES[0], before) for year in self.log_recruits}

    def penalize_recruits(self):
        centers = {"mean": dict.fromkeys(self.log_recruits, self.mu)}
        if "curve" in self.rule:
            curve, parents = block(self.rule["curve"], "form"), self.parents()
            expected = np.log(self.expected_recruits(np.array(list(parents.values()))))
            centers["curve"] = dict(zip(parents, expected, strict=True))
            if prior := block(curve.get("steepness", {}), "value").get("prior"):
                self.add("prior_steepness", prior_term(self.value["steepness"], prior))
            if sd := curve.get("sd_from_mean"):
                gap = math.log(self.value["unfished_recruitment"]) - self.mu
                self.add("stock_recruit", gap**2 / (2 * sd**2))
        for own in self.rule.get("penalties", [{"about": list(centers)[-1]}]):
            self.lognormal(
                "stock_recruit" if own["about"] == "curve" else "recruitment_deviations",
                [
                    (year, log - centers[own["about"]][year])
                    for year, log in self.log_recruits.items()
                    if covers(own, year)
                ],
                own.get("sigma", self.value["recruitment_sigma"]),
                own.get("bias_correction", self.rule.get("bias_correction", True)),
                own.get("weight", 1),
            )
