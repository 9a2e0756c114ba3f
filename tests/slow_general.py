"""The general model of docs/general-model.md, worked one year and one fish group at a time.

It shares no code with assess. `value` has each parameter on its natural scale, by name.
"""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from two_sexes import AGES, SEXES, TABLES, YEARS, usual_tables

SHAPE = (2, len(YEARS), len(AGES))  # of every schedule


def block(setting, shorthand):
    return setting if isinstance(setting, dict) else {shorthand: setting}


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


def natural_values(model, values):
    return {p.name: p.natural(x) for p, x in zip(model.parameters, values, strict=True)}


class SlowGeneral:
    def __init__(self, config, value, tables=None):
        self.config, self.value, self.nll = config, value, {}
        self.tables = usual_tables() | TABLES | (tables or {})
        self.by_year = {}  # each parameter that can vary, by quantity and source
        self.rule = config["recruitment"]
        self.fleets = config["fisheries"] | config["surveys"]
        self.weight = self.schedule(config["weight_at_age"])
        self.spawning_weight = self.schedule(config.get("spawning_weight_at_age"), self.weight)[0]
        self.maturity = self.mature()
        self.m = self.mortality()
        self.curves, self.selectivity = {}, {}
        for fleet, own in self.fleets.items():
            self.selectivity[fleet] = self.selected(fleet, own.get("selectivity", "logistic"))
        self.f = {
            fleet: np.array([value.get(named("fishing_mortality", fleet, y), 0) for y in YEARS])
            for fleet in config["fisheries"]
        }
        self.z = self.m + sum(f[:, None] * self.selectivity[name] for name, f in self.f.items())
        self.numbers = self.project()
        self.spawners = np.array([self.spawn(t) for t in range(len(YEARS))])
        self.penalize_recruits()
        self.observe()

    def add(self, source, term):
        self.nll[source] = self.nll.get(source, 0) + term

    def table(self, setting):
        header, *rows = self.tables[block(setting, "data")["data"].removesuffix(".csv")]
        return [dict(zip(header, row, strict=True)) for row in rows]

    def schedule(self, file, otherwise=None):
        if file is None:
            return otherwise
        values = np.full(SHAPE, np.nan)
        for row in self.table(file):
            sex = SEXES.index(row["sex"]) if "sex" in row else slice(None)
            year = row["year"] - YEARS[0] if "year" in row else slice(None)
            values[sex, year] = [row[age] for age in AGES]
        return values

    def mature(self):
        setting = self.config["maturity"]
        if isinstance(setting, str):
            return self.schedule(setting)[0]
        return np.tile(
            1 / (1 + np.exp(-setting["slope"] * (AGES - setting["a50"]))), (len(YEARS), 1)
        )

    def parameter(self, quantity, source, setting, part, years=YEARS):
        """[year]. `years` are those in which it is fitted, and `part` takes its penalties."""
        setting, years = block(setting, "value"), list(years)

        def effect(kind, *parts):
            return self.value[named(f"{quantity}_{kind}", *parts)]

        if other := setting.get("same_as"):
            other = source.removesuffix("male").rstrip("_") if other == "female" else other
            ratio = effect("ratio", source) if "times" in setting else 1
            x = self.by_year[quantity, other] * ratio + setting.get("plus", 0)
        else:
            x = np.full(len(YEARS), self.value[named(quantity, source)])
        if "prior" in setting:
            self.add(f"prior_{named(quantity, source)}", prior_term(x[0], setting["prior"]))
        walked = {years[0]: 0.0}
        for year in years:
            t = year - YEARS[0]
            if starts := [start for start in setting.get("changes_in", []) if start <= year]:
                x[t] *= effect("change", joined(source, starts[-1]))
            if covariates := setting.get("covariates"):
                (row,) = (row for row in self.table(covariates) if row["year"] == year)
                name = covariates["names"]
                x[t] *= math.exp(effect("effect", joined(source, name)) * row[name])
            if sd := setting.get("deviations"):
                x[t] *= effect("deviation", source, year)
                self.add(part, math.log(effect("deviation", source, year)) ** 2 / (2 * sd**2))
            if (sd := setting.get("random_walk")) and year > years[0]:
                before, walked[year] = max(walked), math.log(effect("walk", source, year))
                x[t] *= math.exp(walked[year])
                self.add(part, (walked[year] - walked[before]) ** 2 / (2 * sd**2 * (year - before)))
            if "yearly_prior" in setting:
                self.add(
                    f"prior_{named(quantity, source)}", prior_term(x[t], setting["yearly_prior"])
                )
        self.by_year[quantity, source] = x
        return x

    def mortality(self):
        setting, part = self.config["natural_mortality"], "natural_mortality_deviations"
        if "table" in setting:
            times = self.parameter("natural_mortality_multiplier", "", setting["multiplier"], part)
            return self.schedule(setting["table"]) * times[:, None]
        m = np.zeros(SHAPE)
        for i, sex in enumerate(SEXES):
            own = block(setting[sex], "value")
            for age, each in own.get("from_age", {0: own}).items():
                source = joined(age and f"age_{age}", i and "male")
                m[i][:, age <= AGES] = self.parameter("natural_mortality", source, each, part)[
                    :, None
                ]
        return m

    def selected(self, fleet, setting):
        setting = block(setting, "form")
        if other := setting.get("same_as"):
            curves = self.selectivity[other] if other in self.fleets else self.curves[other]
        elif "female" in setting:
            curves = [self.of_sex(fleet, i and sex, setting[sex]) for i, sex in enumerate(SEXES)]
        else:
            curves = self.of_sex(fleet, "", setting)
        curves = np.array(np.broadcast_to(curves, SHAPE))
        curves[1] *= self.value.get(named("selectivity_male_multiplier", fleet), 1)
        return curves

    def of_sex(self, fleet, sex, setting):
        setting, curves = block(setting, "form"), np.zeros(SHAPE[1:])
        for start, own in setting.get("blocks", {0: setting}).items():
            source, own = joined(fleet, start, sex), block(own, "form")
            a50, slope = (
                self.parameter(
                    f"selectivity_{key}", source, own.get(key, {}), f"{fleet}_selectivity"
                )
                for key in ("a50", "slope")
            )
            self.curves[source] = 1 / (1 + np.exp(-slope[:, None] * (AGES - a50[:, None])))
            curves[start <= YEARS] = self.curves[source][start <= YEARS]
        return curves

    def lognormal(self, part, deviations, sigma, is_corrected, weight=1):
        for deviation in np.ravel(deviations):
            squared = (deviation + is_corrected * sigma**2 / 2) ** 2
            self.add(
                part,
                self.rule.get("weight", 1) * weight * (squared / (2 * sigma**2) + math.log(sigma)),
            )

    def first_year(self):
        """[sex, age] past the first. It also finds μ."""
        setting, sigma = (
            block(self.config.get("initial_ages", {}), "form"),
            self.value["recruitment_sigma"],
        )
        form, sources = setting.get("form", "own_mean"), ["", "male"][: 1 + ("by_sex" in setting)]
        self.mu = np.mean(list(self.log_recruits.values()))
        if form == "equilibrium":
            logs = np.log(self.value["median_initial_recruitment"])
        else:
            logs = np.log(
                [
                    [self.value[named("initial_recruitment", s, a)] for a in AGES[1:]]
                    for s in sources
                ]
            )
            if form == "shared_mean":
                self.mu = np.mean([*self.log_recruits.values(), *logs.flat])
            center = self.mu if form == "shared_mean" else logs.mean()
            self.lognormal("initial_ages", logs - center, sigma, form != "flat")
            if sd := setting.get("sex_difference_sd"):
                self.add("initial_ages", sum((logs[1] - logs[0]) ** 2) / (2 * sd**2))
        numbers = np.exp(logs) / 2 * np.ones((2, len(AGES) - 1))
        if form != "flat":
            numbers *= np.exp(-self.m[:, 0, :-1].cumsum(axis=1))
            numbers[:, -1] /= 1 - np.exp(-self.m[:, 0, -1])
        return numbers

    def project(self):
        estimated = YEARS[: len(YEARS) - self.rule.get("fixed_years", 0)]
        self.log_recruits = {y: math.log(self.value[named("recruitment", y)]) for y in estimated}
        numbers = np.zeros(SHAPE)
        numbers[:, 0, 1:] = self.first_year()
        for t, year in enumerate(YEARS):
            log_mean = self.mu + self.value["recruitment_sigma"] ** 2 / 2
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

    def expected_recruits(self, spawners):
        h, r0 = self.value["steepness"], self.value["unfished_recruitment"]
        b0 = r0 * Recent(self, "msy").spawners_per_recruit(0)
        if block(self.rule["curve"], "form")["form"] == "ricker":
            return r0 * spawners / b0 * (5 * h) ** (1.25 * (1 - spawners / b0))
        return 0.8 * h * r0 * spawners / (0.2 * b0 * (1 - h) + (h - 0.2) * spawners)

    def penalize_recruits(self):
        if "curve" in self.rule:
            expected = np.log(self.expected_recruits(np.append(self.spawners[0], self.spawners)))
            steepness = block(self.rule["curve"], "form").get("steepness", {})
            if prior := block(steepness, "value").get("prior"):
                self.add("prior_steepness", prior_term(self.value["steepness"], prior))
        for own in self.rule.get("penalties", [{"about": "curve"}]):
            first, last = map(as_year, own.get("years", (0, "Y")))
            is_of_curve = own["about"] == "curve"
            deviations = [
                log - (expected[year - YEARS[0]] if is_of_curve else self.mu)
                for year, log in self.log_recruits.items()
                if first <= year <= last
            ]
            part = "stock_recruit" if is_of_curve else "recruitment_deviations"
            sigma = own.get("sigma", self.value["recruitment_sigma"])
            self.lognormal(
                part,
                deviations,
                sigma,
                self.rule.get("bias_correction", True),
                own.get("weight", 1),
            )

    def weight_of(self, fleet):
        return self.schedule(self.fleets[fleet].get("weight_at_age"), self.weight)

    def taken(self, fleet, month=None):
        """[year]: Σ s N w"""
        by_fish = self.selectivity[fleet] * self.weight_of(fleet)
        return np.array([(self.alive(t, month) * by_fish[:, t]).sum() for t in range(len(YEARS))])

    def observe(self):
        for fleet, own in self.config["fisheries"].items():
            f, rows = self.f[fleet], [r for r in self.table("catch") if r["gear"] in own["gears"]]
            catch = np.array([sum(r["catch"] for r in rows if r["year"] == y) for y in YEARS])
            fished = catch > 0
            errors = np.log(catch[fished] / (f * self.taken(fleet))[fished])
            self.add(f"{fleet}_catch", 200 * sum(errors**2))
            self.add(f"{fleet}_f_deviations", 0.1 * fished.sum() * np.var(np.log(f[fished])))
            if level := own.get("f_level"):
                self.add(
                    f"{fleet}_f_level", level["weight"] * sum((f[fished] - level["center"]) ** 2)
                )
        for fleet, own in self.config["surveys"].items():
            rows, part = self.table(own), f"{fleet}_catchability_deviations"
            q = self.parameter(
                "catchability", fleet, own["catchability"], part, [r["year"] for r in rows]
            )
            predicted = q * self.taken(fleet, own["month"])
            for row in rows:
                error = math.log(row["biomass"] / predicted[row["year"] - YEARS[0]])
                self.add(fleet, error**2 / (2 * row["cv"] ** 2))
        for fleet, own in self.fleets.items():
            for kind in ("age", "length"):
                if f"{kind}s" in own:
                    self.compose(fleet, kind, own[f"{kind}s"])

    def binned(self, fleet, kind, setting, year, count):
        """[sex, bin], for a table with `count` bins."""
        t, month = year - YEARS[0], setting.get("month", self.fleets[fleet].get("month"))
        fish = self.alive(t, month) * self.selectivity[fleet][:, t]
        if kind == "length":
            matrix = np.array([row[2:] for row in self.tables["to_length"][1:]])
            return np.einsum("sa,sab->sb", fish, matrix.reshape(2, len(AGES), -1))
        return np.column_stack([fish[:, : count - 1], fish[:, count - 1 :].sum(axis=1)])

    def compose(self, fleet, kind, setting):
        rows, c = self.table(setting), self.config.get("multinomial_constant", 1e-13)
        for year in dict.fromkeys(row["year"] for row in rows):
            own = [row for row in rows if row["year"] == year]
            counts = np.array([list(row.values())[3:] for row in own])
            fitted = self.binned(fleet, kind, setting, year, counts.shape[1])
            if len(own) == 1 or setting.get("sexes") == "together":
                samples = [(counts.sum(axis=0), fitted.sum(axis=0))]
            elif setting.get("sexes") == "apart":
                samples = zip(counts, fitted, strict=True)
            else:
                samples = [(counts, fitted)]
            for row, (seen, expected) in zip(own, samples, strict=False):
                p, fitted_p = seen / seen.sum() + c, expected / expected.sum() + c
                size = setting.get("weight", 1) * row["sample_size"]
                self.add(f"{fleet}_{kind}", size * np.sum(p * np.log(p / fitted_p)))

    def largest_f(self, fleet):
        return self.f[fleet] * self.selectivity[fleet].max(axis=(0, 2))


