"""A complex's limits are its members' sums, each member under its own rule."""

import pytest
from pytest import approx

from made_up import ADVICE_YEARS, Y, found, in_advice_years, run_surveyed, run_tables
from support import refusal

BIOMASS = {"dusky": 10_000, "harlequin": 4000}
TIER5 = {"rule": "tier5", "natural_mortality": {"dusky": 0.1, "harlequin": 0.05}}
TIER6 = {"rule": "tier6", "years": [Y - 3, Y - 1]}
CARRIED = {"rule": "carried_over", "source": "An earlier report."}
RATES = "tier f_ofl max_f_abc f_abc"


def catch_of(**by_species):
    rows = [
        (year, species, amount)
        for species, amounts in by_species.items()
        for year, amount in enumerate(amounts, Y - 3)
    ]
    return {"catch": [("year", "species", "catch"), *rows]}


CATCH = catch_of(dusky=[300, 500, 400, 350], harlequin=[90, 60, 30, 70])


def ofl_and_abcs(results, species="", year=Y + 1):
    return found(results, "ofl max_abc abc", species=species, year=year)


@pytest.mark.parametrize("year", ADVICE_YEARS)
def test_each_species_has_its_own_mortality_and_the_complex_their_sum(year):
    results = run_surveyed(BIOMASS, harvest=TIER5)
    assert ofl_and_abcs(results, "dusky", year) == approx([1000, 750, 750])
    assert ofl_and_abcs(results, "harlequin", year) == approx([200, 150, 150])
    assert ofl_and_abcs(results, "", year) == approx([1200, 900, 900])
    assert found(results, f"biomass {RATES}", year=year) == [14_000, 5, None, None, None]
    mortalities = results.estimates.select("natural_mortality")
    assert {row.species: row.estimate for row in mortalities} == TIER5["natural_mortality"]


def test_a_complex_has_the_rates_that_all_its_members_share():
    choice = {"fraction": 0.8, "reason": "Caution."}
    harvest = TIER5 | {"natural_mortality": 0.1, "recommended_abc": choice}
    results = run_surveyed(BIOMASS, harvest=harvest)
    assert found(results, RATES, year=Y + 1) == approx([5, 0.1, 0.075, 0.06])
    assert results.estimates.value("natural_mortality") == 0.1
    assert ofl_and_abcs(results) == approx([1400, 1050, 840])


def test_tier_4_takes_its_rates_by_species():
    f35, f40 = {"dusky": 0.1, "harlequin": 0.2}, {"dusky": 0.08, "harlequin": 0.15}
    results = run_surveyed(BIOMASS, harvest={"rule": "tier4", "f35": f35, "f40": f40})
    assert ofl_and_abcs(results) == approx([1000 + 800, 800 + 600, 800 + 600])


@pytest.mark.parametrize(
    ("settings", "dusky", "harlequin"),
    [
        ({}, 400, 60),
        ({"statistic": "maximum"}, 500, 90),  # the maxima are in different years
        ({"statistic": {"dusky": "mean", "harlequin": "maximum"}}, 400, 90),
        ({"years": {"dusky": [Y - 2, Y - 1], "harlequin": [Y - 3, Y - 2]}}, 450, 75),
    ],
)
def test_tier_6_gives_each_species_in_the_catch_its_own_ofl(settings, dusky, harlequin):
    results = run_tables(CATCH, harvest=TIER6 | settings)
    ofls = [results.estimates.value("ofl", species=name, year=Y + 1) for name in BIOMASS]
    assert ofls == approx([dusky, harlequin])
    total = dusky + harlequin
    assert ofl_and_abcs(results) == approx([total, 0.75 * total, 0.75 * total])


def test_a_members_own_rule_replaces_the_stocks():
    harvest = TIER5 | {"natural_mortality": 0.1}
    results = run_surveyed(BIOMASS, CATCH, harvest=harvest, members={"harlequin": TIER6})
    assert found(results, "tier ofl", species="harlequin", year=Y + 1) == approx([6, 60])
    assert ofl_and_abcs(results) == approx([1060, 795, 795])
    assert found(results, RATES, year=Y + 1) == [None] * 4


