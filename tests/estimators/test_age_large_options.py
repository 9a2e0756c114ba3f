"""Selectivity by age, walks, the ramp and the run-in: their checks, peels, words and draws."""

import numpy as np
import pytest
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from assess.assessment.runner import check_config
from assess.estimators.age_structured import recruitment
from assess.estimators.registry import build_model
from shown import passage
from slow_general import SlowGeneral, natural_values
from support import model_of, refusal
from two_sexes import (
    AGES,
    LONGLINE,
    OPTIONS,
    STEADY,
    SURVEY,
    TRAWL,
    TRUTH,
    estimator,
    stock,
    usual_tables,
)

BY_AGE = OPTIONS["selectivity by age, and whole curves that walk"]
POWER = OPTIONS["a power curve, a walk in years of age and an unbiased index"]
RAMP, RUN_IN = OPTIONS["a ramp, and fishing before the first year"], OPTIONS["a run-in"]
DIRICHLET = OPTIONS["the Dirichlet-multinomial"]
CURVE, WALK = f"{SURVEY}.selectivity", {"random_walk": 0.1}
NATURAL = {"random_walk": {"sd": 0.1, "scale": "natural"}}


def checked(changes):
    return check_config(assess.load(stock(changes)))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({CURVE: {"curvature_sd": 1}}, "`curvature_sd` does not apply to the form logistic"),
        ({CURVE: {"form": "by_age", "decline_from_age": 4}}, "needs `decline_sd`"),
        (
            {CURVE: {"form": "by_age", "decline_sd": 1, "decline_from_age": 15}},
            "this must be from 1 to 14",
        ),
        ({CURVE: {"scaled_to": [4, 16]}}, "scaled_to of survey must be within ages 1 to 15"),
        ({CURVE: {"scaled_to": 0}}, "must be within ages 1 to 15"),
        ({CURVE: {"scaled_to": [9, 4]}}, "write the smaller value first"),
        ({CURVE: {"scaled_to": "top"}}, "peak"),
        ({CURVE: {"same_as": "longline", "scaled_to": "peak"}}, "Remove `scaled_to`"),
        ({CURVE: {"same_as": "longline"} | WALK}, "Remove it or `random_walk`"),
        ({CURVE: WALK | {"a50": WALK}}, "so `a50` cannot be shared or vary by itself"),
        ({CURVE: WALK | {"a50": 3, "slope": 1}}, "every parameter is fixed"),
        ({CURVE: WALK | {"form": "bicubic_spline"}}, "varies by year already"),
        ({CURVE: {"random_walk": {"sd": {1990: 0.1}}}}, "leaves no value for 1981"),
        ({CURVE: {"random_walk": {"sd": 0.1, "until": "last"}}}, "as in Y or Y-6"),
        (
            {CURVE: WALK, f"{LONGLINE}.selectivity.slope": {"same_as": "survey"}},
            "that whole curve is time-varying",
        ),
        (
            {CURVE: {"blocks": {1980: WALK, 1990: {"mean_of": [1980, 2000]}, 2000: "logistic"}}},
            "no block can be a `mean_of` it",
        ),
        ({CURVE: {"slope": NATURAL}}, "is not an age, so it can vary only on the log scale"),
        ({"natural_mortality.male": NATURAL}, "is not an age"),
        ({f"{SURVEY}.errors": "normal", f"{SURVEY}.bias_correction": True}, "no bias to correct"),
        ({f"{SURVEY}.ages.theta": 1}, "`theta` needs `likelihood: dirichlet_multinomial`"),
        ({f"{SURVEY}.ages.likelihood": "dirichlet"}, "dirichlet_multinomial"),
        ({f"{SURVEY}.month": 13}, "month"),
        ({"recruitment.bias_ramp": [1990, 1980, "Y-5", "Y"]}, "`bias_ramp` in order"),
        ({"recruitment.bias_ramp": [1980, 1990, "Y", "Y-5"]}, "`bias_ramp` in order"),
        ({"recruitment.bias_ramp": [1980, 1990]}, "bias_ramp"),
        (RAMP | {"recruitment.bias_correction": False}, "Remove `bias_correction: false`"),
        ({"initial_ages": {"years": 10}}, "`years` does not apply to the form own_mean"),
        ({"initial_ages": {"form": "run_in", "by_sex": True}}, "`by_sex` does not apply"),
        ({"initial_ages": "flat", f"{TRAWL}.initial_f": 0.1}, "Remove `initial_f`"),
        ({f"{TRAWL}.initial_f": {"value": 0.1, "times_mean": 1}}, "takes the place of `value`"),
        ({f"{TRAWL}.initial_f": 8.5}, "If it is a percent, write 0.085"),
        ({"as_published.survey_months": {"survy": 13}}, "Did you mean 'survey'?"),
        ({"as_published.survey_months": {"survey": 13}}, "survey has a `month`"),
    ],
)
def test_a_config_that_cannot_be_meant_is_refused_with_its_fix(changes, said):
    message = refusal(checked, changes)
    assert said in message and "stock.yaml, line" in message


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({CURVE: {"random_walk": 35}}, "If it is a percent, write 0.35"),
        ({CURVE: {"random_walk": {"sd": 0.1, "changes_in": [1980, 1999]}}}, "A change in 1980"),
        ({CURVE: {"random_walk": {"sd": 0.1, "until": 1975}}}, "no year in which to change"),
        ({CURVE: {"form": "by_age", "curvature_sd": 50}}, "write 0.5"),
        ({CURVE: {"form": "power", "exponent": 67}}, "write 0.67"),
        ({f"{TRAWL}.initial_f": {"times_mean": 13.5}}, "write 0.135"),
        (
            RUN_IN
            | {
                "recruitment.penalties": [
                    {"about": "mean", "years": [1980, "Y"]},
                    {"about": "curve", "years": [1980, "Y"]},
                ]
            },
            "no penalty covers the recruitment of 1964-1979",
        ),
        ({"recruitment.bias_ramp": [1880, 1890, 1919, 1923]}, "no year is corrected"),
        ({"as_published.ageing_error_transposed": True}, "no table gives the aging error"),
        (
            DIRICHLET | {f"{LONGLINE}.ages": None, "reweighting": "francis"},
            "weighted by its own θ",
        ),
    ],
)
def test_a_setting_that_is_odd_or_has_no_effect_is_warned_of(changes, said):
    (warning,) = checked(changes).stock.reader.warnings
    assert said in str(warning)


