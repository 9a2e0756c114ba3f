"""Importing the files of the AFSC's ADMB rockfish model, in its 2019 layout."""

from pathlib import Path
from typing import Any

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.importers.imported import Imported, Noted
from assess.importers.rockfish_control import Control, read_control
from assess.importers.rockfish_data import RockfishData, read_data

_IN_CODE = "fixed in the ADMB model's code; check them for your stock"


def import_rockfish(path: Path, control_path: Path, weights_path: Path | None) -> Imported:
    data = read_data(path)
    counts = {name: len(years) for name, (years, _) in data.compositions.items()}
    control = read_control(control_path, weights_path, counts)
    result = Imported(
        f"Imported from the ADMB rockfish model's {path.name} and {control_path.name}."
    )
    if weights_path is None:
        result.warnings.append("Without --weights, every composition has a weight of 1.")
    peeled = f"{data.years[-1]}, less yrs_r" if data.peels else "the last year of data"
    result.config = {
        "name": Noted(path.stem[:200].strip() or "Imported stock", "as the report should print it"),
        "assessment_year": Noted(data.years[-1] - data.peels, peeled),
        "catch": result.table("catch", ["year", "catch"], zip(data.years, data.catch, strict=True)),
        "estimator": _estimator(data, control, result),
        "harvest": {
            "rule": "tier3",
            "numbering": Noted("spm", "add `expected_catch: {YEAR: CATCH}` for next year's catch"),
        },
    }
    return result


def _estimator(data: RockfishData, control: Control, result: Imported) -> dict[str, Any]:
    options, ages = data.options, data.ages

    def wide(
        name: str, corner: str, rows: Ints | Floats, columns: Ints | Floats, cells: Floats
    ) -> str:
        return result.table(name, [corner, *columns], np.column_stack([rows, cells]))

    def prior(mean: float, cv: float) -> dict[str, Any]:
        return {"prior": {"mean": mean, "cv": cv}}

    oldest_selected = ages[data.selected_ages - 1]
    full_selection = Noted({"age": 15, "sd": 0.03}, "constraint flag 3")
    return {
        "method": "age_structured",
        "ages": Noted(ages[[0, -1]], "recruitment, and the plus group"),
        "oldest_observed_age": Noted(
            data.observed_ages[-1], "the plus group of data and projections"
        ),
        "spawning_month": options.spawning_month,
        "natural_mortality": prior(*options.mortality_prior),
        "weight_at_age": Noted(
            wide("weight_at_age", "year", data.years, ages, data.population_weight), "grams"
        ),
        "maturity": {
            "samples": result.table(
                "maturity_samples",
                ["collection", "age", "sampled", "mature", "weight"],
                data.maturity,
            ),
            "intercept_bounds": Noted([-6, -5], _IN_CODE),
            "slope_bounds": Noted([0.5, 0.7], _IN_CODE),
        },
        "ageing_error": wide("ageing_error", "true_age", ages, ages, data.ageing_error.T),
        "age_to_length": wide("age_to_length", "age", ages, data.lengths, data.age_to_length.T),
        "normalise_matrices": Noted(True, "as the ADMB model does"),
        "recruitment": {
            "sigma": options.sigma,
            "fixed_years": Noted(options.fixed_recruitments, "the last years take the mean"),
            "weight": Noted(control.lambdas[1], "lambda 1"),
            "first_year_class": Noted(1977, "for reference points and projections"),
        },
        "initial_ages": Noted(
            {
                "oldest_deviation": data.observed_ages[-1],
                "plus_group": False,
                "bias_correction": False,
            },
            "as the ADMB model has them",
        ),
        "fishery": {
            "catch_weight": Noted(control.lambdas[3], "lambda 3"),
            "weight_at_age": wide(
                "fishery_weight_at_age", "year", data.years, ages, data.fishery_weight
            ),
            "selectivity": _fishery_selectivity(data, control)
            | {"constant_from_age": oldest_selected},
            **_compositions("fishery", data, control, result),
        },
        "surveys": {
            "survey": {
                "data": result.table(
                    "survey", ["year", "biomass", "se"], zip(*data.survey, strict=True)
                ),
                "weight": Noted(control.lambdas[2], "lambda 2"),
                "catchability": prior(*options.catchability_prior),
                "selectivity": {"form": "logistic", "constant_from_age": oldest_selected}
                | ({"full_selection": full_selection} if control.constrains_survey else {}),
                **_compositions("survey", data, control, result),
            }
        },
    }


def _fishery_selectivity(data: RockfishData, control: Control) -> dict[str, Any]:
    form, lambdas = data.options.form, control.lambdas
    settings: dict[str, Any] = {"form": form}
    if form != "logistic":
        settings["decline_penalty"] = Noted(lambdas[8], "lambda 8")
    if "spline" in form:
        settings["age_nodes"] = data.options.age_nodes
        settings["age_curvature_penalty"] = Noted(lambdas[9], "lambda 9")
    if form == "bicubic_spline":
        settings["year_nodes"] = data.options.year_nodes
        settings["year_change_penalty"] = Noted(lambdas[10], "lambda 10")
        settings["year_curvature_penalty"] = Noted(lambdas[11], "lambda 11")
    return settings


def _compositions(
    fleet: str, data: RockfishData, control: Control, result: Imported
) -> dict[str, Any]:
    found = {}
    for kind, bins in (("age", data.observed_ages), ("length", data.lengths)):
        name = f"{fleet}_{kind}"
        years, proportions = data.compositions[name]
        if len(years) and control.weights[name] == 0:
            result.warnings.append(f"Left out {name}, whose weight is zero.")
        elif len(years):
            rows = np.column_stack([years, control.sample_sizes[name], proportions])
            table = result.table(f"{name}s", ["year", "sample_size", *bins], rows)
            found[f"{kind}s"] = {"data": table, "weight": control.weights[name]}
    return found
