"""The age-structured model's parameters and penalties, and its settings less some data."""

import casadi
import numpy as np
import pytest
from pytest import approx

import assess
from assess.estimators.age_structured.likelihood import penalty_weights
from assess.estimators.age_structured.selectivity import selected
from assess.estimators.age_structured.symbols import Symbols
from by_age import AGES, TABLES, stock, usual_tables
from support import model_of, refusal


def parameters_of(tables=None, **changes):
    return {p.name: p for p in model_of(stock(tables, **changes)).parameters}


def settings_of(**changes):
    return assess.load(stock(TABLES, **changes)).settings.estimator


def ends_that_warn(selectivity):
    """At any other end, the fit fails."""
    return {
        (name.removeprefix("selectivity_").removesuffix("[fishery]"), end)
        for name, p in parameters_of(selectivity=selectivity).items()
        for end in ("lower", "upper")
        if p.source == "fishery" and getattr(p, f"on_{end}") == "warn"
    }


def test_a_knife_edge_or_a_lost_limb_or_dome_is_a_result_and_any_other_bound_is_a_failure():
    second_limb = {(f"descending_{k}", end) for k in ("a50", "slope") for end in ("lower", "upper")}
    assert ends_that_warn("logistic") == {("slope", "upper")}
    assert ends_that_warn("double_logistic") == {("slope", "upper"), *second_limb}
    either = {"form": "double_logistic", "second_limb": "either"}
    assert ends_that_warn(either) == {("slope", "upper"), ("a50", "upper"), *second_limb}
    assert ends_that_warn("gamma") == {("peak_age", "upper"), ("width", "upper")}
    assert ends_that_warn("cubic_spline") == set()


def reach(parameter):
    return parameter.natural(parameter.lower), parameter.natural(parameter.upper)


def test_a_second_limb_may_be_negative_only_if_it_may_rise_and_is_not_given():
    def second_limb(**keys):
        found = parameters_of(selectivity={"form": "double_logistic", **keys})
        return [found[f"selectivity_descending_{key}[fishery]"] for key in ("a50", "slope")]

    assert all(reach(p)[0] > 0 for p in second_limb())
    middle, slope = second_limb(second_limb="either")
    assert (reach(middle), reach(slope)) == ((-100, 100), (-20, 20))
    assert (middle.start, slope.start) == (AGES.mean(), 0)  # level, and so neither
    given = second_limb(second_limb="either", descending_a50=15, descending_slope=0.4)
    assert [p.natural(p.start) for p in given] == approx([15, 0.4])


def test_a_gamma_curves_peak_stays_above_its_zero_and_may_pass_the_oldest_age():
    found = parameters_of(selectivity={"form": "gamma", "zero_age": 1.5})
    assert reach(found["selectivity_peak_age[fishery]"]) == approx((1.55, 100))
    assert reach(found["selectivity_width[fishery]"]) == approx((0.05, 200))


def test_a_prior_on_a_gamma_curves_peak_does_not_let_it_reach_the_zero():
    curve = {"form": "gamma", "zero_age": 1.5, "peak_age": {"prior": {"mean": 2, "cv": 1}}}
    lowest, _ = reach(parameters_of(selectivity=curve)["selectivity_peak_age[fishery]"])
    assert lowest == approx(1.55)


def test_a_gamma_curves_zero_cannot_be_the_youngest_age():
    path = stock(selectivity={"form": "gamma", "zero_age": 2})
    assert "zero_age: this must be below the age 2" in refusal(model_of, path)


@pytest.mark.parametrize(
    ("form", "sum_to_zero", "has_median"),
    [("own_mean", False, True), ("own_mean", True, False), ("shared_mean", False, False)],
)
def test_the_first_years_median_is_a_parameter_only_where_nothing_else_sets_it(
    form, sum_to_zero, has_median
):
    found = parameters_of(initial_ages={"form": form}, recruitment={"sum_to_zero": sum_to_zero})
    assert ("median_initial_recruitment" in found) is has_median


@pytest.mark.parametrize("peak_age", [1, {"prior": {"mean": 0.9, "cv": 0.1}}])
def test_a_gamma_curve_cannot_peak_at_or_below_its_zero(peak_age):
    path = stock(selectivity={"form": "gamma", "peak_age": peak_age})
    assert "peak_age: this must be above the zero age, 1" in refusal(model_of, path)


def test_the_first_years_plus_group_may_go_without_a_deviation():
    with_one, without = (
        parameters_of(initial_ages={"form": "shared_mean", "plus_group_deviation": each})
        for each in (True, False)
    )
    assert [p.element for name, p in with_one.items() if name not in without] == [str(AGES[-1])]


def test_every_year_with_a_catch_has_an_f_and_a_splines_nodes_count_from_one():
    catch = dict(usual_tables()["catch"]) | {2000: 0, 2001: 0.5}
    found = parameters_of({"catch": list(catch.items())}, selectivity="cubic_spline")
    assert "fishing_mortality[2001]" in found and "fishing_mortality[2000]" not in found
    nodes = [p.element for p in found.values() if p.quantity == "selectivity_node"]
    assert nodes == ["1", "2", "3", "4", "5"]


