"""From the files of a Gulf of Alaska rockfish model to a config."""

from typing import Any, NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.estimators.age_structured.sample_sizes import size_by_rule
from assess.importers.fields import Fields
from assess.importers.imported import (
    LAST_DATA_YEAR,
    Config,
    Imported,
    Noted,
    assumed,
    stock_keys,
    unless_one,
)
from assess.importers.rockfish import blocks
from assess.importers.rockfish.blocks import (
    FIRST_YEAR_CLASS,
    IN_CODE,
    LAST_YEAR_CLASS,
    MaturitySample,
)
from assess.importers.rockfish.gulf_control import LOGNORMAL, NORMAL, Control, Prior, read_control
from assess.importers.rockfish.gulf_data import GulfData, GulfSamples, kind_of, read_maturity
from assess.importers.status_years import approaching_in

_MATRIX_KEYS = {"age": ("ageing_error", "true_age"), "length": ("age_to_length", "age")}
LARGEST_SAMPLE = 100
CONSTANT = 1e-5  # added to proportions before their logs are taken


class Variant(NamedTuple):
    """What a model's code fixes."""

    first_age: int
    maturity_is_weighted: tuple[bool, bool]  # in each collection
    is_perch: bool = False


VARIANTS = {
    "northern": Variant(2, (True, True)),
    "dusky": Variant(4, (False, True)),
    "perch": Variant(2, (False, False), is_perch=True),
}


def add_config(
    result: Imported, name: str, data: GulfData, control_file: Fields, maturity_file: Fields
) -> None:
    model, control = read_control(control_file)
    variant = VARIANTS[model]
    if variant.is_perch and control.weights["survey_length"]:
        raise InputError(
            f"{control_file.shown}, field 'weight of survey_length': for perch, assess imports "
            "only a weight of 0, because the sample sizes of the survey lengths are not known. Set "
            "the weight to 0, and add the lengths to stock.yaml afterward."
        )
    with maturity_file.read_as(f"the maturity file of Gulf {model}"):
        samples = read_maturity(maturity_file, variant.is_perch, variant.maturity_is_weighted)
    if data.ages[0] != variant.first_age:
        result.warnings.append(
            f"The code of the {model} model assumes that fish recruit at age {variant.first_age}, "
            f"but this file has {data.ages[0]}. assess follows the file, so its results will "
            "differ from the ADMB model's."
        )
    result.origin += f" Their layout is that of Gulf {model}."
    year = Noted(data.years[-1], LAST_DATA_YEAR)
    result.config = stock_keys(name, year, result.catch(data.years, data.catch)) | {
        "estimator": _estimator(result, model, data, control, samples),
        "harvest": {
            "rule": "tier3",
            "expected_catch_fraction": _yield_ratio(result, control),
            "approaching_in": approaching_in(int(data.years[-1])),
        },
    }


def _yield_ratio(result: Imported, control: Control) -> Noted | None:
    if 0 < control.yield_ratio <= 1:
        return Noted(control.yield_ratio, "often out of date; `yield_ratio_years: 3` calculates it")
    result.warnings.append(
        f"The yield ratio, {control.yield_ratio:g}, is not a fraction of the ABC, so it was left "
        "out. The second year's limits assume that the maximum ABC is caught in the first year."
    )
    return None


def _estimator(
    result: Imported, model: str, data: GulfData, control: Control, maturity: list[MaturitySample]
) -> Config:
    variant, ages = VARIANTS[model], data.ages
    compositions = _compositions(result, variant, data, control)
    fishery, survey = (
        {f"{kind}s": compositions.get(f"{fleet}_{kind}") for kind in _MATRIX_KEYS}
        for fleet in ("fishery", "survey")
    )
    weights = blocks.weight_table(result, "weight_at_age", data.years, ages, data.weight)
    every_age = assumed(ages[-1], "the curve applies up to the oldest age")
    return {
        "method": "age_structured",
        **blocks.age_keys(ages, data.bins["age"][-1]),
        "spawning_month": data.spawning_month,
        "natural_mortality": _estimable(control.priors["M"]),
        "weight_at_age": weights,
        "maturity": {
            "samples": blocks.maturity_table(result, maturity),
            "weight": assumed(1, IN_CODE),
            "constant": assumed(CONSTANT, IN_CODE),
            "age_zero_penalty": assumed(1000, IN_CODE) if variant.is_perch else None,
        },
        **_matrices(result, data, compositions),
        "recruitment": _recruitment(model, data, control),
        "initial_ages": assumed({"form": "shared_mean", "plus_group_deviation": False}, IN_CODE),
        "fishery": {
            "catch_weight": _catch_weight(data, control),
            "f_penalty": control.weights["F deviations"],
            "selectivity": _fishery_curve(variant, data) | {"constant_from_age": every_age},
            **fishery,
        },
        "surveys": {
            "survey": {
                "data": result.survey("survey", zip(*data.survey, strict=True)),
                "weight": unless_one(control.weights["survey"]),
                "month": assumed(1, IN_CODE),
                "errors": _errors(control),
                "catchability": _catchability(control.priors["q"]),
                "selectivity": {"form": "logistic", "constant_from_age": every_age},
                **survey,
            }
        },
        "multinomial_constant": assumed(CONSTANT, IN_CODE),
        "reported_spawning_biomass": assumed("start_of_year", IN_CODE),
        "projected_ages": assumed("all", IN_CODE),
        "recent_years": assumed(1, "projections use the terminal year's selectivity"),
        "recent_f": assumed({"years": 5, "with_last_year": True}, "the F of projection scenario 3"),
    }


