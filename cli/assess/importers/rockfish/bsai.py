"""From the files of a BSAI rockfish model to a config."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.importers.fields import Fields
from assess.importers.imported import (
    LAST_DATA_YEAR,
    Config,
    Imported,
    Noted,
    assumed,
    expected_catch_example,
    stock_keys,
    to_one,
    unless_one,
)
from assess.importers.rockfish import blocks, bsai_control, bsai_orders
from assess.importers.rockfish.blocks import FIRST_YEAR_CLASS, IN_CODE, LAST_YEAR_CLASS
from assess.importers.rockfish.bsai_control import CATCH, PENALTIES, RECRUITMENT, Control
from assess.importers.rockfish.bsai_data import EQUILIBRIUM, KINDS, BsaiData, Prior
from assess.importers.status_years import approaching_in
from assess.inputs.at_age import looks_transposed

_WIDE_MATURITY = ([-10, 2], [0, 2])
_NORTHERN_MATURITY = ([-6, -5], [0.5, 0.7])


class Layout(NamedTuple):
    """How a model's files are read, and what its code fixes."""

    read_data: Callable[[Fields], BsaiData]
    read_control: Callable[[Control], None]
    always_plus_group: bool  # or only where the model has no more ages than the data
    bias_correction: bool = False
    maturity_bounds: tuple[object, object] = _WIDE_MATURITY  # of the intercept and the slope
    plus_group_note: str = IN_CODE


LAYOUTS = {
    "BSAI perch 2024": Layout(bsai_orders.perch_2024, bsai_control.perch_2024, True),
    "BSAI rougheye 2024": Layout(bsai_orders.rougheye_2024, bsai_control.rougheye_2024, True),
    "BSAI perch 2018": Layout(
        partial(bsai_orders.of_2018, is_rougheye=False), bsai_control.perch_2018, False
    ),
    "BSAI rougheye 2018": Layout(
        partial(bsai_orders.of_2018, is_rougheye=True), bsai_control.rougheye_2018, False
    ),
    "BSAI northern 2023": Layout(
        partial(bsai_orders.northern, has_survey_options=True),
        partial(bsai_control.northern, states_constraint=True),
        always_plus_group=True,
        bias_correction=True,
        maturity_bounds=_NORTHERN_MATURITY,
        plus_group_note="as in the public results; the official run may have had false",
    ),
    "BSAI northern 2019": Layout(
        partial(bsai_orders.northern, has_survey_options=False),
        partial(bsai_control.northern, states_constraint=False),
        always_plus_group=False,
        bias_correction=True,
        maturity_bounds=_NORTHERN_MATURITY,
    ),
}
# The penalties that apply to each form.
_PENALTY_COUNTS = {"logistic": 0, "double_logistic": 1, "cubic_spline": 2, "bicubic_spline": 4}


def add_config(
    result: Imported,
    name: str,
    layout_name: str,
    data: BsaiData,
    control_file: Fields,
    weights_file: Fields | None,
) -> None:
    layout, control = LAYOUTS[layout_name], Control(control_file, data)
    with control_file.read_as(f"the control file of {layout_name}"):
        layout.read_control(control)
    if weights_file:
        control.read_weights_file(weights_file)
    else:
        result.warnings.append("Without --weights, every composition has a weight of 1.")
    result.origin += f" Their layout is that of {layout_name}."
    result.warnings += data.warnings
    peeled = (
        f"{data.years[-1]}, minus the retrospective peel (yrs_r)" if data.peels else LAST_DATA_YEAR
    )
    year = Noted(data.last_year, peeled)
    result.config = stock_keys(name, year, result.catch(data.years, data.catch)) | {
        "estimator": _estimator(result, layout, data, control),
        "harvest": {
            "rule": "tier3",
            "expected_catch": expected_catch_example(data.last_year),
            "approaching_in": approaching_in(data.last_year),
        },
    }


def _estimator(result: Imported, layout: Layout, data: BsaiData, control: Control) -> Config:
    ages, surveys = data.ages, _surveys(result, data, control)
    weights = blocks.weight_table(result, "weight_at_age", data.years, ages, data.population_weight)
    seen = {"seen_by": next(iter(surveys))}
    return {
        "method": "age_structured",
        **blocks.age_keys(ages, data.observed_ages[-1]),
        "spawning_month": data.spawning_month,
        "natural_mortality": _estimated(data.mortality),
        "weight_at_age": weights,
        "maturity": _maturity(result, layout, data),
        "ageing_error": _matrix(result, "ageing_error", "true_age", ages, ages, data.ageing_error),
        "age_to_length": _matrix(
            result, "age_to_length", "age", ages, data.lengths, data.age_to_length
        ),
        "normalise_matrices": assumed(True, IN_CODE),
        "recruitment": {
            "sigma": data.sigma,
            "fixed_years": Noted(
                data.fixed_recruitments, "these final years are set to mean recruitment"
            ),
            "weight": unless_one(control.weights[RECRUITMENT]),
            "bias_correction": assumed(layout.bias_correction, IN_CODE),
            "first_year_class": assumed(1977, FIRST_YEAR_CLASS),
            "last_year_class": assumed(seen, f"{LAST_YEAR_CLASS}; the authors also try all"),
        },
        "initial_ages": _initial_ages(layout, data),
        "fishery": _fishery(result, data, control),
        "surveys": surveys,
    }


