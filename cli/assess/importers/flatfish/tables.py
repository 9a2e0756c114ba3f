"""The flatfish program's data as tidy tables, up to the last year that is fitted."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import year_spans
from assess.importers.flatfish.data import SEXES, Ages, FlatfishData
from assess.importers.imported import Imported, Noted, assumed, to_one, unless_one, weight_unit


def in_thousands(values: Floats) -> Floats:
    return np.asarray(np.round(1000 * values, 9))


@dataclass(frozen=True)
class Tables:
    result: Imported
    data: FlatfishData
    last_year: int

    def weights(self, name: str, weight: Floats) -> Noted:
        """`weight` is [sex, year, age]."""
        rows = (
            [year, sex, *own[t]]
            for sex, own in zip(SEXES, weight, strict=True)
            for t, year in enumerate(self.data.years[self.data.years <= self.last_year])
        )
        file = self.result.table(name, ["year", "sex", *self.data.ages], rows)
        units = weight_unit(weight)
        return assumed({"file": file, "units": units}, f"the largest is {weight.max():.4g}")

    def survey(self) -> str:
        data = self.data
        rows = zip(
            data.survey_years, in_thousands(data.survey), in_thousands(data.survey_se), strict=True
        )
        return self.result.table("survey", ["year", "biomass", "se"], self._fitted(rows))

    def covariates(self) -> dict[str, Any]:
        """Each is centered on its mean over all the file's years, before any peel."""
        x = self.data.covariates
        centered = np.round(x - x.mean(axis=1, keepdims=True), 12)
        names = [f"covariate_{number}" for number in range(1, len(x) + 1)]
        rows = self._fitted(zip(self.data.survey_years, *centered, strict=True))
        return {"data": self.result.table("covariates", ["year", *names], rows), "names": names}

    def ages(self, fleet: str, kinds: list[Ages], weight: float) -> dict[str, Any] | None:
        """Their block of the config, or None if they have no part in the fit."""
        rows, empty = [], []
        for kind, sexes in zip(kinds, (["both"], SEXES), strict=True):
            for year, size, cells in self._fitted(zip(*kind, strict=True)):
                if size and cells.any():
                    shares = to_one(cells.reshape(1, -1)).reshape(cells.shape)
                    rows += [[year, s, size, *own] for s, own in zip(sexes, shares, strict=True)]
                else:
                    empty.append(year)
        if not (rows and weight):
            self.result.notes.append(f"Left out the {fleet} ages, which have no weight or no year.")
            return None
        if empty:
            self.result.notes.append(
                f"Left out the {fleet} ages of {year_spans(empty)}, which have no fish or no "
                "sample size."
            )
        header = ["year", "sex", "sample_size", *self.data.ages]
        return {
            "data": self.result.table(f"{fleet}_ages", header, rows),
            "sexes": "joint" if any(row[1] != "both" for row in rows) else None,
            "weight": unless_one(weight),
        }

    def _fitted(self, rows: Any) -> list[Any]:
        """Each row starts with its year."""
        return [row for row in rows if row[0] <= self.last_year]
