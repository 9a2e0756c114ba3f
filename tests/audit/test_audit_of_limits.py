"""The limits against the biomass, the catch, the last limits and one another."""

import numpy as np
import pytest

from made_up import TIER5, Fish, Y, audit_line, codes, long, run_surveyed, run_tables, yearly

CATCH, LAST = "OFL against recent catch", "OFL against the previous OFL"


def carried(ofl, tables=None, **config):
    rule = {"rule": "carried_over", "ofl": ofl, "source": "Made up."}
    return run_tables(tables or {}, harvest=rule, **config)


@pytest.mark.parametrize(
    ("mortality", "outcome", "share"),
    [(0.1, "passed", "10%"), (0.55, "passed", "55%"), (0.9, "odd", "90%"), (1e-4, "odd", "0.01%")],
)
def test_the_ofl_against_the_biomass(mortality, outcome, share):
    results = run_surveyed(harvest=TIER5 | {"natural_mortality": mortality})
    found, detail = audit_line(results, "OFL against the biomass")
    assert found == outcome and detail.startswith(f"The 2021 OFL is {share} of its biomass.")


def test_a_short_lived_stock_may_confirm_its_high_rate():
    rule = TIER5 | {"natural_mortality": 0.9, "ofl_may_exceed_biomass": True}
    assert not run_surveyed(harvest=rule).warnings


def test_a_depleted_stock_may_have_a_tiny_ofl():
    results = Fish(known_f={Y: 0.01}).times(0.02).run()
    assert results.estimates.value("subtier", year=Y + 1) > 1 and "ofl-rate" not in codes(results)


@pytest.mark.parametrize(
    ("ofl", "outcome", "words"),
    [
        (300, "passed", "300 t, is 2.5 times the largest recent catch, 120 t."),
        (12_000, "passed", "12,000 t, is 100 times the largest recent catch"),  # barely fished
        (240_000, "odd", "240,000 t, is 2,000 times the largest recent catch"),
        (20, "odd", "20 t, is 20% of the usual recent catch, 100 t."),
    ],
)
def test_the_ofl_against_recent_catch(ofl, outcome, words):
    results = carried(ofl, {"catch": yearly("catch", [120, 100, 110, 40])})
    found, detail = audit_line(results, CATCH)
    assert found == outcome and words in detail
    assert codes(results) == (["far-from-catch"] if outcome == "odd" else [])


def test_one_member_can_be_far_from_its_catch():
    def with_tiger(ofl):
        catch = long("species", "catch", {"Dusky": [700, 800], "Tiger": [5, 4]})
        members = {"Tiger": {"rule": "carried_over", "ofl": ofl, "source": "Made up."}}
        tables = {"catch": catch}
        return run_surveyed({"Dusky": 10_000}, tables, harvest=TIER5, members=members)

    assert not with_tiger(8).warnings and not with_tiger(1).warnings
    assert "OFL of Tiger, 8,000 t, is 1,600 times" in with_tiger(8000).warnings[0]


@pytest.mark.parametrize(
    ("ofl", "found"), [(2500, []), (400, []), (3300, ["limit-jump"]), (300, ["limit-jump"])]
)
def test_the_ofl_against_the_last_that_was_set(ofl, found):
    results = carried(ofl, {"specifications": yearly("ofl", [5000, 1000])})
    assert codes(results) == found
    assert "the OFL specified for 2020, 1,000 t." in audit_line(results, LAST)[1]


def test_last_years_advice_for_the_same_year_comes_first():
    summary = [("quantity", "year", "value"), ("ofl", Y, 1000), ("ofl", Y + 1, 800)]
    results = carried(1000, {"last_assessment": summary, "specifications": yearly("ofl", [1000])})
    assert "is 125% of last year's advice for 2021, 800 t." in audit_line(results, LAST)[1]


def test_one_advice_year_against_the_other():
    assert not carried([1000, 700]).warnings
    assert carried([1000, 700_000]).warnings[0].startswith("The 2021 OFL is 0.14% of that of 2022")


def test_the_abc_against_the_ofl():
    rule = {"rule": "tier4", "f35": 0.08, "f40": 0.06}
    passed = ("passed", "The 2021 maximum ABC is 75% of its OFL.")
    assert audit_line(run_surveyed(harvest=rule), "ABC against the OFL") == passed
    assert codes(run_surveyed(harvest=rule | {"f40": 0.0006})) == ["tiny-abc"]


def test_a_lone_table_is_held_against_the_largest_stock():
    assert not carried(4_800_000).warnings and not carried(9e6, units="kg").warnings
    assert codes(carried(9000, units="kt")) == ["huge-limit"]


def test_a_projection_against_its_population():
    fish = Fish()
    results = fish.run()
    numbers = fish.first_advice_year()
    ratio = fish.biomass(numbers) / fish.biomass(np.array(fish.numbers))
    assert (
        f"is {ratio:.0%} of the model's estimate for 2020"
        in audit_line(results, "Projection against the fit")[1]
    )
    assert codes(Fish(recruits=10).run())[-1] == "projection-jump"
