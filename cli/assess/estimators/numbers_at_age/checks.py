"""Checking a given population's columns against one another, and against its year."""

import re

import numpy as np

from assess.core.errors import InputError, year_spans
from assess.core.frozen import frozen
from assess.core.units import UNKNOWN
from assess.inputs import schedule_checks
from assess.inputs.at_age import check_grams
from assess.inputs.schedules import Schedule
from assess.inputs.table import InputTable
from assess.inputs.worded_bins import open_ends, stated_unit
from assess.stock.data import StockData

_YEAR = re.compile(r"[12]\d{3}(?!\d)")  # as in 2024, or the fishing year 2024/25


@frozen
class AtAge:
    numbers: Schedule  # [sex, age]
    mortality: Schedule  # [sex, age]
    maturity: Schedule  # [age], of females
    weight: Schedule  # [sex, age]
    spawning_weight: Schedule  # [age], of females
    catch_weight: Schedule  # [gear, sex, age]
    selectivity: Schedule  # [gear, sex, age]

    def check(self, stock: StockData) -> None:
        schedule_checks.check_weights(self.weight)
        schedule_checks.check_weights(self.catch_weight, self.selectivity.values > 0, of_catch=True)
        for weights in (self.weight, self.catch_weight):
            check_grams(weights.values, weights.table, stock.units)
        schedule_checks.check_maturity(self.maturity)
        schedule_checks.check_selectivity(self.selectivity)
        schedule_checks.check_mortality(self.mortality)
        schedule_checks.check_numbers(self.numbers, self.mortality.values)
        for each in (self.weight, self.numbers, self.mortality):
            schedule_checks.check_sexes(each)
        self._check_catch_weights(stock)
        if self.spawning_weight.column != self.weight.column:
            self._check_spawning_weights(stock)

    def _check_catch_weights(self, stock: StockData) -> None:
        """Each gear's and sex's, at the ages that it takes."""
        table, axes = self.catch_weight.table, self.catch_weight.axes
        for index, weights in self.catch_weight.series():
            curve, population = self.selectivity.values[index], self.weight.values
            own = population[index[1]] if "sex" in table else population.mean(axis=0)
            ratio = schedule_checks.weight_ratio(weights * (curve > curve.max() / 100), own)
            names = [axes[key][i] for key, i in zip(axes, index, strict=False) if key in table]
            subject = table.about("weight", *names)
            subject = subject._replace(place=", ".join([table.file, *names]))
            schedule_checks.check_beside_population(ratio, subject, stock.reader)

    def _check_spawning_weights(self, stock: StockData) -> None:
        """They may be eggs, on any scale, so only an error of units is refused."""
        weights, table = self.spawning_weight, self.spawning_weight.table
        schedule_checks.check_weights(weights, self.maturity.values > 0.01)
        ratio = schedule_checks.weight_ratio(weights.values, self.weight.values[0])
        is_confirmed = table.source.units or UNKNOWN in (stock.units.biomass, stock.units.numbers)
        may_be_eggs = bool(is_confirmed) or not 500 < max(ratio, 1 / ratio) < 2000
        place = f"{table.file}, column '{table.headings['spawning_weight']}'"
        subject = table.about("spawning_weight")._replace(place=place)
        schedule_checks.check_beside_population(ratio, subject, stock.reader, may_be_eggs)


def check_plus_group(fish: InputTable) -> None:
    stated_unit(fish, "age")
    is_inner = open_ends(fish, "age")[1] & (fish["age"] < fish["age"].max())
    if is_inner.any():
        row = int(is_inner.argmax())
        raise InputError(
            f"{fish.place(row)}: '{fish.as_typed('age')[row]}' is a plus group, but older ages "
            "follow it. End every table at the plus group, or write this as a plain age."
        )


def check_year(fish: InputTable, stated: int | None, stock: StockData) -> None:
    """`stated` is the config's year for the numbers, which overrules the table's."""
    matches = [_YEAR.match(text) for text in fish.text("population_year").tolist()]
    is_dated = np.array([match is not None for match in matches])
    years = np.array([int(match[0]) for match in matches if match], dtype=int)
    ours, spans = stated or stock.year, year_spans(years)
    are_births = len(set(years)) > 1 and len(set(years + fish["age"][is_dated])) == 1
    if (years == ours).all() or are_births:
        return
    found = (
        f"the table says that these numbers are for {spans}, but they are used as the numbers of "
        f"{ours}."
    )
    if stated:
        stock.warn("population-year", fish.about(spans), found, "See the estimator's `year`.")
        return
    fix = f"Give the numbers at the start of {ours}, or raise `assessment_year`."
    if len(set(years)) > 1:
        fix = "Give one year's numbers."
    elif years[0] < ours:
        fix = f"To project from the start of {spans}, give the estimator `year: {spans}`."
    raise InputError(
        f"{fish.place(int(np.flatnonzero(is_dated)[np.argmax(years != ours)]))}: {found} {fix} If "
        f"they are in fact for the start of {ours}, confirm it with `year: {ours}`."
    )
