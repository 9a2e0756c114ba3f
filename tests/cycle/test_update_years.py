"""An update keeps the accepted run's fit and shares, and says what it does not use."""

import datetime

import pytest
from pytest import approx

import assess
from made_up import LAST_SURVEY, TIER5, Fish, Y, long, ofl, run_tables, warned, yearly
from support import RANDOM_EFFECTS, refusal, write_stock

AREAS = {"Kodiak": [9000, 5000, 7000], "Yakutat": [1500, 4000, 3040]}
LAST = {"method": "recent_surveys", "weights": [1]}


def survey(series=AREAS, label="stratum", last=Y):
    return {"survey": long(label, "biomass", series, last, 2, cv=0.1)}


def accept(tables=None, **config):
    config = {"assessment_year": Y, "estimator": LAST_SURVEY, "harvest": TIER5} | config
    stock = write_stock(survey() | (tables or {}), "old", **config)
    return assess.run(stock, out="accepted", report=False)


def update(tables=None, **config):
    config = {"assessment_year": Y + 1, "update_of": "accepted", "harvest": TIER5} | config
    return run_tables(survey() | (tables or {}), **config)


def kodiak(results, quantity="area_share"):
    return results.estimates.value(quantity, area="Kodiak", year=results.year + 1)


def test_the_accepted_shares_and_their_rounding_are_kept(cli):
    accept(apportionment=LAST | {"whole_percents": True})
    results = update()
    assert kodiak(results) == approx(7000 / 10_040) and kodiak(results, "abc") == approx(0.7 * 753)
    assert not results.warnings
    printed = cli("run", "stock.yaml", "--no-report", "--out", "second").out
    assert "Apportionment based on survey biomass." in printed and "whole percent" in printed
    assert kodiak(update(apportionment={"whole_percents": False}), "abc") == approx(525)
    third = update(assessment_year=Y + 2, update_of="second")
    assert kodiak(third, "abc") == approx(0.7 * 753) and len(third.labels) == 1


def test_a_config_that_still_has_its_estimator_and_apportionment_uses_no_new_survey():
    accept(apportionment=LAST)
    same = {"estimator": LAST_SURVEY, "apportionment": LAST}
    assert not update(**same).warnings
    newer = {
        "survey": [*survey()["survey"], (Y + 1, "Kodiak", 2000, 0.1), (Y + 1, "Yakutat", 3100, 0.1)]
    }
    results = update(newer, **same)
    assert kodiak(results) == approx(7000 / 10_040) and results.estimates.value(
        "ofl", year=Y + 2
    ) == approx(1004)
    assert results.warnings == [
        "survey.csv: the survey of 2021 is not used. An update refits nothing; remove "
        "`update_of` to use it."
    ]
    assert warned(update(survey(AREAS | {"Kodiak": [9000, 5000, 6000]}), **same), "has changed")
    assert warned(update({"survey": "year,biomass\n2021,-5\n"}, **same), "has errors")


def test_another_apportionment_is_used_and_warned_of():
    accept(apportionment=LAST)
    results = update(apportionment=LAST | {"survey": "survey.csv", "weights": [1, 1]})
    assert kodiak(results) == approx(12_000 / 19_040) and warned(
        results, "a different method from that of the accepted run"
    )


def test_an_update_names_its_source_and_the_kept_method(cli):
    accept()
    results = update(estimator=RANDOM_EFFECTS)
    assert warned(results, "The advice is based on the accepted fit: Survey average.")
    printed = " ".join(cli("run", "stock.yaml", "--no-report").out.split())
    assert "2021 update, Survey average, Tier 5" in printed
    assert (
        "the fit of 2020 is kept, with new catch, from the run 'accepted' (Test, 2020)" in printed
    )


def test_an_update_is_of_the_same_stock():
    accept(name="GOA dusky rockfish 2020")
    for other in ("BSAI dusky rockfish", "GOA perch"):
        assert "the accepted run is of 'GOA dusky rockfish 2020'" in refusal(update, name=other)
    assert not update(name="GOA Dusky Rockfish, 2021 update").warnings
    assert warned(update(name="Dusky rockfish"), "If they are the same stock")
    assert not update(name="Sebastes", also_called={"Sebastes": "GOA dusky rockfish 2020"}).warnings


