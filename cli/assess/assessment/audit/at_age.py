"""A fit's fish at age, in one shape for every estimator."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.rows import Row, grouped
from assess.population.population import Population
from assess.results.fit import Fit

RISEN = 0.9  # of a curve's peak
_TABLES = ("life_history", "numbers_at_age", "selectivity")


class AtAge(NamedTuple):
    """Of one sex, or of all fish where the sexes are not followed apart."""

    years: Ints
    ages: Ints
    numbers: Floats  # [year, age]
    weight: Floats  # [age], in the last year, on any scale
    maturity: Floats  # [age]
    selectivity: dict[str, Floats]  # [year, age] by fleet, each year's with a peak of one
    has_surveys: bool  # among those fleets

    @classmethod
    def of(cls, fit: Fit) -> "AtAge | None":
        """Of females."""
        schedules = _of_sex(fit.details.get("life_history", []), "female")
        if schedules and all(None not in row.values() for row in schedules):
            fish = cls.from_tables(fit.details, "female")
            return fish._replace(selectivity=_peaking_at_one(fish.selectivity))
        return cls._from_population(fit.population) if fit.population else None

    @classmethod
    def from_tables(cls, every: dict[str, list[Row]], sex: str) -> "AtAge":
        """With its selectivity as the tables scale it."""
        details = {name: _of_sex(every[name], sex) for name in _TABLES}
        ages, weight, maturity = (
            np.array([row[name] for row in details["life_history"]])
            for name in ("age", "weight", "maturity")
        )
        years, numbers = _by_year(details["numbers_at_age"], "numbers")
        selectivity = {}
        for (fleet,), rows in grouped(details["selectivity"], "source").items():
            curves = _by_year(rows, "selectivity")[1]  # one alone stands for every year
            selectivity[fleet] = np.broadcast_to(curves, numbers.shape)
        return cls(years, ages, numbers, weight, maturity, selectivity, True)

    @classmethod
    def _from_population(cls, fish: Population) -> "AtAge":
        """Of its females."""
        gears = fish.selectivity[:, :1]
        names = [f"gear {number}" for number in range(1, len(gears) + 1)]
        by_gear = dict(zip(names if len(gears) > 1 else ["fishery"], gears, strict=True))
        return cls(
            years=np.array([fish.year]),
            ages=fish.ages,
            numbers=fish.numbers[:1],
            weight=fish.population_weight[0],
            maturity=fish.maturity,
            selectivity=_peaking_at_one(by_gear),
            has_surveys=False,
        )

    def share_of_spawners(self, selectivity: Floats) -> float:
        """Σ s N m w / Σ N m w, over all years."""
        spawners = self.numbers * self.maturity * self.weight
        return float((selectivity * spawners).sum() / spawners.sum()) if spawners.any() else 1.0

    def share_of_biomass(self, fleet: str) -> Floats:
        """[year]: Σ s N w / Σ N w"""
        biomass = self.numbers * self.weight
        return np.asarray((self.selectivity[fleet] * biomass).sum(axis=1) / biomass.sum(axis=1))

    def age_risen(self, curve: Floats) -> int:
        """The first at which a curve [age] has nearly reached its peak."""
        return int(self.ages[np.argmax(curve >= RISEN * curve.max())])


def _of_sex(rows: list[Row], sex: str) -> list[Row]:
    return [row for row in rows if row.get("sex", sex) == sex]


def _by_year(rows: list[Row], column: str) -> tuple[Ints, Floats]:
    """The rows are in order of year, and then of age."""
    years = np.array(sorted({row["year"] for row in rows}))
    return years, np.reshape([row[column] for row in rows], (len(years), -1))


def _peaking_at_one(by_fleet: dict[str, Floats]) -> dict[str, Floats]:
    """A fleet that selects nothing, as one that only gives an index of recruits, is left out."""
    scaled = {}
    for fleet, curves in by_fleet.items():
        peaks = curves.max(axis=1, keepdims=True)
        if peaks.any():
            scaled[fleet] = curves / np.where(peaks > 0, peaks, 1)
    return scaled
