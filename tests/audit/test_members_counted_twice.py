"""Members that come from other configs get the checks that one config's members get."""

import pytest

import assess
from made_up import LAST_SURVEY, TIER5, Y, codes, long, ofl, yearly
from support import refusal, write_stock

BIG, LONGNOSE, OTHER = [9000, 8200, 7000], [3100, 3500, 4000], [500, 700, 600]


def member(folder, name, series, label="stratum", **config):
    series = series if isinstance(series, dict) else {"All": series}
    tables = {"survey": long(label, "biomass", series, cv=0.2)}
    config = {"assessment_year": Y, "estimator": LAST_SURVEY, "harvest": TIER5} | config
    write_stock(tables, folder, name=name, **config)
    return {"rule": "from_config", "config": f"../{folder}"}


def complex_of(members, surveyed=None, name="Skates", **config):
    if surveyed:
        member("complex", name, surveyed, "species", members=members, **config)
    else:
        settings = {"assessment_year": Y, "estimator": None, "members": members}
        write_stock(None, "complex", name=name, **settings | config)
    return assess.run("complex")


def test_members_with_their_own_names_and_data_are_quiet():
    members = {
        "Big skate": member("a", "GOA big skate", BIG),
        "Longnose": member("b", "Longnose", LONGNOSE),
    }
    results = complex_of(members, {"Other skates": OTHER, "Longnose": LONGNOSE})
    assert not results.warnings and ofl(results) == pytest.approx(1160)


def test_a_config_of_a_species_that_the_complex_has_too_is_refused(cli):
    members, surveyed = {"Assessed apart": member("a", "Dusky", BIG)}, {"Dusky": OTHER}
    message = refusal(complex_of, members, surveyed)
    assert "members.Assessed apart.config: ../a/stock.yaml is of 'Dusky'" in message
    assert cli("check", "complex").code == 2
    assert not complex_of(members, surveyed, distinct=["Assessed apart"]).warnings


def test_a_config_much_like_a_species_of_the_complex_is_warned_of():
    members = {"Apart": member("a", "GOA dusky rockfish", BIG)}
    assert codes(complex_of(members, {"Dusky": OTHER})) == ["member-twice"]


def test_two_configs_of_one_species_are_warned_of_unless_their_areas_differ():
    members = {"West": member("a", "One", {"Dusky": BIG}, "species")}
    members["East"] = member("b", "Two", {"Dusky": OTHER}, "species")
    assert codes(complex_of(members)) == ["member-twice"]
    assert not complex_of({name: rule | {"area": name} for name, rule in members.items()}).warnings


@pytest.mark.parametrize("second", [{"All": BIG}, {"Kodiak": BIG, "Yakutat": OTHER}])
def test_two_configs_with_one_survey_are_warned_of(second):
    members = {"Big": member("a", "Big", BIG), "Longnose": member("b", "Longnose", second)}
    (warning,) = complex_of(members).warnings
    assert "Big and of Longnose are based on the same data" in warning


def test_a_config_with_the_complexs_own_survey_is_warned_of_in_any_unit():
    members = {"Big": member("a", "Big", [value / 1000 for value in OTHER], units="kt")}
    assert codes(complex_of(members, {"Others": OTHER})) == ["copied-series"]


def test_two_tier_6_configs_with_one_catch_are_warned_of():
    rule, members = {"rule": "tier6", "years": [Y - 2, Y]}, {}
    for name in ("Salmon", "Sleeper"):
        tables = {"catch": yearly("catch", OTHER)}
        config = {"assessment_year": Y, "estimator": None, "catch": "catch.csv", "harvest": rule}
        write_stock(tables, name, name=name, **config)
        members[name] = {"rule": "from_config", "config": f"../{name}"}
    assert codes(complex_of(members)) == ["copied-series"]


def test_swapped_configs_are_refused():
    big, longnose = member("a", "Big skate", BIG), member("b", "Longnose skate", LONGNOSE)
    assert "Are they swapped?" in refusal(
        complex_of, {"Big skate": longnose, "Longnose skate": big}
    )


@pytest.mark.parametrize(
    ("name", "areas"), [("GOA big skate", BIG), ("Big skate", {"Kodiak": BIG})]
)
def test_a_gulf_member_of_a_bering_sea_complex_is_refused(name, areas):
    members = {"Big": member("a", name, areas)}
    assert "outside the region of 'BSAI skates'" in refusal(complex_of, members, name="BSAI skates")
    assert not complex_of(members, name="GOA skates").warnings
    assert not complex_of(members, name="BSAI skates", distinct=[name]).warnings