def _estimable(prior: Prior) -> Config | float:
    if prior.is_estimated:
        return {"prior": {"median": prior.median, "cv": prior.log_sd}}
    return prior.median


def _catchability(prior: Prior) -> Config | float | Noted:
    if prior.is_estimated:
        return _estimable(prior)
    return assumed(1, "the ADMB code fixes q at 1, whatever the prior's center")


def _recruitment(model: str, data: GulfData, control: Control) -> Config:
    sigma: Any = _estimable(control.priors["sigma R"])
    if isinstance(sigma, dict):
        sigma["bounds"] = assumed([0.3, 10], IN_CODE)
    first = assumed(1977, FIRST_YEAR_CLASS)
    # The lognormal survey came with the code of 2024, so a run that has it is a peel of that.
    if model == "dusky" and data.years[-1] < 2024 and control.survey_form != LOGNORMAL:
        first = assumed(1975, f"{FIRST_YEAR_CLASS}; the 2024 code uses 1977")
    return {
        "sigma": sigma,
        "weight": unless_one(control.weights["recruitment"]),
        "bias_correction": control.bias_correction,
        "sum_to_zero": assumed(False, IN_CODE),
        "fixed_years": assumed(0, IN_CODE),
        "first_year_class": first,
        "last_year_class": assumed({"at_age": 2 * data.ages[0]}, LAST_YEAR_CLASS),
    }


def _catch_weight(data: GulfData, control: Control) -> Noted | float:
    early, later = control.weights["early catch"], control.weights["later catch"]
    if early == later or control.last_early_year < data.years[0]:
        return later
    return Noted(
        {data.years[0]: early, control.last_early_year + 1: later},
        "each value applies from its year onward",
    )


def _fishery_curve(variant: Variant, data: GulfData) -> Config:
    if not variant.is_perch:
        return {"form": "logistic"}
    first = min(data.years[0], 1976)
    by_year = {first: "logistic", 1977: {"mean_of": [first, 1996]}, 1996: "gamma", 2007: "gamma"}
    return {"blocks": assumed(by_year, f"these years and curves, {IN_CODE}")}


def _errors(control: Control) -> Noted | str:
    if control.survey_form == NORMAL:
        return "normal"
    if control.survey_form == LOGNORMAL:
        return assumed(
            "exact_lognormal", "likelihood form 2; before 2024, that form meant `lognormal`"
        )
    return assumed("lognormal", IN_CODE)


def _rule(variant: Variant, source: str) -> tuple[str, int | None]:
    """That of its sample sizes, and the largest size, if they are scaled."""
    if not variant.is_perch:
        return "sqrt_fish_times_hauls", LARGEST_SAMPLE
    return ("sqrt_fish", None) if kind_of(source) == "age" else ("hauls", LARGEST_SAMPLE)


def _sample_sizes(variant: Variant, source: str, each: GulfSamples) -> Floats:
    if each.given_sizes is not None:
        return each.given_sizes
    rule, largest = _rule(variant, source)
    sizes = np.array([size_by_rule(rule, *n) for n in zip(each.fish, each.hauls, strict=True)])
    return largest * sizes / (sizes.max(initial=0) or 1) if largest else sizes


def _rule_block(result: Imported, variant: Variant, source: str, each: GulfSamples) -> Noted:
    rule, largest = _rule(variant, source)
    rows = zip(each.samples.years, each.fish, each.hauls, strict=True)
    table = result.table(f"{source}_samples", ["year", "fish", "hauls"], rows)
    return assumed({"rule": rule, "data": table, "largest": largest}, IN_CODE)


def _compositions(
    result: Imported, variant: Variant, data: GulfData, control: Control
) -> dict[str, Config]:
    """Those that are fitted, by source."""
    found = {}
    for source, each in data.compositions.items():
        if source not in control.weights:  # the second survey's, which are made up
            continue
        sizes, weight = _sample_sizes(variant, source, each), control.weights[source]
        if block := blocks.composition(result, source, each.samples, sizes, weight, data.years[-1]):
            if each.given_sizes is None:
                block["sample_sizes"] = _rule_block(result, variant, source, each)
            found[source] = block
    return found


def _matrices(result: Imported, data: GulfData, compositions: dict[str, Config]) -> Config:
    """The model's matrices. Compositions that differ on a year's matrix are given their own."""
    keys = {}
    for kind, (key, _) in _MATRIX_KEYS.items():
        sources = [source for source in compositions if kind_of(source) == kind]
        used = {source: data.compositions[source].matrix_numbers for source in sources}
        shared = {year: number for own in used.values() for year, number in own.items()}
        if any(own.items() - shared.items() for own in used.values()):
            for source, own in used.items():
                compositions[source]["matrix"] = _periods(result, data, kind, own)
        elif shared:
            keys[key] = _periods(result, data, kind, shared)
    return keys


def _periods(result: Imported, data: GulfData, kind: str, numbers: dict[int, int]) -> Noted | str:
    """From each year's matrix number to a table, or to a table for each period."""
    key, corner = _MATRIX_KEYS[kind]
    tables: dict[int, str] = {}
    previous = None
    for year, number in sorted(numbers.items()):
        if number != previous:
            name = f"{key}_{number}" if len(data.matrices[kind]) > 1 else key
            cells, bins = data.matrices[kind][number - 1], data.bins[kind]
            if cells.min() < 0:
                result.notes.append(
                    f"{name}: negative cells, as low as {cells.min():g}, were set to zero."
                )
            table = blocks.wide_table(result, name, corner, data.ages, bins, cells.clip(0))
            tables[year if tables else min(year, data.years[0])] = table
        previous = number
    return Noted(tables, "each value applies from its year onward") if len(tables) > 1 else table