def peeled(changes, last_year):
    assessment = read_assessment(assess.load(stock(changes)))
    return build_model(assessment.settings.estimator, assessment.stock.peeled(last_year))


def test_the_ramp_and_the_end_of_a_walk_move_with_a_peel():
    data = peeled(RAMP, 2014).data
    years = np.array([1974, 1978, 1990, 2009, 2010, 2013, 2014])
    assert recruitment.ramp(data, years) == approx([0, 0.25, 1, 1, 0.75, 0, 0])
    # Where the fall has moved back past the rise, the correction is never whole.
    assert recruitment.ramp(peeled(RAMP, 1992).data, np.array([1986, 1989])) == approx([0.75, 0.5])
    for last_year, last_change in ((2006, "2005"), (2005, "1995")):
        own = [p for p in peeled(BY_AGE, last_year).parameters if p.source == "trawl"]
        assert max(p.element[:4] for p in own if p.quantity.endswith("_walk")) == last_change


def test_with_a_ramp_the_recruits_of_the_last_year_are_the_mean_whether_or_not_it_is_a_parameter():
    model = model_of(stock(RAMP | {"recruitment.sum_to_zero": False}))
    values = model.values_from({"median_recruitment": np.log(300)})
    assert model.outputs_at(values).series.recruitment[-1, 0] == approx(300 * np.exp(0.5**2 / 2))


def test_a_run_ins_year_classes_have_deviations_and_count_from_the_first_year_class():
    model = model_of(stock(RUN_IN))
    values = model.values_from({}) + np.random.default_rng(1).normal(0, 0.1, len(model.parameters))
    values = model.values_from(model.by_name(values))
    fit = model.describe(values, 1e-4 * np.eye(len(values)))
    slow = SlowGeneral(estimator(RUN_IN), natural_values(model, values))
    rows = fit.details["recruitment_deviations"]
    assert {row["year"]: row["spawning_biomass"] for row in rows} == approx(slow.parents())
    assert [row["year"] for row in rows] == list(range(1964, 2025))
    assert min(fit.estimates.series("recruitment")) == 1980
    counted = [slow.log_recruits[year] for year in range(1978, 2022)]
    assert fit.population.recruitments == approx(np.exp(counted))


def test_a_run_in_of_steady_recruits_with_no_curve_is_the_equilibrium():
    steady = STEADY | {"recruitment": {"fixed_years": 0}, "msy": None}
    run_in, level = (
        model_of(stock(steady | {"initial_ages": form})) for form in ("run_in", "equilibrium")
    )
    theirs, ours = (each.outputs_at(each.values_from({})).numbers for each in (level, run_in))
    assert np.array(ours) == approx(np.array(theirs))


def test_an_unbiased_index_is_simulated_with_the_prediction_as_its_mean():
    survey = [(year, value, 0.8) for year, value, _ in usual_tables()["survey"][1:]]
    model = model_of(stock(POWER, {"survey": [usual_tables()["survey"][0], *survey]}))
    values, rng = model.values_from({}), np.random.default_rng(1)
    predicted = model.outputs_at(values).series.indices["survey"][
        model.data.indices["survey"].years
    ]
    drawn = [model.simulate(values, rng)[0].data.indices["survey"].values for _ in range(20)]
    assert np.mean(drawn / predicted[:, 0]) == approx(1, abs=0.1)  # and 1.38 without it


