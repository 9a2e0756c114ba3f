"""The flatfish program's data file. Amounts are in thousands of tonnes."""

from typing import NamedTuple

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.frozen import frozen
from assess.importers.fields import NO_MINIMUM, Fields
from assess.importers.flatfish.control import END, Control

KINDS = ("combined", "split")  # of a row of ages, by sex
SEXES = ("female", "male")


class Ages(NamedTuple):
    """The rows of one kind."""

    years: Ints
    sample_sizes: Floats
    rows: Floats  # [year, sex, age]; a combined row has one sex


@frozen
class FlatfishData:
    years: Ints
    ages: Ints
    catch: Floats
    fishery_ages: list[Ages]
    fishery_weight: Floats  # [sex, year, age]
    survey_years: Ints
    survey: Floats
    survey_se: Floats
    survey_ages: list[Ages]
    survey_weight: Floats
    population_weight: Floats
    maturity: Floats  # [age]
    covariates: Floats  # [covariate, survey year]
    spawning_month: float
    survey_month: float


def read_data(fields: Fields, control: Control) -> FlatfishData:
    fields.refuse_damaged_numbers(END)
    first, last = fields.year("first year"), fields.year("last year")
    if not 2 < last - first < limits.MODEL_YEARS:
        raise fields.error("last year", f"the model needs 4 to {limits.MODEL_YEARS} years.")
    years, oldest = np.arange(first, last + 1), fields.integer("number of ages", 3, limits.AGES)

    def counts_and_years(fleet: str) -> list[Ints]:
        counts = fields.integers(f"numbers of years of {fleet} ages", 2, 0, len(years))
        names = (f"years of {fleet} ages, {kind}" for kind in KINDS)
        return [
            fields.integers(name, n, first, last) for name, n in zip(names, counts, strict=True)
        ]

    def sizes_of(fleet: str, sampled: list[Ints]) -> list[Floats]:
        pairs = zip(KINDS, sampled, strict=True)
        return [fields.numbers(f"sample sizes of {fleet} ages, {k}", len(y)) for k, y in pairs]

    def rows_of(fleet: str, sampled: list[Ints]) -> list[Floats]:
        return [
            fields.matrix(f"{fleet} ages, {kind}", len(own), sexes * oldest).reshape(
                -1, sexes, oldest
            )
            for sexes, kind, own in zip((1, 2), KINDS, sampled, strict=True)
        ]

    def weights_of(whose: str) -> Floats:
        return np.array([fields.matrix(f"{whose} weights, {s}", len(years), oldest) for s in SEXES])

    fields.skip("length-weight parameters", 4)
    _only_one(fields, "number of fisheries")
    catch = fields.numbers("catch", len(years))
    fished = counts_and_years("fishery")
    fishery_rows = rows_of("fishery", fished)
    fishery_weight = fields.matrix("fishery weights", len(years), 2 * oldest)
    fishery_ages = map(Ages, fished, sizes_of("fishery", fished), fishery_rows)

    _only_one(fields, "number of surveys")
    count = fields.integer("number of survey years", 1, len(years))
    survey_years = fields.integers("survey years", count, first, last)
    fields.skip("unused survey month", 1)
    survey, se = (
        fields.numbers("survey biomass", count),
        fields.numbers("standard errors of the survey biomass", count),
    )
    aged = counts_and_years("survey")
    survey_ages = map(Ages, aged, sizes_of("survey", aged), rows_of("survey", aged))
    survey_weight, population_weight = weights_of("survey"), weights_of("population")
    maturity = fields.matrix("maturity", len(years), oldest, 0, 1)
    if (maturity != maturity[0]).any():
        fields.refuse("maturity", "maturity that varies by year", "one curve for all years")
    fields.only("first-year flag", 1, "which estimates the first year's ages")
    covariates = fields.matrix(
        "covariates of q", fields.integer("number of covariates", 0, 50), count, NO_MINIMUM
    )
    spawning_month, survey_month = (
        fields.number(f"{w} month", 1, 12.99) for w in ("spawning", "survey")
    )
    fields.skip("sample sizes of the mean weights", control.weight_years * oldest)
    fields.skip("covariate of growth", len(years))
    if fields.word("end marker") != END:
        problem = f"expected {END}. A field before it has too few values or too many."
        raise fields.error("end marker", problem)
    fields.raise_refusals()
    return FlatfishData(
        years=years,
        ages=np.arange(1, oldest + 1),
        catch=catch,
        fishery_ages=list(fishery_ages),
        fishery_weight=fishery_weight.reshape(-1, 2, oldest).swapaxes(0, 1),
        survey_years=survey_years,
        survey=survey,
        survey_se=se,
        survey_ages=list(survey_ages),
        survey_weight=survey_weight,
        population_weight=population_weight,
        maturity=maturity[0],
        covariates=covariates,
        spawning_month=spawning_month,
        survey_month=survey_month,
    )


def _only_one(fields: Fields, field: str) -> None:
    """With more, the fields that follow have another layout, so reading cannot go on."""
    if (count := fields.integer(field)) != 1:
        raise fields.unsupported(field, count, "1")