def test_the_new_tables_take_the_kept_runs_names():
    tables = survey({"Dusky": AREAS["Kodiak"], "Tiger": AREAS["Yakutat"]}, "species")
    accept(tables, harvest=TIER5 | {"natural_mortality": {"Dusky": 0.1, "Tiger": 0.05}})
    catch = {"catch": long("species", "catch", {"DUSKY": [50], "Tiger rockfish": [20]}, Y + 1)}
    harvest = TIER5 | {"natural_mortality": {"dusky": 0.1, "Tiger rockfish": 0.05}}
    results = update(catch, harvest=harvest, also_called={"Tiger rockfish": "Tiger"})
    assert results.estimates.value("ofl", year=Y + 2) == approx(852) and not results.warnings


def test_a_member_that_the_update_leaves_out_is_warned_of():
    members = {"Aurora": {"rule": "carried_over", "ofl": 50, "source": "Made up."}}
    accept(survey({"Dusky": AREAS["Kodiak"]}, "species"), members=members)
    assert update().warnings == [
        "The accepted run gave limits for Aurora, but this update gives none."
    ]


def test_an_old_fit_is_warned_of():
    accept()
    assert warned(
        update(assessment_year=Y + 5),
        "latest data in the accepted fit are from 2020, 5 years before",
    )


PRODUCTION = {"method": "surplus_production", "survey": "survey.csv", "growth_rate": 0.1}


@pytest.mark.parametrize("new_catch", [0, 300, 3000])
def test_a_production_model_is_carried_through_the_new_catch(new_catch):
    accept({"catch": yearly("catch", [300] * 5)}, estimator=PRODUCTION, catch="catch.csv")
    catch = {"catch": yearly("catch", [300] * 5 + [new_catch], Y + 1)}
    kept = update(catch).estimates.value("biomass", year=Y + 2)
    refit = update(catch, update_of=None, estimator=PRODUCTION).estimates.value(
        "biomass", year=Y + 2
    )
    assert kept == approx(refit, rel=0.03)


def test_the_rest_of_the_accepted_years_catch_counts_too():
    accept({"catch": yearly("catch", [300] * 5)}, estimator=PRODUCTION, catch="catch.csv")

    def biomass(amounts):
        results = update({"catch": yearly("catch", amounts, Y + 1)})
        return results.estimates.value("biomass", year=Y + 1), results

    (level, _), (lower, results) = biomass([300] * 6), biomass([350, 300, 300, 300, 1300, 300])
    assert level - lower == approx(1000, rel=0.1) and warned(results, "catch of 2016 differs")
    assert "more than the accepted fit can yield" in refusal(biomass, [300] * 5 + [25_000])


def test_a_tier_3_update_on_a_part_year_is_warned_of():
    Fish().run()
    assess.run("stock.yaml", out="accepted", report=False)
    catch, tier3 = (
        {"catch": yearly("catch", [9000, 2000], Y + 1)},
        {"rule": "tier3", "simulations": 2},
    )
    results = update(catch, harvest=tier3, catch_as_of=datetime.date(Y + 1, 4, 1))
    assert warned(results, "Tier 3 treats 2021 as a complete year")


def test_a_rules_m_does_not_become_the_kept_fits():
    Fish(mortality=((0.2,) * 5,)).run()
    edited = (
        assess.load("stock.yaml")
        .path.read_text()
        .replace("rule: tier3\n  simulations: 2", "rule: tier5\n  natural_mortality: 0.1")
    )
    assess.load("stock.yaml").path.write_text(edited)
    accepted = assess.run("stock.yaml", out="accepted", report=False)
    assert accepted.estimates.value("natural_mortality") == 0.1 and ofl(accepted) > 0
    results = update(
        {"catch": yearly("catch", [9000, 9000], Y + 1)}, harvest={"rule": "tier3", "simulations": 2}
    )
    assert results.estimates.value("natural_mortality") == 0.2
