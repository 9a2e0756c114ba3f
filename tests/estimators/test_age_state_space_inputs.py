"""What is refused, warned of or noted in a config with random effects, a catch CV or log ratios."""

import pytest
from pytest import approx

import assess
import two_sexes
from noisy_stock import PENALIZED, NoisyStock
from slow_state_space import FREE, LOG_RATIOS, ON, SURVEY
from support import model_of, refusal

STOCK = NoisyStock(year_count=15)
CURVE = "fishery.selectivity"
Q = f"{SURVEY}.catchability"


def read(changes=None, tables=None):
    from assess.assessment.read import read_assessment

    return read_assessment(assess.load(STOCK.write(changes, tables)))


def with_cvs(**by_year):
    """A value of None drops the row."""
    cvs = dict.fromkeys(STOCK.years.tolist(), 0.1) | {int(y[1:]): cv for y, cv in by_year.items()}
    table = [("year", "cv"), *((year, cv) for year, cv in cvs.items() if cv is not None)]
    return {"fishery.catch_cv": "cvs.csv"}, {"cvs": table}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"recruitment.sum_to_zero": True}, "Remove `sum_to_zero`"),
        ({"recruitment": ON | {"fixed_years": 2, "weight": 2}}, "`fixed_years` and `weight`"),
        ({"recruitment.penalties": ["mean"]}, "Remove `penalties`"),
        ({"recruitment.bias_ramp": [2010, 2012, 2020, 2022]}, "Remove `bias_ramp`"),
        ({"as_published": {"extra_log_sigma": 2}}, "remove `extra_log_sigma`"),
        (
            {"recruitment": {"correlation": 0.5}},
            "`correlation` applies only to random effects. Add",
        ),
        (
            {"recruitment": {"random_walk": True}},
            "`random_walk` applies only to random effects. Add",
        ),
        ({"recruitment": ON | {"random_walk": True, "correlation": 0.5}}, "give either"),
        ({"recruitment.correlation": 1}, "0.995"),
        ({"recruitment.correlation": {}}, "write a number, or `{estimate: true}`"),
        ({"initial_ages.integrate": False}, "would shrink recruitment's `sigma`"),
        ({"initial_ages": {"form": "free", "integrate": True}}, "does not apply to the form free"),
        ({"initial_ages": "free", "fishery.initial_f": 0.1}, "Remove `initial_f`"),
        (PENALIZED | {"initial_ages.sigma": FREE}, "in `initial_ages`, a penalty would shrink"),
        ({"recruitment": {"weight": 2}, "initial_ages.integrate": True}, "`recruitment.weight`"),
        ({"numbers": {"sigma": FREE}}, "Add `integrate: true`, or write a number"),
        (
            {"numbers": {"sigma": 0.2, "age_correlation": 0.3}},
            "`age_correlation` applies only to random",
        ),
        ({"numbers": {"bias_correction": True}}, "sigma"),
        ({Q: {"deviations": {"sd": FREE}}}, "would shrink an estimated `sd` to zero"),
        ({Q: {"random_walk": ON | {"correlation": 0.5}}}, "Move `correlation` to `deviations`"),
        ({CURVE: {"deviations": ON, "random_walk": ON}}, "either `random_walk` or `deviations`"),
        ({CURVE: {"deviations": ON, "a50": {"deviations": 0.1}}}, "`a50` cannot be shared"),
        ({CURVE: {"deviations": ON, "a50": 3, "slope": 1}}, "every parameter is fixed"),
        ({CURVE: {"form": "gamma", "deviations": ON | {"scale": "logit"}}}, "only a logistic"),
        ({CURVE: {"form": "bicubic_spline", "deviations": ON}}, "Remove `deviations`"),
        ({CURVE: {"random_walk": ON | {"sd": {2010: 0.1}}}}, "has one `sd`"),
        (
            {CURVE: {"deviations": ON | {"scale": "logit"}, "a50": {"bounds": [9, 12]}}},
            "lie outside the range that the logit",
        ),
        (
            {CURVE: {"deviations": ON}, f"{SURVEY}.selectivity": {"a50": {"same_as": "fishery"}}},
            "its parameters cannot be shared",
        ),
        ({CURVE: {"form": "by_age", "curvature_sd": 1, "random_walk": ON}}, "count as data"),
        ({CURVE: {"form": "cubic_spline", "deviations": ON}}, "count as data"),
        (
            {CURVE: {"a50": {"deviations": ON}, "full_selection": {"age": 7, "sd": 0.1}}},
            "Give the `sd` as a number",
        ),
        ({CURVE: {"form": "by_age", "full_at": [9]}}, "some of the ages 1 to 8"),
        ({CURVE: {"form": "by_age", "full_at": [*range(1, 9)]}}, "but not all"),
        (
            {"fishery.f_deviations": {"sigma": 1}},
            "or penalize the deviations of F with `f_penalty`",
        ),
        ({"fishery.f_deviations": ON, "fishery.f_penalty": 1}, "`f_deviations` or `f_penalty`"),
        ({"numbers": ON, "reweighting": "francis"}, "raise their weights without limit"),
        ({CURVE: {"a50": {"deviations": ON}}, "reweighting": "sdnr"}, "name a `model` without"),
        ({"fishery.catch_weight": 50}, "either `catch_cv` or `catch_weight`"),
        ({"fishery.catch_cv": {"bias_correction": True}}, "either `value` or `data`"),
        ({"fishery.catch_cv": 5}, "If it is a percent, write 0.05"),
        ({"fishery.catch_cv": "life.csv"}, "life.csv"),
        ({"fishery.ages.sigma": 3}, "`sigma` needs `likelihood: logistic_normal`"),
        ({"surveys.integration": {"data": "survey.csv"}}, "the name 'integration' is taken"),
    ],
)
def test_a_config_is_refused_with_its_place_and_its_fix(changes, said):
    message = refusal(read, changes)
    assert said in message and ("stock.yaml, line" in message or said.endswith(".csv"))


