import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

import assess
from by_age import AGES, TRUTH, YEARS, spline, stock
from support import model_of

NO_PENALTIES = {"decline_penalty": 0, "age_curvature_penalty": 0}


SPLINE_NODES = [-4, -0.6, 0, -0.1, -0.5]
SURFACE = spline(
    spline([SPLINE_NODES, [-3, -0.2, 0, -0.3, -0.6], [-2.5, 0, -0.1, -0.5, -0.9]], len(YEARS)).T,
    len(AGES),
).T


@pytest.mark.parametrize(
    ("form", "truth"),
    [
        ({"form": "logistic"}, TRUTH["logistic"](7, 0.9)),
        ({"form": "double_logistic"}, TRUTH["DOME"]),
        ({"form": "cubic_spline", **NO_PENALTIES}, np.exp(spline(SPLINE_NODES, len(AGES)))),
        (
            {
                "form": "bicubic_spline",
                **NO_PENALTIES,
                "year_change_penalty": 0,
                "year_curvature_penalty": 0,
            },
            np.exp(SURFACE),
        ),
    ],
    ids=["logistic", "double_logistic", "cubic_spline", "bicubic_spline"],
)
def test_each_selectivity_recovers_a_simulated_truth(form, truth):
    tables = TRUTH["tables"](truth, fish_per_haul=2000, survey_cv=0.01)
    for name in ("fishery_ages", "fishery_lengths", "survey_ages"):
        tables[name][1:] = [(row[0], sum(row[2:]), *row[2:]) for row in tables[name][1:]]
    results = assess.run(stock(tables, form, recruitment={"sigma": 0.6, "fixed_years": 0}))
    fitted = [
        row["selectivity"] for row in results.details["selectivity"] if row["source"] == "fishery"
    ]
    truth = np.broadcast_to(truth, (len(YEARS), len(AGES)))
    assert np.reshape(fitted, truth.shape) == pytest.approx(
        truth / truth.max(axis=1, keepdims=True), abs=0.03
    )
    assert results.estimates.value("natural_mortality") == pytest.approx(TRUTH["M"], rel=0.03)
    for year, _, biomass, spawners, _, f in tables["truth"][5:-4]:
        found = [
            results.estimates.value(q, year=year)
            for q in ("biomass", "spawning_biomass", "fishing_mortality")
        ]
        assert found == pytest.approx([biomass, spawners, f], rel=0.05)


@pytest.mark.parametrize("form", ["double_logistic", "bicubic_spline"])
def test_derivatives_match_finite_differences(form):
    samples = "age,sampled,mature\n3,20,1\n6,30,14\n9,25,23\n60,5,5\n"
    model = model_of(stock({"samples": samples}, form, maturity={"samples": "samples.csv"}))
    values = model.values_from({}) + np.random.default_rng(1).normal(0, 0.05, len(model.parameters))
    for exact, function in ((model.value_and_gradient(values)[1], 0), (model.hessian(values), 1)):
        numeric = approx_fprime(
            values, lambda x, i=function: model.value_and_gradient(x)[i], 1e-6, centered=True
        )
        assert exact == pytest.approx(numeric, rel=1e-5, abs=1e-3)


def test_numbers_at_age_follow_a_plain_loop_and_zero_catch_has_no_f():
    catch = [(year, 0 if year == 2000 else amount) for year, amount in TRUTH["tables"]()["catch"]]
    results = assess.run(stock({"catch": catch}))
    numbers = np.reshape(
        [row["numbers"] for row in results.details["numbers_at_age"]], (len(YEARS), -1)
    )
    selectivity = np.reshape(
        [r["selectivity"] for r in results.details["selectivity"] if r["source"] == "fishery"],
        numbers.shape,
    )
    assert results.estimates.value("fishing_mortality", year=2000) == 0
    for t, year in enumerate(YEARS[:-1]):
        total = (
            results.estimates.value("natural_mortality")
            + results.estimates.value("fishing_mortality", year=year) * selectivity[t]
        )
        survivors = numbers[t] * np.exp(-total)
        assert numbers[t + 1, 1:] == pytest.approx([*survivors[:-2], survivors[-2:].sum()])
    assert numbers[-2:, 0] == pytest.approx(np.exp(np.log(numbers[:-2, 0]).mean() + 0.6**2 / 2))


@pytest.mark.parametrize("method", ["sdnr", "francis", "mcallister_ianelli"])
def test_reweighting_ends_where_its_method_says(method):
    results = assess.run(
        stock(TRUTH["tables"](TRUTH["logistic"](7, 0.9)), "logistic", reweighting=method)
    )
    for source in ("fishery_age", "survey_age"):
        history = [
            row["weight"] for row in results.details["weight_history"] if row["source"] == source
        ]
        assert history[0] == 1 and history[-1] == results.estimates.value(
            "composition_weight", source=source
        )
        rows = [row for row in results.details["compositions"] if row["source"] == source]
        p, fitted, n = (
            np.reshape([row[c] for row in rows], (-1, len(AGES)))
            for c in ("observed", "predicted", "sample_size")
        )
        variance = fitted * (1 - fitted)
        mean_age_errors = (
            (p - fitted) @ AGES / np.sqrt((fitted @ AGES**2 - (fitted @ AGES) ** 2) / n[:, 0])
        )
        should_be_one = {
            "sdnr": np.std((p - fitted) / np.sqrt(variance / n), ddof=1),
            "francis": np.std(mean_age_errors, ddof=1),
            "mcallister_ianelli": stats.hmean(
                variance.sum(axis=1) / ((p - fitted) ** 2).sum(axis=1)
            )
            / n.mean(),
        }
        assert should_be_one[method] == pytest.approx(1, abs=0.002)
        assert results.estimates.value("sdnr", source=source) == pytest.approx(
            should_be_one["sdnr"]
        )
        assert method != "sdnr" or history[-1] == pytest.approx(3, rel=0.25)  # fish in a haul


def test_an_alternative_keeps_the_base_models_weights():
    base, other = (assess.run("age_structured_example", model) for model in (None, "cubic_spline"))
    assert other.estimates.select("composition_weight") == base.estimates.select(
        "composition_weight"
    )
    assert other.facts["data_signature"] == base.facts["data_signature"]
