"""The simulated stock with compositions, and its model worked slowly, one fish group at a time."""

import math
from functools import cache

import numpy as np
import yaml
from scipy.interpolate import CubicSpline

from support import ROOT, simulator, write_stock

TRUTH = simulator("age_structured_example")
AGES, YEARS, LENGTHS, WEIGHT = (TRUTH[name] for name in ("AGES", "YEARS", "LENGTHS", "WEIGHT"))
usual_tables = cache(TRUTH["tables"])
# With these a fit is quick.
GIVEN_CURVES = {
    "selectivity": {"a50": 6, "slope": 1.2},
    "survey": {"selectivity": {"a50": 3.5, "slope": 1.5}},
}


def estimator(selectivity="double_logistic", fishery=None, survey=None, **changes):
    """The bundled example's model, without reweighting. A change of None removes a key."""
    text = (ROOT / "configs/age_structured_example.yaml").read_text()
    model = yaml.safe_load(text.replace("../inputs/age_structured_example/", ""))["estimator"]
    model["fishery"] |= {"selectivity": selectivity} | (fishery or {})
    model["surveys"]["survey"] |= survey or {}
    model["surveys"] |= changes.pop("more_surveys", {})
    model["recruitment"] |= changes.pop("recruitment", {})
    model |= {"reweighting": None} | changes
    return {key: value for key, value in model.items() if value is not None}


def stock(tables=None, selectivity="double_logistic", config=None, **changes):
    return write_stock(
        usual_tables() | (tables or {}),
        **{"assessment_year": 2024, "catch": "catch.csv"} | (config or {}),
        estimator=estimator(selectivity, **changes),
    )


def matrix_table(corner, matrix, columns):
    return [(corner, *columns), *((age, *row) for age, row in zip(AGES, matrix, strict=True))]


# Those that the options name, beside the usual tables.
SHARES = dict(zip(YEARS[::2], np.linspace(1, 0.7, 18), strict=True))
TABLES = {
    "samples": [("age", "sampled", "mature"), (3, 20, 1), (6, 30, 14), (9, 25, 23), (40, 5, 4)],
    "shares": [("year", "availability"), *SHARES.items()],
    "exact": matrix_table("true_age", np.eye(len(AGES)), AGES),
    "blurred": matrix_table("true_age", TRUTH["AGEING"], AGES),
    "usual": matrix_table("age", TRUTH["TO_LENGTH"], LENGTHS),
    "slower": matrix_table(
        "age", TRUTH["binned"](0.97 * TRUTH["LENGTH"], np.full(len(AGES), 4), LENGTHS), LENGTHS
    ),
}


def weight_table(grams):
    return [("year", *AGES), *((year, *row) for year, row in zip(YEARS, grams, strict=True))]


def spline(nodes, points, ends="natural"):
    nodes = np.array(nodes)
    return CubicSpline(np.linspace(0, 1, len(nodes)), nodes, bc_type=ends)(
        np.linspace(0, 1, points)
    )


def logistic(x):
    return np.exp(-np.logaddexp(0, -x))


def gamma(peak_age, width, zero_age=AGES[0] - 1):
    x, b = AGES - zero_age, peak_age - zero_age
    p = (math.sqrt(b**2 + 4 * width**2) - b) / 2
    return (x / b) ** (b / p) * np.exp((b - x) / p)


def in_year(setting, year):
    """A value, from a setting that may be by period."""
    if not isinstance(setting, dict):
        return setting
    return setting[max(start for start in setting if start <= year)]


def selectivity_of(results, fleet):
    rows = [row for row in results.details["selectivity"] if row["source"] == fleet]
    return np.reshape([row["selectivity"] for row in rows], (-1, len(AGES)))


