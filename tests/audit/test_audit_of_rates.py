"""The weights and exploitation rates that a fit implies, and figures that a rule is given."""

from dataclasses import replace

import numpy as np
import pytest

import assess
from assess.assessment.audit import model_scale
from assess.assessment.audit.audited import Audited
from assess.assessment.audit.checklist import audit
from assess.assessment.runner import fit_assessment, open_assessment
from assess.results.estimates import Estimates
from by_age import GIVEN_CURVES, stock
from made_up import Fish, Y, audit_line, codes, run_tables
from ss_model import Model
from ss_report import write_run
from support import refusal


def audited(path):
    assessment = open_assessment(assess.load(path))
    return replace(Audited.of(assessment), fit=fit_assessment(assessment))


def with_biomass(run, factor, year=None):
    """As if a fault that no check of the inputs knows had moved the fit's biomass."""
    rows = (
        row._replace(estimate=factor * row.estimate)
        if row.quantity == "biomass" and year in (None, row.year)
        else row
        for row in run.fit.estimates
    )
    return replace(run, fit=replace(run.fit, estimates=Estimates(rows)))


def odd(lines):
    return [
        (line.outcome, line.notice.code, line.notice.subject.name) for line in lines if line.notice
    ]


def test_a_year_whose_fish_weigh_too_little_is_named():
    run = audited(stock(**GIVEN_CURVES))
    assert not odd(audit(run, "fit"))
    (line, *_) = model_scale.implied_weights(with_biomass(run, 0.1, 2011))
    assert line.detail.startswith("In 2011, fish weigh 10% of their usual weight at age")


@pytest.mark.parametrize(("year", "named"), [(2011, []), (2012, ["2012"])])
def test_a_year_is_not_judged_if_most_of_its_fish_have_no_weight_in_the_last(year, named):
    run = with_biomass(audited(stock(**GIVEN_CURVES)), 10, year)
    fish = run.at_age
    fish.numbers[fish.years == 2011, 0] *= 1000
    fish.weight[0] = 0
    assert [name for *_, name in odd(model_scale.implied_weights(run))] == named


@pytest.mark.parametrize("whose", ["fishery", "spawning"])
def test_weights_that_differ_from_the_populations_are_named(whose):
    run = audited(stock(**GIVEN_CURVES))
    fish = run.fit.population
    heavy = replace(fish, **{f"{whose}_weight": 10 * getattr(fish, f"{whose}_weight")})
    lines = audit(replace(run, fit=replace(run.fit, population=heavy)), "fit")
    assert odd(lines) == [("odd", "implied-weight", whose)]
    assert any(
        f"The {whose} weights are 10 times the population weights" in line.detail for line in lines
    )


def test_maturity_that_never_rises_is_warned_of():
    run = audited(write_run())
    for row in run.fit.details["life_history"]:
        row["maturity"] /= 100
    assert odd(audit(run, "fit")) == [("odd", "low-maturity", "maturity")]


def test_the_largest_exploitation_rate_is_the_catch_over_the_biomass():
    results = assess.run(write_run(Model()))
    rates = results.estimates.series("exploitation_rate")
    year = max(rates, key=lambda each: rates[each].estimate)
    detail = audit_line(results, "Exploitation rates")[1]
    assert detail.endswith(f"{rates[year].estimate:.0%} of the model's biomass, in {year}.")


@pytest.mark.parametrize(
    ("factor", "is_free", "found"),
    [
        (0.05, False, [("odd", "high-exploitation", "catch")]),
        (1000, False, []),
        (100, True, [("odd", "unknown-scale", "catch")]),
        (1000, True, [("nonsense", "unknown-scale", "catch")]),
    ],
)
def test_a_catch_that_is_most_of_the_stock_or_cannot_tell_its_size(factor, is_free, found):
    run = with_biomass(audited(stock(**GIVEN_CURVES)), factor)
    run.fit.scale_is_free = is_free
    assert odd(model_scale.exploitation_rates(run)) == found


def tier1(scale=1, **changes):
    return {
        "rule": "tier1",
        "log_f_msy": {"estimate": np.log(0.135).item(), "se": 0.3},
        "b_msy": 50_000 * scale,
        "fishable_biomass": {Y + i: {"estimate": 180_000 * scale, "se": 0} for i in (1, 2)},
        "spawning_biomass": {Y + i: 70_000 * scale for i in (1, 2)},
    } | changes


def stated(**changes):
    return run_tables({}, harvest=tier1(**changes))


def test_a_rate_in_place_of_its_log_is_refused_even_on_the_ramp(cli):
    slip = {"log_f_msy": {"estimate": 0.135, "se": 0.3}, "b_msy": 200_000}
    message = refusal(stated, **slip)
    assert "harvest.log_f_msy: F_MSY is an exploitation rate of 114%" in message
    assert cli("check", "stock.yaml").code == 2
    assert stated(**slip, ofl_may_exceed_biomass=True).estimates.value("ofl", year=Y + 1) > 0
    high = stated(log_f_msy={"estimate": -0.135, "se": 0}, b_msy=200_000)
    assert codes(high) == ["stated-figure"] and not codes(stated())


def test_a_part_of_the_biomass_is_not_far_above_the_total():
    def with_total(total):
        return stated(biomass={Y + 1: total, Y + 2: 200_000})

    assert "the fishable biomass of 2021 is 8 times the total" in refusal(with_total, 22_500)
    assert "is 2 times the total" in with_total(90_000).warnings[0]
    assert not with_total(150_000).warnings


@pytest.mark.parametrize("scale", [0.001, 1000])
def test_stated_figures_are_held_against_the_population(scale):
    def run(scale, **changes):
        fish = Fish()
        estimator = {"method": "numbers_at_age", "recent_f": 0.07, "spawning_month": 4}
        estimator |= {name: f"{name}.csv" for name in ("population", "fishery", "recruitment")}
        rule = tier1(scale, tier3={"simulations": 2}, **changes)
        return run_tables(fish.tables(), estimator=estimator, harvest=rule)

    assert not run(1).warnings
    assert "harvest.fishable_biomass: the stated fishable biomass of 2021" in refusal(run, scale)
    assert set(codes(run(4))) == {"stated-figure"}
    share = 500_000 / Fish().b100
    assert f"B_MSY is {share:.2g} times the model's B100%" in run(1, b_msy=500_000).warnings[0]
