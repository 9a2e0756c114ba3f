"""Made-up stocks whose advice can be worked out by hand, or slowly and obviously."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from support import run

Y = 2020  # the assessment year
ADVICE_YEARS = (Y + 1, Y + 2)
SEXES, GEARS = ("female", "male"), ("trawl", "longline")
LAST_SURVEY = {"method": "survey_average", "survey": "survey.csv", "weighting": "last"}
TIER5 = {"rule": "tier5", "natural_mortality": 0.1}


def run_tables(tables, **config):
    """Run a stock whose tables are named for their config keys."""
    files = {key: f"{key}.csv" for key in ("catch", "specifications", "last_assessment")}
    given = {key: file for key, file in files.items() if key in tables}
    return run(tables, **{"assessment_year": Y, "estimator": None} | given | config)


def run_surveyed(biomass=10_000, tables=None, cv=0.2, **config):
    """Run a stock whose last survey, and so whose biomass, is `biomass`: one, or by species."""
    if isinstance(biomass, dict):
        rows = [(Y, species, amount, cv) for species, amount in biomass.items()]
        survey = [("year", "species", "biomass", "cv"), *rows]
    else:
        survey = [("year", "biomass", "cv"), (Y, biomass, cv)]
    return run_tables({"survey": survey} | (tables or {}), **{"estimator": LAST_SURVEY} | config)


def yearly(column, amounts, last=Y):
    """A table of consecutive years that ends in `last`."""
    return [("year", column), *enumerate(amounts, last + 1 - len(amounts))]


def found(results, quantities, **key):
    """The estimates of some quantities, with None for any that is absent."""
    return [results.estimates.find(quantity, **key) for quantity in quantities.split()]


def in_advice_years(results, quantity, **key):
    return [results.estimates.find(quantity, year=year, **key) for year in ADVICE_YEARS]


def of_inputs(results):
    """The warnings, less those of the fit's own checks."""
    of_fit = [str(check.notice) for check in results.checks]
    return [warning for warning in results.warnings if warning not in of_fit]


def warned(results, word):
    return [warning for warning in results.warnings if word in warning]


def solve(function, target, low=0.0, high=5.0):
    return brentq(lambda x: function(x) - target, low, high, xtol=1e-14)


