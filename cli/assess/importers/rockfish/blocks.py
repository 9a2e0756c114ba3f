"""What the BSAI's and the Gulf's files have alike, and its place in a config."""

from typing import NamedTuple

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.importers.fields import NO_MINIMUM, Fields
from assess.importers.imported import Config, Imported, Noted, to_one, unless_one

IN_CODE = "as in the ADMB code"
FIRST_YEAR_CLASS = "the first year class used for reference points"
LAST_YEAR_CLASS = "the last year class used for reference points"
MaturitySample = tuple[int, int, float, float, float]  # collection, age, sampled, mature, weight


class Index(NamedTuple):
    years: Ints
    values: Floats
    se: Floats


class Samples(NamedTuple):
    """Age or length compositions."""

    years: Ints
    bins: Ints | Floats
    amounts: Floats  # [year, bin]


def read_indices(fields: Fields, names: list[str]) -> list[Index]:
    """Each field holds survey after survey: counts, years, values, SEs, and limits for plots."""
    name = " and ".join(names)
    counts = fields.integers(f"number of years of {name}", len(names), 0, limits.MODEL_YEARS)
    years = fields.ragged_years(f"years of {name}", counts)
    values = fields.ragged(f"estimates of {name}", counts)
    errors = fields.ragged(f"standard errors of {name}", counts)
    for side in ("lower", "upper"):
        fields.ragged(f"{side} limits of {name}", counts, NO_MINIMUM)
    return [Index(*each) for each in zip(years, values, errors, strict=True)]


def read_amounts(fields: Fields, source: str, years: Ints, bins: Ints | Floats) -> Samples:
    rows = []
    for year in years:
        rows.append(fields.numbers(f"{source} of {year}", len(bins)))
        if not rows[-1].any():
            fields.refuse(f"{source} of {year}", "a row of zeros", "years that have fish")
    return Samples(years, bins, np.reshape(rows, (len(years), len(bins))))


def wide_table(
    result: Imported, name: str, corner: str, rows: Ints, columns: Ints | Floats, cells: Floats
) -> str:
    return result.table(name, [corner, *columns], np.column_stack([rows, cells]))


def weight_table(result: Imported, name: str, years: Ints, ages: Ints, grams: Floats) -> str:
    """`grams` is [age] or [year, age]."""
    if grams.ndim == 1:
        return result.table(name, ["age", "weight (g)"], zip(ages, grams, strict=True))
    return wide_table(result, name, "year", years, ages, grams)


def age_keys(ages: Ints, oldest_observed: float) -> Config:
    return {
        "ages": Noted(ages[[0, -1]], "the age at recruitment, and the model's plus group"),
        "oldest_observed_age": Noted(oldest_observed, "the plus group of the age compositions"),
    }


def maturity_table(result: Imported, samples: list[MaturitySample]) -> str:
    header = ["collection", "age", "sampled", "mature", "weight"]
    return result.table("maturity_samples", header, samples)


def composition(
    result: Imported, source: str, samples: Samples, sizes: Floats, weight: float, last_year: int
) -> Config | None:
    """Its block of the config, or None if it has no part in the fit."""
    is_sized = sizes > 0
    if not len(samples.years):
        return None
    if weight == 0:
        result.notes.append(f"Left out {source}, whose weight is zero.")
        return None
    if not (is_sized & (samples.years <= last_year)).any():
        result.notes.append(f"Left out {source}, which has no sample up to {last_year}.")
        return None
    for year in samples.years[~is_sized]:
        result.notes.append(f"Left out {source} of {year}, whose sample size is zero.")
    rows = np.column_stack([samples.years, sizes.round(10), to_one(samples.amounts)])[is_sized]
    table = result.table(f"{source}s", ["year", "sample_size", *samples.bins], rows)
    return {"data": table, "weight": unless_one(weight)}
