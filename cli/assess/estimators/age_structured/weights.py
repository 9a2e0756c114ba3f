"""Reading weights at age, or building them from growth. They are [sex, year, age], in grams."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.table_file import TableFile
from assess.estimators.age_structured import growth
from assess.estimators.age_structured.model_years import within_years
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import check_grams
from assess.inputs.schedule_checks import (
    check_beside_population,
    check_sexes,
    check_weights,
    weight_ratio,
)
from assess.inputs.schedules import Schedule
from assess.inputs.sexes import SEXES, for_sexes, of_females, with_sexes
from assess.inputs.table import AGE, YEAR, Column, InputTable, Layout
from assess.inputs.worded_bins import stated_unit
from assess.stock.data import StockData

_WEIGHTS = Layout(
    (AGE, YEAR.optional(), Column("weight", "weight", ("weight_g", "weight_kg", "wt"))),
    key=("year", "age"),
    across=("age",),
    cell="weight",
    unit="g",
)


@frozen
class Weights:
    settings: AgeStructured
    years: Ints
    ages: Ints
    stock: StockData

    def of_population(self) -> Floats:
        settings, stock = self.settings, self.stock
        by_sex = settings.growth.by_sex(settings.sexes) if settings.growth else []
        for key, own in zip(("estimator.growth", "estimator.growth.male"), by_sex, strict=False):
            if self.ages[0] <= own.t0:
                raise stock.error(f"{key}.t0", f"this must be below the first age, {self.ages[0]}.")
        if settings.weight_at_age:
            table = self._table("weight_at_age", settings.weight_at_age)
            return self._schedule(table, self.years).values
        grams = np.array([growth.grams_at_age(own, self.ages) for own in by_sex])
        for key, most in zip(("growth", "growth.male"), grams.max(axis=1), strict=False):
            if not 1 < most < 500_000:
                raise stock.error(
                    f"estimator.{key}.length_weight",
                    f"the heaviest fish would weigh {most:,.4g} g. Give the coefficient `a` for "
                    "weights in kilograms.",
                )
        return grams[:, None].repeat(len(self.years), axis=1)

    def at_spawning(self, population: Floats) -> Floats:
        """[year, age], of females."""
        if (source := self.settings.spawning_weight_at_age) is None:
            return np.asarray(population[0])
        table = of_females(self._table("spawning_weight_at_age", source))
        weights = self._schedule(table, self.years).values[:1]
        self._check_beside(weights, population[:1], table, "estimator.spawning_weight_at_age")
        return np.asarray(weights[0])

    def of_fleet(self, name: str, population: Floats, needed: Ints) -> Floats:
        """Only the `needed` years affect the fit. Other missing years copy the nearest year."""
        if (source := self.settings.fleets[name].weight_at_age) is None:
            return population
        table = self._table(f"{name}_weight_at_age", source)
        years = np.union1d(needed, table["year"]) if "year" in table else self.years
        weights = self._schedule(table, years, of_catch=True).values
        weights = weights[:, np.abs(self.years[:, None] - years).argmin(axis=1)]
        key = f"{self.settings.fleet_key(name)}.weight_at_age"
        self._check_beside(weights, population, table, key)
        return np.asarray(weights)

    def _table(self, key: str, source: TableFile) -> InputTable:
        table = self.stock.read(key, source, for_sexes(_WEIGHTS, self.settings.sexes))
        stated_unit(table, "age")
        return within_years(with_sexes(table), self.years)

    def _schedule(self, table: InputTable, years: Ints, of_catch: bool = False) -> Schedule:
        axes = {
            "sex": SEXES[: self.settings.sexes],
            "year": years.tolist(),
            "age": self.ages.tolist(),
        }
        weights = Schedule.of(table, "weight", self.stock.reader, **axes)
        if not weights.values.any(axis=-1).all():
            raise InputError(f"{table.file}: a year's weights are all zero. Fill them in.")
        if not self.stock.reader.is_of_refit:
            check_weights(weights, of_catch=of_catch)
            check_sexes(weights)
        check_grams(weights.values, table, self.stock.units)
        return weights

    def _check_beside(self, own: Floats, population: Floats, table: InputTable, key: str) -> None:
        ratio = weight_ratio(own.mean(axis=(0, 1)), population.mean(axis=(0, 1)))
        subject = table.about()._replace(place=self.stock.place(key))
        check_beside_population(ratio, subject, self.stock.reader)
