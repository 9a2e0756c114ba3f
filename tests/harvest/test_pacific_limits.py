"""The Pacific Council's OFL, ABC and ACL, against hand calculations and closed forms."""

from math import exp, log, sqrt

import pytest
from pytest import approx

from made_up import ADVICE_YEARS, Y, found, in_advice_years, run_surveyed, run_tables
from support import refusal

Z = {0.5: 0, 0.45: -0.125661346855, 0.4: -0.253347103136, 0.25: -0.674489750196}
DISTRIBUTION = {"rule": "ofl_distribution", "natural_mortality": 0.1, "f_msy_ratio": 0.8}
KNOWN = 1e-3  # a CV so small that the biomass is as good as known


def carried(**settings):
    rule = {"rule": "carried_over", "ofl": [1000, 800], "source": "An earlier report."}
    return run_tables({}, harvest=rule | settings)


def drawn(biomass=10_000, cv=0.2, draws=100_000, seed=1, **settings):
    harvest = DISTRIBUTION | {"draws": draws} | settings
    return run_surveyed(biomass, cv=cv, harvest=harvest, seed=seed)


def assert_buffered(results, p_star, sigmas):
    assert in_advice_years(results, "sigma") == approx(sigmas)
    for year, sigma in zip(ADVICE_YEARS, sigmas, strict=True):
        ofl, maximum, abc = found(results, "ofl max_abc abc", year=year)
        assert [maximum, abc] == approx([ofl * exp(sigma * Z[p_star])] * 2)


@pytest.mark.parametrize(
    ("settings", "sigmas"),
    [
        ({"category": 1}, [0.5, 0.5375]),
        ({"category": 2}, [1, 1.075]),
        ({"category": 3}, [2, 2]),
        ({"sigma": 0.72}, [0.72, 0.774]),
        ({"sigma": 2.5}, [2.5, 2.5]),
        ({"category": 1, "assessed_in": Y - 4}, [0.65, 0.6875]),
        ({"category": 2, "assessed_in": Y - 13}, [1.975, 2]),
        ({"category": 1, "natural_mortality": 0.15}, [0.5, 0.5375]),
        ({"category": 2, "natural_mortality": 0.151}, [1, 1.07852]),
        ({"category": 1, "natural_mortality": 0.25, "assessed_in": Y - 2}, [0.63, 0.695]),
    ],
    ids=str,
)
def test_sigma_starts_by_category_and_grows_from_the_assessment_until_it_is_2(settings, sigmas):
    assert_buffered(carried(p_star=0.45, **settings), 0.45, sigmas)


@pytest.mark.parametrize("p_star", Z)
def test_p_star_is_the_quantile_of_the_ofl_that_the_abc_takes(p_star):
    results = carried(p_star=p_star, category=2)
    assert in_advice_years(results, "ofl") == [1000, 800]
    assert_buffered(results, p_star, [1, 1.075])


@pytest.mark.parametrize(("years_ago", "buffer"), [(1, 0.874), (10, 0.803)])
def test_buffers_are_those_of_the_councils_table_for_category_2(years_ago, buffer):
    results = carried(p_star=0.45, category=2, assessed_in=Y - years_ago)
    assert results.estimates.value("abc", year=Y + 1) == approx(1000 * buffer, abs=0.5)


@pytest.mark.parametrize(
    ("depletion", "acls"),
    [
        ([0, 0.09], [0, 0]),
        ([0.1, 0.11], [0, 600 * 4 / 33]),
        ([0.2, 0.25], [600, 480]),
        ([0.39, 0.4], [900 * 116 / 117, 600]),
        ([0.41, 1.2], [900, 600]),
        (0.3, [800, 600 * 8 / 9]),
    ],
    ids=str,
)
def test_the_40_10_rule_lowers_the_acl_and_leaves_the_abc(depletion, acls):
    results = carried(abc=[900, 600], depletion=depletion)
    assert in_advice_years(results, "acl") == approx(acls)
    assert in_advice_years(results, "abc") == [900, 600]


def test_the_40_10_rule_starts_from_the_authors_abc():
    choice = {"fraction": 0.6, "reason": "Caution."}
    results = carried(p_star=0.4, category=2, depletion=0.2, recommended_abc=choice)
    maximum = 1000 * exp(Z[0.4])
    assert found(results, "max_abc abc acl", year=Y + 1) == approx(
        [maximum, 0.6 * maximum, 0.4 * maximum]
    )


@pytest.mark.parametrize(
    ("settings", "ofls", "abcs"),
    [
        ({}, [1000, 800], [None, None]),
        ({"ofl": 500, "abc": 500}, [500, 500], [500, 500]),
        ({"abc": [900, 0]}, [1000, 800], [900, 0]),
        ({"ofl": [0, 800]}, [0, 800], [0, None]),
    ],
    ids=str,
)
def test_limits_are_carried_over_as_given(settings, ofls, abcs):
    results = carried(**settings)
    assert in_advice_years(results, "ofl") == ofls
    assert in_advice_years(results, "max_abc") == in_advice_years(results, "abc") == abcs
    assert found(results, "sigma acl tier", year=Y + 1) == [None] * 3


@pytest.mark.parametrize(
    ("settings", "word"),
    [
        ({"abc": 801}, str(Y + 2)),
        ({"abc": 700, "depletion": 35}, "percentage"),
        ({"abc": 700, "p_star": 0.4, "category": 1}, "p_star"),
        ({"p_star": 0.4}, "category"),
        ({"p_star": 0.4, "category": 1, "sigma": 0.5}, "category"),
        ({"p_star": 0.51, "category": 1}, "p_star"),
        ({"depletion": 0.3}, "p_star"),
    ],
    ids=str,
)
def test_settings_that_contradict_or_do_nothing_are_refused(settings, word):
    assert word in refusal(carried, **settings)


