"""Where a fit of the age-structured model starts, and what it says of where it ends."""

import math

import numpy as np
import pytest
from pytest import approx

import assess
from assess.estimators.age_structured.limbs import shapeless_limbs, steeper
from assess.estimators.age_structured.starts import warn_of_rival
from by_age import AGES, GIVEN_CURVES, TABLES, TRUTH, stock, usual_tables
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


def quick_model(tables=None, survey=None, **changes):
    survey = GIVEN_CURVES["survey"] | (survey or {})
    return model_of(stock(TABLES | (tables or {}), **GIVEN_CURVES | changes | {"survey": survey}))


def test_the_second_start_has_each_estimated_rising_limb_earlier_and_steeper():
    parameters = quick_model(selectivity="double_logistic").parameters
    moved = {
        p.name: math.exp(x - p.start) for p, x in zip(parameters, steeper(parameters), strict=True)
    }
    assert {name: factor for name, factor in moved.items() if factor != 1} == approx(
        {"selectivity_a50[fishery]": 0.7, "selectivity_slope[fishery]": 3}
    )


@pytest.mark.parametrize(
    ("middle", "slope", "held"),
    [
        (18, 0.5, {}),
        (35, 0.5, {}),  # 0.9994 at age 20, which is still a shape
        (60, 0.5, {"a50": 100, "slope": 20}),  # one at every age
        (-30, 0.5, {"a50": -100}),  # a falling tail
        (60, -0.5, {"a50": 100}),  # a rising tail
    ],
)
def test_a_second_limb_that_has_slid_past_all_ages_is_held_on_its_bounds(middle, slope, held):
    model = quick_model(selectivity={"form": "double_logistic", "second_limb": "either"})
    name = "selectivity_descending_{}[fishery]".format
    values = model.values_from({name("a50"): middle, name("slope"): slope})
    found = shapeless_limbs(model.parameters, values, AGES)
    assert {model.parameters[i].name: x for i, x in found.items()} == {
        name(key): bound for key, bound in held.items()
    }


def test_a_lost_limb_keeps_a_slope_that_was_given():
    model = quick_model(selectivity={"form": "double_logistic", "descending_slope": 0.5})
    values = model.values_from({"selectivity_descending_a50[fishery]": math.log(60)})
    held = shapeless_limbs(model.parameters, values, AGES)
    assert np.exp(list(held.values())) == approx([100, 0.5])


def test_another_start_is_warned_of_if_it_fits_about_as_well_and_moves_the_biomass():
    model = quick_model()
    fit = model.fit()
    best, is_level = (
        model.values_from(fit.likelihood.optimum),
        ["recruitment" in p.quantity and bool(p.element) for p in model.parameters],
    )

    def said(*ends):
        """Scaling every year class scales the biomass, since F stays as it is."""
        fit.warnings = []
        others = [
            (fit.likelihood.objective + gap, best + math.log(factor) * np.array(is_level))
            for gap, factor in ends
        ]
        warn_of_rival(fit, model, others)
        return [(each.code, each.subject.name, each.finding) for each in fit.warnings]

    assert said((0, 1.3), (2.1, 1.3), (0.5, 1.04), (-0.5, 0.96)) == []
    ((code, subject, finding),) = said((0.5, 1.3), (1.9, 2))
    assert (code, subject) == ("rival-optimum", "2024")
    assert "only 0.50 higher in negative log-likelihood, with a 2024 biomass 30% higher" in finding
    ((code, subject, finding),) = said((-3, 0.8))
    assert (code, subject) == ("better-optimum", "2024")
    assert "log-likelihood that is 3.00 lower, with a 2024 biomass 20% lower" in finding


@pytest.mark.parametrize("reweighting", [None, "sdnr"])
def test_a_held_parameter_stays_as_one_that_the_config_fixes(reweighting):
    held = quick_model(reweighting=reweighting).fit(held={"natural_mortality": math.log(0.2)})
    fixed = quick_model(reweighting=reweighting, natural_mortality=0.2).fit()
    assert held.likelihood.composition_weights == approx(
        fixed.likelihood.composition_weights, rel=1e-3
    )
    biomass = [fit.estimates.get("biomass", year=2024) for fit in (held, fixed)]
    assert (biomass[0].estimate, biomass[0].se) == approx(
        (biomass[1].estimate, biomass[1].se), rel=1e-3
    )


def described(tables=None, **changes):
    """At the starting values."""
    model = quick_model(tables, **changes)
    return model.describe(model.values_from({}), None)


