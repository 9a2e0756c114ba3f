import numpy as np
import pytest

from support import SURVEY, refusal, run

TOTALS = np.array([19_400, 15_300, 12_300])
SES = np.hypot([15_100 * 0.22, 9400 * 0.17, 7100 * 0.19], [4300 * 0.22, 5900 * 0.24, 5200 * 0.2])
AVERAGE = {"method": "survey_average", "survey": "survey.csv"}


@pytest.mark.parametrize(
    ("settings", "weights"),
    [
        ({}, SES**-2),
        ({"weighting": "equal"}, [1, 1, 1]),
        ({"weighting": "last"}, [0, 0, 1]),
        ({"weights": [4, 6, 9]}, [4, 6, 9]),
    ],
)
def test_strata_are_summed_then_averaged(settings, weights):
    row = run(estimator=AVERAGE | settings).estimates.get("biomass", year=2019)
    weights = np.array(weights) / np.sum(weights)
    assert (row.estimate, row.se) == pytest.approx(
        (weights @ TOTALS, np.linalg.norm(weights * SES))
    )


def test_a_survey_that_missed_a_stratum_is_not_summed_as_if_whole():
    results = run(
        {"survey": SURVEY.replace("2018,East,5200,0.2\n", "")},
        estimator=AVERAGE | {"weighting": "last"},
    )
    assert results.estimates.value("biomass", year=2019) == 15_300
    assert "left 2018 out of the sum" in results.warnings[0]


def test_too_few_surveys_are_refused():
    assert "has 5 surveys" in refusal(run, estimator=AVERAGE | {"recent_surveys": 6})