def test_members_that_are_not_surveyed_add_to_the_limits_but_not_to_the_biomass():
    catch = catch_of(dusky=[300] * 4, harlequin=[90] * 4, yelloweye=[20, 60, 40, 30])
    members = {"yelloweye": TIER6, "aurora": CARRIED | {"ofl": [16, 12], "abc": [10, 8]}}
    results = run_surveyed(BIOMASS, catch, harvest=TIER5, members=members)
    assert in_advice_years(results, "ofl") == approx([1200 + 40 + 16, 1200 + 40 + 12])
    assert in_advice_years(results, "abc") == approx([900 + 30 + 10, 900 + 30 + 8])
    assert in_advice_years(results, "biomass") == [14_000, 14_000]


@pytest.mark.parametrize(("ofl", "limits"), [(16, [1216, None, None]), (0, [1200, 900, 900])])
def test_a_member_with_no_abc_leaves_the_complex_none_unless_its_ofl_is_zero(ofl, limits):
    results = run_surveyed(BIOMASS, harvest=TIER5, members={"aurora": CARRIED | {"ofl": ofl}})
    assert ofl_and_abcs(results) == approx(limits)


def test_a_complexs_acl_takes_the_abc_of_members_that_have_no_acl():
    members = {"aurora": CARRIED | {"ofl": 100, "abc": 90, "depletion": 0.2}}
    with_acl = run_surveyed(BIOMASS, harvest=TIER5, members=members)
    assert found(with_acl, "abc acl", year=Y + 1) == approx([990, 960])
    assert not run_surveyed(BIOMASS, harvest=TIER5).estimates.select("acl")


@pytest.mark.parametrize(
    ("way", "dusky", "harlequin"),
    [
        ({"fraction": {"dusky": 0.8}}, 600, 150),
        ({"f_fraction": {"Harlequin": 0.5}}, 750, 75),
        ({"fraction": 0.8, "f_fraction": {"dusky": 0.5}}, 300, 120),
        ({"amount": {"harlequin": [100, 110]}}, 750, 100),
    ],
)
def test_the_authors_abc_lowers_only_the_species_that_it_names(way, dusky, harlequin):
    harvest = TIER5 | {"recommended_abc": way | {"reason": "Caution."}}
    estimates = run_surveyed(BIOMASS, harvest=harvest).estimates
    abcs = [estimates.value("abc", species=name, year=Y + 1) for name in (*BIOMASS, "")]
    assert abcs == approx([dusky, harlequin, dusky + harlequin])


def test_a_member_with_its_own_rule_has_its_own_authors_abc():
    harvest = TIER5 | {"recommended_abc": {"fraction": 0.8, "reason": "Caution."}}
    own = TIER6 | {"recommended_abc": {"amount": 40, "reason": "Rare."}}
    results = run_surveyed(BIOMASS, CATCH, harvest=harvest, members={"Harlequin": own})
    assert ofl_and_abcs(results) == approx([1060, 795, 600 + 40])


@pytest.mark.parametrize(
    ("config", "word"),
    [
        ({"harvest": TIER5 | {"natural_mortality": {"dusky": 0.1}}}, "harlequin"),
        ({"members": {"dusky": TIER5 | {"natural_mortality": 0.1}}}, "harlequin"),
        ({"harvest": TIER5, "members": {"aurora": TIER5 | {"natural_mortality": 0.1}}}, "aurora"),
        ({"harvest": TIER5 | {"recommended_abc": {"amount": 100, "reason": "x"}}}, "by species"),
        (
            {"harvest": TIER5 | {"recommended_abc": {"fraction": {"dusty": 0.5}, "reason": "x"}}},
            "dusty",
        ),
        ({"harvest": CARRIED | {"ofl": 100}}, "members"),
    ],
)
def test_a_complex_whose_rules_do_not_fit_its_species_is_refused(config, word):
    assert word in refusal(run_surveyed, BIOMASS, **config)


def test_a_stock_that_names_no_species_cannot_have_members():
    harvest, members = TIER5 | {"natural_mortality": 0.1}, {"aurora": CARRIED | {"ofl": 16}}
    assert "species" in refusal(run_surveyed, harvest=harvest, members=members)
