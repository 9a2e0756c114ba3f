"""The flatfish program's data as tidy tables, up to the last year that is fitted."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import year_spans
from assess.core.frozen import frozen
from assess.importers.flatfish.data import SEXES, Ages, FlatfishData
from assess.importers.imported import (
    Config,
    Imported,
    Noted,
    to_one,
    unless_one,
    up_to,
    weight_unit,
    with_weight_unit,
)


def in_tonnes(values: Floats) -> Floats:
    """The program's files are in thousands of metric tons."""
    return np.asarray(np.round(1000 * values, 9))


@frozen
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
        return with_weight_unit(file, weight_unit(weight), weight)

    def survey(self) -> str:
        data = self.data
        rows = zip(
            data.survey_years, in_tonnes(data.survey), in_tonnes(data.survey_se), strict=True
        )
        return self.result.survey("survey", up_to(self.last_year, rows))

    def covariates(self) -> Config:
        """Each is centered on its mean over all the file's years, before any peel."""
        x = self.data.covariates
        centered = np.round(x - x.mean(axis=1, keepdims=True), 12)
        names = [f"covariate_{number}" for number in range(1, len(x) + 1)]
        rows = up_to(self.last_year, zip(self.data.survey_years, *centered, strict=True))
        return {"data": self.result.table("covariates", ["year", *names], rows), "names": names}

    def ages(self, fleet: str, kinds: list[Ages], weight: float) -> Config | None:
        """Their block of the config, or None if they have no part in the fit."""
        rows, empty = [], []
        for kind, sexes in zip(kinds, (["both"], SEXES), strict=True):
            for year, size, cells in up_to(self.last_year, zip(*kind, strict=True)):
                if size and cells.any():
                    shares = to_one(cells.reshape(1, -1)).reshape(cells.shape)
                    rows += [[year, s, size, *own] for s, own in zip(sexes, shares, strict=True)]
                else:
                    empty.append(year)
        if not (rows and weight):
            self.result.notes.append(
                f"Left out the {fleet} ages, which have a likelihood weight of zero or no years of "
                "data."
            )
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