@pytest.mark.parametrize("scaling", [{}, {"scaled_to": [8, 15]}])
def test_a_curve_that_is_free_by_age_finds_the_truth_with_no_smoothing(scaling):
    curve = {"form": "by_age", "constant_from_age": 7} | scaling
    results = assess.run(stock(STEADY | {CURVE: curve}))
    rows = [r for r in results.details["selectivity"] if r["source"] == "survey"][: len(AGES)]
    assert [row["selectivity"] for row in rows] == approx(TRUTH["SURVEY"][0], abs=0.08)
    assert not results.warnings


def test_an_age_that_is_never_caught_ends_on_a_bound_with_a_warning():
    header, *rows = usual_tables()["survey_ages"]
    tables = {"survey_ages": [header, *((*row[:3], 0, *row[4:]) for row in rows)]}
    results = assess.run(
        stock(STEADY | {CURVE: {"form": "by_age", "constant_from_age": 7}}, tables)
    )
    assert "selectivity at age (survey, 1) is on its lower bound" in " ".join(results.warnings)


@pytest.mark.parametrize("form", ["gamma", "double_logistic", "cubic_spline", "power"])
def test_any_form_can_walk_and_is_the_constant_curve_until_it_moves(form):
    steady, walking = (
        model_of(stock(STEADY | {CURVE: {"form": form, "scaled_to": "mean"} | walk}))
        for walk in ({}, {"random_walk": {"sd": 0.2, "changes_in": [2000]}})
    )
    assert walking.value(walking.values_from({})) == approx(steady.value(steady.values_from({})))
    steps = [p.name for p in walking.parameters if p.quantity.endswith("_walk")]
    moved = walking.values_from({name: 0.1 * i for i, name in enumerate(steps, 1)})
    parts, outputs = walking.compiled.evaluate(moved)
    logs = np.log(outputs.selectivity["survey"][0])
    assert np.flatnonzero(np.diff(logs, axis=0).any(axis=1)).tolist() == [19]
    if form != "cubic_spline":  # whose own penalties move too
        assert parts["survey_selectivity"] == approx(np.sum((logs[20] - logs[19]) ** 2) / 0.08)


def test_a_fish_where_none_is_predicted_has_a_residual_that_the_constant_bounds():
    changes = STEADY | {CURVE: {"a50": 4, "slope": 20}, "multinomial_constant": 0.001}
    model = model_of(stock(changes))
    fit = model.describe(model.values_from({}), 1e-4 * np.eye(len(model.parameters)))
    rows = [r for r in fit.details["compositions"] if (r["source"], r["bin"]) == ("survey_age", 1)]
    expected = [row["observed"] / (0.001 / row["sample_size"]) ** 0.5 for row in rows]
    assert [row["residual"] for row in rows] == approx(expected, abs=1e-9) and max(expected) > 1


def test_an_estimated_earlier_f_finds_that_the_stock_was_unfished():
    changes = STEADY | {"initial_ages": "shared_mean", f"{TRAWL}.initial_f": {"estimate": True}}
    found = assess.run(stock(changes)).estimates
    assert found.value("initial_fishing_mortality", source="trawl") < 0.03


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            BY_AGE,
            [
                "estimated separately at each age "
                "(it is smoothed by a log-scale SD of 0.5 on its curvature and "
                "0.01 on its declines from age 5; it changes in 1995, 2005",
                "2024, but not in the last year, as a random walk",
                "SD of 0.2 from 1980 and 0.1 from 2005 at each age), constant from age 8, scaled",
                "scaled to a mean of one over ages 5 to 9.",
            ],
        ),
        (
            POWER,
            [
                "its a50 follows a random walk with an SD of 0.1 years of age",
                "scaled to one at age 9",
                "with lognormal errors whose mean is the prediction",
                r"\text{CV}_t^2/2",
                "a declining power function of age",
            ],
        ),
        (
            RAMP,
            [
                "Before the first year, its fishing mortality is 0.2 times its geometric mean.",
                "Before the first year, its fishing mortality is fixed at 0.01.",
                "about its mean; it is set to the mean in the terminal year.",
                "vary about the same mean as recruitment, with a standard deviation of 0.35.",
                "from zero in 1974 to one in 1990, and falls from one in 2019 to zero in 2023",
            ],
        ),
        (
            RUN_IN,
            [
                "a burn-in of 16 years",
                "standard deviation of 0.8 ties the log of R_0",
                "Deviations from the mean, in 1950 to 1980,",
                "fixed at 0.4. They are corrected for bias.",
            ],
        ),
        (
            DIRICHLET,
            [
                "The trawl age and survey age compositions are Dirichlet-multinomial (Thorson et",
                "median is 1 and CV 2 for trawl age; and fixed at 1.5 for survey age.",
                "Any other composition with",
            ],
        ),
    ],
    ids=["by age", "power", "ramp", "run-in", "Dirichlet"],
)
def test_the_chapter_states_each_option(changes, sentences):
    words = passage(assess.run(stock(changes)), "model")
    assert [each for each in sentences if each not in words] == []