def test_process_error_can_borrow_weights_but_cannot_lend_them():
    alternatives = {"noisy": {"estimator": {"numbers": ON | {"sigma": 0.1}}}}
    path = STOCK.write(
        {"reweighting": {"method": "francis", "model": "base"}}, alternatives=alternatives
    )
    own, lent = (
        assess.run(path, name).estimates.select("composition_weight") for name in (None, "noisy")
    )
    assert own == lent and own[0].estimate != 1
    path = STOCK.write({"reweighting": {"method": "francis", "model": "base"}, "numbers": ON})
    with pytest.raises(assess.ConvergenceError, match="without limit"):
        assess.run(path)


def test_the_first_years_of_two_sexes_cannot_be_tied_if_they_are_integrated_out():
    changes = {"recruitment": ON, "msy": None}
    changes["initial_ages"] = {"by_sex": True, "sex_difference_sd": 0.3}
    assert "remove `sex_difference_sd`" in refusal(model_of, two_sexes.stock(changes))


@pytest.mark.parametrize(
    ("cvs", "said"),
    [
        ({"y2015": None}, "cvs.csv: there is no cv for 2015, when fishery has catch"),
        ({"y2015": 0}, "cvs.csv, line 7: this year has catch, so give it a cv above 0"),
        ({"y2015": ""}, "cvs.csv, line 7: this year has catch"),
        ({"y2015": -0.1}, "cvs.csv, line 7"),
        ({"y2015": 15}, "cvs.csv, line 7"),
    ],
)
def test_every_year_with_catch_needs_its_cv(cvs, said):
    assert said in refusal(read, *with_cvs(**cvs))


def test_a_year_with_no_catch_needs_no_cv_and_other_years_cvs_are_left_out():
    changes, tables = with_cvs(y2015=None, y2016=0.3, y1990=0.5, y2030=0.5)
    tables["catch"] = [(y, 0 if y == 2015 else c) for y, c, _ in STOCK.tables["catch"]]
    weights = read(changes, tables).model.data.fisheries["fishery"].catch_weights
    assert weights[[0, 6, -1]] == approx([50.2496, 5.80196, 50.2496], rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (with_cvs(y2015=1.5), "odd-value", "the catch of 2015 has a CV outside"),
        ([PENALIZED | {"information": "expected"}], "unused-setting", "nothing is integrated out"),
        ([LOG_RATIOS | {"reweighting": "francis"}], "unused-setting", "its own likelihood"),
        ([{"numbers": 3}], "odd-setting", "the SD of process error"),
    ],
)
def test_what_is_odd_or_idle_is_warned_of(arguments, code, said):
    (warning,) = read(*arguments).stock.reader.warnings
    assert warning.code == code and said in warning.finding


def test_a_free_first_year_has_no_warning_that_its_recruits_lack_a_penalty():
    assert not read(PENALIZED | {"initial_ages": "free"}).stock.reader.warnings


def test_the_bins_that_log_ratios_leave_out_are_counted_and_none_left_is_refused():
    header, lone = STOCK.tables["fishery_ages"][0], (40, 0, 0, 0, 40, 0, 0, 0, 0)
    rows = [(2020, *lone), (2021, 40, 0, 5, 5, 10, 5, 5, 5, 5)]
    notes = read(LOG_RATIOS, {"fishery_ages": [header, *rows]}).stock.reader.notes
    said = "leaves out 8 of the 16 bins, which are empty, and 1 of the samples"
    assert any(said in note for note in notes)
    said = refusal(read, LOG_RATIOS, {"fishery_ages": [header, rows[0]]})
    assert "fishery_ages.csv: no year has fish in two bins" in said


def test_a_cv_column_changes_nothing_until_the_config_asks_for_it():
    data = read({"fishery.catch_cv": None}).model.data
    assert set(data.fisheries["fishery"].catch_weights) == {200}


def test_an_age_that_would_be_selected_above_one_is_held_there():
    fit = model_of(
        STOCK.write({CURVE: {"form": "by_age", "full_at": [3], "constant_from_age": 4}})
    ).fit()
    assert [each.subject.name for each in fit.doubts] == ["selectivity_coefficient[fishery,4]"]
    last = [r["selectivity"] for r in fit.details["selectivity"] if r["source"] == "fishery"][-8:]
    assert last[0] < last[1] < 1 and last[2:] == [1] * 6