@dataclass(frozen=True)
class Fish:
    """A population with steady recruitment, in millions and grams, and Tier 3 done slowly.

    Numbers, mortality and weights are [sex][age], and the fishery's lists are [gear][sex][age].
    """

    numbers: tuple = ((90, 85, 50, 40, 95),)
    mortality: tuple = ((0.3, 0.25, 0.2, 0.2, 0.2),)
    weight: tuple = ((100, 300, 600, 900, 1300),)
    maturity: tuple = (0, 0.1, 0.5, 0.9, 1)
    selectivity: tuple = (((0.05, 0.3, 0.8, 1, 0.9),),)
    catch_weight: tuple = (((150, 380, 650, 920, 1250),),)
    gear_shares: tuple = (1,)
    spawning_month: float = 4
    recruits: float = 100
    known_f: dict = field(default_factory=lambda: {Y: 0.1})  # which gives the recorded catch
    recent_f: float = 0.07

    def times(self, abundance):
        return replace(self, numbers=np.multiply(self.numbers, abundance))

    def z(self, f):
        return self.mortality + sum(self.f_by_gear(f))

    def f_by_gear(self, f):
        gears = zip(self.gear_shares, self.selectivity, strict=True)
        return [f * share * np.array(selectivity) for share, selectivity in gears]

    def biomass(self, numbers):
        return np.sum(numbers * self.weight)

    def spawners(self, numbers, f):
        females = numbers[0] if len(numbers) == 2 else numbers[0] / 2
        alive = females * np.exp(-self.z(f)[0] * (self.spawning_month - 1) / 12)
        return np.sum(alive * self.maturity * self.weight[0])

    def catch(self, numbers, f):
        deaths = numbers * (1 - np.exp(-self.z(f)))
        return np.sum(deaths * self.f_by_gear(f) / self.z(f) * self.catch_weight)

    def f_to_catch(self, numbers, catch):
        return solve(lambda f: self.catch(numbers, f), catch)

    def next_year(self, numbers, f):
        return np.array(
            [
                [self.recruits / len(numbers), *alive[:-2], alive[-2] + alive[-1]]
                for alive in numbers * np.exp(-self.z(f))
            ]
        )

    def steady_spawners(self, f):
        """The population that a year leaves unchanged is the root of a linear equation."""
        shape, size = np.shape(self.numbers), np.size(self.numbers)
        arrivals = self.next_year(np.zeros(shape), f).ravel()
        moves = [self.next_year(one.reshape(shape), f).ravel() - arrivals for one in np.eye(size)]
        steady = np.linalg.solve(np.eye(size) - np.transpose(moves), arrivals)
        return self.spawners(steady.reshape(shape), f)

    def f_at_spr(self, share):
        return solve(self.steady_spawners, share * self.b100)

    @cached_property
    def b100(self):
        return self.steady_spawners(0)

    @cached_property
    def f40(self):
        return self.f_at_spr(0.4)

    @cached_property
    def f35(self):
        return self.f_at_spr(0.35)

    def ramped(self, numbers, full_f, top=None):
        """The F that the control rule sets for the spawning biomass which that F leaves."""

        def allowed(f):
            relative = self.spawners(numbers, f) / (top or 0.4 * self.b100)
            return full_f * min(max((relative - 0.05) / 0.95, 0), 1)

        return solve(lambda f: f - allowed(f), 0)

    def max_f_abc(self, numbers):
        return self.ramped(numbers, self.f40)

    def f_ofl(self, numbers):
        return self.ramped(numbers, self.f35)

    def path(self, policy=None, last=Y, start=None):
        """Each year's numbers and F: the known F, and then `policy(year, numbers)`."""
        numbers, years = np.array(self.numbers if start is None else start, dtype=float), {}
        for year in range(min(self.known_f), last + 1):
            f = self.known_f[year] if year <= Y else policy(year, numbers)
            years[year] = numbers, f
            numbers = self.next_year(numbers, f)
        return years

    def first_advice_year(self, start=None):
        """The numbers at the start of Y + 1."""
        return self.next_year(*self.path(start=start)[Y])

    def run(self, tables=None, config=None, **harvest):
        first = min(self.known_f)
        estimator = {"method": "numbers_at_age", "year": first, "recent_f": self.recent_f}
        estimator |= {name: f"{name}.csv" for name in ("population", "fishery", "recruitment")}
        estimator["spawning_month"] = self.spawning_month
        if len(self.gear_shares) > 1:
            estimator["gear_shares"] = dict(zip(GEARS, self.gear_shares, strict=True))
        return run_tables(
            self.tables() | (tables or {}),
            estimator=estimator,
            harvest={"rule": "tier3", "simulations": 2} | harvest,
            **config or {},
        )

    def tables(self):
        population = [
            self._labels(sex, age)
            | {"numbers": numbers, "natural_mortality": self.mortality[sex][age]}
            | {"maturity": self.maturity[age], "weight": self.weight[sex][age]}
            for (sex, age), numbers in np.ndenumerate(self.numbers)
        ]
        fishery = [
            self._labels(sex, age)
            | ({"gear": GEARS[gear]} if len(self.gear_shares) > 1 else {})
            | {"selectivity": selectivity, "weight": self.catch_weight[gear][sex][age]}
            for (gear, sex, age), selectivity in np.ndenumerate(self.selectivity)
        ]
        return {
            "population": [population[0], *(row.values() for row in population)],
            "fishery": [fishery[0], *(row.values() for row in fishery)],
            "recruitment": yearly("recruitment", [self.recruits] * 5),
            "catch": yearly("catch", [self.catch(*each) for each in self.path().values()]),
        }

    def _labels(self, sex, age):
        return {"age": age + 1} | ({"sex": SEXES[sex]} if len(self.numbers) > 1 else {})


def table(text):
    """A CSV file from rows that are separated by semicolons or line ends."""
    return "".join(
        f"{row.strip()}\n" for row in text.replace(";", "\n").splitlines() if row.strip()
    )


def long(label, column, series, last=Y, step=1, **constant):
    """A table from each name's values in the years up to `last`. None leaves a row out."""
    rows = [("year", label, column, *constant)]
    for name, values in series.items():
        years = range(last - step * (len(values) - 1), last + 1, step)
        for year, value in zip(years, values, strict=True):
            if value is not None:
                rows.append((year, name, value, *constant.values()))
    return [rows[0], *sorted(rows[1:], key=lambda row: row[0])]


def run_survey(series, label="stratum", tables=None, **config):
    """Tier 5 with an M of 0.1, on the last of some surveys in every second year."""
    survey = long(label, "biomass", series, step=2, cv=0.2)
    config = {"estimator": LAST_SURVEY, "harvest": TIER5} | config
    return run_tables({"survey": survey} | (tables or {}), **config)


def run_catch(rows, tables=None, **config):
    """Tier 6, on the mean catch of the three years before the assessment's."""
    harvest = {"rule": "tier6", "years": [Y - 3, Y - 1]}
    tables = {"catch": rows} | (tables or {})
    return run_tables(tables, **{"harvest": harvest} | config)


def ofl(results, **key):
    return results.estimates.value("ofl", year=Y + 1, **key)


def catches(results, **key):
    return {year: row.estimate for year, row in results.estimates.series("catch", **key).items()}


def codes(results):
    """Of the warnings that are not accepted."""
    return [notice.code for notice in results.open_notices]


def unaudited(results):
    """The warnings less the audit's, for a stock whose made-up limits need not suit its data."""
    of_audit = {str(line.notice) for line in results.audit}
    return [warning for warning in results.warnings if warning not in of_audit]


def audit_line(results, check):
    """Its outcome and its detail."""
    (line,) = (each for each in results.audit if each.name == check)
    return line.outcome, line.detail
