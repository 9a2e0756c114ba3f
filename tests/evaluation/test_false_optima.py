"""A sex's curve that has run past every age, and a peel that loses a survey."""

import numpy as np
from pytest import approx

import assess
from assess.estimators.age_structured import starts
from assess.estimators.age_structured.model import AgeStructuredModel
from shown import shown
from support import model_of
from two_sexes import LONGLINE, STEADY, stock, usual_tables

NO_SEX_RATIO = STEADY | {
    f"{LONGLINE}.selectivity": {
        "female": "logistic",
        "male": {"slope": 1.1},
        "male_multiplier": 0.6,
    },
    f"{LONGLINE}.ages.sexes": "together",
}


def test_a_late_start_in_the_config_does_not_keep_a_fit_from_our_own(monkeypatch):
    late = {"a50": {"value": 60, "estimate": True}, "slope": 1.1}
    path = stock(NO_SEX_RATIO | {f"{LONGLINE}.selectivity.male": late})
    best = model_of(stock(NO_SEX_RATIO, folder="own")).fit().likelihood.objective
    assert model_of(path).fit().likelihood.objective == approx(best)
    monkeypatch.setattr(starts.limbs, "without_stated_starts", lambda _: [])
    assert model_of(path).fit().likelihood.objective > best + 0.01


def test_jitter_reports_another_end_as_worse_and_the_audit_names_its_cause(cli, monkeypatch):
    def run_past_every_age(model, start):
        late = {"selectivity_a50[longline_male]": np.log(29)}
        return model.values_from(model.by_name(start) | late)

    monkeypatch.setattr(AgeStructuredModel, "approach", run_past_every_age)
    flags = ("--starts", 1, "--spread", 0.01, "--jobs", 1, "--no-report", "--out", "out")
    assert cli("jitter", stock(NO_SEX_RATIO), *flags).code == 0
    results = assess.read("out")
    (end,) = results.details["refits"]
    assert end["change"] > 0.01 and end["audit"].startswith("'longline' barely selects males.")
    assert f"worse by {end['change']:.3f}: {end['audit']}" in shown(results, "jitter").notes


def test_a_large_model_reaches_the_same_optimum_with_no_first_hessian(monkeypatch):
    model = model_of(stock(STEADY))
    small = model.fit().likelihood
    monkeypatch.setattr(starts, "MANY_PARAMETERS", 10)
    best = model.values_from(small.optimum)
    assert model.values_from(model.fit().likelihood.optimum) == approx(best, abs=1e-5)
    far = model.values_from(
        model.by_name(best + np.random.default_rng(1).normal(0, 0.3, len(best)))
    )
    assert model.approach(far) == approx(best, abs=1e-5)


def test_a_peel_goes_on_without_a_later_survey_unless_that_sets_the_scale(cli):
    tables = {"later": [usual_tables()["survey"][0], *usual_tables()["survey"][-2:]]}
    later = {"data": "later.csv", "month": 7, "selectivity": {"same_as": "survey"}}

    def peels(name, catchability):
        path = stock(
            STEADY | {"surveys.later": later | {"catchability": catchability}}, tables, name
        )
        assert (
            cli("retro", path, "--peels", 2, "--jobs", 1, "--no-report", "--out", f"{name}/r").code
            == 0
        )
        return assess.read(f"{name}/r")

    alone = assess.run(stock(STEADY, assessment_year=2022)).estimates
    found = peels("free", {"estimate": True}).estimates
    assert found.value("biomass", scenario="peel_2", year=2022) == approx(
        alone.value("biomass", year=2022)
    )
    assert "there are no values" in peels("fixed", 1).details["refits"][1]["failure"]
