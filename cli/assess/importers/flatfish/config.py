"""From the flatfish program's files to a config."""

import math
from pathlib import Path

import numpy as np

from assess.core.errors import InputError
from assess.importers.fields import Fields
from assess.importers.flatfish.control import Control, read_control
from assess.importers.flatfish.data import FlatfishData, read_data
from assess.importers.flatfish.tables import Tables, in_tonnes
from assess.importers.imported import (
    AS_PUBLISHED,
    LAST_DATA_YEAR,
    MEANING_OF_Y,
    SD_OF_PLAIN_SQUARES,
    Config,
    Example,
    Imported,
    Noted,
    OneLine,
    assumed,
    expected_catch_example,
    stock_keys,
    unless_one,
)
from assess.importers.status_years import approaching_in

M_BOUNDS = [0.02, 0.3]
LEAST_YEARS = 5


def import_flatfish(control_file: Path, data_file: Path, future_catch: Path | None) -> Imported:
    of_control, of_data = Fields(control_file), Fields(data_file, has_end_marker=True)
    control = read_control(of_control)
    data = read_data(of_data, control)
    last_year = int(data.years[-1]) - control.peel
    if last_year < max(data.years[0] + LEAST_YEARS, data.survey_years.min()):
        raise InputError(
            f"{of_control.shown}: a peel of {control.peel} years leaves too little data. Peel "
            "fewer years."
        )

    origin = f"Imported from the flatfish program's {control_file.name} and {data_file.name}."
    result = Imported(origin, of_control.shown, warnings=of_data.doubts)
    if control.peel:
        result.notes.append(
            f"The control file peels {control.peel} years, so the tables end in {last_year}."
        )
    if unread := of_data.remaining:
        result.notes.append(
            f"{of_data.shown}: {unread} values follow the end marker, and were not read."
        )
    is_fitted = data.years <= last_year
    year = Noted(last_year, LAST_DATA_YEAR)
    catch = result.catch(data.years[is_fitted], in_tonnes(data.catch[is_fitted]))
    result.config = stock_keys(data_file.stem, year, catch) | {
        "estimator": _estimator(Tables(result, data, last_year), control),
        "harvest": {
            "rule": "tier1",
            "expected_catch": _expected_catch(future_catch, last_year, result),
            "tier3": _tier3(last_year),
        },
    }
    return result


def _tier3(last_year: int) -> Config | Example:
    years = approaching_in(last_year)
    if isinstance(years, Example):
        return Example(f"{{approaching_in: {years.value}}}", years.comment)
    return {"approaching_in": years}


def _expected_catch(file: Path | None, last_year: int, result: Imported) -> Config | Example:
    if file is None:
        return expected_catch_example(last_year)
    fields = Fields(file, has_end_marker=True)
    fields.refuse_damaged_numbers()
    catches = in_tonnes(fields.numbers("future catch", max(min(fields.remaining, 2), 1)))
    if fields.remaining:
        result.notes.append(
            f"{fields.shown}: only the first two catches were imported, as the expected catches of "
            f"{last_year + 1} and {last_year + 2}."
        )
    return OneLine(enumerate(catches, last_year + 1))


def _estimator(tables: Tables, control: Control) -> Config:
    data, result = tables.data, tables.result
    return {
        "method": "age_structured",
        "ages": data.ages[[0, -1]],
        "sexes": 2,
        "spawning_month": data.spawning_month,
        "natural_mortality": _mortality(control),
        "weight_at_age": tables.weights("weight_at_age", data.population_weight),
        "maturity": result.maturity(data.ages, data.maturity),
        "recruitment": _recruitment(data, control),
        "initial_ages": {"form": "flat", "by_sex": True, "sex_difference_sd": SD_OF_PLAIN_SQUARES},
        "fishery": _fishery(tables, control),
        "surveys": {"survey": _survey(tables, control)},
        "multinomial_constant": 0.001,
        "recent_years": Noted(1, "projections use the terminal year's weights and selectivity"),
        "recent_f": {"years": 5, "with_last_year": True},
        "msy": {
            "selectivity": {"years": 3, "mean": "geometric"},
            "fishable_from_age": control.fishable_from_age,
        },
        "as_published": Noted(
            {
                "msy_rate_without_plus_group": True,
                "msy_without_male_multiplier": control.has_male_multiplier or None,
                "expected_f_from_msy_selectivity": True,
            },
            AS_PUBLISHED,
        ),
    }


