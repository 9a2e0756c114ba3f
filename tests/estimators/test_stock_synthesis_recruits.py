"""Recruits that are counted at a later age belong to an earlier year class."""

from statistics import fmean

from pytest import approx

import assess
from ss_model import FIRST, LAST, Model
from ss_report import CV, moved_back, report, write_run

SIX_DIGITS = 5e-5
AGE = 2


def at_age(model, year):
    return sum(of_sex[AGE] for of_sex in model.numbers[year])


def test_mean_recruitment_starts_with_the_year_class_of_1977():
    model, back = Model(), 38  # so the run is of 1973 to 1982
    path = write_run(
        text=moved_back(report(model), back),
        estimator={"first_age": AGE},
        assessment_year=LAST - back,
    )
    expected = fmean(at_age(model, year + back) for year in (1979, 1980, 1981, 1982))
    assert assess.run(path).estimates.value("mean_recruitment") == approx(expected, SIX_DIGITS)


def test_recruits_have_the_cv_of_their_own_year_class():
    model = Model(cv_rise=0.02)
    estimates = assess.run(write_run(model, estimator={"first_age": AGE})).estimates
    for born in range(FIRST + 2, LAST - AGE + 1):
        row, recruits = estimates.get("recruitment", year=born + AGE), at_age(model, born + AGE)
        cv = CV + 0.02 * (born - FIRST)
        assert (row.estimate, row.se) == approx((recruits, cv * recruits), SIX_DIGITS)