def _estimated(prior: Prior | None) -> Config:
    return {"prior": {"mean": prior[0], "cv": prior[1]}} if prior else {"estimate": True}


def _maturity(result: Imported, layout: Layout, data: BsaiData) -> Config | str:
    if data.maturity is not None:
        return result.maturity(data.ages, data.maturity)
    intercept, slope = layout.maturity_bounds
    return {
        "samples": blocks.maturity_table(result, data.maturity_samples),
        "intercept_bounds": assumed(intercept, f"{IN_CODE} for the original stock"),
        "slope_bounds": assumed(slope, f"{IN_CODE} for the original stock"),
    }


def _matrix(
    result: Imported, name: str, corner: str, ages: Ints, bins: Ints | Floats, cells: Floats
) -> str:
    if looks_transposed(cells.sum(axis=1), cells.sum(axis=0)):
        result.warnings.append(
            f"The {name.replace('_', ' ')} matrix looks transposed: it sums to one across the true "
            "ages, instead of within each true age. It is imported as the ADMB model uses it, with "
            "each true age rescaled to one. Check that this is what the model's authors intended."
        )
        cells = to_one(cells)
    return blocks.wide_table(result, name, corner, ages, bins, cells)


def _initial_ages(layout: Layout, data: BsaiData) -> Config | str:
    if data.initial_option == EQUILIBRIUM:
        return "equilibrium"
    has_plus_group = layout.always_plus_group or len(data.ages) == len(data.observed_ages)
    return {
        "oldest_deviation": assumed(data.observed_ages[-1], IN_CODE),
        "plus_group": assumed(has_plus_group, layout.plus_group_note),
        "bias_correction": assumed(False, IN_CODE),
    }


def _constant_from_age(data: BsaiData) -> int | None:
    return None if data.oldest_selected == data.observed_ages[-1] else data.oldest_selected


def _fishery(result: Imported, data: BsaiData, control: Control) -> Config:
    form, weights = data.form, None
    selectivity: Config = {"form": form}
    if form != "logistic" and data.first_fitted_year > data.years[0]:
        selectivity["first_year"] = data.first_fitted_year
    if form == "double_logistic":
        selectivity["second_limb"] = assumed(
            "either", f"the second limb may rise or fall, {IN_CODE}"
        )
    if form == "cubic_spline":
        selectivity["spline_ends"] = assumed("clamped", "as in ADMB's splines")
    if form in ("cubic_spline", "bicubic_spline"):
        selectivity["age_nodes"] = data.age_nodes
    if form == "bicubic_spline":
        selectivity["year_nodes"] = data.year_nodes
    selectivity |= {key: control.weights[key] for key in PENALTIES[: _PENALTY_COUNTS[form]]}
    if not np.array_equal(data.fishery_weight, data.population_weight):
        name = "fishery_weight_at_age"
        weights = blocks.weight_table(result, name, data.years, data.ages, data.fishery_weight)
    return {
        "catch_weight": control.weights[CATCH],
        "weight_at_age": weights,
        "selectivity": selectivity | {"constant_from_age": _constant_from_age(data)},
        **_compositions(result, "fishery", data, control),
    }


def _surveys(result: Imported, data: BsaiData, control: Control) -> Config:
    surveys = {}
    for name, index in data.indices.items():
        compositions = _compositions(result, name, data, control)
        if not control.weights[name] or not (index.years <= data.last_year).any():
            if compositions:
                raise InputError(
                    f"{control.fields.shown}: the compositions of {name} are fitted, but its "
                    "biomass is not. assess can import a survey only if its biomass is fitted. "
                    "Turn the biomass on, or turn the compositions off."
                )
            result.notes.append(f"Left out {name}, which is not fitted.")
            continue
        if control.faults[name]:
            raise InputError(*control.faults[name])
        if lengths := compositions.get("lengths"):
            lengths["month"] = assumed(1, f"the start of the year, {IN_CODE}")
        surveys[name] = {
            "data": result.survey(name, zip(*index, strict=True)),
            "weight": unless_one(control.weights[name]),
            "catchability": _estimated(data.catchability.get(name)),
            "availability": _availability(result, name, data),
            "selectivity": {
                "form": "logistic",
                "constant_from_age": _constant_from_age(data),
                "full_selection": control.full_selection,
            },
            **compositions,
        }
    if not surveys:
        raise InputError(f"{control.fields.shown}: no survey is fitted. Turn one on.")
    return surveys


def _availability(result: Imported, name: str, data: BsaiData) -> str | None:
    shares = data.availability.get(name)
    if shares is None or (shares == 1).all():
        return None
    rows = zip(data.years, shares, strict=True)
    return result.table(f"{name}_availability", ["year", "availability"], rows)


def _compositions(result: Imported, fleet: str, data: BsaiData, control: Control) -> Config:
    found = {}
    for kind in KINDS:
        source = f"{fleet}_{kind}"
        sizes, weight = control.sample_sizes[source], control.weights[source]
        samples = data.compositions[source]
        if block := blocks.composition(result, source, samples, sizes, weight, data.last_year):
            found[f"{kind}s"] = block
    return found
