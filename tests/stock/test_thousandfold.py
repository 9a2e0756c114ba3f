"""A column or a year of a survey or a catch that is off by a thousand never passes in silence."""

import numpy as np
import pytest

import assess
from assess.assessment.runner import check_config
from support import TIER5, write_stock

FACTORS = (1000, 0.001)


def is_noticed(tables, **config):
    try:
        return bool(check_config(assess.load(write_stock(tables, **config))).stock.reader.warnings)
    except assess.InputError:
        return True


def slips(values, factor):
    """Of [year, column]: each year, and then each column."""
    for axis in (0, 1):
        for i in range(values.shape[axis]):
            slipped = values.copy()
            np.moveaxis(slipped, axis, 0)[i] *= factor
            yield axis, slipped


def wide_survey(values, errors, kind, **keys):
    header = ["year", *(f"A{i}{end}" for i in range(values.shape[1]) for end in ("", f" {kind}"))]
    cells = np.stack([values, errors], axis=2).reshape(len(values), -1).tolist()
    tables = {"survey": [header, *([2019 - len(values) + i, *row] for i, row in enumerate(cells))]}
    survey = {"file": "survey.csv", "across": "stratum"} | keys
    estimator = {"method": "survey_average", "survey": survey, "weighting": "last"}
    return is_noticed(tables, estimator=estimator, harvest=TIER5)


@pytest.mark.parametrize("kind", ["cv", "se", "variance"])
@pytest.mark.parametrize(("years", "areas"), [(2, 1), (3, 2), (5, 3), (4, 8)])
def test_a_survey(years, areas, kind):
    rng = np.random.default_rng([years, areas])
    values, cvs = rng.lognormal(8, 0.25, (years, areas)), rng.uniform(0.1, 0.4, (years, areas))
    errors = {"cv": cvs, "se": cvs * values, "variance": (cvs * values) ** 2}[kind]
    assert not wide_survey(values, errors, kind)
    for factor in FACTORS:
        for _, slipped in slips(errors, factor):
            assert wide_survey(values, slipped, kind)
        for is_column, slipped in slips(values, factor):
            # With CVs, a whole survey may be of any size, and one area of several may be scarce.
            may_be_right = is_column and kind == "cv" and (areas == 1 or (factor < 1 and areas > 2))
            assert may_be_right or wide_survey(slipped, errors, kind)
            assert is_column or wide_survey(slipped, errors, kind, units="t")


@pytest.mark.parametrize(("years", "areas"), [(2, 1), (3, 1), (4, 2), (9, 4)])
def test_a_catch(years, areas):
    def check(values):
        header = ["year", *(f"A{i}" for i in range(areas))]
        rows = ([2019 - years + i, *row] for i, row in enumerate(values.tolist()))
        harvest = {"rule": "tier6", "years": [2019 - years, 2018]}
        catch = {"file": "catch.csv", "across": "area"}
        return is_noticed({"catch": [header, *rows]}, estimator=None, harvest=harvest, catch=catch)

    values = np.random.default_rng([years, areas]).lognormal(5, 0.3, (years, areas))
    assert not check(values)
    for factor in FACTORS:
        for is_column, slipped in slips(values, factor):
            may_be_right = is_column and (areas == 1 or (factor < 1 and areas > 2))
            assert may_be_right or check(slipped)


@pytest.mark.parametrize("year", range(8))
def test_any_year_of_a_fishery_that_grew_and_whose_last_year_has_just_begun(year):
    def check(amounts):
        catch = [("year", "catch"), *enumerate(amounts, 2011)]
        harvest = {"rule": "tier6", "years": [2011, 2017]}
        return is_noticed({"catch": catch}, estimator=None, harvest=harvest, catch="catch.csv")

    amounts = [2, 5, 20, 90, 400, 900, 700, 30]
    assert not check(amounts)
    amounts[year] *= 1000
    assert check(amounts)
