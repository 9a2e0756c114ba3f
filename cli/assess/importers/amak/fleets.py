"""AMAK's fisheries and indices, as blocks of a config and their tables."""

import re
from itertools import groupby

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, year_spans
from assess.core.frozen import frozen
from assess.importers.amak.control import Control
from assess.importers.amak.data import AmakData, Fishery, Fleet, Index
from assess.importers.amak.recruitment import estimable
from assess.importers.imported import (
    Config,
    Imported,
    Noted,
    OneLine,
    to_one,
    up_to,
    with_weight_unit,
)

YEAR_END = 13  # as a month


def by_period(values: dict[int, float]) -> float | OneLine:
    """One value if they are all alike, and else the first year of each run of them."""
    periods = OneLine((next(years), value) for value, years in groupby(values, values.__getitem__))
    return periods if len(periods) > 1 else next(iter(values.values()))


@frozen
class Fleets:
    result: Imported
    data: AmakData
    control: Control
    weight_unit: str | None

    @property
    def last_year(self) -> int:
        return int(self.data.years[-1]) - self.control.peel

    @property
    def names(self) -> list[str]:
        """The fisheries' and then the indices', as the config has them."""
        fisheries = [each.name for each in self.data.fisheries]
        indices = [each.name for each in self.data.indices]
        return [*(fisheries if len(fisheries) > 1 else ["fishery"]), *indices]

    def catch(self) -> str:
        years, fisheries = self.data.years.tolist(), self.data.fisheries
        if len(fisheries) == 1:
            count = len(years) - self.control.peel
            return self.result.catch(years[:count], fisheries[0].catch[:count])
        by_gear = ((y, each.name, each.catch[t]) for t, y in enumerate(years) for each in fisheries)
        return self.result.table("catch", ["year", "gear", "catch"], up_to(self.last_year, by_gear))

    def fisheries(self) -> Config:
        own = {self.names[i]: self._fishery(i, each) for i, each in enumerate(self.data.fisheries)}
        return {"fisheries": own} if len(own) > 1 else own

    def surveys(self) -> Config:
        return {each.name: self._survey(i, each) for i, each in enumerate(self.data.indices)}

    def weights(self, name: str, weight: Floats) -> str | Noted:
        """`weight` is [age] or [year, age]. One that is the same in all years is written once."""
        ages, by_year = self.data.ages, np.atleast_2d(weight)
        if (by_year == by_year[0]).all():
            file = self.result.table(name, ["age", "weight"], zip(ages, by_year[0], strict=True))
        else:
            rows = ([year, *own] for year, own in zip(self.data.years, by_year, strict=True))
            file = self.result.table(name, ["year", *ages], up_to(self.last_year, rows))
        if self.weight_unit is None:
            return file
        return with_weight_unit(file, self.weight_unit, weight)

    def _fishery(self, position: int, fishery: Fishery) -> Config:
        weights = np.round(1 / (2 * np.log1p(fishery.cv**2)), 4)
        by_year = dict(
            up_to(self.last_year, zip(self.data.years.tolist(), weights.tolist(), strict=True))
        )
        return {
            "catch_weight": Noted(by_period(by_year), "from the catch CV, as 1/(2 ln(1 + CV^2))"),
            "f_penalty": 0,
        } | self._fleet(position, fishery, "mean")

    def _survey(self, number: int, index: Index) -> Config:
        position = len(self.data.fisheries) + number
        rows = up_to(self.last_year, zip(index.years, index.values, index.se, strict=True))
        if not rows:
            raise InputError(
                f"{self.result.file}: a peel of {self.control.peel} years leaves {index.name} with "
                "no values. Peel fewer years."
            )
        own = self.control.selectivities[position]
        first, last = self.control.q_ages[number]
        is_used = own.coefficients and own.lender is None
        if is_used and not self.data.ages[0] <= first <= last <= self.data.ages[-1]:
            raise InputError(
                f"{self.result.file}, field 'ages of q': the ages for {index.name} are {first} to "
                f"{last}. Give two ages within the model's range, the younger first."
            )
        return {
            "data": self.result.survey(self._stem(position), rows),
            "month": index.month if index.month < YEAR_END else None,
            "errors": "exact_lognormal",
            "catchability": estimable(self.control.catchabilities[number]),
        } | self._fleet(position, index, [first, last])

    def _fleet(self, position: int, fleet: Fleet, scaled_to: str | list[int]) -> Config:
        return {
            "weight_at_age": self.weights(f"{self._stem(position)}_weight_at_age", fleet.weight),
            "selectivity": self._selectivity(position, scaled_to),
            "ages": self._ages(position, fleet),
        }

    def _selectivity(self, position: int, scaled_to: str | list[int]) -> Config:
        own, ages = self.control.selectivities[position], self.data.ages
        if own.lender is not None:
            return {"same_as": self.names[own.lender]}
        curve: Config = {"form": "logistic"}
        if own.coefficients:
            count, curvature_sd, decline_sd = own.coefficients
            declining = len(ages) // 2 - 2  # the position before the first age that may not fall
            has_declines = declining < count - 1
            curve = {
                "form": "by_age",
                "constant_from_age": ages[count - 1] if count < len(ages) else None,
                "scaled_to": scaled_to,
                "curvature_sd": curvature_sd,
                "decline_sd": decline_sd if has_declines else None,
                "decline_from_age": ages[declining] if has_declines else None,
            }
        return curve | {"random_walk": self._walk(position)}

    def _walk(self, position: int) -> Config | None:
        """The program drops any change in the last year, or after it."""
        stated = self.control.selectivities[position].changes
        changes = {year: sd for year, sd in stated.items() if year < self.last_year}
        if dropped := stated.keys() - changes.keys():
            self.result.notes.append(
                f"Left out the changes in the selectivity of {self.names[position]} in "
                f"{year_spans(dropped)}, because the program ignores changes in or after the "
                "terminal year."
            )
        if not changes:
            return None
        if list(changes) == list(range(self.data.years[1], self.last_year)):
            return {"sd": by_period(changes), "until": "Y-1"}
        return {"sd": by_period(changes), "changes_in": list(changes)}

    def _ages(self, position: int, fleet: Fleet) -> str | None:
        years, sizes, amounts = fleet.ages
        is_kept = years < self.last_year if self.control.peel else np.ones(len(years), dtype=bool)
        is_empty = is_kept & (sizes * amounts.sum(axis=1) == 0)
        if is_empty.any():
            self.result.notes.append(
                f"Left out the ages of {self.names[position]} in {year_spans(years[is_empty])}, "
                "which have no fish or no sample size."
            )
        rows = np.column_stack([years, sizes, to_one(amounts)])[is_kept & ~is_empty]
        header = ["year", "sample_size", *self.data.ages]
        return (
            self.result.table(f"{self._stem(position)}_ages", header, rows) if len(rows) else None
        )

    def _stem(self, position: int) -> str:
        """The start of a fleet's file names: its own name, unless that is unsafe or could clash."""
        name = self.names[position]
        is_safe = re.fullmatch(r"[A-Za-z][\w-]{3,40}", name, re.ASCII)
        is_reserved = re.search(r"(?i)^(catch|maturity|com\d|lpt\d|fleet_\d+)$|age|mort", name)
        is_taken = name.lower() in map(str.lower, self.names[:position])  # as "Fishery" may be
        return name if is_safe and not (is_reserved or is_taken) else f"fleet_{position + 1}"
