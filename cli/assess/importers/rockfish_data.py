"""The data file of the AFSC's ADMB rockfish model, field by field."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.importers.fields import Fields
from assess.importers.rockfish_control import COMPOSITIONS

FORMS = {1: "logistic", 2: "double_logistic", 3: "bicubic_spline", 4: "cubic_spline"}


@dataclass(frozen=True)
class Options:
    spawning_month: float
    fixed_recruitments: int
    sigma: float
    catchability_prior: tuple[float, float]
    mortality_prior: tuple[float, float]
    form: str
    year_nodes: int
    age_nodes: int


@dataclass(frozen=True)
class RockfishData:
    years: Ints
    peels: int
    ages: Ints
    observed_ages: Ints
    selected_ages: int
    lengths: Floats
    catch: Floats
    survey: tuple[Ints, Floats, Floats]  # years, biomass and its SD
    ageing_error: Floats  # [observed age, true age]
    age_to_length: Floats  # [length, age]
    compositions: dict[str, tuple[Ints, Floats]]  # years, and [year, bin]
    population_weight: Floats  # [year, age]
    fishery_weight: Floats
    options: Options
    maturity: list[tuple[int, int, float, float, float]]  # collection, age, sampled, mature, weight


def read_data(path: Path) -> RockfishData:
    fields = Fields(path)
    first = fields.year("styr")
    if (fishery_start := fields.year("styr_fish")) != first:
        raise fields.unsupported("styr_fish", fishery_start, "a fishery that starts in styr")
    years = np.arange(first, fields.integer("endyr", first + 2, first + limits.MODEL_YEARS) + 1)
    peels = fields.integer("yrs_r", 0, len(years) - 3)
    age_count = fields.integer("nages", 3, limits.AGES)
    observed_count = fields.integer("nages in data", 3, age_count)
    ages = _consecutive(fields, "ages in model", age_count, None)
    observed_ages = _consecutive(fields, "ages in age comps", observed_count, int(ages[0]))
    selected_ages = fields.integer("nselages", 3, age_count)
    fields.integer("recage", int(ages[0]), int(ages[0]))
    lengths = fields.numbers("lengths", fields.integer("nlen", 2, limits.LENGTH_BINS))
    _consecutive(fields, "yrs fish", fields.integer("nyear fish", len(years), len(years)), first)
    catch = fields.numbers("catch biomass", len(years))
    count = fields.integer("nyears srv3", 1, len(years))
    survey = (
        fields.years("yrs srv3", count),
        fields.numbers("srv3 estimates", count),
        fields.numbers("srv3 standard deviations", count),
    )
    for side in ("-", "+"):
        fields.numbers(f"srv3 mean {side} 2SD", count, -1e30)  # for plots only
    ageing_error = fields.matrix("ageing-error matrix", age_count, age_count, 1)
    age_to_length = fields.matrix("length matrix", len(lengths), age_count, 1)
    compositions = {}
    for name in COMPOSITIONS:
        count = fields.integer(f"number of years with {name}", 0, len(years))
        bins = observed_count if name.endswith("age") else len(lengths)
        sampled = fields.years(f"years with {name}", count)
        compositions[name] = (sampled, fields.matrix(f"{name} compositions", count, bins))
    weights = [
        fields.matrix(f"{of} weight at age", len(years), age_count)
        for of in ("population", "fishery")
    ]
    options = _read_options(fields, first)
    return RockfishData(
        years, peels, ages, observed_ages, selected_ages, lengths, catch, survey, ageing_error,
        age_to_length, compositions, weights[0], weights[1], options, _read_maturity(fields),
    )  # fmt: skip


def _consecutive(fields: Fields, name: str, count: int, first: int | None) -> Ints:
    values = fields.integers(name, count)
    start = values[0] if first is None else first
    if (values != start + np.arange(count)).any():
        raise fields.error(name, f"expected {count} consecutive values from {start}.")
    return values


def _read_options(fields: Fields, first_year: int) -> Options:
    def only(name: str, supported: float, meaning: str) -> None:
        if (value := fields.number(name, -1e30)) != supported:
            raise fields.unsupported(name, f"{value:g}", f"{supported:g}, {meaning}")

    month = fields.number("spawning month", 1, 12.999)
    only("option for the initial age comps", 3, "deviations about their own mean")
    only("historical catch", 0, "none")
    only("stock-recruitment option", 1, "variation about the mean")
    fixed_recruitments = fields.integer("fixedrec_yrs", 0, 100)
    sigma = fields.number("sigr", 1e-6, 5)
    q, m = (
        (
            fields.number(f"prior mean of {name}", 1e-12),
            fields.number(f"prior cv of {name}", 1e-12, 10),
        )
        for name in ("survey q", "M")
    )
    form = FORMS[fields.integer("selectivity form", 1, 4)]
    only("number of selectivity bins", 1, "as time blocks are not offered")
    only("start year for fitting selectivity", first_year, "the model's first year")
    only("sel_fixedyrs", 0, "selectivity fitted in every year")
    only("start year of the selectivity bin", first_year, "the model's first year")
    for name in ("ascending slope", "a50", "descending slope", "d50"):
        fields.number(f"sigma of {name} deviations")  # unused with one bin
    year_nodes, age_nodes = fields.integer("year nodes", 0, 30), fields.integer("age nodes", 0, 30)
    only("option to constrain the fishery selectivity to the survey's", 0, "no constraint")
    for name in ("slope", "a50"):
        fields.number(f"prior sd of the {name} constraint")  # unused without the constraint
    return Options(month, fixed_recruitments, sigma, q, m, form, year_nodes, age_nodes)


def _read_maturity(fields: Fields) -> list[tuple[int, int, float, float, float]]:
    ages = fields.integers(
        "maturity ages", fields.integer("number of maturity ages", 1, limits.AGES)
    )
    samples = []
    for collection in (1, 2):
        name = f"maturity collection {collection}"
        count = fields.integer(f"{name}, number of ages", 0, len(ages))
        sampled_ages = fields.integers(f"{name}, ages", count, int(ages.min()), int(ages.max()))
        counts = [fields.numbers(f"{name}, fish {what}", count) for what in ("observed", "mature")]
        samples += [(collection, *row) for row in zip(sampled_ages, *counts, strict=True)]
    weight_of = dict(zip(ages, fields.numbers("lambda for maturity data", len(ages)), strict=True))
    # The biomass that ends the file is for plots only.
    return [(c, age, n, mature, weight_of.get(age, 1.0)) for c, age, n, mature in samples]