def test_a_free_m_and_q_start_well_inside_their_bounds():
    free = {"estimate": True}
    found = parameters_of(natural_mortality=free, survey={"catchability": free})
    m, q = found["natural_mortality"], found["catchability[survey]"]
    assert (m.natural(m.start), *reach(m)) == approx((3 / 20, 0.001, 5))
    assert np.divide(reach(q), q.natural(q.start)) == approx([1e-4, 1e4])
    assert 0.2 < q.natural(q.start) < 5  # the truth is 1


def test_a_splines_level_is_penalized_in_every_fitted_year():
    curve = settings_of(selectivity="cubic_spline").fishery.selectivity.curve
    level = casadi.DM(np.full((1, len(AGES)), 0.02))  # which neither declines nor bends
    assert float(sum(curve.penalties(level, 35))) == approx(35 * 10_000 * 0.02**2)


def test_each_block_of_a_dome_peaks_at_one_and_adds_its_own_penalty():
    dome = {"form": "double_logistic", "decline_penalty": 3}
    dome |= {"a50": 7, "slope": 0.9, "descending_a50": 10, "descending_slope": 0.4}
    model = model_of(stock(selectivity={"blocks": {1990: dome, 2024: dome}}))
    symbols = Symbols((model.parameters, casadi.DM(model.values_from({}))))
    found = selected(model.data, symbols)["fishery"]
    curve = 1 / (1 + np.exp(-0.9 * (AGES - 7))) / (1 + np.exp(0.4 * (AGES - 10)))
    first_and_last = np.array(casadi.evalf(found.at_age[0]))[[0, -1]]
    assert first_and_last == approx(np.tile(curve / curve.max(), (2, 1)), rel=1e-3)
    falls = (np.minimum(np.diff(np.log(curve)), 0) ** 2).sum()
    penalties = [float(casadi.evalf(each)) for each in found.penalties]
    assert penalties == approx([34 * 3 * falls, 3 * falls])


def test_every_penalty_that_a_config_can_weigh_is_recorded_for_aic():
    blocks = {1990: {"form": "double_logistic", "decline_penalty": 3}, 2000: "double_logistic"}
    selectivity = {"blocks": blocks, "full_selection": {"age": 9, "sd": 0.5}}
    path = stock(selectivity=selectivity, recruitment={"weight": 1.5}, fishery={"f_penalty": 0.3})
    assert penalty_weights(model_of(path).data) == {
        "recruitment": 1.5,
        "f": 0.3,
        "maturity at age 0": 0,
        "fishery_1990 double_logistic decline": 3,
        "fishery_1990 double_logistic full selection": 4,
        "fishery_2000 double_logistic decline": 0,
        "fishery_2000 double_logistic full selection": 4,
        "survey logistic full selection": 0,
    }


COMPOSITIONS = ["fishery_age", "fishery_length", "survey_age"]
SPAWNERS = {"eggs": {"data": "survey.csv", "measures": "spawning_biomass"}}


def test_any_data_set_can_be_left_out_except_the_only_survey():
    assert settings_of().optional_sources() == COMPOSITIONS
    two = settings_of(more_surveys=SPAWNERS)
    assert two.optional_sources() == ["survey", "eggs", *COMPOSITIONS]
    assert list(two.without("fishery_length").compositions()) == ["fishery_age", "survey_age"]
    assert list(two.without("eggs").surveys) == ["survey"]


def test_a_survey_that_is_left_out_takes_with_it_only_its_own_rule_for_year_classes():
    def rule_without(source, rule):
        settings = settings_of(more_surveys=SPAWNERS, recruitment={"last_year_class": rule})
        return settings.without(source).recruitment.last_year_class

    assert rule_without("survey", {"seen_by": "survey"}) is None
    assert rule_without("eggs", {"seen_by": "survey"}).seen_by == "survey"
    assert rule_without("survey", {"at_age": 4}).at_age == 4


def test_borrowed_weights_leave_those_of_other_data_sets_alone():
    own = {"ages": {"data": "survey_ages.csv", "weight": 3}}
    tuned = settings_of(survey=own, reweighting="sdnr").with_weights({"fishery_age": 0.4})
    assert [each.weight for *_, each in tuned.compositions().values()] == [0.4, 1, 3]
    assert tuned.reweighting is None


@pytest.mark.parametrize(
    ("survey", "is_biomass"),
    [({}, True), ({"catchability": {"estimate": True}}, False), ({"measures": "numbers"}, False)],
)
def test_an_index_is_in_units_of_biomass_only_if_its_catchability_is_known(survey, is_biomass):
    settings = settings_of(more_surveys={"other": {"data": "survey.csv"} | survey})
    assert settings.measures_biomass("other") is is_biomass