def aged(numbers, z, recruits):
    """[sex, age], a year on."""
    alive = numbers * np.exp(-z)
    return np.column_stack([[recruits / 2] * 2, alive[:, :-2], alive[:, -2:].sum(axis=1)])


class Recent:
    """The schedules [sex, age] of `msy` or of `projection`, and what follows from them."""

    def __init__(self, model, purpose):
        config, self.model = model.config, model
        windows = config.get(purpose, {})
        usual = 1 if purpose == "msy" else config.get("recent_years", 5)

        def mean(name, by_year):
            fallback = windows.get("weight", usual) if name == "spawning_weight" else usual
            window = block(windows.get(name, fallback), "years")
            end = len(YEARS) - (not window.get("with_last_year", True))
            own = by_year[..., end - window["years"] : end, :]
            is_geometric = window.get("mean") == "geometric"
            return np.exp(np.log(own).mean(axis=-2)) if is_geometric else own.mean(axis=-2)

        self.m, self.weight = mean("natural_mortality", model.m), mean("weight", model.weight)
        self.eggs = mean("maturity", model.maturity) * mean(
            "spawning_weight", model.spawning_weight
        )
        f = {n: mean("fishery_shares", model.largest_f(n)[:, None])[0] for n in model.f}
        self.selectivity = self.yield_weight = 0
        for name in f:
            curves = model.selectivity[name] / model.selectivity[name].max(axis=(0, 2))[:, None]
            own = mean("selectivity", curves)
            own *= f[name] / sum(f.values()) / own.max()
            self.selectivity = self.selectivity + own
            self.yield_weight = self.yield_weight + own * mean(
                "fishery_weight", model.weight_of(name)
            )

    def z(self, f):
        return self.m + f * self.selectivity

    def spawners(self, numbers, f):
        time = (self.model.config["spawning_month"] - 1) / 12
        return (numbers * np.exp(-self.z(f) * time))[0] @ self.eggs

    def catch(self, numbers, f):
        return f * (numbers * self.yield_weight * (1 - np.exp(-self.z(f))) / self.z(f)).sum()

    def f_for(self, numbers, catch):
        return brentq(lambda f: self.catch(numbers, f) - catch, 0, 10, xtol=1e-14)

    def fishable(self, numbers):
        age = self.model.config.get("msy", {}).get("fishable_from_age")
        return (numbers * (self.weight * (age <= AGES) if age else self.yield_weight)).sum()

    def per_recruit(self, f, plus_group=True):
        numbers = np.full((2, len(AGES)), 0.5)
        for a in range(1, len(AGES)):
            numbers[:, a] = numbers[:, a - 1] * np.exp(-self.z(f)[:, a - 1])
        numbers[:, -1] /= 1 - plus_group * np.exp(-self.z(f)[:, -1])
        return numbers

    def spawners_per_recruit(self, f):
        return self.spawners(self.per_recruit(f), f)

    def recruits(self, f):
        """Those that replace themselves, by a search on the curve itself."""

        def surplus(recruits):
            return (
                self.model.expected_recruits(recruits * self.spawners_per_recruit(f)) / recruits - 1
            )

        return brentq(surplus, 1e-6, 1e6, xtol=1e-12) if surplus(1e-6) > 0 else 0

    def at_msy(self, plus_group=True):
        def lost(f):
            return -self.recruits(f) * self.catch(self.per_recruit(f), f)

        f = minimize_scalar(lost, bounds=(0.02, 0.6), options={"xatol": 1e-8}).x
        return {
            "f_msy": f,
            "msy": -lost(f),
            "b_msy": self.recruits(f) * self.spawners_per_recruit(f),
            "b0": self.recruits(0) * self.spawners_per_recruit(0),
            "msy_exploitation_rate": -lost(f)
            / self.recruits(f)
            / self.fishable(self.per_recruit(f, plus_group)),
        }
