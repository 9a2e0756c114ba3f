import numpy as np
import pytest
import yaml
from scipy import stats

import assess
from assess.assessment.read import read_assessment
from assess.harvest.pacific.buffers import buffer, forty_ten, sigma_in
from assess.harvest.pacific.distribution import mean_of
from assess.harvest.pacific.settings import Factor
from support import RANDOM_EFFECTS, TIER5, edit, example, refusal, run, write_stock

RULE = {
    "rule": "ofl_distribution",
    "natural_mortality": {"mean": 0.2, "cv": 0.4},
    "f_msy_ratio": {"mean": 0.8, "cv": 0.5},
}


@pytest.mark.parametrize("method", ["survey_average", "random_effects"])
def test_monte_carlo_matches_the_closed_form_for_lognormal_factors(method):
    estimates = run(estimator=RANDOM_EFFECTS | {"method": method}, harvest=RULE).estimates
    for year in (2019, 2020):
        biomass, ofl = (estimates.get(quantity, year=year) for quantity in ("biomass", "ofl"))
        cv, is_mean = biomass.se / biomass.estimate, method == "survey_average"
        variances = np.array(
            [np.log1p(0.4**2), np.log1p(0.5**2), np.log1p(cv**2) if is_mean else cv**2]
        )
        median = 0.2 * 0.8 * biomass.estimate * np.exp(-variances[: 2 + is_mean].sum() / 2)
        exact = stats.lognorm(variances.sum() ** 0.5, scale=median)
        others = [
            estimates.value(quantity, year=year) for quantity in ("ofl_q25", "ofl_q75", "ofl_mean")
        ]
        expected = [*exact.ppf([0.025, 0.5, 0.975, 0.25, 0.75]), exact.mean()]
        assert [ofl.lower, ofl.estimate, ofl.upper, *others] == pytest.approx(expected, rel=0.006)


def test_mortality_from_maximum_age():
    assert [mean_of(Factor(maximum_age=age)) for age in (73, 26)] == pytest.approx(
        [0.053, 0.162], abs=5e-4
    )
    assert mean_of(Factor(maximum_age=100, regression="then")) == pytest.approx(4.899 / 10**1.832)


def test_buffers_match_the_councils_petrale_sole_projections():
    buffers = [buffer(0.45, sigma_in(year, 2021, 1.0, 0.1)) for year in (2023, 2032)]
    assert buffers == pytest.approx([0.874, 0.803], abs=5e-4)
    assert sigma_in(2024, 2021, 0.5, 0.25) == pytest.approx(0.5 * (1 + 2 * 0.52 * 0.25))
    assert sigma_in(2080, 2021, 1.0, None) == 2


@pytest.mark.parametrize(
    ("depletion", "share"), [(0.05, 0), (0.1, 0), (0.2, 2 / 3), (0.4, 1), (0.9, 1)]
)
def test_forty_ten_rule(depletion, share):
    assert forty_ten(depletion) == pytest.approx(share)


def test_a_complex_has_an_abc_only_if_every_member_has_one():
    old = {"rule": "carried_over", "ofl": [100, 90], "source": "An old report."}
    with_buffer = old | {"p_star": 0.4, "sigma": 1, "depletion": 0.2}
    members = {"A": with_buffer, "B": old | {"abc": 50}, "C": old | {"ofl": 0}}
    estimates = run(estimator=None, members=members).estimates
    abc = 100 * np.exp(stats.norm.ppf(0.4))
    assert [estimates.value(q, year=2019) for q in ("ofl", "abc", "acl")] == pytest.approx(
        [200, abc + 50, abc * 2 / 3 + 50]
    )
    assert (
        run(estimator=None, members=members | {"B": old}).estimates.find("abc", year=2019) is None
    )
    assert "above the OFL" in refusal(run, estimator=None, members={"A": old | {"abc": 95}})


def test_regional_catch_is_split_by_the_harmonic_mean_share_and_filled():
    rows = (
        "year,mode,catch\n2000,pier,10\n2000,beach,30\n2001,pier,10\n2001,beach,10\n2002,shore,90\n"
    )
    region = {"name": "North", "catch": "region.csv", "fill_from": [2000, 2001]}
    stock = write_stock(
        {
            "region": rows,
            "catch": "year,catch\n2000,50\n2001,60\n2002,70\n2003,80\n",
            "survey": "year,biomass,cv\n2000,900,0.2\n2003,800,0.2\n",
        },
        assessment_year=2003,
        catch="catch.csv",
        estimator={"method": "surplus_production", "survey": "survey.csv", "growth_rate": 0.1},
        harvest=TIER5,
        added_region=region | {"combined_modes": {"Shore": ["pier", "beach"]}},
    )
    catch = read_assessment(assess.load(stock)).region.catch
    # The pier's shares are 1/4 and 1/2, whose harmonic mean is 1/3.
    assert catch["pier"] == pytest.approx({2000: 10, 2001: 10, 2002: 30, 2003: 10})
    assert catch["beach"] == pytest.approx({2000: 30, 2001: 10, 2002: 60, 2003: 20})


def test_a_tenth_more_catch_gives_a_tenth_more_ofl_only_if_catchability_is_free():
    path, stock = example("age_structured")
    catch = np.genfromtxt("inputs/example/catch.csv", delimiter=",", skip_header=1)
    np.savetxt("region.csv", catch * [1, 0.1], delimiter=",", header="year,catch", comments="")
    stock["estimator"]["natural_mortality"] = 0.15
    path.write_text(
        yaml.safe_dump(stock | {"added_region": {"name": "North", "catch": "../region.csv"}})
    )
    fixed = assess.run(path)
    assert not fixed.estimates.select("added_ofl") and "no OFL for North" in fixed.warnings[0]
    edit(path, "catchability: 1", "catchability: {estimate: true}")
    free = assess.run(path).estimates
    assert free.value("added_ofl", area="North", year=2025) == pytest.approx(
        0.1 * free.value("ofl", year=2025), rel=1e-4
    )
