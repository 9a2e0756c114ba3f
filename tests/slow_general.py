"""The general model of docs/general-model.md, worked one year and one fish group at a time.

It shares no code with assess. `value` has each parameter on its natural scale, by name.
"""

import math

import numpy as np
from scipy.special import gammaln

from slow_recent import block
from slow_recruits import SHAPE, SlowRecruits, as_year, joined, named, prior_term
from two_sexes import AGES, SEXES, TABLES, YEARS, usual_tables


def roughness(logs, setting):
    falls = -np.diff(logs[setting.get("decline_from_age", 0) <= AGES])
    bends = sum(np.diff(logs, 2) ** 2) / setting.get("curvature_sd", math.inf) ** 2
    return (bends + sum(falls[falls > 0] ** 2) / setting.get("decline_sd", math.inf) ** 2) / 2


def scale(curve, scaled_to, form):
    if scaled_to is None:
        return curve.max() if form == "by_age" else 1
    if scaled_to in ("peak", "mean"):
        return curve.max() if scaled_to == "peak" else curve.mean()
    first, last = np.broadcast_to(scaled_to, 2)
    return curve[(first <= AGES) & (last >= AGES)].mean()


def natural_values(model, values):
    return {p.name: p.natural(x) for p, x in zip(model.parameters, values, strict=True)}


class SlowGeneral(SlowRecruits):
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
            if (walk := setting.get("random_walk")) and year > years[0]:
                sd, is_added = block(walk, "sd")["sd"], "scale" in block(walk, "sd")
                before, moved = max(walked), effect("walk", source, year)
                walked[year] = moved if is_added else math.log(moved)
                x[t] = x[t] + walked[year] if is_added else x[t] * math.exp(walked[year])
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
            curves = [self.of_sex(fleet, i and s, setting[s], setting) for i, s in enumerate(SEXES)]
        else:
            curves = self.of_sex(fleet, "", setting, setting)
        curves = np.array(np.broadcast_to(curves, SHAPE))
        curves[1] *= self.value.get(named("selectivity_male_multiplier", fleet), 1)
        return curves

    def of_sex(self, fleet, sex, setting, of_fleet):
        setting, curves = block(setting, "form"), np.zeros(SHAPE[1:])
        for start, own in setting.get("blocks", {0: setting}).items():
            source = joined(fleet, start, sex)
            self.curves[source] = self.curve(fleet, source, block(own, "form"), of_fleet)
            curves[start <= YEARS] = self.curves[source][start <= YEARS]
        return curves

    def curve(self, fleet, source, setting, of_fleet):
        """[year, age]"""
        part, form = f"{fleet}_selectivity", setting.get("form", "logistic")
        oldest = of_fleet.get("constant_from_age", AGES[-1])
        walk, ages = block(setting.get("random_walk", {}), "sd"), np.minimum(AGES, oldest)
        changes = walk.get("changes_in", YEARS[1:]) if walk else []
        changes = [year for year in changes if year <= as_year(walk.get("until", "Y"))]
        first = {
            key: self.parameter(f"selectivity_{key}", source, setting.get(key, {}), part)
            for key in {"logistic": ("a50", "slope"), "power": ("exponent",)}.get(form, ())
        }
        curves = []
        for t, year in enumerate(YEARS):
            since = max((each for each in changes if each <= year), default=None)
            x = {
                key: own[t] * self.value.get(named(f"selectivity_{key}_walk", source, since), 1)
                for key, own in first.items()
            }
            if form == "logistic":
                curve = 1 / (1 + np.exp(-x["slope"] * (ages - x["a50"])))
            elif form == "power":
                curve = (ages - AGES[0] + 1.0) ** -x["exponent"]
            else:
                curve = np.array([self.coefficient(source, since, age, oldest) for age in ages])
                if "curvature_sd" in setting and (t == 0 or year in changes):
                    self.add(part, roughness(np.log(curve), setting))
            curves.append(curve / scale(curve, of_fleet.get("scaled_to"), form))
            if year in changes:
                sds = walk["sd"] if isinstance(walk["sd"], dict) else {0: walk["sd"]}
                sd = [each for start, each in sds.items() if start <= year][-1]
                self.add(part, sum(np.log(curves[-1] / curves[-2]) ** 2) / (2 * sd**2))
        return np.array(curves)

    def coefficient(self, source, since, age, oldest):
        if age == oldest:
            return 1
        moved = self.value[f"selectivity_coefficient_walk[{source},{since}.{age}]"] if since else 1
        return self.value[named("selectivity_coefficient", source, age)] * moved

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
                error += own.get("bias_correction", 0) * row["cv"] ** 2 / 2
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
                nll = size * np.sum(p * np.log(p / fitted_p))
                if theta := self.value.get(named("composition_theta", f"{fleet}_{kind}")):
                    x, alpha = size * seen / seen.sum(), theta * size * fitted_p / fitted_p.sum()
                    nll = gammaln(size + theta * size) - gammaln(theta * size) - gammaln(size + 1)
                    nll -= np.sum(gammaln(x + alpha) - gammaln(alpha) - gammaln(x + 1))
                self.add(f"{fleet}_{kind}", nll)
        if "likelihood" in setting and "theta" not in setting:
            name = named("composition_theta", f"{fleet}_{kind}")
            self.add(f"prior_{name}", prior_term(self.value[name], {"median": 1, "cv": 2}))

    def largest_f(self, fleet):
        return self.f[fleet] * self.selectivity[fleet].max(axis=(0, 2))
