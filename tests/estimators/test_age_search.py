"""Where a fit of the age-structured model starts, and what it says of where it ends."""

import pytest

import assess
from by_age import AGES, TRUTH, stock
from support import model_of


def test_a_double_logistic_with_no_dome_to_find_is_still_a_result():
    tables = TRUTH["tables"](TRUTH["logistic"](7, 0.9) * (1 + AGES / 30))
    dome, plain = (assess.run(stock(tables, form)) for form in ("double_logistic", "logistic"))
    assert dome.estimates.value("biomass", year=2024) == pytest.approx(
        plain.estimates.value("biomass", year=2024), rel=0.01
    )
    assert any("selectivity_descending" in warning for warning in dome.warnings)


def test_a_selectivity_with_no_data_is_named():
    surveys = {"survey": {"data": "survey.csv", "ages": "survey_ages.csv"}}
    surveys["blind"] = {"data": "one.csv", "catchability": {"estimate": True}}
    with pytest.raises(assess.ConvergenceError, match=r"do not identify .*\[blind\]"):
        assess.run(stock({"one": "year,value,cv\n2020,50,0.2\n"}, surveys=surveys))


def test_where_the_quick_approach_strays_the_fit_starts_over():
    # This survey has no dome, and BFGS leaves its falling limb with a slope that means nothing.
    tables = TRUTH["tables"](TRUTH["logistic"](7, 0.9), fish_per_haul=1, survey_cv=0.5, seed=4)
    changes = {"survey": {"selectivity": "double_logistic"}, "recruitment": {"sigma": 1.5}}
    model = model_of(stock(tables, "logistic", **changes))
    cold, by_newton = model.fit(), model.fit({p.name: p.start for p in model.parameters})
    assert (cold.failures, cold.likelihood.objective) == (
        [],
        pytest.approx(by_newton.likelihood.objective),
    )