def _mortality(control: Control) -> Config | float:
    median, sd = control.m_prior
    if not (control.estimates_female_m or control.estimates_male_m):
        return median
    female = OneLine(prior={"median": median, "cv": sd}, bounds=M_BOUNDS)
    male = OneLine(estimate=True, bounds=M_BOUNDS)
    return {
        "female": female if control.estimates_female_m else median,
        "male": male if control.estimates_male_m else median,
    }


def _recruitment(data: FlatfishData, control: Control) -> Config:
    first, last = control.curve_years
    before_end = max(int(data.years[-1]) - last, 0)
    years = [first, f"Y-{before_end}" if before_end else "Y"]
    of_curve = {"about": "curve", "years": years, "sigma": control.sigma_about_curve}
    return {
        "curve": "ricker",
        "sigma": Noted(
            SD_OF_PLAIN_SQUARES, "equivalent to the program's unscaled sum of squared deviations"
        ),
        "penalties": Noted(["mean", of_curve], MEANING_OF_Y),
        "bias_correction": False,
        "weight": unless_one(control.recruitment_weight),
        "last_year_class": {"at_age": 6},
    }


def _selectivity(data: FlatfishData, control: Control, curve: Config) -> Config:
    own = curve or {"form": "logistic"}
    if control.has_male_selectivity:
        own = dict.fromkeys(("female", "male"), OneLine(curve) or "logistic")
    has_plateau = control.constant_from_age < data.ages[-1]
    return own | {"constant_from_age": control.constant_from_age if has_plateau else None}


def _fishery(tables: Tables, control: Control) -> Config:
    data = tables.data
    curve = {"a50": {"deviations": control.a50_sd}, "slope": {"deviations": control.slope_sd}}
    selectivity: Config | Noted = _selectivity(data, control, curve) | {
        "male_multiplier": {"estimate": True} if control.has_male_multiplier else None
    }
    if not control.has_male_selectivity:
        selectivity = assumed(
            selectivity, "one curve for both sexes; before 2023, the program gave each sex its own"
        )
    return {
        "catch_weight": control.catch_weight,
        "f_penalty": 0,
        "f_level": {"center": 0.2, "weight": 0.01},
        "weight_at_age": tables.weights("fishery_weight_at_age", data.fishery_weight),
        "selectivity": selectivity,
        "ages": tables.ages("fishery", data.fishery_ages, control.fishery_ages_weight),
    }


def _survey(tables: Tables, control: Control) -> Config:
    data = tables.data
    surveyed = np.isin(data.years, data.survey_years) & (data.years <= tables.last_year)
    has_own_weights = (data.survey_weight != data.population_weight)[:, surveyed].any()
    ages = tables.ages("survey", data.survey_ages, control.survey_ages_weight)
    return {
        "data": tables.survey(),
        "month": data.survey_month,
        "errors": "exact_lognormal",
        "weight": unless_one(control.survey_weight),
        "weight_at_age": tables.weights("survey_weight_at_age", data.survey_weight)
        if has_own_weights
        else None,
        "catchability": _catchability(tables, control),
        "selectivity": _selectivity(data, control, {}),
        "ages": ages and ages | {"month": 1},
    }


def _catchability(tables: Tables, control: Control) -> Config | float:
    varies = control.has_covariates and len(tables.data.covariates) > 0
    is_estimated = (
        control.estimates_q_intercept if control.has_covariates else control.estimates_constant_q
    )
    fixed = round(math.exp(control.log_q), 10)
    if not (is_estimated or varies):
        return fixed
    median, sd = control.q_prior
    return {
        "value": None if is_estimated else fixed,
        "yearly_prior": Noted(
            {"median": median, "cv": sd}, "the prior is counted once for each survey year"
        ),
        "covariates": tables.covariates() if varies else None,
    }
