"""`bounds` on the parameters of each estimator."""

import math

import numpy as np
import pytest
from pytest import approx

import assess
from assess.estimators.age_structured.limbs import shapeless_limbs, steeper_limb_first
from by_age import AGES, GIVEN_CURVES, stock
from shown import passage
from support import RANDOM_EFFECTS, TIER5, edit, example, model_of, refusal, run, write_stock

SHARED = RANDOM_EFFECTS | {"process_error": "shared"}
INDEX = "year,value,cv\n2011,10,0.1\n2013,19,0.1\n2015,14,0.1\n2017,9,0.1\n"
EITHER = {"form": "double_logistic", "second_limb": "either"}


def parameters_of(selectivity):
    return {p.name: p for p in model_of(stock(selectivity=selectivity)).parameters}


def nll(results):
    return results.estimates.value("nll", source="total")


def held(results):
    return [check.notice.subject.name for check in results.checks if check.notice]


@pytest.mark.parametrize(
    ("curve", "key", "bounds"),
    [
        ({"form": "logistic"}, "a50", (11, 13)),
        ({"form": "logistic"}, "slope", (3, 4)),
        ({"form": "double_logistic"}, "descending_a50", (9, 12)),
        ({"form": "double_logistic"}, "descending_slope", (1, 2)),
        (EITHER, "descending_slope", (-2, -0.5)),
        (EITHER, "descending_a50", (-10, 5)),
        ({"form": "gamma"}, "peak_age", (3, 5)),
        ({"form": "gamma"}, "width", (20, 30)),
    ],
)
def test_bounds_alone_free_a_curves_parameter_and_hold_its_start(curve, key, bounds):
    curve = curve | {key: {"bounds": list(bounds)}}
    in_blocks = {"blocks": {1900: {"form": "logistic"}, 2010: curve}}
    for selectivity, source in ((curve, "fishery"), (in_blocks, "fishery_2010")):
        p = parameters_of(selectivity)[f"selectivity_{key}[{source}]"]
        assert (p.natural(p.lower), p.natural(p.upper)) == approx(bounds)
        assert p.lower < p.start < p.upper and not p.fixed


@pytest.mark.parametrize("form", ["cubic_spline", "bicubic_spline"])
def test_every_node_of_a_spline_takes_the_bounds(form):
    found = parameters_of({"form": form, "nodes": {"bounds": [-1, 0.5]}}).values()
    nodes = [p for p in found if p.quantity == "selectivity_node"]
    assert len(nodes) >= 5
    assert all(-1 == p.lower < p.start < p.upper == 0.5 for p in nodes)


def test_a_value_beside_a_curves_bounds_is_its_start_and_zero_is_a_bound():
    p = parameters_of({"a50": {"value": 4, "bounds": [0, 9]}})["selectivity_a50[fishery]"]
    assert not p.fixed and math.exp(p.start) == approx(4) and math.exp(p.lower) < 0.1


@pytest.mark.parametrize(
    ("curve", "problem"),
    [
        ({"a50": {"bounds": [-1, 9]}}, "`a50` must be above zero"),
        ({"a50": {"bounds": [9, 3]}}, "smaller value first"),
        ({"a50": {"bounds": [3, 3]}}, "nothing to estimate"),
        ({"a50": {"bounds": [3, 9], "estimate": False}}, "a fixed value has no `bounds`"),
        (
            {"form": "double_logistic", "descending_slope": {"bounds": [-1, 1]}},
            "must be above zero",
        ),
        (EITHER | {"descending_a50": {"bounds": [-1, 9], "prior": {"mean": 2, "cv": 1}}}, "prior"),
        ({"form": "gamma", "peak_age": {"bounds": [0.2, 1]}}, "above the zero age"),
        ({"form": "cubic_spline", "nodes": {"bounds": [0.1, 1]}}, "mean is near zero"),
    ],
)
def test_bounds_that_cannot_hold_are_refused(curve, problem):
    assert problem in refusal(parameters_of, curve)


def test_a_fit_that_ends_on_a_bound_is_the_fit_with_that_value_given():
    def fit(a50):
        return assess.run(stock(**GIVEN_CURVES | {"selectivity": {"a50": a50, "slope": 1.2}}))

    bounded = fit({"bounds": [2, 5]})
    assert nll(bounded) == approx(nll(fit(5)), abs=1e-6)
    assert held(bounded) == ["selectivity_a50[fishery]"]
    assert "a logistic curve of age (with its a50 between 2 and 5)" in passage(bounded, "model")