class SlowModel:
    """The equations of docs/age-structured.md, at a run's parameters. It shares no code with it."""

    def __init__(self, config, tables, results):
        self.config, self.tables, self.nll = config, usual_tables() | tables, {}
        self.predicted = {}  # each composition's proportions, by source and year
        self.value = {
            row["parameter"]: math.exp(row["estimate"])
            if row["scale"] == "log"
            else row["estimate"]
            for row in results.details["parameters"]
        }
        self.survey = config["surveys"]["survey"]
        self.selectivity = {
            "fishery": self.selectivity_by_year("fishery", config["fishery"]["selectivity"]),
            "survey": self.selectivity_by_year("survey", self.survey.get("selectivity", {})),
        }
        self.weight = self.weights(config, np.tile(WEIGHT, (len(YEARS), 1)))
        self.catch_weight = self.weights(config["fishery"], self.weight)
        self.m = self.value["natural_mortality"]
        self.f = np.array([self.value[f"fishing_mortality[{year}]"] for year in YEARS])
        self.z = self.m + self.f[:, None] * self.selectivity["fishery"]
        self.numbers = self.project(*self.recruits_and_first_year())
        self.maturity = self.fit_maturity()
        self.observe()

    def weights(self, settings, otherwise):
        """[year, age], from a table that `weight_table` made."""
        if "weight_at_age" not in settings:
            return otherwise
        return np.array(self.tables[settings["weight_at_age"][:-4]][1:])[:, 1:]

    def vector(self, quantity):
        return np.array([v for name, v in self.value.items() if name.startswith(f"{quantity}[")])

    def add(self, source, term):
        self.nll[source] = self.nll.get(source, 0) + term

    def recruits_and_first_year(self):
        rule, first = self.config["recruitment"], self.config.get("initial_ages", {})
        form, sigma = first.get("form", "own_mean"), self.value["recruitment_sigma"]
        logs, initial = (
            np.log(self.vector("recruitment")),
            np.log(self.vector("initial_recruitment")),
        )
        if not rule.get("sum_to_zero", True):
            mu = math.log(self.value["median_recruitment"])
        else:
            mu = np.mean([*logs, *initial] if form == "shared_mean" else logs)
        if form == "shared_mean":
            level, of_level = mu, rule
        elif form == "equilibrium" or not rule.get("sum_to_zero", True):
            level, of_level = math.log(self.value["median_initial_recruitment"]), first
        else:
            level, of_level = initial.mean(), first
        for source, deviations, settings in (
            ("recruitment_deviations", logs - mu, rule),
            ("initial_ages", initial - level, of_level),
        ):
            shift = sigma**2 / 2 if settings.get("bias_correction", True) else 0
            for deviation in deviations:
                term = (deviation + shift) ** 2 / (2 * sigma**2) + math.log(sigma)
                self.add(source, rule.get("weight", 1) * term)
        is_shifted = rule.get("bias_correction", True) and not rule.get("sum_to_zero", True)
        log_median = mu - is_shifted * sigma**2 / 2
        recruits = [*np.exp(logs), *[math.exp(log_median + sigma**2 / 2)] * rule["fixed_years"]]
        numbers = []
        for age in AGES[1:]:
            is_bare = age == AGES[-1] and not first.get("plus_group_deviation", True)
            own = min(age, first.get("oldest_deviation", age))
            start = math.exp(level)
            if form != "equilibrium" and not is_bare:
                start = self.value[f"initial_recruitment[{own}]"]
            numbers.append(start * math.exp(-self.m * (age - AGES[0])))
        if first.get("plus_group", True):
            numbers[-1] /= 1 - math.exp(-self.m)
        return recruits, numbers

    def project(self, recruits, first_year):
        numbers = [[recruits[0], *first_year]]
        for t in range(1, len(YEARS)):
            alive = numbers[-1] * np.exp(-self.z[t - 1])
            numbers.append([recruits[t], *alive[:-2], alive[-2] + alive[-1]])
        return np.array(numbers)

    def selectivity_by_year(self, fleet, settings):
        settings = {"form": settings} if isinstance(settings, str) else settings
        ages = np.arange(AGES[0], settings.get("constant_from_age", AGES[-1]) + 1)
        if "blocks" in settings:
            rows = self.in_blocks(fleet, settings["blocks"], ages)
        else:
            rows = self.curve(fleet, fleet, settings, YEARS, ages, settings.get("form") == "gamma")
        if full := settings.get("full_selection"):
            shortfalls = 1 - rows[:, min(full["age"], ages[-1]) - ages[0]]
            self.add(f"{fleet}_selectivity", np.mean(shortfalls**2) / (2 * full["sd"] ** 2))
        if settings.get("form") == "double_logistic" and fleet == "fishery":
            rows = rows / rows[0, len(ages) // 2]  # the scale that F is estimated on
        return np.pad(rows, [(0, 0), (0, len(AGES) - len(ages))], "edge")

    def in_blocks(self, fleet, blocks, ages):
        curves = {}
        for start, own in blocks.items():
            years = [year for year in YEARS if in_year({s: s for s in blocks}, year) == start]
            if "mean_of" not in own:
                is_scaled = own["form"] != "logistic"
                rows = self.curve(fleet, f"{fleet}_{start}", own, years, ages, is_scaled)
                curves |= dict(zip(years, rows, strict=True))
        for year in set(YEARS) - set(curves):
            curves[year] = np.mean([curves[s] for s in in_year(blocks, year)["mean_of"]], axis=0)
        return np.array([curves[year] for year in YEARS])

    def curve(self, fleet, source, settings, years, ages, is_scaled):
        def shape(name):
            return self.value[f"selectivity_{name}[{source}]"]

        form = settings.get("form", "logistic")
        count = sum(year >= settings.get("first_year", 0) for year in years)
        if "spline" in form:
            prefix, ends = f"selectivity_node[{source},", settings.get("spline_ends", "natural")
            nodes = [value for name, value in self.value.items() if name.startswith(prefix)]
            logs = spline(np.reshape(nodes, (settings.get("age_nodes", 5), -1)), len(ages), ends).T
            rows = np.exp(spline(logs, count) if form == "bicubic_spline" else logs)
        elif form == "gamma":
            rows = gamma(shape("peak_age"), shape("width"), settings.get("zero_age", 1))[
                : len(ages)
            ]
        else:
            rows = logistic(shape("slope") * (ages - shape("a50")))
            if form == "double_logistic":
                rows = rows * logistic(
                    -shape("descending_slope") * (ages - shape("descending_a50"))
                )
        rows = np.broadcast_to(rows, (count, len(ages)))
        if decline := settings.get("decline_penalty", 100 * ("spline" in form)):
            declines = np.minimum(np.diff(np.log(rows)), 0)
            self.add(f"{fleet}_selectivity", decline * np.sum(declines**2))
        if "spline" in form:
            self.penalise_spline(fleet, settings, np.log(rows))
        if is_scaled:
            rows = rows / rows.max(axis=1, keepdims=True)
        return np.array([*[rows[0]] * (len(years) - count), *rows])

    def penalise_spline(self, fleet, settings, logs):
        for row in logs:
            across = (
                settings.get("age_curvature_penalty", 100) * sum(np.diff(row, 2) ** 2) / len(row)
            )
            self.add(f"{fleet}_selectivity", across + 10_000 * row.mean() ** 2)
        for order, key in ((1, "year_change_penalty"), (2, "year_curvature_penalty")):
            changes = np.diff(logs, order, axis=0)
            self.add(
                f"{fleet}_selectivity", settings.get(key, 800) * np.sum(changes**2) / len(logs)
            )

    def fit_maturity(self):
        settings = self.config["maturity"]
        if "samples" not in settings:
            return logistic(settings["slope"] * (AGES - settings["a50"]))

        def logit(age):
            return self.value["maturity_intercept"] + self.value["maturity_slope"] * age

        c = settings.get("constant", 0)
        for age, n, k, *weight in self.tables["samples"][1:]:
            term = (k + c) * math.log(logistic(logit(age)) + c)
            term += (n - k + c) * math.log(logistic(-logit(age)) + c)
            self.add("maturity", -settings["weight"] * math.prod(weight) * term)
        self.add("maturity", settings.get("age_zero_penalty", 0) * logistic(logit(0)))
        return logistic(logit(AGES))

    def alive(self, year, month):
        t = year - YEARS[0]
        if month is None:
            return self.numbers[t] * (1 - np.exp(-self.z[t])) / self.z[t]
        return self.numbers[t] * np.exp(-self.z[t] * (month - 1) / 12)

    def selected(self, fleet, year, month=None):
        return self.alive(year, month) * self.selectivity[fleet][year - YEARS[0]]

    def spawners(self, year):
        at_start = self.config.get("reported_spawning_biomass") == "start_of_year"
        month = 1 if at_start else self.config["spawning_month"]
        return self.alive(year, month) @ (self.weight[year - YEARS[0]] * self.maturity) / 2

    def catch(self, year):
        t = year - YEARS[0]
        return self.f[t] * self.selected("fishery", year) @ self.catch_weight[t]

    def index(self, year):
        selected = self.selected("survey", year, self.survey.get("month"))
        return self.value["catchability[survey]"] * selected @ self.weight[year - YEARS[0]]

    def observe(self):
        fishery, survey = self.config["fishery"], self.survey
        for (year, catch), f in zip(self.tables["catch"][1:], self.f, strict=True):
            error = math.log(catch / self.catch(year))
            self.add("catch", in_year(fishery.get("catch_weight", 200), year) * error**2)
            deviation = math.log(f) - np.log(self.f).mean()
            self.add("f_deviations", fishery.get("f_penalty", 0.1) * deviation**2)
        shares = dict(self.tables["shares"][1:]) if "availability" in survey else {}
        for year, index, cv in self.tables["survey"][1:]:
            fitted = self.index(year) * shares.get(year, 1)
            v = math.log(1 + cv**2)
            terms = {
                "lognormal": math.log(index / fitted) ** 2 / (2 * cv**2),
                "exact_lognormal": math.log(v) / 2 + math.log(index / fitted) ** 2 / (2 * v),
                "normal": (index - fitted) ** 2 / (2 * (cv * index) ** 2),
            }
            self.add("survey", survey.get("weight", 1) * terms[survey.get("errors", "lognormal")])
        self.compose("fishery", "age", fishery["ages"], None)
        self.compose("fishery", "length", fishery["lengths"], None)
        self.compose("survey", "age", survey["ages"], survey.get("month"))

    def compose(self, fleet, kind, own, month):
        own = own if isinstance(own, dict) else {}
        c = self.config.get("multinomial_constant", 1e-13)
        shared = self.config.get("ageing_error" if kind == "age" else "age_to_length", {"sd": 0})
        for year, size, *counts in self.tables[f"{fleet}_{kind}s"][1:]:
            files, matrix = (
                own.get("matrix", shared),
                TRUTH["AGEING" if kind == "age" else "TO_LENGTH"],
            )
            if "sd" not in files:
                matrix = np.array(self.tables[in_year(files, year)[:-4]][1:])[:, 1:]
            fitted = self.selected(fleet, year, own.get("month", month)) @ matrix
            self.predicted[f"{fleet}_{kind}", year] = fitted / fitted.sum()
            size *= own.get("weight", 1)
            p, fitted = np.array(counts) / sum(counts) + c, fitted / fitted.sum() + c
            self.add(f"{fleet}_{kind}", size * np.sum(p * np.log(p / fitted)))