def test_aic_compares_only_fits_to_the_same_data_with_the_same_weights():
    def signature(tables=None, maturity=None, **changes):
        maturity = {"samples": "samples.csv"} | (maturity or {})
        return described(tables, maturity=maturity, **changes).likelihood.data_signature

    header, *rows = usual_tables()["survey"]
    others = [
        signature({"survey": [header, *((year, value + 1, cv) for year, value, cv in rows)]}),
        signature({"survey": [header, *((year, value, 0.2) for year, value, _ in rows)]}),
        signature(survey={"weight": 2}),
        signature(survey={"ages": {"data": "survey_ages.csv", "weight": 2}}),
        signature(fishery={"catch_weight": 50}),
        signature(multinomial_constant=0.001),
        signature(maturity={"weight": 7}),
    ]
    assert signature() == signature(natural_mortality=0.2)
    assert len({signature(), *others}) == 1 + len(others)


def test_twice_the_sample_sizes_at_half_the_weight_are_the_same_data_for_aic():
    header, *rows = usual_tables()["survey_ages"]
    doubled = {"survey_ages": [header, *((year, 2 * n, *fish) for year, n, *fish in rows)]}
    halved = described(doubled, survey={"ages": {"data": "survey_ages.csv", "weight": 0.5}})
    assert halved.likelihood.data_signature == described().likelihood.data_signature


def test_a_priors_weight_is_recorded_beside_the_penalties():
    fit = described(natural_mortality={"prior": {"mean": 0.1, "cv": 0.5}})
    weights = fit.likelihood.penalty_weights
    assert (weights["prior_natural_mortality"], weights["f"]) == (4, 0.1)


def test_each_year_of_a_simulation_has_its_own_catch_error_and_at_least_one_fish():
    few = {"ages": {"data": "survey_ages.csv", "weight": 0.001}}
    model, rng = model_of(stock(survey=few)), np.random.default_rng(1)
    drawn = [model.simulate(model.values_from({}), rng)[0].data for _ in range(40)]
    errors = np.log([data.catch for data in drawn])
    errors -= errors.mean(axis=0)
    assert errors.std(axis=1).mean() == approx(0.05, rel=0.1)  # 1 / √(2 × 200)
    assert set(drawn[0].compositions["survey_age"][0].proportions.flat) == {0, 1}


@pytest.mark.parametrize("errors", ["lognormal", "normal"])
def test_simulated_data_scatter_about_the_model_as_their_weights_say(errors):
    ages = {"data": "survey_ages.csv", "weight": 4}
    model = quick_model(survey={"errors": errors, "weight": 4, "ages": ages})
    values, rng = model.values_from({}), np.random.default_rng(1)
    outputs, given = model.compiled.evaluate(values)[1], model.data.indices["survey"]
    drawn = [model.simulate(values, rng)[0].data for _ in range(60)]
    scale = np.log if errors == "lognormal" else np.asarray
    surveys = scale([data.indices["survey"].values for data in drawn])
    residuals = (surveys - scale(outputs.series.indices["survey"][given.years, 0])) / given.sd
    assert (residuals.mean(), residuals.std()) == approx((0, 0.5), abs=0.05)
    catches = [data.catch / outputs.catch["fishery"][:, 0] for data in drawn]
    assert np.log(catches).mean() == approx(0, abs=0.005)
    (sample,) = drawn[0].compositions["survey_age"]
    fish = sample.proportions * 4 * sample.sample_sizes[:, None]
    assert sample.proportions.sum(axis=1) == approx(1) and fish == approx(fish.round())
    assert np.gcd.reduce(fish.round().astype(int), axis=None) == 1


def test_the_mean_of_curves_that_peak_at_different_ages_is_scaled_to_one_for_projections():
    blocks = {
        year: {"form": "gamma", "peak_age": age, "width": 2}
        for year, age in ((1990, 5), (2023, 15))
    }
    assert described(selectivity={"blocks": blocks}).population.selectivity.max() == approx(1)


def test_a_fit_counts_every_catch_survey_and_bin_as_an_observation():
    fit = described(survey={"ages": {"data": "survey_ages.csv", "weight": 2}})
    assert fit.estimates.value("observation_count") == 35 + 18 + (15 + 17) * 19 + 9 * 16
    assert fit.estimates.value("composition_weight", source="survey_age") == 2
    assert fit.year == 2024 and not fit.scale_is_free
    assert described(survey={"catchability": {"estimate": True}}).scale_is_free


@pytest.mark.parametrize(
    ("reported", "month", "is_early"),
    [("start_of_year", 1.5, True), ("start_of_year", 1, False), ("at_spawning", 3, False)],
)
def test_a_fit_says_if_its_spawners_are_counted_before_they_spawn(reported, month, is_early):
    fit = described(reported_spawning_biomass=reported, spawning_month=month)
    assert fit.ages.spawners_at_year_start is is_early