def test_a_lost_limb_is_held_on_the_side_where_its_bounds_keep_it_lost():
    bounds = {"descending_a50": {"bounds": [-40, 10]}, "descending_slope": {"bounds": [-3, 3]}}
    model = model_of(stock(selectivity=EITHER | bounds))
    name = "selectivity_descending_{}[fishery]".format
    values = model.values_from({name("a50"): -30, name("slope"): -1})
    assert list(shapeless_limbs(model.parameters, values, AGES).values()) == [-40, -1]


def test_draws_of_limbs_with_bounds_do_not_change_places():
    def relabelled(curve):
        limbs = [p for p in parameters_of(curve).values() if p.source == "fishery"]
        return steeper_limb_first(limbs, np.array([[5, 0.5, 12, -2.0]])).tolist()

    assert relabelled(EITHER) == [[12, 2, 5, -0.5]]
    assert relabelled(EITHER | {"a50": {"bounds": [3, 8]}}) == [[5, 0.5, 12, -2]]


def test_bounds_that_do_not_bind_change_no_random_walk():
    free, wide = (
        run(estimator=SHARED | keys) for keys in ({}, {"process_error_sd": {"bounds": [0, 2]}})
    )
    assert nll(wide) == approx(nll(free)) and not held(wide)


@pytest.mark.parametrize(("key", "bounds"), [("extra_cv", [0.3, 1]), ("catchability", [0.01, 1])])
def test_an_indexs_parameter_on_its_bound_is_that_value_given(key, bounds):
    def fit(setting):
        index = {"data": "index.csv", key: setting}
        return run({"index": INDEX}, estimator=SHARED | {"indices": {"longline": index}})

    bounded, given = fit({"bounds": bounds}), fit(bounds[0])
    assert nll(bounded) == approx(nll(given))
    assert f"{key}[longline]" in held(bounded)
    assert f"between {bounds[0]} and 1" in passage(bounded, "model")


def test_integrated_intervals_keep_the_process_error_within_its_bounds():
    narrow = SHARED | {"process_error_sd": {"bounds": [0.5, 0.501]}}
    delta, integrated = (
        run(estimator=narrow | {"intervals": way}).estimates.get("biomass", year=2020)
        for way in ("delta", "integrated")
    )
    assert (integrated.lower, integrated.upper) == approx((delta.lower, delta.upper), rel=0.005)


def test_a_carrying_capacity_stops_on_its_bound():
    path, _ = example("surplus_production")
    most = round(0.8 * assess.run(path).estimates.value("carrying_capacity"))
    edit(path, "  growth_rate:", f"  carrying_capacity: {{bounds: [0, {most}]}}\n  growth_rate:")
    results = assess.run(path)
    assert results.estimates.value("carrying_capacity") == approx(most)
    assert f"capacity is estimated between 0 and {most:,}." in passage(results, "model")


def evaluated(cli, command, *arguments):
    estimator = SHARED | {"process_error_sd": {"bounds": [0.3, 0.4]}}
    path = write_stock(estimator=estimator, harvest=TIER5)
    done = cli(command, path, *arguments, "--no-report", "--out", "out", "--jobs", 1)
    assert done.code == 0, done.err
    return assess.read("out")


def test_a_profile_stays_within_the_bounds_and_judges_nothing_by_values_beyond_them(cli):
    values = evaluated(cli, "profile", "process_error").facts["options"]["values"]
    assert (min(values), max(values)) == approx((0.3, 0.4))
    verdict = evaluated(cli, "profile", "process_error", "--values", "0.2,0.35").facts["verdict"]
    assert "A better fit" not in verdict and "from its bound of 0.3" in verdict
    assert "outside those bounds, at 0.2, are not used" in verdict


def test_scattered_starts_end_within_the_bounds(cli):
    results = evaluated(cli, "jitter", "--starts", 5)
    assert "5 reached the run's optimum" in results.facts["verdict"]


@pytest.mark.slow
def test_every_posterior_draw_is_within_the_bounds(cli):
    draws = [float(row["process_error_sd"]) for row in evaluated(cli, "mcmc").details["draws"]]
    assert 0.3 < min(draws) < 0.31 and 0.39 < max(draws) < 0.4
