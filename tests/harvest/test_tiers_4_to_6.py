"""Tiers 4, 5 and 6 and the author's ABC, against hand calculations."""

import pytest
from pytest import approx

from made_up import ADVICE_YEARS, Y, found, in_advice_years, run_surveyed, run_tables, yearly
from support import refusal

TIER4 = {"rule": "tier4", "f35": 0.12, "f40": 0.09}
TIER5 = {"rule": "tier5", "natural_mortality": 0.12}
TIER6 = {"rule": "tier6", "years": [Y - 4, Y - 2]}
CATCH = {"catch": yearly("catch", [2500, 800, 1900, 900, 2400, 600])}
LIMITS = "tier biomass f_ofl ofl max_f_abc max_abc f_abc abc"
# On a biomass of 10,000, each of these has an OFL of 1,200 and a maximum ABC of 900.
each_tier = pytest.mark.parametrize("rule", [TIER4, TIER5, TIER6], ids=lambda rule: rule["rule"])


def with_authors_abc(rule, biomass=10_000, **way):
    choice = way | {"reason": "Poor recruitment."}
    return run_surveyed(biomass, CATCH, harvest=rule | {"recommended_abc": choice})


@pytest.mark.parametrize("year", ADVICE_YEARS)
@pytest.mark.parametrize(
    ("rule", "limits", "mortality"),
    [
        (TIER4 | {"f40": 0.1}, [4, 10_000, 0.12, 1200, 0.1, 1000, 0.1, 1000], None),
        (
            TIER4 | {"f40": 0.12, "natural_mortality": 0.2},
            [4, 10_000, 0.12, 1200, 0.12, 1200, 0.12, 1200],
            0.2,
        ),
        (TIER5, [5, 10_000, 0.12, 1200, 0.09, 900, 0.09, 900], 0.12),
    ],
)
def test_tiers_4_and_5_multiply_their_rates_by_the_biomass(rule, limits, mortality, year):
    results = run_surveyed(harvest=rule)
    assert found(results, LIMITS, year=year) == approx(limits)
    assert results.estimates.find("natural_mortality") == mortality
    assert results.warnings == []


def test_the_limits_carry_the_cv_of_the_biomass():
    estimates = run_surveyed(cv=0.25, harvest=TIER5).estimates
    assert [estimates.get(q, year=Y + 1).se for q in ("ofl", "max_abc")] == approx([300, 225])


def test_f40_above_f35_is_refused():
    assert "swapped" in refusal(run_surveyed, harvest=TIER4 | {"f40": 0.121})


def test_without_a_rule_there_is_biomass_and_no_limit():
    assert found(run_surveyed(), LIMITS, year=Y + 1) == [None, 10_000, *[None] * 6]


@pytest.mark.parametrize(
    ("settings", "ofl"),
    [
        ({}, 1200),
        ({"statistic": "maximum"}, 1900),
        ({"years": [Y - 5, Y - 2], "statistic": "maximum"}, 2500),
        ({"years": [Y - 4, Y - 1], "statistic": "maximum"}, 2400),
        ({"years": [Y - 2, Y - 2]}, 900),
    ],
)
def test_tier_6_takes_the_mean_or_maximum_catch_of_its_years(settings, ofl):
    results = run_tables(CATCH, harvest=TIER6 | settings)
    for year in ADVICE_YEARS:
        assert found(results, LIMITS, year=year) == approx(
            [6, None, None, ofl, None, 0.75 * ofl, None, 0.75 * ofl]
        )


def test_tier_6_averages_1978_to_1995_by_default():
    catch = yearly("catch", [900, 190, *[100] * 16, 370, *[900] * 25])
    assert catch[2] == (1978, 190) and catch[19] == (1995, 370)
    results = run_tables({"catch": catch}, harvest={"rule": "tier6"})
    assert in_advice_years(results, "ofl") == approx([120, 120])


def test_tier_6_counts_a_year_of_no_catch_and_refuses_a_missing_one():
    catch = yearly("catch", [700, 0, 800, 750, 600])
    assert in_advice_years(run_tables({"catch": catch}, harvest=TIER6), "ofl") == [500, 500]
    del catch[2]
    assert str(Y - 3) in refusal(run_tables, {"catch": catch}, harvest=TIER6)


def test_tier_6_without_catch_is_refused():
    assert "catch" in refusal(run_tables, {}, harvest=TIER6)


@each_tier
@pytest.mark.parametrize(
    ("way", "abcs"),
    [
        ({"fraction": 0.8}, [720, 720]),
        ({"f_fraction": 0.5}, [450, 450]),
        ({"fraction": 0.8, "f_fraction": 0.5}, [360, 360]),
        ({"fraction": 0}, [0, 0]),
        ({"amount": 600}, [600, 600]),
        ({"amount": [0, 900]}, [0, 900]),
    ],
    ids=str,
)
def test_the_authors_abc_lowers_the_abc_and_its_f_alone(rule, way, abcs):
    results = with_authors_abc(rule, **way)
    assert in_advice_years(results, "abc") == approx(abcs)
    assert in_advice_years(results, "max_abc") == approx([900, 900])
    assert in_advice_years(results, "ofl") == approx([1200, 1200])
    rates = [None, None] if rule is TIER6 else [abc / 10_000 for abc in abcs]
    assert in_advice_years(results, "f_abc") == approx(rates)


@each_tier
@pytest.mark.parametrize("amount", [900.1, [900, 901]])
def test_an_amount_above_either_years_maximum_is_refused(rule, amount):
    assert "maximum" in refusal(with_authors_abc, rule, amount=amount)


@pytest.mark.parametrize("amount", [901, 900.7, 900.67, 900.667])
def test_the_maximum_as_it_is_printed_means_the_maximum(amount):
    results = with_authors_abc(TIER5, 10_007.41, amount=amount)
    assert in_advice_years(results, "abc") == approx([900.6669] * 2, rel=1e-12)


@pytest.mark.parametrize("way", [{}, {"amount": 600, "fraction": 0.8}, {"f_fraction": 1.01}])
def test_the_authors_abc_needs_one_way_of_lowering(way):
    assert "recommended_abc" in refusal(with_authors_abc, TIER5, **way)