def test_the_ofl_is_the_median_of_a_product_of_lognormals():
    results = drawn(
        cv=0.3, natural_mortality={"mean": 0.1, "cv": 0.4}, f_msy_ratio={"mean": 0.8, "cv": 0.5}
    )
    spread = 1.09 * 1.16 * 1.25  # each factor's 1 + CV²
    median, sd = 800 / sqrt(spread), sqrt(log(spread))
    quantiles = [median * exp(sd * z) for z in (-1.959964, Z[0.25], 0, -Z[0.25], 1.959964)]
    for year in ADVICE_YEARS:
        ofl = results.estimates.get("ofl", year=year)
        q25, q75, mean = found(results, "ofl_q25 ofl_q75 ofl_mean", year=year)
        # The least precise, the 2.5% quantile, has a Monte Carlo error of 0.6%.
        assert [ofl.lower, q25, ofl.estimate, q75, ofl.upper] == approx(quantiles, rel=0.02)
        assert [mean, ofl.se] == approx([800, 800 * sqrt(spread - 1)], rel=0.02)
        assert found(results, "max_abc abc acl", year=year) == [None] * 3


def test_the_abc_is_buffered_from_the_median_ofl_and_not_the_mean():
    results = drawn(cv=0.75, p_star=0.4, category=2)
    assert found(results, "ofl ofl_mean", year=Y + 1) == approx([800 / 1.25, 800], rel=0.01)
    assert_buffered(results, 0.4, [1, 1.075])


def test_sigma_grows_with_the_mean_of_an_uncertain_mortality():
    mortality = {"minimum": 0.2, "maximum": 0.3}
    results = drawn(draws=100, natural_mortality=mortality, p_star=0.4, sigma=1, assessed_in=Y - 1)
    assert_buffered(results, 0.4, [1.13, 1.26])


def test_a_uniform_factor_gives_a_uniform_ofl():
    results = drawn(cv=KNOWN, f_msy_ratio={"minimum": 0.6, "maximum": 1})
    ofl = results.estimates.get("ofl", year=Y + 1)
    quartiles = found(results, "ofl_q25 ofl_q75", year=Y + 1)
    assert [ofl.lower, ofl.estimate, ofl.upper, *quartiles] == approx(
        [610, 800, 990, 700, 900], abs=2
    )


@pytest.mark.parametrize(
    ("factor", "mortality"),
    [
        (0.1, 0.1),
        ({"maximum_age": 50}, exp(1.710) / 50**1.084),
        ({"maximum_age": 50, "regression": "then"}, 4.899 / 50**0.916),
    ],
    ids=str,
)
def test_mortality_is_given_or_follows_from_the_maximum_age(factor, mortality):
    results = drawn(cv=KNOWN, draws=1000, natural_mortality=factor)
    assert results.estimates.value("natural_mortality") == approx(mortality)
    assert in_advice_years(results, "ofl") == approx([8000 * mortality] * 2, rel=2e-4)


def test_a_complex_sums_its_members_medians_and_buffers_each_by_its_own_settings():
    results = drawn(
        {"dogfish": 10_000, "skate": 5000},
        cv=0.75,
        natural_mortality={"dogfish": 0.05, "skate": 0.125},
        f_msy_ratio={"dogfish": 0.5, "skate": 0.8},
        p_star={"dogfish": 0.4, "skate": 0.45},
        category={"dogfish": 3, "skate": 1},
        assessed_in={"dogfish": Y, "skate": Y - 4},
        depletion={"dogfish": 0.2, "skate": 0.5},
    )
    ofls = [results.estimates.value("ofl", species=s, year=Y + 1) for s in ("dogfish", "skate")]
    assert ofls == approx([250 / 1.25, 500 / 1.25], rel=0.01)
    abcs = [ofls[0] * exp(2 * Z[0.4]), ofls[1] * exp(0.65 * Z[0.45])]
    assert found(results, "ofl abc acl", year=Y + 1) == approx(
        [sum(ofls), sum(abcs), abcs[0] * 2 / 3 + abcs[1]]
    )


def test_a_species_draws_depend_on_the_seed_and_not_on_the_other_species():
    def ofls(biomass, seed=1):
        estimates = drawn(biomass, draws=100, seed=seed).estimates
        return {name: estimates.value("ofl", species=name, year=Y + 1) for name in biomass}

    pair = ofls({"ratfish": 5000, "skate": 5000})
    assert pair["ratfish"] != pair["skate"]
    assert ofls({"dogfish": 9000, "ratfish": 5000, "skate": 5000})["skate"] == pair["skate"]
    assert ofls({"ratfish": 5000, "skate": 5000}, seed=2)["skate"] != pair["skate"]


@pytest.mark.parametrize(
    ("key", "factor"),
    [
        ("natural_mortality", {"minimum": 0.2, "maximum": 0.1}),
        ("natural_mortality", {"minimum": 0.1, "maximum": 0.2, "cv": 0.3}),
        ("natural_mortality", {"mean": 0.1, "maximum_age": 50}),
        ("f_msy_ratio", {"maximum_age": 50}),
    ],
    ids=str,
)
def test_a_factor_that_is_no_one_distribution_is_refused(key, factor):
    assert key in refusal(drawn, **{key: factor})
